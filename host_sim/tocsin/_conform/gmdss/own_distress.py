"""A ship in distress."""

from itertools import pairwise

from tocsin._conform import HOUR, MINUTE, SECOND, Tester, case, event, frame
from tocsin._conform.gmdss import sea
from tocsin._conform.gmdss.sea import ACK, ALERT, BARE_SHIP, COAST, FIRE, HF_SHIP, MF_SHIP, OTHER, OWN, SHIP, said

_NATURES = "fire flooding collision grounding listing sinking adrift undesignated abandoning piracy man_overboard"
_CANCEL = frame("distress_ack", sender=OWN, casualty=OWN)


def _acknowledge(t: Tester) -> None:
    t.send(sea.ack(t, OWN, COAST, nature=FIRE, position=sea.HERE_DIGITS, time="1200"))


@case("31.11 31.9 32.2 32.9 32.9.3 32.10 32.10.1 32.12 32.13 34.2 493.1", BARE_SHIP, MF_SHIP)
def alert_gives_identity_and_position(t: Tester) -> None:
    """An attempt is five alerts with no gap, on the band's calling frequency, with the decimals after the last."""
    t.type("distress flooding")
    fields = {"sender": OWN, "nature": sea.FLOODING, "position": sea.HERE_DIGITS, "time": "1200", "end": 127}
    wanted = frame("distress_alert", **fields, mode=sea.mode_of(t), hz=sea.CALLING[sea.band_of(t)])
    alerts = [t.expect(wanted), *t.collect(wanted, MINUTE)]
    t.equal([each["expansion"] for each in alerts], [b""] * 4 + [sea.DECIMALS], "the expansions of the attempt")
    sea.unbroken(t, alerts, 5)
    t.equal(len(t.collect(event("distress_sent", nature="flooding", attempt=1))), 1, "the count of distress_sent")
    t.never(frame())


@case("32.10.1 493.1", BARE_SHIP, each={name: (name, 100 + at) for at, name in enumerate(_NATURES.split())})
def nature_of_distress(t: Tester, nature: tuple[str, int]) -> None:
    """Each nature of distress has its own symbol."""
    t.type(f"distress {nature[0]}")
    t.expect(frame("distress_alert", nature=nature[1]))


@case("32.10 493.1", BARE_SHIP.changed(position=None))
def alert_without_position(t: Tester) -> None:
    """With no nature and no position, the alert says undesignated, ten nines and four eights."""
    t.type("distress")
    t.expect(frame("distress_alert", nature=sea.UNDESIGNATED, position="9" * 10, time="8888"))
    t.wait(10 * SECOND)
    t.never(frame(expansion=bool))


@case("32.3 32.14", BARE_SHIP)
def no_alert_unasked(t: Tester) -> None:
    """Neither time, a mistyped line nor a stray acknowledgement makes a ship send an alert."""
    for line in ("distres", "distress bored", "cancel"):
        sea.refused(t, line)
    _acknowledge(t)
    t.never(frame() | event("distress_acknowledged"), HOUR, since=0)


@case("32.10 493.1", BARE_SHIP.changed(mmsi=None))
def silent_without_identity(t: Tester) -> None:
    """A station with no MMSI sends nothing."""
    sea.refused(t, "distress")
    t.never(frame(), 5 * MINUTE)


