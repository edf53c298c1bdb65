"""A unit finds the site, keeps to it, and knows when it has lost it."""

from itertools import pairwise

from tocsin._conform import MINUTE, SECOND, Tester, block, case, checked, control, event, frame, tuned, wrap
from tocsin._conform.apco16.network import SPEECH, talk
from tocsin._conform.apco16.site import CHANNEL, Site, grant, in_service, queued, status, update
from tocsin._conform.apco16.system import (
    DISPATCHER,
    FOREIGN,
    KIT_MOBILE,
    MATE,
    MOBILE,
    MOBILES,
    OWN,
    SYSTEM,
    UNIT,
    UNITS,
    setup,
)
from tocsin._conform.frames import CONTROL, INBOUND, OUTBOUND, TRAFFIC

_LOST = event("out_of_range", "failsoft")


@case("3.6.6", *UNITS)
def registers_at_power_on(t: Tester) -> None:
    """A unit gives the site its address and group until it is answered, and only then is in service."""
    site = Site(t)
    site.registrar.stop()
    request = frame("LOC_REG_REQ", source=UNIT, group=OWN, hz=site.up())
    t.expect(request, within=10 * SECOND)
    t.never(event("in_service") | _LOST, during=14 * SECOND)
    t.mark()
    t.expect(request, within=3 * MINUTE)
    site.tell("LOC_REG_RSP", group=OWN)
    t.expect(event("in_service", group=OWN))
    t.never(frame() | _LOST, during=8 * SECOND)


@case("3.6.6 2.6.23", MOBILE, KIT_MOBILE, each={"second": 2, "fourth": 4})
def finds_the_control_channel(t: Tester, channel: int) -> None:
    """A unit finds the control channel wherever the controller may have put it."""
    site = Site(t, control=channel)
    t.expect(event("in_service"), within=10 * SECOND)
    site.is_on()


