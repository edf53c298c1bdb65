"""The trunked system under random traffic, against theory and past its capacity."""

from tocsin import Simulation
from tocsin._report.cast import Cast
from tocsin._report.figures import Figures


def figures_of(sim, length):
    figures = Figures(Cast(sim._system()))
    sim.watch(figures.notice)
    sim.advance(length)
    return figures.summary(sim.now)


def test_an_overrun_control_channel_still_carries_calls_and_emergencies():
    sim = Simulation(settings={"system.channels": 20}, keep_events=False)
    sim.add_station("site", "controller")
    sim.add_station("desk", "dispatcher")
    sim.add("fleet", name="car", role="mobile", count=200, groups=200)
    sim.add("traffic", fleet="car", at="30s", calls_per_hour=3600, talk="1s", emergencies="1%", clear_after="1s")
    sim.advance("45s")
    figures = figures_of(sim, "45s")
    assert figures["calls"] > 150  # a channel that has collapsed carries a handful
    assert figures["emergencies"] > 0 and figures["emergency_p99_ms"] < 5000
