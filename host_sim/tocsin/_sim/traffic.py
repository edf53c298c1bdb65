"""Users of trunked radios, who press at random, wait for a channel, talk and release."""

import math
import random
from collections.abc import Callable
from functools import partial

from tocsin._sim.node import Event, Node
from tocsin._sim.world import World
from tocsin._system.scenario import Traffic
from tocsin._system.system import System

_GIVE_UP = frozenset(("denied", "preempted", "power_cut"))


def add_traffic(traffic: Traffic, number: int, system: System, world: World) -> None:
    """One Poisson stream serves a whole fleet. A call that falls to a user who is still busy is not made."""
    chance = world.chance(f"{system.prefix}traffic {number}")
    users = [_User(world.nodes[name], traffic) for name in traffic.targets(system)]
    mean_gap_ms = 3_600_000 / (traffic.calls_per_hour * len(users))
    due = float(traffic.at)

    def call() -> None:
        user = users[int(chance.random() * len(users))]
        talk_ms = traffic.talk if traffic.lengths == "fixed" else 1 + round(_exponential(chance, traffic.talk))
        user.press(talk_ms, emergency=chance.random() < traffic.emergencies)
        schedule()

    def schedule() -> None:
        nonlocal due
        due += _exponential(chance, mean_gap_ms)
        if traffic.until is None or due < traffic.until:
            world.clock.at(round(min(due, 1e18)), call)

    schedule()


def _exponential(chance: random.Random, mean: float) -> float:
    """From `random()`, the one method whose sequence Python promises to keep."""
    return -mean * math.log(1 - chance.random())


class _User:
    def __init__(self, node: Node, traffic: Traffic) -> None:
        self._node = node
        self._patience = traffic.patience
        self._doing = "nothing"
        self._talk_ms = 0
        self._turn = 0  # counts changes of activity, which make earlier intentions void
        node.watchers.append(self._notice)

    def press(self, talk_ms: int, emergency: bool) -> None:
        if self._doing == "nothing" and self._node.powered:
            self._talk_ms = talk_ms
            self._begin("waiting", self._patience, partial(self._release, "cancel"))
            if emergency:
                self._node.type("emergency")
            self._node.type("ptt on")

    def _notice(self, event: Event) -> None:
        if self._doing == "nothing":
            return
        name = event["event"]
        if name == "granted" and self._doing == "waiting":
            self._begin("talking", self._talk_ms, self._release)
        elif name in _GIVE_UP or (name == "call_ended" and self._doing == "talking"):
            self._begin("leaving", 0, self._release)

    def _begin(self, doing: str, lasts_ms: int, then: Callable[[], None]) -> None:
        self._doing = doing
        self._turn += 1
        self._node.world.clock.after(lasts_ms, partial(self._if_still, self._turn, then))

    def _if_still(self, turn: int, then: Callable[[], None]) -> None:
        if turn == self._turn:
            then()

    def _release(self, *more: str) -> None:
        self._doing = "nothing"
        for line in ("ptt off", *more):
            self._node.type(line)