@case("3.6.6 3.6.9 3.1.7", *MOBILES, wraps_in=9 * SECOND)
def monitors_in_silence(t: Tester) -> None:
    """An idle unit stays on the control channel, sends nothing, and plays nothing that it hears there."""
    site = in_service(t)
    site.send(site.speech())
    site.send(site.speech(channel=0))
    t.never(frame() | tuned(bool) | event("audio", "joined") | _LOST, during=20 * SECOND, since=t.now - SECOND // 5)
    site.is_on()


@case("3.6.6", MOBILE, each={"foreign": (FOREIGN, 0x70), "spare": (SYSTEM, 0x04)})
def passes_over_other_control_channels(t: Tester, kind: tuple[int, int]) -> None:
    """Neither another system's control channel nor a spare one gives service."""
    t.every(400, lambda: t.transmit(control(status(1, *kind), direction=OUTBOUND, system=kind[0])))
    t.never(frame() | event("in_service"), during=10 * SECOND)
    t.expect(event("out_of_range"), within=10 * SECOND)


@case("2.6.10 2.6.24 2.6.33 4.7.5", *UNITS, DISPATCHER)
def loss_of_the_site_is_shown(t: Tester) -> None:
    """A unit that loses the control channel says so, refuses a press, and falls back within a minute."""
    site = in_service(t)
    site.on_air = False
    t.expect(event("out_of_range"), within=15 * SECOND, since=site.last_broadcast)
    t.type("ptt on")
    t.expect(event("denied", reason="out_of_range"))
    t.expect(event("failsoft"), within=MINUTE, since=site.last_broadcast)
    t.never(_LOST | frame(link="radio"), during=15 * SECOND)


@case("2.6.10 2.6.24", MOBILE, needs="timers")
def loss_is_shown_on_time(t: Tester) -> None:
    """Out of range comes after six seconds of silence, and failsoft twenty seconds later."""
    site = in_service(t)
    t.wait(7 * SECOND)
    site.on_air = False
    lost = t.expect(event("out_of_range"), after=5500, within=6500, since=site.last_broadcast)
    t.expect(event("failsoft"), after=19 * SECOND, within=21 * SECOND, since=lost)


@case("2.6.10 2.6.33", *MOBILES)
def no_site_at_power_on(t: Tester) -> None:
    """A unit switched on with no site shows that, falls back, and registers when the site appears."""
    t.expect(event("out_of_range"), within=15 * SECOND)
    t.expect(event("failsoft"), within=MINUTE)
    Site(t)
    t.mark("the site came on")
    t.expect(frame("LOC_REG_REQ"), within=40 * SECOND)
    t.expect(event("in_service"), within=40 * SECOND)


@case("2.6.10", MOBILE, each={"searching": False, "failsoft": True})
def site_is_lost_while_registering(t: Tester, from_failsoft: bool) -> None:
    """A unit that hears the site only briefly shows the loss, or goes straight back to conventional working."""
    with t.preamble():
        parked = t.expect(event("failsoft"), within=MINUTE)["frequency_hz"] if from_failsoft else 0
        site = Site(t)
        site.registrar.stop()
        t.mark("the site came on")
        t.expect(frame("LOC_REG_REQ"), within=40 * SECOND)
    site.on_air = False
    t.mark("the site went off")
    if from_failsoft:
        t.wait(7 * SECOND)
        t.type("ptt on")
        t.expect(event("granted"))
        t.equal(t.listening(), parked, "the frequency")
    else:
        t.expect(event("out_of_range"), within=15 * SECOND)


@case("2.6.10 3.6.10", MOBILE, KIT_MOBILE, each={"call": "ptt on", "alarm": "emergency"})
def a_site_that_does_not_answer_is_shown(t: Tester, line: str) -> None:
    """A unit that hears the site, but is not heard by it, tells its user once and goes on trying."""
    in_service(t)
    t.type(line)
    t.expect(event("unanswered"), after=500, within=15 * SECOND)
    t.mark()
    t.expect(frame("GRP_V_REQ", "EMRG_ALRM_REQ"), within=15 * SECOND)
    t.never(event("unanswered"), during=15 * SECOND)


@case("2.6.10 4.7.5", *MOBILES, each={"soon": "out_of_range", "late": "failsoft"})
def service_resumes_by_itself(t: Tester, state: str) -> None:
    """When the site returns, a unit is in service within 30 s without registering, and can call."""
    site = in_service(t)
    site.on_air = False
    with t.preamble():
        t.expect(event(state), within=MINUTE)
    t.wait(5 * SECOND)
    site.on_air = True
    site.registrar.stop()
    t.mark("the site came back")
    t.expect(event("in_service"), within=30 * SECOND)
    site.take_floor()


@case("2.6.23 4.7.4", MOBILE, KIT_MOBILE, each={"told": True, "untold": False})
def follows_the_control_channel(t: Tester, told: bool) -> None:
    """A unit follows a move at once if it hears the notice, and finds the new channel by itself if not."""
    site = in_service(t)
    if told:
        site.say(block("TOC_MOVE", channel=99))
        site.is_on()
        site.say(block("TOC_MOVE", channel=2))
    site.control = 2
    t.mark("the move")
    if told:
        t.expect(tuned(site.down()), within=100, since=t.now)
        t.never(_LOST, during=10 * SECOND)
    else:
        t.expect(event("in_service"), within=15 * SECOND)
        t.never(event("failsoft"))
    site.take_floor()


@case("2.6.9", *MOBILES)
def queued_request_outlives_a_restart(t: Tester) -> None:
    """When the controller says that it has restarted, a queued unit asks again."""
    site = queued(t)
    site.say(block("TOC_RESTART", epoch=2))
    t.expect(frame("GRP_V_REQ", group=OWN), within=10 * SECOND)
    site.queue()
    site.say(block("TOC_RESTART", epoch=2))
    t.never(frame(), during=10 * SECOND)
    site.grant(UNIT)
    t.expect(event("granted"))


@case("2.6.4 3.6.6", MOBILE)
def registrations_are_spread(t: Tester) -> None:
    """A site that is crowded with registrations widens their spread, and a unit keeps to that."""
    advice = control(status(1), block("TOC_SITE", epoch=1, window=400), direction=OUTBOUND, system=SYSTEM)
    t.every(500, lambda: t.transmit(advice))
    tries = t.collect(frame("LOC_REG_REQ"), during=2 * MINUTE)
    t.check(2 <= len(tries) <= 20, "about one try in 400 slots, which is eight in two minutes", len(tries))


@case("2.6.9 2.6.13 2.6.14", MOBILE)
def calls_yield_on_an_overrun_site(t: Tester) -> None:
    """While the site says that it is overrun, an unanswered call is tried seldom. An alarm is not held back."""
    site = in_service(t)
    t.every(500, lambda: t.transmit(site.blocks(block("TOC_SITE", epoch=1, window=4000), direction=OUTBOUND)))
    t.type("ptt on")
    tries = len(t.collect(frame("GRP_V_REQ"), during=8 * SECOND))
    t.check(1 <= tries <= 5, "at most five tries in eight seconds", tries)
    t.type("emergency")
    for _ in range(3):
        t.expect(frame("EMRG_ALRM_REQ"), within=500)


@case("3.6.6", MOBILE)
def says_when_it_is_switched_off(t: Tester) -> None:
    """A unit deregisters when it is switched off, and registers again when it is switched on."""
    in_service(t)
    t.type("power off")
    t.expect(frame("U_DE_REG_REQ", source=UNIT))
    t.expect(tuned(0))
    t.type("power on")
    t.expect(event("in_service"), within=10 * SECOND)


@case("2.6.2 3.6.2 3.1.3 4.4.3", setup("mobile", system='channels = 20\nfrequency = "865.0125MHz"'))
def works_on_twenty_channels(t: Tester) -> None:
    """A unit goes to each of the channels that its settings list, and sends on that channel's uplink."""
    site = in_service(t)
    for channel in range(2, 21):
        site.press()
        site.grant(UNIT, channel=channel)
        t.expect(frame("TALK", channel=channel, hz=site.up(channel)))
        site.is_on(channel)
        site.end(channel=channel)
        t.type("ptt off")
        t.wait(100)


_PLANS = {
    "800": (block("IDEN_UP", iden=1, bandwidth=100, offset=180, spacing=200, base=170_202_500), 865_987_500),
    "uhf": (block("IDEN_UP_VU", iden=1, bw_code=5, sign=1, offset=400, spacing=100, base=90_000_000), 457_487_500),
}


@case("3.6.3", MOBILE, each=_PLANS)
def follows_a_band_plan(t: Tester, plan: tuple[bytes, int]) -> None:
    """A unit can go to the 600th channel of an announced plan. It does not guess before it has heard the plan."""
    site = in_service(t)
    far = 0x1000 | 599
    site.grant(MATE, channel=far)
    t.never(tuned(bool) | event("joined"), during=SECOND)
    site.say(plan[0])
    site.say(update(channel=far))
    t.expect(tuned(plan[1], transmit=plan[1] + (5_000_000 if plan[1] < 500_000_000 else -45_000_000)))


_GRANT = checked(grant(MATE))
_NOT_GRANTS = {
    "damaged": wrap(CONTROL, _GRANT[:-1] + bytes([_GRANT[-1] ^ 1]), OUTBOUND, SYSTEM),
    "short": wrap(CONTROL, _GRANT[:-1], OUTBOUND, SYSTEM),
    "vendor": control(_GRANT[:1] + b"\x90" + _GRANT[2:10], direction=OUTBOUND, system=SYSTEM),
    "foreign": wrap(CONTROL, _GRANT, OUTBOUND, FOREIGN),
    "inbound": wrap(CONTROL, _GRANT, INBOUND, SYSTEM),
    "nowhere": control(grant(MATE, channel=0), direction=OUTBOUND, system=SYSTEM),
    "other_group": control(grant(MATE, OWN + 1), direction=OUTBOUND, system=SYSTEM),
    "unasked": control(grant(UNIT), direction=OUTBOUND, system=SYSTEM),
}


@case("3.6.7 4.4.2", MOBILE, each=_NOT_GRANTS)
def ignores_what_is_no_grant_to_it(t: Tester, data: bytes) -> None:
    """A unit moves only for a sound grant of its own system, to its own group."""
    site = in_service(t)
    site.send(data)
    t.never(tuned(bool) | event("joined", "granted") | frame("TALK"), during=SECOND)
    site.invite()


@case("3.6.9 3.1.7 4.4.2", *MOBILES)
def plays_only_its_own_call(t: Tester) -> None:
    """Speech of another system, or under another channel's tag, is not played. Nor is a frame that comes twice."""
    site = in_service(t)
    with t.preamble():
        site.invite()
    start = t.now
    site.send(wrap(TRAFFIC, talk(MATE, CHANNEL, sequence=90, payload=SPEECH), OUTBOUND, FOREIGN), CHANNEL)
    site.send(site.speech(channel=CHANNEL + 1), CHANNEL)
    for sequence in (7, 7, 8):
        site.speak(sequence=sequence)
    t.equal([each["sequence"] for each in t.collect(event("audio"), since=start)], [7, 8], "the frames played")


@case("2.6.9 2.6.13", MOBILE, KIT_MOBILE)
def retries_ease_off(t: Tester) -> None:
    """Unanswered requests come quickly at first and then ever more seldom, and emergencies more often than calls."""
    in_service(t)
    t.type("ptt on")
    calls = [each.t for each in t.collect(frame("GRP_V_REQ"), during=MINUTE)]
    gaps = [later - earlier for earlier, later in pairwise(calls)]
    t.check(len(gaps) >= 5 and gaps[0] < 400, "a second try within 400 ms, and more after it", gaps)
    t.check(len(set(gaps)) > 3, "uneven gaps, so that two units do not collide for ever", gaps)
    t.check(len([each for each in calls if each > calls[0] + MINUTE // 2]) <= 10, "few tries after 30 s", gaps)
    t.type("emergency")
    alarms = len(t.collect(frame("EMRG_ALRM_REQ"), during=5 * SECOND))
    t.check(alarms > len([each for each in calls if each < calls[0] + 5 * SECOND]), "more tries of an alarm", alarms)
