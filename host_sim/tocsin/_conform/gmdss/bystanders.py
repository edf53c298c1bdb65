"""A ship that hears of another's distress."""

from collections.abc import Callable

from tocsin._conform import HOUR, MINUTE, SECOND, Tester, case, event, frame
from tocsin._conform.frames import REPLY, REPLY_WANTED
from tocsin._conform.gmdss import sea
from tocsin._conform.gmdss.sea import (
    ALARM,
    COAST,
    FAR_COAST,
    HF_COAST,
    HF_SHIP,
    MF_SHIP,
    ON_AIR,
    OTHER,
    OWN,
    RELAY,
    SHIP,
    THIRD,
    VHF_COAST,
    said,
    thrice,
)

_RECEIVED = event("distress_received")
_VOICE_ACK = said("MAYDAY", thrice(OTHER), "THIS IS", thrice(OWN), "RECEIVED", "MAYDAY")
_ANSWERS: dict[str, Callable[[Tester], bytes]] = {
    "ack": sea.ack,
    "relay": lambda t: sea.relay(t, to=FAR_COAST),
    "relay_ack": lambda t: sea.relay(t, FAR_COAST, THIRD, end=REPLY),
    "cancel": lambda t: sea.ack(t, OTHER, OTHER),
}


@case("31.13 31.17 32.13 32.28 493.6", SHIP, MF_SHIP, VHF_COAST, needs="watch")
def one_alarm_for_each_event(t: Tester) -> None:
    """An alert is shown with its contents. Repeats raise no alarm, but another ship or another nature does."""
    t.send(sea.alert(t), sea.CALLING[sea.band_of(t)])
    fields = {"casualty": OTHER, "nature": "flooding", "time": "11:58", "damaged": False}
    t.expect(event("distress_received", **fields, lat=lambda lat: 50.16 < lat < 50.17, lon=lambda lon: lon < -4.03))
    t.expect(event("alarm", tone="distress"))
    first = t.now
    for _ in range(4):
        t.send(sea.alert(t))
    t.wait(4 * MINUTE)
    t.send(sea.alert(t, position="1501100402"))
    t.expect(event("distress_updated", casualty=OTHER))
    t.send(sea.relay(t))
    t.never(ALARM | _RECEIVED, SECOND, since=first)
    for other in (sea.alert(t, THIRD), sea.alert(t, nature=sea.SINKING)):
        t.send(other)
        t.expect(_RECEIVED)
        t.expect(ALARM)


@case("493.6", SHIP, VHF_COAST, needs="watch")
def seven_events_at_once(t: Tester) -> None:
    """Seven distress events are kept apart at one time."""
    for _ in range(2):
        for number in range(7):
            t.send(sea.alert(t, f"23200010{number}"))
    t.equal(len(t.collect(ALARM, SECOND, since=0)), 7, "the count of alarms")


@case("493.6", SHIP, needs="watch", each={"open": False, "acknowledged": True})
def event_is_forgotten_after_an_hour(t: Tester, acknowledged: bool) -> None:
    """A call within an hour of the last about an event is silent, and a later one is news."""
    sea.hear_alert(t)
    t.wait(4 * MINUTE)
    if acknowledged:
        t.send(sea.ack(t))
    for _ in range(2):
        t.wait(55 * MINUTE)
        t.send(sea.alert(t))
        t.never(_RECEIVED, SECOND)
    t.wait(65 * MINUTE)
    t.send(sea.alert(t))
    t.expect(_RECEIVED)


@case("31.13 31.17 32.37", HF_SHIP, HF_COAST, needs="watch", each={band: band for band in sea.CALLING if band != "vhf"})
def watch_moves_to_the_traffic_frequency(t: Tester, band: str) -> None:
    """Every calling frequency is watched, and an alert moves the telephone to that band's distress frequency."""
    t.type("watch 4146")
    t.send(sea.alert(t), sea.CALLING[band], "radio" if band == "hf8" else band)
    t.expect(_RECEIVED)
    sea.watching(t, sea.TELEPHONY[band])


@case("493.6", MF_SHIP, needs="watch", each={"far": "1300004000", "polar": "0750001000", "unknown": "9" * 10})
def distant_alert_is_quiet(t: Tester, position: str) -> None:
    """On MF and HF an alert from over 500 miles is shown without an alarm, unless it is polar or has no position."""
    sea.hear_alert(t, position=position)
    t.equal(len(t.collect(ALARM, SECOND)), int(position != "1300004000"), "the count of alarms")


