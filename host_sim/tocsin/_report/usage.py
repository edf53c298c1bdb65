"""Management information (APCO Project 16A, 3.4.4 and 4.8): use by channel, group and user, failures and up-time."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from tocsin._report.cast import Cast
from tocsin._report.figures import Event

KEPT = 5000  # calls and failures that are listed one by one; the totals count them all

COLUMNS = ("table", "name", "count", "seconds", "fraction", "from_s", "to_s")
# Each table's caption, and the headings of those columns that it uses.
TABLES = {
    "up_time": ("Up-time", {"name": "Element", "count": "Failures", "seconds": "Down, s", "fraction": "Up"}),
    "failure": ("Failures", {"name": "Element", "from_s": "Failed at, s", "to_s": "Restored at, s"}),
    "channel": ("Use by channel", {"name": "Channel", "count": "Calls", "seconds": "In use, s", "fraction": "Busy"}),
    "group": ("Use by group", {"name": "Group", "count": "Calls", "seconds": "In use, s", "fraction": "Busy"}),
    "user": ("Use by user", {"name": "User", "count": "Calls made", "seconds": "In use, s"}),
}

_CARRIED = ("mobile", "portable", "ship", "epirb", "beacon", "navtex", "ship_earth")  # not elements of a system


@dataclass
class Call:
    site: str
    channel: int
    party: str  # the group or unit called
    caller: str
    priority: int | None
    start: int
    end: int | None = None
    preempted: bool = False


@dataclass
class Failure:
    element: str
    start: int
    end: int | None = None


@dataclass
class _Total:
    count: int = 0
    milliseconds: int = 0


def cells(row: dict[str, Any]) -> list[str]:
    """A row as people read it, in the order of its table's headings."""
    forms = {"count": "{:,}", "fraction": "{:.2%}", "name": "{}"}
    return [
        "not yet" if row[key] is None else forms.get(key, "{:,.1f}").format(row[key]) for key in TABLES[row["table"]][1]
    ]


class Usage:
    """Give `notice` every event, then call `close` once. A controller's own events are enough."""

    def __init__(self, cast: Cast) -> None:
        self.calls: list[Call] = []  # the first ones
        self.failures: deque[Failure] = deque(maxlen=KEPT)  # the last ones
        self.start = self.end = 0
        self._cast = cast
        self._open: dict[tuple[str, int], tuple[Call, list[_Total]]] = {}
        self._down: dict[str, Failure] = {}
        self._channels: dict[tuple[str, int], _Total] = defaultdict(_Total)
        self._groups: dict[str, _Total] = defaultdict(_Total)
        self._users: dict[str, _Total] = defaultdict(_Total)
        self._outages: dict[str, _Total] = defaultdict(_Total, {site: _Total() for site in cast.channels})
        self._handlers: dict[str, Callable[[Event], None]] = {
            "call_started": self._begin,
            **dict.fromkeys(("call_finished", "call_preempted"), self._finish),
            **dict.fromkeys(("channel_failed", "channel_restored"), self._channel_changed),
            **dict.fromkeys(("power", "power_cut", "power_restored"), self._power_changed),
        }

    def notice(self, event: Event) -> None:
        if handler := self._handlers.get(event["event"]):
            handler(event)

    def close(self, now: int) -> None:
        self.end = now
        for key in list(self._open):
            self._end_call(key, now)
        for failure in self._down.values():
            self._outages[failure.element].milliseconds += now - failure.start

    def rows(self) -> Iterator[dict[str, Any]]:
        span = max(1, self.end - self.start)

        def row(table: str, name: str, total: _Total, share: float | None = None) -> dict[str, Any]:
            fraction = round(total.milliseconds / span if share is None else share, 6)
            values = (table, name, total.count, total.milliseconds / 1000, fraction, None, None)
            return dict(zip(COLUMNS, values, strict=True))

        for name, total in self._outages.items():
            yield row("up_time", name, total, 1 - total.milliseconds / span)
        for failure in self.failures:
            times = {"from_s": failure.start / 1000, "to_s": None if failure.end is None else failure.end / 1000}
            length = (self.end if failure.end is None else failure.end) - failure.start
            yield row("failure", failure.element, _Total(1, length)) | times
        for site, channel in sorted(self._channels):
            yield row("channel", f"{site} channel {channel}", self._channels[site, channel])
        for table, totals in (("group", self._groups), ("user", self._users)):
            for name, total in sorted(totals.items(), key=lambda item: -item[1].milliseconds):
                yield row(table, name, total)

    def _begin(self, event: Event) -> None:
        site, channel, group = event["station"], event.get("channel"), event.get("group")
        if not isinstance(channel, int):
            return
        self._end_call((site, channel), event["t"])
        self._outages.setdefault(site, _Total())
        party = self._cast.unit(site, event.get("target")) if group is None else self._cast.group(site, group)
        caller = self._cast.unit(site, event.get("source"))
        call = Call(site, channel, party, caller, event.get("priority"), event["t"])
        totals = [self._channels[site, channel], self._users[caller]]
        totals.append(self._groups[self._cast.prefix(site) + ("individual calls" if group is None else party)])
        self._open[site, channel] = call, totals
        if len(self.calls) < KEPT:
            self.calls.append(call)

    def _finish(self, event: Event) -> None:
        key = event["station"], event.get("channel", 0)
        if key in self._open:
            self._open[key][0].preempted = event["event"] == "call_preempted"
            self._end_call(key, event["t"])

    def _end_call(self, key: tuple[str, int], now: int) -> None:
        if key in self._open:
            call, totals = self._open.pop(key)
            call.end = now
            for total in totals:
                total.count += 1
                total.milliseconds += now - call.start

    def _channel_changed(self, event: Event) -> None:
        self._set(f"{event['station']} channel {event.get('channel')}", event["event"] == "channel_failed", event["t"])

    def _power_changed(self, event: Event) -> None:
        station, now = event["station"], event["t"]
        if self._cast.roles.get(station) in _CARRIED:
            return
        down = event["event"] != "power_restored" and not event.get("on")
        self._set(station, down, now)
        if down:  # a controller forgets its calls, and judges its channels afresh
            for key in [key for key in self._open if key[0] == station]:
                self._end_call(key, now)
            for element in [element for element in self._down if element.startswith(f"{station} channel ")]:
                self._set(element, False, now)

    def _set(self, element: str, down: bool, now: int) -> None:
        if down and element not in self._down:
            self._down[element] = failure = Failure(element, now)
            self.failures.append(failure)
            self._outages[element].count += 1
        elif not down and element in self._down:
            failure = self._down.pop(element)
            failure.end = now
            self._outages[element].milliseconds += now - failure.start
