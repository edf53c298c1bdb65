"""A station's console at this end: lines in from the keyboard, and events out in words."""

import json
import os
import queue
import sys
import threading
from collections.abc import Iterator
from typing import Any

from tocsin._cli.output import print_json, printable
from tocsin._quantities import format_frequency
from tocsin._report.cast import Cast
from tocsin._report.story import tell

Event = dict[str, Any]

_LONGEST_LINE = 1 << 16


class Lines:
    """Cuts octets into lines of text."""

    def __init__(self) -> None:
        self._held = b""

    def feed(self, data: bytes) -> list[str]:
        *lines, rest = (self._held + data).replace(b"\r", b"\n").split(b"\n")
        self._held = rest[-_LONGEST_LINE:]
        return [text for line in lines if (text := line.decode("utf-8-sig", "replace").strip())]


class Keyboard:
    """Standard input without waiting. A thread reads it, since Windows cannot poll it."""

    def __init__(self) -> None:
        self.ended = False
        self._lines = Lines()
        self._typed: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=self._read, daemon=True).start()

    def lines(self) -> Iterator[str]:
        while not self._typed.empty():
            data = self._typed.get()
            self.ended = not data
            yield from self._lines.feed(data or b"\n")

    def _read(self) -> None:
        try:
            number = sys.stdin.fileno()
            while data := os.read(number, 4096):
                self._typed.put(data)
        except (OSError, ValueError, AttributeError):
            pass
        self._typed.put(b"")


def as_event(line: str) -> Event | None:
    try:
        event = json.loads(line[line.find("{") :], parse_constant=str)
    except (ValueError, RecursionError):
        return None
    kinds = (("t", int), ("station", str), ("event", str))
    return event if isinstance(event, dict) and all(isinstance(event.get(key), kind) for key, kind in kinds) else None


class Screen:
    def __init__(self, as_json: bool, cast: Cast | None = None) -> None:
        self._as_json = as_json
        self._cast = cast or Cast(None)

    def line(self, text: str) -> Event | None:
        """Show a line from a console, and return it if it is an event."""
        if event := as_event(text):
            self.event(event)
        else:
            print(printable(text), file=sys.stderr if self._as_json else sys.stdout, flush=True)
        return event

    def event(self, event: Event) -> None:
        if self._as_json:
            print_json(event)
            return
        try:
            first, *more = self._words(event)
        except (AttributeError, LookupError, TypeError, ValueError):  # not as this version of Tocsin writes it
            first, more = json.dumps(event), []
        head = f"{event['t'] / 1000:9.3f}  {event['station']}  {first}"
        print(printable("\n".join([head, *(" " * 11 + line for line in more)])), flush=True)

    def _words(self, event: Event) -> list[str]:
        if event["event"] == "self_test":
            return _self_test(event)
        if event["event"] == "crash":
            return ["has crashed, and will restart", *event["trace"].splitlines()]
        if event["event"] == "error" and "link" in event:
            return [f"{event['link']}: {event['message']}"]
        return [tell(event, self._cast).text]


def _self_test(event: Event) -> list[str]:
    free = f", {event['free'] // 1000} kB free" if event["free"] else ""
    verdict = "passed" if event["ok"] else "FAILED"
    lines = [f"self-test {verdict}: {event['role']}, Tocsin {event['version']} on {event['python']}{free}"]
    for link in event["links"]:
        state = link["problem"] or ("ready" if link["ok"] else "starting")
        if link["ok"] and link["frequency"]:
            state += f" on {format_frequency(link['frequency'])}"
        counts = {"overruns": link["overruns"], "frames not sent": link["dropped"], "stored writes": link["writes"]}
        state += "".join(f"; {name}: {count}" for name, count in counts.items() if count)
        lines.append(f"{link['link']}: {link['module']}: {state}")
    if event["storage"]:
        lines.append(event["storage"])
    if event["crash"]:
        lines += ["its last crash:", *event["crash"].splitlines()]
    return lines
