"""Talking to a station on a board."""

import math
import time
from collections.abc import Iterator
from typing import Any

from tocsin._boards.terminal import Event, Keyboard, Lines, Screen, as_event
from tocsin._errors import InputError

_LINGER_S = 2  # after the end of the input, for the answers to it
_POLL_S = 0.02


def _heard(port: Any, lines: Lines) -> Iterator[str]:
    data = port.read(1)
    while data and len(data) < 4096 and (waiting := port.in_waiting):
        data += port.read(waiting)
    yield from lines.feed(data)


def set_clock(port: Any) -> None:
    """The line end before it finishes anything that was half typed."""
    port.write(f"\nutc {int(time.time())}\n".encode())


def await_self_test(port: Any, seconds: float, screen: Screen) -> Event | None:
    """Show a board's start up to its self-test or its crash, and return that event."""
    port.timeout, lines, deadline = _POLL_S, Lines(), time.monotonic() + seconds
    noise: list[str] = []
    while time.monotonic() < deadline and not any(line.startswith("MicroPython v") for line in noise):
        for line in _heard(port, lines):
            if (event := as_event(line)) is None:
                noise.append(line)
            elif not (event["event"] == "error" and event.get("down")):  # the self-test says the same
                screen.event(event)
                if event["event"] in ("self_test", "crash"):
                    return event
    for line in noise[-20:]:
        screen.line(line)
    return None


def monitor(port: Any, screen: Screen, seconds: float | None, clock: bool) -> None:
    """Until the time is up or, with none given, until standard input ends."""
    port.timeout, keyboard, lines = _POLL_S, Keyboard(), Lines()
    deadline = time.monotonic() + (math.inf if seconds is None else seconds)
    try:
        if clock:
            set_clock(port)
        while time.monotonic() < deadline:
            for line in keyboard.lines():
                port.write(line.encode() + b"\n")
            if keyboard.ended and deadline == math.inf:
                deadline = time.monotonic() + _LINGER_S
            for line in _heard(port, lines):
                if clock and (as_event(line) or {}).get("event") == "utc":
                    clock = False  # the answer to a line that the user did not type
                else:
                    screen.line(line)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{port.port}: the board has gone. Plug it in, and start the monitor again") from error
