"""The VHF EPIRB."""

from tocsin._conform import HOUR, MINUTE, SECOND, Setup, Tester, case, event, frame
from tocsin._conform.gmdss import sea
from tocsin._conform.gmdss.sea import ALERT, OWN

_EPIRB = Setup.direct("epirb", {"mmsi": OWN, "bands": ["vhf"]}, {"radio": sea.VHF})


@case("34.1 32.12 693.2 693.3", _EPIRB)
def burst_of_five(t: Tester) -> None:
    """Once started it sends five alerts on channel 70: EPIRB emission, no position, and no communication to follow."""
    t.never(frame(), HOUR)
    t.type("distress")
    fields = {"sender": OWN, "nature": sea.EPIRB_EMISSION, "position": "9" * 10, "time": "8888", "mode": sea.NOTHING}
    alerts = t.collect(frame("distress_alert", **fields, hz=156_525_000), 3 * MINUTE)
    sea.unbroken(t, alerts, 5)


@case("693.1 693.3", _EPIRB, wraps_in=HOUR)
def bursts_for_two_days(t: Tester) -> None:
    """Bursts come (240 + 10 N) s apart, within 5 %, for at least 48 hours. No acknowledgement stops them."""
    first = last = sea.attempt(t, "distress")[0]
    t.send(sea.ack(t, OWN, nature=sea.EPIRB_EMISSION))
    interval = 240 * SECOND
    while last.t - first.t < 48 * HOUR:
        last = t.expect(ALERT, interval * 105 // 100, interval * 95 // 100, since=last)
        t.equal(len(t.collect(ALERT, 10 * SECOND, since=last)), 4, "the count of further alerts in the burst")
        interval += 10 * SECOND
    if t.maybe(event("exhausted"), MINUTE, since=last):
        t.never(frame(), 2 * HOUR)


@case("32.10A", _EPIRB, each={"sending": SECOND, "resting": MINUTE})
def epirb_is_stopped(t: Tester, delay: int) -> None:
    """`cancel` stops it, and it can be started again."""
    t.type("distress")
    t.expect(ALERT)
    t.wait(delay)
    t.type("cancel")
    t.never(frame(), HOUR)
    t.type("distress")
    t.expect(ALERT)


@case("693.1", _EPIRB, needs="storage")
def epirb_outlives_a_power_cut(t: Tester) -> None:
    """An EPIRB that was sending starts again when the power returns."""
    sea.attempt(t, "distress")
    t.restart(MINUTE)
    t.expect(ALERT)
