"""Rubbish on the air, on the wires and at the consoles of every trunked role."""

import json
import random

import pytest

from chaos.noise import disturb
from chaos.town import SHAPES, Town
from outside import program

OTHERS = [
    {"name": "coast", "role": "coast"},
    {"name": "gateway", "role": "gateway", "groups": [101]},
    {"name": "voter", "role": "receiver", "channel": 1},
]


def trace(radio, keyed, seed, steps, rubbish=6, **options):
    chance, others = random.Random(seed), OTHERS[: 3 if radio == "duplex-9600" else 2]
    with Town(radio, keyed, seed, others=others, checked=False, **options) as town:
        town.wait(4000)
        for _ in range(steps):
            for _ in range(rubbish):
                disturb(town, chance)
                town.wait(chance.choice([0, 5, 30]))
            town.act(chance)
        town.wait(10_000)
        return [json.dumps(event) for event in town.events()]


@pytest.mark.parametrize("keyed", [False, True])
@pytest.mark.parametrize("radio", SHAPES)
def test_nothing_crashes_a_station_and_filters_change_nothing(radio, keyed):
    events = trace(radio, keyed, 1, 80)
    assert {"granted", "joined", "changed", "error"} <= {json.loads(event)["event"] for event in events}
    if not keyed:  # a keyed unit has no filter
        assert trace(radio, keyed, 1, 80, filters=False) == events


@pytest.mark.parametrize("options", [{"engine": "reference"}, {"runtime": "micropython"}, {"wrap_after": "20s"}])
@pytest.mark.parametrize("radio, keyed", [("duplex-9600", False), ("e22", True)])
def test_the_trace_is_the_same_everywhere(radio, keyed, options):
    if "runtime" in options:
        program("micropython")
    assert trace(radio, keyed, 2, 30, **options) == trace(radio, keyed, 2, 30)


@pytest.mark.parametrize("radio", SHAPES)
def test_a_keyed_system_keeps_its_promises_under_rubbish_on_the_air(radio):
    town, chance = Town(radio, True, 3), random.Random(3)
    for _ in range(60):
        for _ in range(5):
            disturb(town, chance, wires=False)
        town.act(chance)
    town.come_to_rest()
