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
_HEARING = frozenset(("joined", "call_ended", "power_cut", "power"))
_REACTION_MS = 2000  # a user who let the group's call finish presses within this time


def add_traffic(traffic: Traffic, number: int, system: System, world: World) -> None:
    """One Poisson stream serves a whole fleet. A call that falls to a user who is still busy is not made."""
    chance = world.chance(f"{system.prefix}traffic {number}")
    reactions = world.chance(f"{system.prefix}reactions {number}")  # apart, so that all settings meet the same calls
    users = [_User(world.nodes[name], traffic, reactions) for name in traffic.targets(system)]
    mean_gap_ms = 3_600_000 / (traffic.calls_per_hour * len(users))
    due = float(traffic.at)

    def call() -> None:
        user = users[int(chance.random() * len(users))]
        talk_ms = traffic.talk if traffic.lengths == "fixed" else 1 + round(_exponential(chance, traffic.talk))
        user.want(talk_ms, emergency=chance.random() < traffic.emergencies)
        schedule()

    def schedule() -> None:
        nonlocal due
        due += _exponential(chance, mean_gap_ms)
        if traffic.until is None or due < traffic.until:
            world.clock.at(round(min(due, 1e18)), call)

    schedule()
    if traffic.emergencies:
        _clear_emergencies(traffic, system, world)


def _clear_emergencies(traffic: Traffic, system: System, world: World) -> None:
    """They stay latched until someone clears them, which here is done at the controller's console."""
    ours = {system.root.plan(name).settings["id"] for name in traffic.targets(system)}

    def notice(site: Node, event: Event) -> None:
        if event["event"] in ("emergency", "emergency_open") and (unit := event["unit"]) in ours:
            open_alarms.add(unit)
            world.clock.after(traffic.clear_after, partial(clear, site, unit))
        elif event["event"] == "emergency_cleared":
            open_alarms.discard(event["unit"])

    def clear(site: Node, unit: int) -> None:
        if unit in open_alarms:
            site.type(f"clear {unit}")

    open_alarms: set[int] = set()
    for name, spec in system.stations.items():
        if spec.role == "controller":
            world.nodes[name].watchers.append(partial(notice, world.nodes[name]))


def _exponential(chance: random.Random, mean: float) -> float:
    """From `random()`, the one method whose sequence Python promises to keep."""
    return -mean * math.log(1 - chance.random())


class _User:
    def __init__(self, node: Node, traffic: Traffic, chance: random.Random) -> None:
        self._node = node
        self._patience = traffic.patience
        self._chance = chance
        self._doing = "nothing"
        self._hears_a_call = False
        self._talk_ms = self._gives_up_at = 0
        self._turn = 0  # counts changes of activity, which make earlier intentions void
        node.watchers.append(self._notice)

    def want(self, talk_ms: int, emergency: bool) -> None:
        if self._doing == "nothing" and self._node.powered:
            self._talk_ms = talk_ms
            self._gives_up_at = self._node.world.clock.now + self._patience
            self._press(emergency)

    def _press(self, emergency: bool = False) -> None:
        patience = max(0, self._gives_up_at - self._node.world.clock.now)
        if not patience or (self._hears_a_call and not emergency):
            self._begin("deferring", patience, self._release)
            return
        self._begin("waiting", patience, partial(self._release, "cancel"))
        if emergency:
            self._node.type("emergency")
        self._node.type("ptt on")

    def _notice(self, event: Event) -> None:
        name, doing = event["event"], self._doing
        if name in _HEARING:
            self._hears_a_call = name == "joined"
        if doing == "nothing":
            return
        if doing == "deferring":
            if name == "call_ended":
                self._begin("deferring", int(self._chance.random() * _REACTION_MS), self._press)
        elif name == "granted" and doing == "waiting":
            self._begin("talking", self._talk_ms, self._release)
        elif name == "joined" and doing == "waiting":  # another of the group was first
            self._begin("deferring", 0, self._let_go_and_defer)
        elif name in _GIVE_UP or (name == "call_ended" and doing == "talking"):
            self._begin("leaving", 0, self._release)

    def _let_go_and_defer(self) -> None:
        self._node.type("ptt off")
        self._press()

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