@case("32.29 32.33 32.23 32.32", SHIP, MF_SHIP, needs="watch")
def ship_defers_to_the_coast(t: Tester) -> None:
    """Near a coast, a ship's acknowledgement waits three minutes, and is then by voice. It sends no DSC unasked."""
    heard = sea.hear_alert(t)
    t.type("ack")
    words = t.expect(_VOICE_ACK, 3 * MINUTE + SECOND, 3 * MINUTE, since=heard)
    t.equal(words["frequency"], sea.TELEPHONY[sea.band_of(t)], "the frequency")
    t.expect(event("distress_unanswered"), since=words.t)
    t.never(ON_AIR, HOUR, since=0)


@case("32.29 32.4", SHIP, needs="watch")
def coast_answers_first(t: Tester) -> None:
    """When the coast has acknowledged, a ship that was waiting may speak, and may not acknowledge by DSC."""
    sea.hear_alert(t)
    t.type("ack")
    t.wait(20 * SECOND)
    t.send(sea.ack(t))
    t.expect(event("ack_heard", by=FAR_COAST))
    t.expect(_VOICE_ACK)
    sea.refused(t, "ack dsc confirm")
    t.never(ON_AIR | event("distress_unanswered"), 10 * MINUTE, since=0)


@case("32.30 32.32 32.33 32.34", SHIP.changed(coastal=False), MF_SHIP.changed(coastal=False), needs="watch")
def ship_acknowledges_far_from_the_coast(t: Tester) -> None:
    """Far from a coast a ship answers at once by voice. It answers by DSC only after that, and after a warning."""
    sea.hear_alert(t)
    sea.refused(t, "ack dsc confirm")
    t.type("ack")
    t.expect(_VOICE_ACK)
    t.expect(event("inform_rescue_centre", casualty=OTHER))
    t.type("ack dsc")
    t.expect(event("warning"))
    t.never(ON_AIR, 10 * SECOND, since=0)
    t.type("ack dsc confirm")
    t.expect(frame("distress_ack", sender=OWN, casualty=OTHER, **sea.information(t, {})))


@case("32.31 32.19 32.15", HF_SHIP, HF_SHIP.changed("5min", timers={"coast_wait": 5 * MINUTE}), needs="watch")
def unanswered_hf_alert_is_relayed(t: Tester) -> None:
    """An HF alert is never acknowledged by a ship. Unanswered after three minutes, or five, it is relayed once."""
    wait = t.settings.get("timers", {}).get("coast_wait", 3 * MINUTE)
    heard = sea.hear_alert(t)
    sea.refused(t, "ack")
    fields = {"sender": OWN, "casualty": OTHER, "address": sea.EVERY_COAST, "end": REPLY_WANTED}
    first = t.expect(frame(*RELAY.names, **fields, **sea.information(t, {})), wait + 21 * SECOND, wait, since=heard)
    copies = [first, *t.collect(RELAY, MINUTE)]
    sea.unbroken(t, copies, min(len(copies), 5))
    t.equal(len(t.collect(event("distress_relayed", casualty=OTHER))), 1, "the count of distress_relayed")
    t.send(sea.alert(t))
    t.never(ON_AIR, 30 * MINUTE)
    t.send(sea.ack(t))
    t.expect(event("ack_heard"))
    t.wait(61 * MINUTE)
    t.send(sea.alert(t))
    t.expect(_RECEIVED)


@case("32.31", HF_SHIP, needs="watch")
def relays_are_spread_out(t: Tester) -> None:
    """A relay waits up to 20 s more at random, so that of many ships one is first and the rest hear it."""
    delays = []
    for number in range(16):
        heard = sea.hear_alert(t, sender=f"2320001{number:02}")
        delays.append(t.expect(RELAY, 201 * SECOND, 3 * MINUTE).t - heard)
        t.wait(MINUTE)
    t.check(max(delays) - min(delays) > 11 * SECOND, "delays that differ by over 11 s", sorted(delays))


@case("32.31", HF_SHIP, needs="watch", each=_ANSWERS)
def answered_hf_alert_is_not_relayed(t: Tester, answer: Callable[[Tester], bytes]) -> None:
    """No relay follows an acknowledgement, another ship's relay, its acknowledgement or a cancellation."""
    sea.hear_alert(t)
    t.wait(2 * MINUTE)
    t.send(answer(t))
    t.never(ON_AIR, 30 * MINUTE, since=0)


@case("32.31 31.4", HF_SHIP, needs="watch")
def relay_gives_way_at_the_last_moment(t: Tester) -> None:
    """A relay that waits for a busy channel is dropped if what was on it was another ship's relay."""
    sea.hear_alert(t)
    t.wait(3 * MINUTE - SECOND)
    t.occupy(30 * SECOND)
    t.wait(25 * SECOND)
    t.send(sea.relay(t, to=FAR_COAST))
    t.never(ON_AIR, 10 * MINUTE, since=0)
    t.send(sea.ack(t))
    t.expect(event("ack_heard"))


