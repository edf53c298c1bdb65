"""One station in real time on this computer, with its modules on serial ports. It runs the boards' own `main.py`."""

import math
import os
import select
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from tocsin._boards.host_machine import INPUTS, OUTPUTS, HostMachine, SerialUart, control_line
from tocsin._boards.ports import Need, need_named, needs
from tocsin._boards.program import Program
from tocsin._boards.terminal import Keyboard, Screen
from tocsin._boards.wiring import OPTIONAL_PINS, board_settings
from tocsin._errors import InputError, suggest
from tocsin._system.plan import StationPlan
from tocsin._system.system import System
from tocsin_firmware.board.flash import Flash
from tocsin_firmware.drivers import driver_class

_LONGEST_SLEEP_MS = 10  # the keyboard and the control lines cannot wake it
_SET_CLOCK_EVERY_S = 3600


class _Folder:
    """What `Flash` needs of a file system."""

    def __init__(self, root: Path) -> None:
        self._root = root

    def listdir(self, name: str) -> list[str]:
        return os.listdir(self._root / name)

    def mkdir(self, name: str) -> None:
        (self._root / name).mkdir(0o700, parents=True)

    def open(self, name: str, mode: str = "r") -> IO[str]:
        return open(self._root / name, mode, encoding="utf-8")


def _assigned(plan: StationPlan, wanted: list[Need], options: list[str]) -> list[tuple[Need, str, list[str]]]:
    """Each `[LINK=]PORT[,PIN=LINE]...` as its link, its port and its pins. One with no link takes the next free."""
    assigned: list[tuple[Need, str, list[str]]] = []
    for option in options:
        first, *pins = option.split(",")
        name, equals, address = first.partition("=")
        taken = [each[0] for each in assigned]
        if equals and "/" not in name:
            need = need_named(name.strip().lower(), wanted, plan.name)
        else:
            need, address = next((each for each in wanted if each not in taken), wanted[0]), first
        if need in taken and not need.link.bus:
            raise InputError(f"--port {option}: the link {need.name} has a port already; only a wire may have several")
        assigned.append((need, address.strip(), pins))
    for need in wanted:
        if need.essential and all(need != each[0] for each in assigned):
            module = driver_class(need.driver).NAME
            raise InputError(f"'{plan.name}' needs a port for its {module}; add --port {need.name}=/dev/ttyUSB0")
    return assigned


def _open(machine: HostMachine, need: Need, address: str, pins: list[str]) -> dict[str, Any]:
    """Open a port and its control lines, and give its driver's settings."""
    kind, number = driver_class(need.driver), len(machine.uarts)
    levels = dict(kind.PINS)
    lines = {name.strip(): line.strip() for name, _, line in (pin.lower().partition("=") for pin in pins)}
    for name in lines.keys() - levels.keys():
        raise InputError(f"--port {address}: the {kind.NAME} has no pin '{name}'; {suggest(name, levels)}")
    if len(set(lines.values())) < len(lines):
        raise InputError(f"--port {address}: two pins are on one line; give each its own")
    for name, level in levels.items():
        if name not in lines and name not in OPTIONAL_PINS:
            free = [line for line in (INPUTS if level is None else OUTPUTS) if line not in lines.values()]
            lines[name] = free[0] if free else "nothing"
    uart = SerialUart(address, need.settings["baud"])
    machine.uarts.append(uart)
    for name, line in lines.items():
        machine.Pin[f"{number} {name}"] = control_line(uart, name, line, levels[name] is not None)
    labels = {"tx": f"TXD of {address}", "rx": f"RXD of {address}"} | {name: lines[name].upper() for name in lines}
    return need.settings | {name: f"{number} {name}" for name in labels} | {"uart": number, "labels": labels}


def _sleep(machine: HostMachine, milliseconds: int) -> None:
    try:
        select.select([uart.port for uart in machine.uarts], [], [], min(milliseconds, _LONGEST_SLEEP_MS) / 1000)
    except (OSError, TypeError, ValueError):  # a port that cannot be waited on
        time.sleep(0.001)


def run_station(
    system: System,
    plan: StationPlan,
    options: list[str],
    state: Path,
    screen: Screen,
    seconds: float | None,
    stopping: Callable[[], bool],
) -> None:
    assigned = _assigned(plan, needs(system, plan), options)
    machine, folder, program = HostMachine(), _Folder(state), None
    try:
        settings = board_settings(plan, [each[0] for each in assigned], [_open(machine, *each) for each in assigned])
        flash = Flash(settings["board"]["owner"], folder, folder.open)
        program = Program(settings, machine, flash, lambda: time.monotonic_ns() // 1_000_000, os.urandom, screen.line)
        keyboard, clock_due = Keyboard(), 0.0
        deadline = time.monotonic() + (math.inf if seconds is None else seconds)
        while time.monotonic() < deadline and not stopping():
            for line in keyboard.lines():
                program.type(line)
            wait = program.step()
            if time.monotonic() >= clock_due:
                clock_due, wait = time.monotonic() + _SET_CLOCK_EVERY_S, 0
                program.runner.set_utc(program.runner.now, int(time.time()))
            _sleep(machine, wait)
    finally:
        if program:
            program.runner.power_off()
        machine.close()
