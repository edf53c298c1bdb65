"""What a beacon sends, and when."""

from tocsin._conform import HOUR, MINUTE, SECOND, Setup, Tester, case, event, frame

_STATION = '[[station]]\nname = "device"\nrole = "beacon"\nprotocol = "{}"\nfields = {{ {} }}'
_EPIRB = Setup.from_system("beacon", _STATION.format("ADCD00800440401", 'activation = "automatic"'))
_TRACKER = Setup.from_system(
    "beacon", _STATION.format("elt-dt", "country = 200, tac = 1, serial = 2"), needs="tracking"
)

_EXAMPLE = "56E6804002202009655250"  # T.001 Annex B
_ALERT = frame("beacon", payload=bytes.fromhex("FFFE2F" + _EXAMPLE), hz=406_037_000)
_CANCELLATION_BITS = 0b00111100_011110000_011110000


def _cancels(payload: bytes) -> bool:
    return int.from_bytes(payload) >> 12 & (1 << 26) - 1 == _CANCELLATION_BITS


_TRACKING = frame("beacon", payload=lambda payload: not _cancels(payload))
_CANCELLATION = frame("beacon", payload=_cancels)


@case("1 2", _EPIRB, wraps_in=HOUR + 10 * MINUTE)
def repeats_at_random(t: Tester) -> None:
    """Once started it sends its message every 47.5 to 52.5 s, and uses the whole of that range."""
    t.never(frame(), HOUR)
    t.type("distress")
    t.expect(event("beacon_activated"))
    last, periods = t.expect(_ALERT, 52_500, 47_500), []
    for _ in range(100):
        burst = t.expect(_ALERT, 52_500, 47_500, since=last)
        periods.append(burst.t - last.t)
        last = burst
    t.check(min(periods) < 48 * SECOND and max(periods) > 52 * SECOND, "periods near both limits", sorted(periods))


@case("2", _EPIRB)
def is_stopped(t: Tester) -> None:
    """`cancel` stops it for good, and it can be started again."""
    t.type("distress")
    t.expect(_ALERT, MINUTE)
    t.type("cancel")
    t.expect(event("beacon_stopped"))
    t.never(frame(), HOUR)
    t.type("distress")
    t.expect(_ALERT, MINUTE)


@case("2", _EPIRB, needs="storage")
def outlives_a_power_cut(t: Tester) -> None:
    """A beacon that was sending starts again when the power returns, and one that was stopped does not."""
    t.type("distress")
    t.expect(_ALERT, MINUTE)
    t.restart(MINUTE)
    t.expect(_ALERT, MINUTE)
    t.type("cancel")
    t.restart(MINUTE)
    t.never(frame(), HOUR)


@case("3", _EPIRB)
def tests_itself(t: Tester) -> None:
    """A self-test is one burst with the inverted sync word. It is refused during an alert."""
    t.type("test")
    t.expect(frame("beacon", payload=bytes.fromhex("FFFED0" + _EXAMPLE)))
    t.never(frame(), HOUR)
    t.type("distress")
    t.type("test")
    t.expect(event("error"))


@case("4", _TRACKER)
def tracking_slows_down(t: Tester) -> None:
    """An ELT(DT) sends 24 bursts 5 s apart, 18 bursts 10 s apart, and then every 27 to 30 s."""
    t.type("distress")
    last = t.expect(_TRACKING, 5 * SECOND)
    for count, least, most in ((23, 4800, 5200), (18, 9800, 10_200), (60, 27 * SECOND, 30 * SECOND)):
        periods = []
        for _ in range(count):
            burst = t.expect(_TRACKING, most, least, since=last)
            periods.append(burst.t - last.t)
            last = burst
    t.check(max(periods) - min(periods) > 2 * SECOND, "periods that vary", sorted(periods))


@case("5", _TRACKER)
def cancels_ten_times(t: Tester) -> None:
    """When stopped it sends ten cancellations 10 s apart, and then nothing."""
    t.type("distress")
    t.expect(_TRACKING, 5 * SECOND)
    t.wait(SECOND)
    t.type("cancel")
    last = t.expect(_CANCELLATION, 5 * SECOND)
    for _ in range(9):
        last = t.expect(_CANCELLATION, 10_500, 9500, since=last)
    t.never(frame(), HOUR)


@case("5", _TRACKER)
def distress_ends_a_cancellation(t: Tester) -> None:
    """A new alert takes the place of the cancellations that are left."""
    t.type("distress")
    t.expect(_TRACKING, 5 * SECOND)
    t.wait(SECOND)
    t.type("cancel")
    t.expect(_CANCELLATION, 5 * SECOND)
    t.wait(SECOND)
    t.type("distress")
    t.expect(_TRACKING, 5 * SECOND)
    t.never(_CANCELLATION, 5 * MINUTE)
