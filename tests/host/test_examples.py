"""Every bundled system file loads, and runs without a refused line. Long ones are cut short."""

import pytest

from tocsin import Simulation
from tocsin._system.changes import bundled_systems


@pytest.mark.parametrize("name", bundled_systems())
def test_example_runs(name):
    sim = Simulation(bundled_systems()[name])
    trunked = sum(role in ("mobile", "portable") for role in sim.stations.values())
    sim.advance(min(sim.duration or 10_000, 1000 if trunked > 200 else 300_000 if trunked else 86_400_000))
    assert sim.events()
    assert sim.events("error") == []
