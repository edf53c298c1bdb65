"""Management information from the records. Time in which no console ran is left out."""

import json
import sqlite3
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

from tocsin._report.cast import Cast
from tocsin._report.figures import Event
from tocsin._report.usage import TABLES, Usage

COLUMNS = ("table", "name", "count", "seconds", "fraction", "from_utc", "to_utc")

_CALLS = ("call_started", "call_finished", "call_preempted")
_STATES = ("channel_failed", "channel_restored", "power", "power_cut", "power_restored")
_LINES = {"position_failed": "power_cut", "position_restored": "power_restored"}


def report(db: sqlite3.Connection, cast: Cast, since: int, until: int, now: int) -> tuple[float, list[dict[str, Any]]]:
    """The seconds watched between two times, and the rows of `Usage` summed over the console's runs in them."""
    totals: dict[tuple[str, str], dict[str, Any]] = {}
    failures: list[dict[str, Any]] = []
    watched = 0.0
    for first, last, began, ended in _runs(db, now):
        usage = Usage(cast)
        usage.start, end = max(began, since), min(ended, until)
        if end <= usage.start:
            continue
        for event in _events(db, cast, (first, last), usage.start, end):
            usage.notice(event)
        usage.close(end)
        watched += (end - usage.start) / 1000
        for row in usage.rows():
            row["from_utc"], row["to_utc"] = _utc(row.pop("from_s")), _utc(row.pop("to_s"))
            if row["table"] == "failure":
                failures.append(row | {"fraction": None})
            elif (total := totals.setdefault((row["table"], row["name"]), row)) is not row:
                total.update(count=total["count"] + row["count"], seconds=round(total["seconds"] + row["seconds"], 3))
    for row in totals.values():
        share = row["seconds"] / watched
        row["fraction"] = round(1 - share if row["table"] == "up_time" else share, 6)
    return watched, sorted([*totals.values(), *failures], key=_place)


def _place(row: dict[str, Any]) -> tuple[int, float]:
    return list(TABLES).index(row["table"]), -row["seconds"] if row["table"] in ("group", "user") else 0


def _utc(seconds: float | None) -> str | None:
    return None if seconds is None else f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%dT%H:%M:%SZ}"


def _runs(db: sqlite3.Connection, now: int) -> Iterator[tuple[int, int, int, int]]:
    """The first and last serial of each, and its first and last time."""
    starts = db.execute("SELECT serial, at FROM events WHERE event = 'console_started' ORDER BY serial").fetchall()
    for (first, began), (following, _) in zip(starts, starts[1:], strict=False):  # noqa: RUF007
        yield (
            first,
            following - 1,
            began,
            db.execute("SELECT at FROM events WHERE serial = ?", (following - 1,)).fetchone()[0],
        )
    if starts:
        yield starts[-1][0], 1 << 62, starts[-1][1], now


def _events(db: sqlite3.Connection, cast: Cast, serials: tuple[int, int], start: int, end: int) -> Iterator[Event]:
    """What had failed before the start comes first, as if it failed then."""
    names = (*_CALLS, *_STATES, *_LINES)
    query = f"""SELECT json FROM events INDEXED BY events_by_name WHERE event IN ({",".join("?" * len(names))})
                AND serial BETWEEN ? AND ? AND at <= ? AND (at >= ? OR event NOT LIKE 'call%') ORDER BY serial"""
    earlier: dict[tuple[str, str], Event] = {}
    for (text,) in db.execute(query, (*names, *serials, end, start)):
        event = json.loads(text)
        if cast.roles.get(event["station"]) == "dispatcher" and not event["event"].startswith("power"):
            continue  # it only repeats the controller
        if any(isinstance(value, list | dict) for value in event.values()):
            continue  # not as this firmware writes it
        if event["event"] in _LINES:
            line = f"line to {cast.unit(event['station'], event.get('position'))}"
            event |= {"station": line, "event": _LINES[event["event"]]}
        event["t"] = max(event["at"], start)
        if event["at"] < start:
            element = event["station"], str(event.get("channel"))
            earlier.pop(element, None)
            earlier[element] = event
            continue
        yield from earlier.values()
        earlier.clear()
        yield event
    yield from earlier.values()
