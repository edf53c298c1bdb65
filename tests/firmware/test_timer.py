"""Wrapping time, timers, and states that time out."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tocsin_firmware import station, ticks
from tocsin_firmware.timer import Machine, Timer
from tocsin_protocol import reference
from tocsin_protocol.spec import Chart

WRAP = 1 << 30
SIX_DAYS = 6 * 86_400_000
LAMP = Chart(
    "lamp",
    "",
    ["off", {"name": "lit", "timeout": "glow"}, {"name": "dim", "timeout": "fade"}],
    [
        {"trigger": "press", "source": "*", "dest": "lit"},
        {"trigger": "tap", "source": "lit", "dest": None},
        {"trigger": "cut", "source": ["lit", "dim"], "dest": "off"},
        {"trigger": "timeout", "source": "lit", "dest": "dim"},
        {"trigger": "timeout", "source": "dim", "dest": "off"},
    ],
    "off",
)


class Bench:
    """A station with the bare role, and a clock that counts from 0 whatever its ticks start at."""

    def __init__(self, start):
        with pytest.MonkeyPatch.context() as patch:
            patch.setitem(station.ROLES, "bare", "role:Role")
            self.station = station.Station({"role": "bare"})
        self.station.start(start)
        self.start = start
        self.rung = []

    def timer(self, name):
        return Timer(self.station.role, lambda: self.rung.append((ticks.diff(self.station.now, self.start), name)))

    def run_to(self, time):
        end = ticks.add(self.start, time)
        while (wake := self.station.wake()) is not None and ticks.diff(end, wake) >= 0:
            self.station.tick(wake)
        self.station.tick(end)


@pytest.fixture(params=[0, WRAP - 15], ids=["from zero", "across the wrap"])
def bench(request):
    return Bench(request.param)


@given(st.integers(0, WRAP - 1), st.integers(-SIX_DAYS, SIX_DAYS))
def test_a_difference_undoes_a_sum(start, span):
    later = ticks.add(start, span)
    assert later == (start + span) % WRAP
    assert (ticks.diff(later, start), ticks.diff(start, later)) == (span, -span)


def test_the_ends_of_the_range():
    assert [ticks.diff(later, 0) for later in (WRAP // 2 - 1, WRAP // 2, WRAP - 1)] == [WRAP // 2 - 1, -WRAP // 2, -1]


def test_timers_ring_once_by_deadline_and_then_by_age(bench):
    for name, length in (("last", SIX_DAYS), ("b", 20), ("a", 10), ("c", 20), ("at once", 0)):
        bench.timer(name).start(length)
    bench.run_to(SIX_DAYS)
    assert bench.rung == [(0, "at once"), (10, "a"), (20, "b"), (20, "c"), (SIX_DAYS, "last")]
    assert bench.station.wake() is None


def test_a_late_host_loses_nothing(bench):
    bench.timer("b").start(20)
    bench.timer("a").start(10)
    bench.station.tick(ticks.add(bench.start, 500))
    assert bench.rung == [(500, "a"), (500, "b")]


def test_an_action_may_stop_a_timer_due_with_it_and_restart_its_own(bench):
    def again():
        victim.stop()
        repeating.start(10)

    repeating, victim = Timer(bench.station.role, again), bench.timer("victim")
    repeating.start(10)
    victim.start(10)
    bench.run_to(35)
    assert (bench.rung, victim.running, bench.station.wake()) == ([], False, ticks.add(bench.start, 40))


def test_power_off_silences_timers(bench):
    bench.timer("a").start(10)
    bench.station.line(bench.start, "power off")
    bench.run_to(100)
    assert bench.rung == []


@given(st.lists(st.tuples(st.integers(0, 9), st.sampled_from("abc"), st.none() | st.integers(0, 20)), min_size=5))
def test_any_starts_and_stops_agree_with_a_clock_that_never_wraps(steps):
    bench, now, due, expected = Bench(WRAP - 15), 0, {}, []
    timers = {name: bench.timer(name) for name in "abc"}
    for pause, name, length in [*steps, (100, "a", None)]:
        now += pause
        bench.run_to(now)
        expected += [(due.pop(key), key) for key in sorted(due, key=due.get) if due[key] <= now]
        due.pop(name, None)
        if length is None:
            timers[name].stop()
        else:
            timers[name].start(length)
            due[name] = now + length
        assert {key for key, timer in timers.items() if timer.running} == set(due)
    assert bench.rung == expected


@pytest.fixture
def lamp(bench):
    bench.station.engine = reference.run
    lamp = Machine(bench.station.role, LAMP, {"glow": 10, "fade": 20})
    assert (lamp.state, lamp.fire("tap"), lamp.fire("press")) == ("off", False, True)
    return lamp


@pytest.mark.parametrize(("trigger", "dims_at"), [("tap", 10), ("press", 15)], ids=["staying", "re-entering"])
def test_only_entering_a_state_starts_its_timer(bench, lamp, trigger, dims_at):
    bench.run_to(5)
    lamp.fire(trigger)
    for offset, state in ((-1, "lit"), (0, "dim"), (19, "dim"), (20, "off")):
        bench.run_to(dims_at + offset)
        assert lamp.state == state


def test_leaving_a_state_stops_its_timer(bench, lamp):
    lamp.fire("cut")
    assert bench.station.wake() is None
