"""The trunked system under any order of lines, faults and waits."""

import os
import random
import sys

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from chaos.town import CONTROL_LINES, FAULTS, SHAPES, UNIT_LINES, UNITS, Town, fill
from tocsin_firmware.trunk.site.alarms import Alarms
from tocsin_firmware.trunk.site.channel import Channel
from tocsin_firmware.trunk.site.switch import Switch

EXAMPLES = int(os.environ.get("TOCSIN_EXAMPLES", 3))

units = st.sampled_from(list(UNITS))
chances = st.integers(0, 1 << 16).map(random.Random)
waits = st.sampled_from([0, 10, 60, 200, 700, 2500])


class Use(RuleBasedStateMachine):
    """`Town` checks the invariants at each event and after each wait."""

    def __init__(self, radio, keyed):
        super().__init__()
        self.shape, self.town = (radio, keyed), None

    @initialize(seed=st.integers(0, 1000), wrap=st.integers(0, 40_000), wait=st.sampled_from([5000, 0]))
    def switch_on(self, seed, wrap, wait):
        self.town = Town(*self.shape, seed, wrap_after=wrap)
        self.town.wait(wait)

    @rule(crowd=st.lists(units, min_size=1, max_size=5), line=st.sampled_from(["ptt on", "ptt off"]), wait=waits)
    def press(self, crowd, line, wait):
        for unit in crowd:
            self.town.type(unit, line)
        self.town.wait(wait)

    @rule(unit=units, wait=waits)
    def raise_alarm(self, unit, wait):
        self.town.type(unit, "emergency")
        self.town.wait(wait)

    @rule(unit=units, line=st.sampled_from(UNIT_LINES), chance=chances, wait=waits)
    def operate(self, unit, line, chance, wait):
        self.town.type(unit, fill(line, chance))
        self.town.wait(wait)

    @rule(at=st.sampled_from(["site", "desk", "fire-desk"]), line=st.sampled_from(CONTROL_LINES), chance=chances)
    def command(self, at, line, chance):
        self.town.type(at, fill(line, chance))
        self.town.wait(chance.choice([0, 100, 1000]))

    @rule(kind=st.sampled_from(FAULTS), lasts=st.sampled_from([20, 500, 3000, 10_000, 40_000]), chance=chances)
    def fail(self, kind, lasts, chance):
        self.town.strike(kind, chance.choice(["site", chance.choice(list(self.town.stations))]), lasts, chance)

    @rule(chance=chances)
    def bustle(self, chance):
        """Short examples seldom fill every channel by themselves."""
        for _ in range(15):
            self.town.act(chance)

    def teardown(self):
        if self.town and not sys.exception():
            self.town.come_to_rest()


@pytest.mark.parametrize("keyed", [False, True])
@pytest.mark.parametrize("radio", SHAPES)
def test_the_invariants_hold(radio, keyed):
    run_state_machine_as_test(
        lambda: Use(radio, keyed), settings=settings(max_examples=EXAMPLES, stateful_step_count=30)
    )


def evict_any(switch, request):
    for channel in switch.calls():
        if channel.call.level > request.level:
            channel.fire("preempt")
            return channel
    return None


def share_a_channel(switch, request):
    return (switch.calls() or [None])[0]


@pytest.mark.parametrize(
    "owner, method, fault, complaint",
    [
        (Switch, "_preempt", share_a_channel, "two calls"),
        (Switch, "_preempt", evict_any, "pre-empted while"),
        (Alarms, "_store", lambda alarms: None, "forgotten"),
        (Switch, "_objection", lambda switch, request: 0, "locked-out"),
        (Channel, "_expire", lambda channel: None, "never came free"),
    ],
)
def test_each_invariant_catches_a_controller_that_breaks_it(monkeypatch, owner, method, fault, complaint):
    monkeypatch.setattr(owner, method, fault)
    with pytest.raises(AssertionError, match=complaint):
        for seed in range(40):
            town, chance = Town("e22", False, seed), random.Random(seed)
            for _ in range(150):
                town.act(chance)
            town.come_to_rest()
