"""Carrying out `[[fault]]` tables."""

import math
from collections.abc import Callable
from functools import partial

from tocsin._sim.medium import FOREVER
from tocsin._sim.node import Node
from tocsin._sim.propagation import Emitter, Impairment
from tocsin._sim.world import World
from tocsin._system.scenario import Fault
from tocsin._system.system import System

_BOTH_WAYS = ("deaf", "mute")


class Faults:
    def __init__(self, world: World) -> None:
        self._world = world
        self._count = 0
        self._cuts: dict[str, int] = {}  # by station: power comes back when the last cut ends

    def add(self, fault: Fault, system: System, at_once: bool = False) -> Callable[[], None]:
        """Schedule a fault whose times count from now. Returns what ends it for good."""
        self._count += 1
        clock, number = self._world.clock, self._count
        chance = self._world.chance(f"fault {number}")
        undo: list[Callable[[], object]] = []
        over = False

        def begin() -> None:
            if not over:
                self._strike(fault, system, number, undo, struck)

        def struck() -> None:
            if fault.lasts:
                clock.after(fault.lasts, mend)

        def mend() -> None:
            was_on = bool(undo)
            while undo:
                undo.pop(0)()
            if fault.every and was_on and not over:
                clock.after(1 + round(chance.expovariate(1 / fault.every)), begin)

        def end() -> None:
            nonlocal over
            over = True
            mend()

        if at_once and not fault.at:
            begin()
        else:
            clock.after(fault.at, begin)
        if fault.until is not None:
            clock.after(fault.until, end)
        return end

    def _strike(
        self, fault: Fault, system: System, number: int, undo: list[Callable[[], object]], struck: Callable[[], None]
    ) -> None:
        world = self._world
        nodes = [world.nodes[name] for name in fault.targets(system)] if fault.aimed else list(world.nodes.values())
        if fault.kind == "jam":
            emitter = Emitter(fault.position, fault.range or 1, unplaced_dbm=math.inf)
            for hertz in fault.frequencies(system):
                undo.append(partial(world.medium.finish, world.medium.begin(None, hertz, b"", FOREVER, emitter)))
        elif fault.tear:
            for node in nodes:
                node.tear = partial(self._tear, node, undo, struck)
                undo.append(partial(setattr, node, "tear", None))
            return
        elif fault.kind == "power_cut":
            undo += [self._cut(node) for node in nodes]
        else:
            links = [
                link
                for node in nodes
                for link in node.links.values()
                if (link.name == fault.link if fault.link else bool(link.link.bus) == (fault.kind == "cut_wire"))
            ]
            rate = 1 if fault.rate is None else fault.rate
            for kind in _BOTH_WAYS if fault.kind in ("cut_wire", "out_of_range") else (fault.kind,):
                undo.append(world.medium.impair(links, Impairment(kind, rate, fault.frequencies(system), number << 40)))
        struck()

    def _tear(self, node: Node, undo: list[Callable[[], object]], struck: Callable[[], None]) -> None:
        undo.append(self._cut(node))
        struck()

    def _cut(self, node: Node) -> Callable[[], None]:
        def restore() -> None:
            self._cuts[node.name] -= 1
            if not self._cuts[node.name]:
                node.report("power_restored", {})
                node.power_on()

        self._cuts[node.name] = self._cuts.get(node.name, 0) + 1
        if self._cuts[node.name] == 1:
            node.power_cut()
            node.report("power_cut", {})
        return restore
