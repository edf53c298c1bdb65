"""Tocsin's main program, the same on every board. `tocsin flash` writes what differs into settings.json."""

import io
import json
import os
import select
import sys
import time

import machine

from tocsin_firmware.board.flash import Flash
from tocsin_firmware.board.panel import Panel
from tocsin_firmware.board.runner import Handover, Runner
from tocsin_firmware.drivers import driver_class
from tocsin_firmware.drivers.base import RECEIVE_BUFFER
from tocsin_firmware.engine import compiled
from tocsin_firmware.ticks import MASK, diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from tocsin_firmware.engine import Engine

WATCHDOG_AFTER = 3000  # ms from the start: until then, Ctrl-C finds no watchdog to stop
WATCHDOG = 8000


def ticks() -> int:
    return time.ticks_ms() & MASK  # type: ignore[no-any-return, operator]


def pin(number: "int | str | None", level: "int | None" = None) -> "Any":
    """An output at this level, or else an input that is pulled up."""
    if number is None:
        return None
    if level is None:
        return machine.Pin(number, machine.Pin.IN, machine.Pin.PULL_UP)
    return machine.Pin(number, machine.Pin.OUT, value=level)


def uart(port: "dict[str, Any]") -> "Any":
    tx, rx = machine.Pin(port["tx"]), machine.Pin(port["rx"])
    return machine.UART(port["uart"], baudrate=port["baud"], tx=tx, rx=rx, rxbuf=RECEIVE_BUFFER, txbuf=512)


def assemble(settings: "dict[str, Any]", flash: Flash, engine: "Engine" = compiled) -> Runner:
    board = settings["board"]
    settings["station"]["seed"] ^= int.from_bytes(os.urandom(3), "big")  # or each restart would repeat the last
    runner = Runner(settings["station"], flash, sys.stdout.write, engine)
    panel = runner.panel = Panel(runner, pin(board["led"], 0), pin(board["buzzer"], 0), board["searches"])
    for port in board.pop("ports"):
        kind = driver_class(port["driver"])
        pins = {name: pin(port[name], level) for name, level in kind.PINS if name in port}
        runner.drivers.append(kind(port, uart(port), pins, runner.framer, ticks()))
        if port["link"] == "voice":
            runner.voice = runner.drivers[-1]
    for number, press, release, hold in board.pop("buttons"):
        panel.add_button(pin(number), press, release, hold)
    if "selector" in board:
        panel.add_selector([pin(number) for number in board["selector"]], board["positions"])
    if "gps" in board:
        from tocsin_firmware.board.gps import Gps

        panel.gps = Gps(runner, uart(board["gps"]))
    return runner


def passes(runner: Runner, guarded: bool) -> "Iterator[int]":
    """The main loop. After each pass it yields the most milliseconds that it may sleep."""
    keyboard = select.poll()
    keyboard.register(sys.stdin, select.POLLIN)
    watchdog = None
    runner.power_on(ticks())
    began = ticks()
    while True:
        now = ticks()
        wait = runner.step(now)
        for _ in range(64):
            for _ in keyboard.ipoll(0):
                key = sys.stdin.buffer.read(1)
                break
            else:
                break
            if not key:  # only a console that is a file or a pipe comes to an end
                keyboard.unregister(sys.stdin)
                break
            runner.typed(key)
            wait = 0
        runner.slowest = max(runner.slowest, diff(ticks(), now))
        if watchdog:
            watchdog.feed()
        elif guarded and diff(now, began) >= WATCHDOG_AFTER:
            watchdog = machine.WDT(timeout=WATCHDOG)
        yield wait


def stop_watchdog(register: "int | None") -> None:
    """MicroPython has no way to, and it would reset the board in the middle of an upload."""
    if register is None:
        machine.WDT(timeout=3_600_000)  # an ESP32's takes a new time-out
    else:
        machine.mem32[register + 0x3000] = 1 << 30  # an RP2's has an enable bit, cleared through this alias


def run(settings: "dict[str, Any]", flash: Flash) -> None:
    board, runner = settings["board"], None
    try:
        runner = assemble(settings, flash)
        for wait in passes(runner, board["watchdog"]):
            if wait:
                time.sleep_ms(1)
    finally:
        if board["watchdog"] and hasattr(machine, "mem32"):
            stop_watchdog(board["watchdog_register"])
        if runner:
            runner.power_off()


def main() -> None:
    with open("settings.json") as file:
        settings = json.load(file)
    if settings["format"] != 1:
        raise ValueError("settings.json is from another version of Tocsin: flash the board again")
    flash = Flash(settings["board"]["owner"], os, open)
    try:
        run(settings, flash)
    except Handover:
        pass
    except Exception as error:
        trace = io.StringIO()
        sys.print_exception(error, trace)
        flash.record_crash(trace.getvalue())
        print(json.dumps({"t": 0, "station": settings["station"]["name"], "event": "crash", "trace": trace.getvalue()}))
        time.sleep(3)
        machine.soft_reset()
    from tocsin_firmware.port import Port
    from tocsin_firmware.serve import serve

    print("\n".join(Port().answer("hello")))
    serve()


if __name__ == "__main__":
    main()
