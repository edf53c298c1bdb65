"""A simulation against the wall clock. To its stations, a restart of the console is a power cut."""

import time
from collections.abc import Callable
from functools import partial

from tocsin._console.plant import Unreachable, catching_up
from tocsin._console.records import Records
from tocsin._geo import Position
from tocsin._report.figures import Event
from tocsin._sim import Simulation
from tocsin._sim.pacer import Pacer

_BUDGET_S = 0.02  # of work, before the server gets a turn
_SHORTEST_REST_S = 0.01  # so that events are written in batches
_STORAGE = "storage"


class _Slots(dict[str, str]):
    """A station's storage, which tells when it is written."""

    def __init__(self, saved: dict[str, str], written: Callable[[], object]) -> None:
        super().__init__(saved)
        self._written = written

    def __setitem__(self, slot: str, record: str) -> None:
        super().__setitem__(slot, record)
        self._written()


class Simulated:
    def __init__(self, sim: Simulation, speed: float = 1) -> None:
        self.sim = sim
        self.system = sim._system()
        self.attached = list(self.system.plans)
        self.world = sim._world()
        self.pacer = Pacer(self.world.clock, speed)
        self._epoch = 0
        self._unsaved: set[str] = set()

    def start(self, records: Records, deliver: Callable[[Event], object]) -> None:
        """The clock starts at the real time or, after a run at speed, where that run left it."""
        self._records = records
        self._epoch = -(-max(time.time_ns() // 1_000_000, records.last_at) // 1000) * 1000
        if "start" not in self.system.header.model_fields_set:
            self.world.start_utc = self._epoch // 1000
        saved = records.kept(_STORAGE)
        for name, node in self.world.nodes.items():
            node.slots = _Slots(saved.get(self._key(name), {}), partial(self._unsaved.add, name))
        self.sim.watch(deliver)
        self.sim.advance(0)
        for name, plan in self.system.plans.items():
            for line in catching_up(plan.role) if plan.settings.get("power", True) else ():
                self.sim.type(name, line)
        self.pacer.set_speed(self.pacer.speed)

    def _key(self, name: str) -> str:
        return f"{self.system.plans[name].role} {name}"

    def now(self) -> int:
        return self._epoch + self.world.clock.now

    def poll(self) -> float:
        began = time.monotonic()
        try:
            self.pacer.catch_up(_BUDGET_S)
        except Exception:
            self.pacer.set_speed(0)
            raise
        return max(self.pacer.idle_s(), _SHORTEST_REST_S - (time.monotonic() - began), 0.001)

    def save(self) -> None:
        self._records.keep({_STORAGE: {self._key(name): self.world.nodes[name].slots for name in self._unsaved}})
        self._unsaved.clear()

    async def type(self, station: str, line: str) -> list[Event]:
        node = self.world.node(station)
        if not node.powered:
            raise Unreachable(f"{station} has no power")
        answers: list[Event] = []
        node.watchers.append(answers.append)
        try:
            node.type(line)
        finally:
            node.watchers.remove(answers.append)
        return answers

    def ships(self) -> dict[str, Position]:
        nodes = self.world.nodes.values()
        return {node.name: node.position for node in nodes if node.plan.role == "ship" and node.position}

    def close(self) -> None:
        self.sim.close()
