"""A whole simulation against the wall clock, with devices and other programs' consoles joined to it."""

import json
import math
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial

from tocsin._boards.host_machine import Pty
from tocsin._boards.terminal import Event, Keyboard, Lines, Screen
from tocsin._cli.output import warn
from tocsin._conform.channels import DeviceFault
from tocsin._conform.devices import Device, open_device
from tocsin._errors import InputError
from tocsin._sim import Simulation
from tocsin._sim.pacer import Pacer
from tocsin._sim.remote import RemoteStation
from tocsin._system.plan import StationPlan


def _pairs(sim: Simulation, option: str, values: list[str], what: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for value in values:
        name, _, address = value.partition("=")
        if not address or name in pairs:
            raise InputError(f"{option} {value}: write STATION={what}, once for each station")
        pairs[sim._system().plan(name).name] = address
    return pairs


def _stand_in(device: Device, plan: StationPlan) -> RemoteStation:
    def exchange(line: str) -> list[str]:
        try:
            return device.exchange(line)
        except DeviceFault as fault:
            raise InputError(f"{device.name}, in the place of '{plan.name}', {fault}") from fault

    return RemoteStation(plan.settings, exchange)


def _tell(console: Pty, event: Event) -> None:
    console.write(json.dumps(event).encode() + b"\n")


def _obey(sim: Simulation, line: str) -> None:
    name, colon, text = line.partition(":")
    if not colon or name.strip() not in sim.stations:
        name, _, text = line.partition(" ")
    try:
        sim.type(name.strip(), text.strip())
    except InputError as error:
        warn(f"{error} (type a station's name, then its line, as in '{next(iter(sim.stations))} help')")


def run_simulation(
    sim: Simulation,
    devices: list[str],
    consoles: list[str],
    screen: Screen,
    seconds: float | None,
    stopping: Callable[[], bool],
) -> None:
    with ExitStack() as opened:
        for name, address in _pairs(sim, "--device", devices, "PORT").items():
            device = open_device(address)
            opened.callback(device.close)
            sim._stand_ins[name] = partial(_stand_in, device)
        sim.watch(screen.event)
        world, terminals = sim._world(), []
        for name, path in _pairs(sim, "--console", consoles, "PATH").items():
            console = Pty(path.removeprefix("pty:"))
            opened.callback(console.close)
            world.nodes[name].watchers.append(partial(_tell, console))
            terminals.append((name, console, Lines()))
        sim.advance(0)
        keyboard, pacer = Keyboard(), Pacer(world.clock)
        end = math.inf if seconds is None else 1000 * seconds
        while sim.now < end and not stopping():
            pacer.catch_up()
            for line in keyboard.lines():
                _obey(sim, line)
            for name, console, lines in terminals:
                for line in lines.feed(console.read(4096)):
                    if not line.startswith("utc "):  # the monitor's, for a board; a simulation keeps its own time
                        sim.type(name, line)
            time.sleep(pacer.idle_s(0.02))
