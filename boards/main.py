"""Tocsin's main program, the same on every board. `tocsin flash` writes what differs into settings.json."""

import gc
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
from tocsin_firmware.drivers.base import receive_buffer
from tocsin_firmware.engine import compiled
from tocsin_firmware.ticks import MASK, diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from tocsin_firmware.engine import Engine

WATCHDOG_AFTER = 3000  # ms from the start: until then, Ctrl-C finds no watchdog to stop
WATCHDOG = 8000
LONGEST_SLEEP = 4  # nothing wakes it, so this is how late it may notice an octet or a pin
SEND_BUFFER = 256  # with the FIFO, the longest packet in one write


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
    room = receive_buffer(port["baud"])
    return machine.UART(port["uart"], baudrate=port["baud"], tx=tx, rx=rx, rxbuf=room, txbuf=SEND_BUFFER)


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
    if hasattr(gc, "threshold"):
        gc.threshold(-1)  # see the main.py that tocsin flash writes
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


def shut_down(board: "dict[str, Any]", runner: "Runner | None") -> None:
    """MicroPython has no way to stop a watchdog, which would reset the board in the middle of an upload."""
    if board["watchdog"] and hasattr(machine, "mem32"):
        if board["watchdog_register"] is None:
            machine.WDT(timeout=3_600_000)  # an ESP32's takes a new time-out
        else:
            machine.mem32[board["watchdog_register"] + 0x3000] = 1 << 30  # this alias clears an RP2's enable bit
    if runner:
        runner.power_off()


def hand_over() -> None:
    from tocsin_firmware.port import Port
    from tocsin_firmware.serve import serve

    print("\n".join(Port().answer("hello")))
    serve()


def record_crash(error: Exception, station: str, flash: Flash) -> None:
    trace = io.StringIO()
    sys.print_exception(error, trace)
    text = flash.record_crash(trace.getvalue())
    print(json.dumps({"t": 0, "station": station, "event": "crash", "trace": text}))


def main() -> None:
    """The loop is here and not in a function of its own, since a Pico's stack holds only about thirty calls."""
    with open("settings.json") as file:
        settings = json.load(file)
    if settings["format"] != 1:
        raise ValueError("settings.json is from another version of Tocsin: flash the board again")
    board, runner = settings["board"], None
    flash = Flash(board["owner"], os, open)
    try:
        try:
            runner = assemble(settings, flash)
            for wait in passes(runner, board["watchdog"]):
                if wait:
                    time.sleep_ms(min(wait, LONGEST_SLEEP))
        finally:
            shut_down(board, runner)
    except Handover:
        runner = None
        hand_over()
    except Exception as error:
        runner = None
        record_crash(error, settings["station"]["name"], flash)
        time.sleep(3)
        machine.soft_reset()


if __name__ == "__main__":
    main()