@case("493.2", BARE_SHIP, MF_SHIP, HF_SHIP, wraps_in=5 * MINUTE)
def alert_repeats(t: Tester) -> None:
    """Attempts start 3.5 to 4.5 minutes apart, at random, until one is acknowledged."""
    starts = sea.attempt(t)[:1]
    for number in range(2, 10):
        starts.append(t.expect(ALERT, 270 * SECOND, 210 * SECOND, since=starts[-1]))
        t.expect(event("distress_sent", attempt=number), since=starts[-1].t)
        t.collect(ALERT, MINUTE)
    gaps = {(later.t - earlier.t) // SECOND for earlier, later in pairwise(starts)}
    t.check(len(gaps) > 2, "intervals chosen at random", sorted(gaps))


@case("32.21 32.26", BARE_SHIP, MF_SHIP)
def acknowledgement_stops_the_alerts(t: Tester) -> None:
    """An acknowledgement is shown once, however often it comes, and no alert follows."""
    sea.attempt(t)
    _acknowledge(t)
    t.expect(event("distress_acknowledged", by=COAST))
    _acknowledge(t)
    t.never(frame() | event("distress_acknowledged"), 20 * MINUTE)


@case("493.2", BARE_SHIP, each={name: name for name in ("for_another", "damaged", "relay", "own_echo")})
def only_a_sound_acknowledgement_counts(t: Tester, fault: str) -> None:
    """The alerts go on after anything but a sound acknowledgement, from another station, of this ship."""
    first = sea.attempt(t)[0]
    calls = {
        "for_another": sea.ack(t, OTHER, nature=FIRE),
        "damaged": sea.spoilt(sea.ack(t, OWN, nature=FIRE)),
        "relay": sea.relay(t, COAST, casualty=OWN, nature=FIRE),
        "own_echo": sea.ack(t, OWN, OWN, nature=FIRE),
    }
    t.send(calls[fault])
    t.expect(ALERT, 270 * SECOND, since=first)
    t.never(event("distress_acknowledged"))


@case("30.2 493.3", BARE_SHIP, MF_SHIP)
def alert_does_not_wait_long(t: Tester) -> None:
    """An alert waits for a busy channel, but for no more than 1 s on VHF or 10 s on MF and HF."""
    patience = SECOND if sea.band_of(t) == "vhf" else 10 * SECOND
    t.occupy(MINUTE)
    t.type("distress fire")
    t.expect(ALERT, patience, patience * 6 // 10)


@case("32.9 493.3", BARE_SHIP)
def alert_goes_when_the_channel_clears(t: Tester) -> None:
    """A waiting alert goes as soon as the channel is free."""
    t.occupy(300)
    t.type("distress fire")
    t.expect(ALERT, 350, 300)


@case("32.10A 493.4", BARE_SHIP, each={"sending": 600, "waiting": 30 * SECOND, "acknowledged": 0})
def false_alert_is_cancelled(t: Tester, delay: int) -> None:
    """`cancel` lets the alert on the air finish, sends a cancellation, and ends the distress."""
    t.type("distress fire")
    with t.preamble():
        t.expect(ALERT)
        t.wait(delay or 10 * SECOND)
        if not delay:
            _acknowledge(t)
    t.type("cancel")
    t.expect(frame("distress_ack", sender=OWN, casualty=OWN, nature=FIRE, position=sea.HERE_DIGITS), 2 * SECOND)
    t.expect(event("distress_cancelled"))
    t.never(frame(), 10 * MINUTE)
    sea.refused(t, "cancel")


@case("32.10A 493.4", BARE_SHIP)
def alert_never_sent_needs_no_cancellation(t: Tester) -> None:
    """An alert that is cancelled while it waits for the channel leaves nothing on the air, and another can follow."""
    t.occupy(5 * SECOND)
    t.type("distress fire")
    t.wait(200)
    t.type("cancel")
    t.never(frame(), 10 * MINUTE, since=0)
    t.type("distress sinking")
    t.expect(frame("distress_alert", nature=sea.SINKING))


@case("32.10A 493.4", BARE_SHIP)
def switching_off_cancels(t: Tester) -> None:
    """A ship that is switched off with an alert unanswered cancels it."""
    sea.attempt(t)
    t.type("power off")
    t.expect(_CANCEL, 2 * SECOND)
    t.type("power on")
    t.never(frame(), 10 * MINUTE)


@case("31.10 32.13 493.1", HF_SHIP)
def multi_frequency_attempt(t: Tester) -> None:
    """On HF an attempt is one alert on each of six frequencies, with its decimals, all within a minute."""
    t.type("distress fire")
    alerts = t.collect(frame("distress_alert", expansion=sea.DECIMALS, mode=sea.SSB), 2 * MINUTE)
    t.equal(sorted(each["hz"] for each in alerts), sorted(sea.CALLING.values())[:6], "the frequencies")
    sea.unbroken(t, alerts, 6)
    t.check(alerts[-1].end - alerts[0].t <= MINUTE, "the attempt to end within a minute")


@case("32.13 493.1", HF_SHIP)
def single_frequency_attempt_on_hf(t: Tester) -> None:
    """The operator may choose one band, which gets five alerts."""
    t.equal([each["hz"] for each in sea.attempt(t, "distress fire hf12")], [12_577_000] * 5, "the frequencies")


@case("32.21 32.40", HF_SHIP)
def acknowledgement_during_the_attempt(t: Tester) -> None:
    """An acknowledgement on one band ends the attempt on the others, and the traffic goes to that band."""
    with t.preamble():
        t.type("distress fire")
        t.expect(ALERT)
        t.expect(frame("distress_alert", link="mf"), 2 * SECOND, since=t.now - 100)
    t.send(sea.ack(t, OWN, COAST, nature=FIRE), link="mf")
    t.expect(event("distress_acknowledged", by=COAST))
    sea.watching(t, sea.TELEPHONY["mf"])
    t.never(frame(), 10 * MINUTE)


@case("32.10A 493.4", HF_SHIP)
def cancelled_on_every_band(t: Tester) -> None:
    """A false alert is cancelled on each band that it used, by DSC and in words."""
    used = {each["hz"] for each in sea.attempt(t)}
    t.type("cancel")
    t.equal({each["hz"] for each in t.collect(_CANCEL, 2 * MINUTE)}, used, "the frequencies of the cancellations")
    for band in t.settings["bands"]:
        t.expect(said("THIS IS", OWN, "CANCEL MY DISTRESS ALERT", frequency=sea.TELEPHONY[band]), 2 * MINUTE)


@case("32.40 32.41 32.42", SHIP, MF_SHIP)
def mayday_follows_the_alert(t: Tester) -> None:
    """The operator is given the distress call and message, on the band's telephony frequency."""
    hertz = sea.TELEPHONY[sea.band_of(t)]
    sea.attempt(t)
    words = (sea.thrice("MAYDAY"), "THIS IS", sea.thrice(OWN), "50 DEGREES 27.6 MINUTES NORTH", "FIRE")
    t.expect(said(*words, frequency=hertz), MINUTE)
    sea.watching(t, hertz)
    _acknowledge(t)
    t.expect(event("alarm", tone="distress_ack"))


@case("32.51", SHIP)
def distress_ends(t: Tester) -> None:
    """When its distress traffic has finished, a ship has no alert left to cancel."""
    sea.attempt(t)
    _acknowledge(t)
    t.type("resume")
    t.expect(event("distress_finished", casualty=OWN))
    sea.refused(t, "cancel")
    t.never(ACK | ALERT, 10 * MINUTE)


@case("32.9", SHIP)
def worse_distress_is_a_new_alert(t: Tester) -> None:
    """A ship that has been acknowledged can alert again, with another nature."""
    sea.attempt(t)
    _acknowledge(t)
    t.type("distress sinking")
    t.expect(frame("distress_alert", nature=sea.SINKING))


@case("32.9", BARE_SHIP, needs="storage")
def alert_outlives_a_power_cut(t: Tester) -> None:
    """An unanswered alert goes on when the power returns. An answered one does not."""
    sea.attempt(t)
    t.restart(MINUTE)
    t.expect(frame("distress_alert", nature=FIRE), 10 * SECOND)
    t.wait(10 * SECOND)
    _acknowledge(t)
    t.restart(MINUTE)
    t.never(frame(), 10 * MINUTE)
