"""`make fuzz` and `make soak` take too long for the test run. This keeps them in working order."""

import random

import pytest

from fuzzing.stations import module, module_seeds
from fuzzing.targets import TARGETS
from soak import Soak


@pytest.mark.parametrize("name", TARGETS)
def test_a_target_takes_its_seeds_whole_and_spoilt(name):
    (target, seeds), chance = TARGETS[name], random.Random(1)
    sound = seeds()
    assert sound and all(sound)
    target(b"")
    for seed in chance.sample(sound, min(len(sound), 4)):
        spoilt = bytearray(seed)
        spoilt[chance.randrange(len(seed))] = chance.randrange(256)
        target(seed)
        target(bytes(spoilt))


def test_the_seeds_take_every_driver_past_its_set_up():
    assert all(driver.frames or driver.ready for driver in map(module, module_seeds()))


def test_a_round_of_the_soak_across_the_wrap():
    soak = Soak(wrap_after="1min")
    soak.run(hours=1, every=1)
    assert soak.counts["distress_acknowledged"] and soak.counts["emergency_acknowledged"] and soak.counts["power_cut"]
