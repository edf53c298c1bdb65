"""A station in the simulator that is a whole board: `main.py`, the drivers, and a model of each module."""

import io
import json
from collections.abc import Callable
from functools import partial
from typing import Any

from tocsin._boards.ports import lacks_module, needs
from tocsin._boards.profile import Port, load_profile
from tocsin._boards.program import Program
from tocsin._boards.wiring import wire_up
from tocsin._errors import InputError
from tocsin._modules.cable import Cable
from tocsin._modules.ebyte import E22, E220
from tocsin._modules.hc12 import Hc12
from tocsin._modules.kiss import Kiss
from tocsin._modules.machine import Machine
from tocsin._modules.module import Module
from tocsin._modules.reyax import Rylr896, Rylr998
from tocsin._modules.sa818 import Sa818
from tocsin._sim.node import Node
from tocsin._sim.world import World
from tocsin._system.plan import StationPlan
from tocsin._system.system import System
from tocsin_firmware.board.flash import Flash
from tocsin_firmware.station import Station

MODELS: dict[str, type[Module]] = {
    "e22": E22,
    "e220": E220,
    "rylr998": Rylr998,
    "rylr896": Rylr896,
    "hc12": Hc12,
    "kiss": Kiss,
    "wire": Cable,
    "sa818": Sa818,
}
FLASH_WRITE_MS = 50  # an estimate, for a write that needs a sector erased


def fit_drivers(system: System, world: World) -> None:
    """Put each station on a Pico, which is given as many ports as it has a use for."""
    pico = load_profile("pico")
    for name, node in world.nodes.items():
        if not isinstance(node.station, Station):
            raise InputError("drivers = true runs on CPython only, with no device in a station's place")
        if lacks_module(system, node.plan):
            raise system.source.error(("drivers",), 'drivers need a module; add radio = "e22" under [hardware]')
        spare = [
            Port(uart=number, tx=10 * number + 20, rx=10 * number + 21, control=[10 * number + n for n in (22, 23, 24)])
            for number in range(2, len(needs(system, node.plan)))
        ]
        profile = pico.model_copy(update={"port": pico.port + spare, "watchdog": False})
        world.nodes[name] = BoardNode(world, node.plan, node.number, wire_up(system, node.plan, profile).settings)


def fit_modules(node: Node, settings: dict[str, Any]) -> dict[str, Module]:
    """A model for each port in a board's settings. Their antennas become the node's links, for faults to reach."""
    links = {link.name: link for link in node.plan.links}
    ports = settings["board"]["ports"]
    modules = {port["port"]: MODELS[port["driver"]](node, links[port["link"]], port) for port in ports}
    node.links = {name: module.antenna for name, module in modules.items()}
    return modules


class _File(io.StringIO):
    def __init__(self, keep: Callable[[str], object]) -> None:
        super().__init__()
        self._keep = keep

    def __exit__(self, *_: object) -> None:
        self._keep(self.getvalue())


class BoardNode(Node):
    def __init__(self, world: World, plan: StationPlan, number: int, settings: dict[str, Any]) -> None:
        super().__init__(world, plan, number)
        self.settings = settings
        self.machine = Machine(world.clock, self._wake_now)
        self.modules = fit_modules(self, settings)
        self._entropy = world.chance(f"board {plan.name}")
        self._due: int | None = None
        self._stalled_until = 0
        self._booked: set[int] = set()
        for port in settings["board"]["ports"]:
            module, uart = self.modules[port["port"]], self.machine.uarts[port["uart"]]
            uart.tx.sink, uart.on_write, module.txd.sink = module.rxd, module.writing, uart.rx
            self.machine.lines.update({port[name]: line for name, line in module.pins.items() if name in port})
        self.station = Station(plan.settings)  # until it is switched on

    def type(self, line: str) -> None:
        if self.powered:
            self._program.type(line)
            self._wake_now()

    def collect(self) -> None:
        self._wake_now()

    def power_on(self) -> None:
        if self.powered:
            return
        self.powered = True
        for module in self.modules.values():
            module.power(True)
        for listener in self.on_power:
            listener(True)
        self._stalled_until = 0
        self._program = self._load()
        self._step()
        if self.plan.knows_utc:
            self.station.set_utc(self._clock.ticks, self.world.utc())
            self._wake_now()

    def _load(self) -> Program:
        flash, clock = Flash(self.settings["board"]["owner"], self, self._open), self._clock
        entropy, engine = self._entropy.randbytes, self.world.engine
        program = Program(self.settings, self.machine, flash, lambda: clock.ticks, entropy, self._printed, engine)
        self.station = program.runner
        return program

    def power_cut(self) -> None:
        if self.powered:
            for module in self.modules.values():
                module.power(False)
            super().power_cut()
            self.machine.power_cut()

    # The main loop sleeps a few milliseconds at a time. Here it is woken only when that could make a difference.

    def _wake_now(self) -> None:
        self._wake_at(self._clock.now)

    def _wake_at(self, time: int) -> None:
        time = max(time, self._stalled_until)
        if self._due is None or time < self._due:
            self._due = time
            if time not in self._booked:
                self._booked.add(time)
                self._clock.timer(time, self.number, self._ring)

    def _ring(self) -> None:
        self._booked.remove(self._clock.now)
        if self._due == self._clock.now:
            self._due = None
            if self.powered:
                self._step()

    def _step(self) -> None:
        self._wake_at(self._clock.now + self._program.step())

    def _printed(self, line: str) -> None:
        if self.powered:
            fields = json.loads(line)
            self.report(fields["event"], fields)

    # Its file system.

    def listdir(self, folder: str) -> list[str]:
        return [path.partition("/")[2] for path in self.slots if path.startswith(folder + "/")]

    def _open(self, path: str, mode: str = "r") -> io.StringIO:
        if mode == "w":
            return _File(partial(self._keep, path))
        if path not in self.slots:
            raise FileNotFoundError(path)
        return io.StringIO(self.slots[path])

    def _keep(self, path: str, text: str) -> None:
        if not self.powered:
            return
        tear, self.tear = self.tear, None
        self.slots[path] = text[: len(text) // 2] if tear else text
        self._stalled_until = self._clock.now + FLASH_WRITE_MS
        for uart in self.machine.uarts.values():
            uart.stall(self._stalled_until)
        if tear:
            tear()
