"""Every bundled system file loads, and runs without a refused line. Long ones are cut short."""

import pytest

from tocsin import Simulation
from tocsin._system.changes import bundled_systems


@pytest.mark.parametrize("name", bundled_systems())
def test_example_runs(name):
    sim = Simulation(bundled_systems()[name])
    is_city = len(sim.stations) > 200
    sim.advance(min(sim.duration or 10_000, 5000 if is_city else 600_000))
    assert sim.events()
    assert sim.events("error") == []
