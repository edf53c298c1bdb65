"""Setting a scenario's tables going in a world."""

import importlib
from functools import partial

from tocsin._sim.faults import Faults
from tocsin._sim.movement import set_moving
from tocsin._sim.recordings import play
from tocsin._sim.traffic import add_traffic
from tocsin._sim.world import World
from tocsin._system.scenario import Event
from tocsin._system.system import System


def stage(root: System, world: World, faults: Faults) -> None:
    if root.header.drivers:
        importlib.import_module("tocsin._modules").fit_drivers(root, world)
    for system in root.family():
        set_moving(system, world)
        for entry in system.entries():
            entry.attach(system, world)
        for fault in system.tables["fault"]:
            faults.add(fault, system)
        for recording in system.tables["recording"]:
            play(recording, system, world)
        for number, event in enumerate(system.tables["event"]):
            _schedule(event, number, system, world)
        for number, traffic in enumerate(system.tables["traffic"]):
            add_traffic(traffic, number, system, world)


def _schedule(event: Event, number: int, system: System, world: World) -> None:
    chance = world.chance(f"{system.prefix}event {number}") if event.spread else None
    for name in event.targets(system):
        node = world.nodes[name]
        if event.speak is not None:
            action = partial(importlib.import_module("tocsin._voice").speak, world, node, event.file(event.speak))
        else:
            action = partial(node.type, event.do or "")
        first = event.at + (int(chance.random() * event.spread) if chance else 0)
        if event.every:
            world.clock.every(event.every, action, first)
        else:
            world.clock.at(first, action)