@case("32.31 493.7", HF_SHIP, needs="watch")
def damaged_alert_is_not_relayed(t: Tester) -> None:
    """A damaged alert is shown as damaged and is not relayed. A sound copy raises no second alarm, and is relayed."""
    t.send(sea.spoilt(sea.alert(t), 4, 255))
    t.expect(event("distress_received", damaged=True, casualty=lambda mmsi: "?" in mmsi))
    t.never(ON_AIR, 4 * MINUTE)
    t.send(sea.alert(t))
    t.expect(frame(*RELAY.names, casualty=OTHER), 201 * SECOND, 3 * MINUTE)
    t.never(_RECEIVED | ALARM, 2 * HOUR)
    t.send(sea.alert(t))
    t.expect(_RECEIVED)


@case("32.16 32.17 32.19 32.15 32.18", SHIP, needs="watch")
def relay_for_a_vessel_that_cannot_call(t: Tester) -> None:
    """A relay names its sender apart from the casualty. One to all ships needs confirming."""
    t.type("relay unknown sinking at 50.1667 -4.0334 to all")
    t.expect(event("warning"))
    t.never(ON_AIR, 10 * SECOND)
    t.type("relay unknown sinking at 50.1667 -4.0334 to all confirm")
    t.expect(frame("distress_relay", sender=OWN, casualty=None, nature=sea.SINKING, position=sea.THERE_DIGITS))
    t.expect(event("distress_relayed"))
    t.expect(said(thrice("MAYDAY RELAY"), "THIS IS", OWN, "50 DEGREES 10.0 MINUTES NORTH", "SINKING"), 2 * SECOND)


@case("32.18 32.30", SHIP, needs="watch")
def relay_to_the_coast_for_more_help(t: Tester) -> None:
    """An alert may be relayed by hand to a coast station, after a warning in the first minutes, but not to all."""
    sea.hear_alert(t)
    sea.refused(t, "relay to all confirm")
    t.type(f"relay to {COAST}")
    t.expect(event("warning"))
    t.never(ON_AIR, 10 * SECOND)
    t.type(f"relay to {COAST} confirm")
    t.expect(frame(*RELAY.names, address=COAST, casualty=OTHER, end=REPLY_WANTED, **sea.information(t, {})))
    t.send(sea.relay(t, COAST, OWN, end=REPLY))
    t.expect(event("relay_acknowledged", by=COAST))


@case("32.35 32.28", SHIP, needs="watch")
def shore_to_ship_relay(t: Tester) -> None:
    """A relay to this ship is shown with the casualty's identity and position, and `ack` answers its sender."""
    t.send(sea.relay(t, COAST, THIRD, "232000009"))
    t.never(ALARM | _RECEIVED, SECOND)
    t.send(sea.relay(t, COAST, OWN))
    t.expect(event("distress_received", sender=COAST, casualty=OTHER, lat=lambda lat: 50.16 < lat < 50.17))
    t.never(ON_AIR, MINUTE)
    t.type("ack")
    t.expect(frame(*RELAY.names, address=COAST, sender=OWN, casualty=OTHER, end=REPLY))


@case("32.35 493.6", MF_SHIP, needs="watch")
def area_runs_south_and_east_of_its_corner(t: Tester) -> None:
    """An area relay concerns only the ships inside the box."""
    t.send(sea.relay(t, COAST, "1490050303", THIRD))
    t.never(ALARM | _RECEIVED, SECOND)
    t.send(sea.relay(t, COAST, "1520050303"))
    t.expect(_RECEIVED)
    t.expect(ALARM)


@case("32.28 32.4", SHIP, needs="watch")
def acknowledgement_before_any_alert(t: Tester) -> None:
    """An acknowledgement of an alert that was missed is news of a distress. The alert then raises no new alarm."""
    t.send(sea.ack(t))
    t.expect(event("distress_received", casualty=OTHER))
    t.expect(event("alarm", tone="distress_ack"))
    t.send(sea.alert(t))
    t.never(ALARM | ON_AIR | event("distress_unanswered"), 10 * MINUTE)


@case("32.10A 493.4", SHIP, VHF_COAST, needs="watch")
def cancellation_closes_the_event(t: Tester) -> None:
    """A cancellation is shown without an alarm, a damaged one is not believed, and a later alert is news."""
    sea.hear_alert(t)
    t.send(sea.spoilt(sea.ack(t, OTHER, OTHER)))
    t.never(event("distress_cancelled"), SECOND)
    t.send(sea.ack(t, OTHER, OTHER))
    t.expect(event("distress_cancelled", casualty=OTHER))
    t.never(ALARM, SECOND)
    t.send(sea.alert(t))
    t.expect(_RECEIVED)
