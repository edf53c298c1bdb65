"""What a portable adds to a mobile."""

from itertools import pairwise

from tocsin._conform import MINUTE, SECOND, Tester, block, case, event, frame, tuned
from tocsin._conform.apco16.network import ACCESS, ALARM, CHECK, LOW_BATTERY, NOTE
from tocsin._conform.apco16.site import CHANNEL, grant, in_service
from tocsin._conform.apco16.system import DISPATCH, MATE, OWN, PORTABLE, UNIT, setup
from tocsin._conform.frames import OUTBOUND

_SAVER = PORTABLE.changed(needs="saver", battery_saver=True)
_SENSORS = (PORTABLE.changed("site", needs="sensors"), setup("portable", "kit", "sensors"))
_MAN_DOWN = frame("EMRG_ALRM_REQ", source=UNIT, special1=1)


@case("2.6.35 3.7.1", _SAVER)
def saves_its_battery(t: Tester) -> None:
    """An idle portable has its receiver off for at least a third of the time, and stays in service."""
    in_service(t)
    tunes = t.collect(tuned(lambda hz: True), during=MINUTE // 2)
    asleep = sum(later.t - earlier.t for earlier, later in pairwise(tunes) if not earlier["receive"])
    t.check(asleep >= 10 * SECOND, "10 s asleep in 30", asleep)
    t.never(event("out_of_range"))
    t.type("saver off")
    t.never(tuned(0), during=2 * SECOND)


@case("2.6.35 2.6.9", _SAVER)
def saving_does_not_slow_access(t: Tester) -> None:
    """Wherever in its sleep a press or a call comes, a portable is on the channel within half a second."""
    site = in_service(t)
    for phase in range(0, 400, 40):
        t.wait(SECOND + phase)
        pressed = t.now
        site.press()
        site.grant(UNIT)
        t.expect(event("granted"), within=ACCESS, since=pressed)
        t.type("ptt off")
        site.end()
        t.wait(SECOND + phase)
        t.mark("the first of three grants")
        for delay in (0, 120, 240):
            t.later(delay, lambda: t.transmit(site.blocks(grant(MATE), direction=OUTBOUND), site.down()))
        t.expect(event("joined", group=OWN), within=ACCESS)
        t.never(tuned(0), during=SECOND, since=t.now + 1)
        site.is_on(CHANNEL)
        site.end()


@case("2.6.35 2.6.29", _SAVER)
def saving_does_not_lose_commands(t: Tester) -> None:
    """A sleeping portable answers one of three tries of a command, each 120 ms later in its cycle of 360 ms."""
    site = in_service(t)
    check = site.blocks(block("EXT_FNCT_CMD", function=CHECK, target=UNIT), direction=OUTBOUND)
    for phase in range(0, 400, 50):
        t.wait(phase)
        pager = t.every(1560, lambda: t.transmit(check, site.down()))
        t.mark("the first try")
        t.expect(frame("EXT_FNCT_RSP"), within=3300)
        pager.stop()


@case("2.6.35 3.7.1", *_SENSORS)
def low_battery_is_reported(t: Tester) -> None:
    """A low battery is shown and reported once, and again only after a charge."""
    site = in_service(t)
    for charged in ("100", "80"):
        t.type(f"battery {charged}")
        t.never(event("low_battery") | frame(), during=SECOND)
        t.type("battery 10")
        t.expect(event("low_battery", percent=10))
        t.expect(frame("TOC_NOTE", note=LOW_BATTERY, source=UNIT))
        site.acknowledge(NOTE, LOW_BATTERY)
        t.type("battery 9")
        t.never(event("low_battery") | frame(), during=SECOND)


@case("2.6.35 2.6.14", *_SENSORS, needs="timers")
def man_down_raises_an_emergency(t: Tester) -> None:
    """A portable that lies flat warns after 30 s, and raises one emergency 10 s later."""
    site = in_service(t)
    t.type("tilt on")
    warning = t.expect(event("man_down_warning"), after=29 * SECOND, within=31 * SECOND)
    t.expect(_MAN_DOWN, after=9 * SECOND, within=11 * SECOND, since=warning)
    site.acknowledge(ALARM, DISPATCH)
    site.grant(UNIT)
    t.type("tilt on")
    t.never(event("man_down_warning") | _MAN_DOWN, during=45 * SECOND)


@case("2.6.35", _SENSORS[0], needs="timers", each={"early": 20, "warned": 35})
def rising_stops_man_down(t: Tester, seconds: int) -> None:
    """A user who gets up in time raises no alarm, and the count starts afresh."""
    in_service(t)
    t.type("tilt on")
    t.wait(seconds * SECOND)
    t.type("tilt off")
    t.never(event("man_down_warning") | _MAN_DOWN, during=45 * SECOND)
    t.type("tilt on")
    t.expect(event("man_down_warning"), after=29 * SECOND, within=31 * SECOND)
