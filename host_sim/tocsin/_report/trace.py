"""Traces: JSON Lines, an event to a line."""

import codecs
import io
import json
import sys
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import partial

from tocsin._errors import InputError
from tocsin._report.figures import Event
from tocsin._system.values import MAX_TIME_MS

MAX_LINE = 1 << 20

_ADDRESSES = ("channel", "group", "source", "target", "unit", "priority")

as_line: Callable[[Event], str] = json.JSONEncoder(check_circular=False).encode


def read_trace(path: str, complain: Callable[[str], object]) -> Iterator[Event]:
    """The events of a trace or of a board's log, as a stream. A bad line is complained of and skipped.

    Where `t` steps back, as when a board restarts, the times that follow carry on from the last one.
    """
    last = shift = 0
    for number, line in enumerate(_lines(path), start=1):
        if not line.strip():
            continue
        event = _event(line)
        if event is None:
            complain(f"{path}, line {number}: not a JSON object with t, station and event; skipped")
            continue
        shift = max(shift, last - event["t"])
        event["t"] = last = event["t"] + shift
        yield event


def _lines(path: str) -> Iterator[str]:
    try:
        with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as raw:
            buffered = io.BufferedReader(raw)  # type: ignore[type-var]
            text = io.TextIOWrapper(buffered, _encoding(buffered.peek(4)[:4]), errors="replace")
            yield from iter(partial(text.readline, MAX_LINE), "")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from error


def _encoding(head: bytes) -> str:
    return "utf-8-sig" if head.startswith(codecs.BOM_UTF8) else json.detect_encoding(head)


def _event(line: str) -> Event | None:
    """A terminal program may have put its own timestamp first."""
    try:
        event = json.loads(line[line.index("{") :])
    except (ValueError, RecursionError):
        return None
    sound = (
        type(event.get("t")) is int
        and 0 <= event["t"] <= MAX_TIME_MS
        and isinstance(event.get("station"), str)
        and isinstance(event.get("event"), str)
        and not any(isinstance(event.get(key), list | dict) for key in _ADDRESSES)
    )
    return event if sound else None
