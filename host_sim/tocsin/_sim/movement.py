"""Stations under way: on a steady course, or along a route."""

from itertools import cycle

from tocsin._geo import bearing, destination, distance_km
from tocsin._sim.node import Node
from tocsin._sim.world import World
from tocsin._system.station import StationSpec
from tocsin._system.system import System

_STRIDE_KM = 0.05  # a station is moved when it has gone about this far
_SHORTEST_STEP_MS, _LONGEST_STEP_MS = 1000, 60_000


def set_moving(system: System, world: World) -> None:
    for spec in system.stations.values():
        if spec.speed:
            step_ms = min(max(round(_STRIDE_KM / spec.speed * 3_600_000), _SHORTEST_STEP_MS), _LONGEST_STEP_MS)
            world.clock.every(step_ms, _Voyage(spec, world.nodes[spec.name], spec.speed * step_ms / 3_600_000).step)


class _Voyage:
    """A route that ends where it began is gone round again. Any other stops at its end."""

    def __init__(self, spec: StationSpec, node: Node, stride_km: float) -> None:
        self._node = node
        self._stride_km = stride_km
        self._course = spec.course
        self._points = len(spec.route)
        self._route = cycle(spec.route) if spec.route[-1:] == [spec.position] else iter(spec.route)
        self._goal = next(self._route, None)

    def step(self) -> None:
        here, left = self._node.position, self._stride_km
        if here is None:
            return
        if self._course is not None:
            here = destination(here, self._course, left)
        for _ in range(self._points):
            if self._goal is None:
                break
            gap = distance_km(here, self._goal)
            if gap > left:
                here = destination(here, bearing(here, self._goal), left)
                break
            here, left, self._goal = self._goal, left - gap, next(self._route, None)
        self._node.move(here)
