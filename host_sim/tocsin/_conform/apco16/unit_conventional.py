"""A unit without the controller: failsoft, the conventional position and talk-around."""

from itertools import pairwise

from tocsin._conform import MINUTE, SECOND, Tester, case, event, frame, tuned
from tocsin._conform.apco16.network import HANG, OPTIONS, SPEECH
from tocsin._conform.apco16.site import Site, in_service, queued, talking
from tocsin._conform.apco16.system import (
    DISPATCHER,
    KIT_MOBILE,
    MATE,
    MOBILE,
    MOBILES,
    OFFICER,
    OWN,
    POLICE,
    UNITS,
    setup,
)

_FALLBACK = 2 + OWN % 5  # groups are dealt out over the traffic channels


def _failsoft(t: Tester) -> Site:
    site = in_service(t)
    site.on_air = False
    with t.preamble():
        t.expect(event("failsoft"), within=MINUTE)
    t.wait(300)
    t.mark("failsoft")
    return site


def _converses(t: Tester, site: Site, down: int, up: int) -> None:
    """It talks with no request, and then hears its own group and no other."""
    t.type("ptt on")
    t.expect(event("granted", group=OWN), within=300)
    t.type(f"voice {SPEECH.hex()}")
    t.expect(frame("TALK", address=OWN, channel=0, payload=SPEECH, hz=up))
    t.never(event("call_ended") | frame("GRP_V_REQ") | tuned(bool), during=10 * SECOND)
    t.type("ptt off")
    t.wait(200)
    t.send(site.speech(OFFICER, 0, address=POLICE), down)
    t.never(event("audio"))
    t.send(site.speech(MATE, 0, last=1), down)
    t.expect(event("audio", source=MATE))
    t.expect(event("call_ended"), after=HANG[0], within=HANG[1])


@case("2.6.24 2.6.33 4.7.5", *UNITS, DISPATCHER)
def works_conventionally_in_failsoft(t: Tester) -> None:
    """With the controller gone, a group talks on a channel that is known beforehand."""
    site = _failsoft(t)
    _converses(t, site, site.down(_FALLBACK), site.up(_FALLBACK))


@case("2.6.33", *MOBILES)
def hears_a_call_in_failsoft(t: Tester) -> None:
    """An idle unit joins a conventional call, and does not look for the site until that is over."""
    site = _failsoft(t)
    speaker = t.every(410, lambda: t.transmit(site.speech(MATE, 0), site.down(_FALLBACK)))
    t.expect(event("joined", group=OWN, source=MATE), within=2 * SECOND)
    t.mark("it joined")
    t.never(tuned(bool) | event("call_ended"), during=10 * SECOND)
    speaker.stop()
    site.on_air = True
    t.mark("the call's last frame")
    t.expect(event("in_service"), within=30 * SECOND)


@case("4.7.5", MOBILE, needs="timers")
def looks_for_the_site_in_failsoft(t: Tester) -> None:
    """In failsoft a unit spends three seconds on its group's channel, and then under a second on a control channel."""
    site = _failsoft(t)
    tunes = t.collect(tuned(bool), during=20 * SECOND)
    stays = [(one["receive"] == site.down(_FALLBACK), other.t - one.t) for one, other in pairwise(tunes)]
    t.check(len(stays) > 4, "it to look several times in 20 s", len(stays))
    t.check(all(2700 <= stay <= 7000 if home else 550 <= stay <= 950 for home, stay in stays), "those stays", stays)
    t.check(min(stay for home, stay in stays if home) <= 3300, "a stay of three seconds", stays)


@case("2.6.33", MOBILE, KIT_MOBILE)
def press_ends_the_search(t: Tester) -> None:
    """A press while the unit is looking for the site goes out on the group's channel."""
    site = _failsoft(t)
    with t.preamble():
        t.expect(tuned(lambda hz: hz != site.down(_FALLBACK)), within=20 * SECOND)
    _converses(t, site, site.down(_FALLBACK), site.up(_FALLBACK))


@case("2.6.33 2.6.9", MOBILE)
def queued_request_ends_in_failsoft(t: Tester) -> None:
    """A unit that was queued when the controller failed is told that no channel will come."""
    site = queued(t)
    site.on_air = False
    t.expect(event("denied", group=OWN), within=MINUTE)
    t.never(frame("TALK"), during=5 * SECOND)


@case("2.6.14 2.6.33", *MOBILES)
def emergency_in_failsoft(t: Tester) -> None:
    """With no controller, an emergency goes out on the group's channel, marked as one."""
    site = _failsoft(t)
    t.type("emergency")
    t.expect(frame("TALK", svc=OPTIONS[1], address=OWN, hz=site.up(_FALLBACK)), within=400)


@case("2.6.14 2.6.33", MOBILE, DISPATCHER, each={"idle": 0, "listening": OFFICER, "same_talker": MATE})
def emergency_is_heard_in_failsoft(t: Tester, talker: int) -> None:
    """A conventional emergency is shown once, even in the middle of a call."""
    site = _failsoft(t)
    if talker:
        site.send(site.speech(talker, 0), _FALLBACK)
    start = t.now
    for _ in range(2):
        site.send(site.speech(MATE, 0, svc=OPTIONS[1]), _FALLBACK)
    t.equal([each["unit"] for each in t.collect(event("emergency_heard"), since=start)], [MATE], "the alarms shown")


_REPEATER = (860_012_500, 815_012_500)
_SWITCHES = {
    "position": ("conventional on", *_REPEATER),
    "talkaround": ("talkaround on", _REPEATER[0], _REPEATER[0]),
    "frequency": ("conventional 853.4875", 853_487_500, 853_487_500),
}
_WITH_REPEATER = 'conventional = ["860.0125MHz", "815.0125MHz"]'


@case(
    "4.6.1 4.6.2 2.6.34 2.6.35 3.6.4 4.5.6",
    *(setup(role, system=_WITH_REPEATER, label=role) for role in ("mobile", "portable")),
    each=_SWITCHES,
)
def leaves_the_site_by_choice(t: Tester, switch: tuple[str, int, int]) -> None:
    """A user can switch to the conventional channel, to talk-around or to any frequency, and back."""
    line, down, up = switch
    site = in_service(t)
    site.confirming.stop()
    t.type(line)
    t.expect(event("conventional", frequency_hz=down))
    t.never(event("out_of_range", "failsoft", "in_service"), during=10 * SECOND)
    _converses(t, site, down, up)
    t.type(line.split()[0] + " off")
    t.expect(event("in_service"), within=5 * SECOND)
    site.take_floor()


@case("4.6.1", KIT_MOBILE)
def conventional_position_ends_a_call(t: Tester) -> None:
    """Switching to the conventional channel in a trunked call ends the unit's part in that call."""
    site = talking(t)
    t.type("conventional on")
    t.expect(event("call_ended"))
    t.type("ptt off")
    t.wait(200)
    _converses(t, site, *t.settings["system"]["conventional"])


@case("2.6.36 3.7.2", MOBILE.changed(conventional=True))
def conventional_unit_needs_no_site(t: Tester) -> None:
    """A unit can be set up for the conventional channel alone."""
    site = Site(t)
    t.never(frame(), during=3 * SECOND)
    _converses(t, site, *t.settings["system"]["conventional"])
