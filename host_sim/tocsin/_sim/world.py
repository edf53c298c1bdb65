"""Everything in one simulation: the clock, the medium and a node for each station."""

import importlib
import random
from collections.abc import Callable, Iterable, Mapping
from functools import partial

from tocsin._errors import InputError, suggest
from tocsin._sim.clock import Clock
from tocsin._sim.medium import Medium
from tocsin._sim.node import Event, Node, StationLike
from tocsin._sim.supplies import SharedFramer, engine_named, hosted_station
from tocsin._system.plan import StationPlan
from tocsin._system.station import derive_seed
from tocsin_firmware.link import Frame

RUNTIMES = ("cpython", "micropython")

StandIn = Callable[[StationPlan], StationLike]


class World:
    def __init__(
        self,
        plans: Iterable[StationPlan],
        seed: int = 1,
        *,
        start_utc: int = 0,
        engine: str = "compiled",
        runtime: str = "cpython",
        filters: bool = True,
        first_tick: int = 0,
        stand_ins: Mapping[str, StandIn] | None = None,
    ) -> None:
        if runtime not in RUNTIMES:
            raise InputError(f"there is no runtime '{runtime}'; choose from {', '.join(RUNTIMES)}")
        self.engine = engine_named(engine)
        if runtime == "micropython" and engine != "compiled":
            raise InputError("the reference engine's libraries do not run on MicroPython; use the compiled engine")
        self.seed = seed
        self.start_utc = start_utc
        self.clock = Clock(first_tick)
        self.medium = Medium(self.clock, SharedFramer(self.engine), seed, self._classify)
        self.watchers: list[Callable[[Event], object]] = []  # of every event
        self.closers: list[Callable[[], object]] = []
        self.nodes = {plan.name: Node(self, plan, number) for number, plan in enumerate(plans)}
        self._classifier: Callable[..., object] | None = None
        self._fit_stations(stand_ins or {}, runtime, filters)

    def node(self, name: str) -> Node:
        if name not in self.nodes:
            raise InputError(f"there is no station '{name}'; {suggest(name, self.nodes)}")
        return self.nodes[name]

    def start(self) -> None:
        for node in self.nodes.values():
            node.power_on()

    def close(self) -> None:
        while self.closers:
            self.closers.pop()()

    def utc(self) -> int:
        """Seconds since 1970."""
        return self.start_utc + self.clock.now // 1000

    def chance(self, purpose: str) -> random.Random:
        """Random numbers for one piece of host behaviour, independent of all others."""
        return random.Random(derive_seed(self.seed, purpose))

    def _fit_stations(self, stand_ins: Mapping[str, StandIn], runtime: str, filters: bool) -> None:
        for name, make in stand_ins.items():
            self.node(name).station = make(self.node(name).plan)
        others = [node for node in self.nodes.values() if node.name not in stand_ins]
        if runtime == "micropython":
            from tocsin._sim.micropython import MicroPython

            process = MicroPython(len(others))
            self.closers.append(process.close)
            for node in others:
                node.station = process.station(node.plan.settings)
            return
        for node in others:
            node.station = station = hosted_station(node.plan.settings, self.engine, self.medium.framer)
            if filters:
                node.obeys_filters = True
                station.last_outbound = node.last_outbound
                station.vouch = partial(node.vouch, station)

    def _classify(self, frame: Frame) -> None:
        if self._classifier is None:  # only trunked units have filters, so a sea area never loads this
            self._classifier = importlib.import_module("tocsin_firmware.trunk.air").classify
        self._classifier(frame, self.engine)
