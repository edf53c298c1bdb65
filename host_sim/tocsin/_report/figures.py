"""How well a system served its users."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

from tocsin._report.cast import Cast
from tocsin._report.delays import Delays

Event = dict[str, Any]

LIMIT_MS = 500  # APCO Project 16A's limit on access, and on an emergency's way to a dispatcher

# Every figure, with its caption. A name's ending gives its unit. One that does not apply to a run is None.
CAPTIONS = {
    "requests": "Requests for a channel",
    "granted": "Granted",
    "joined": "Joined a call of their group",
    "denied": "Denied",
    "unanswered": "Given up or never answered",
    "queued_fraction": "Had to queue",
    "mean_wait_s": "Mean wait in the queue, over all requests",
    "longest_wait_s": "Longest wait",
    "access_median_ms": "Access to a free channel, median",
    "access_p99_ms": "Access to a free channel, 99th percentile",
    "access_in_time_fraction": f"Access within {LIMIT_MS} ms",
    "calls": "Calls",
    "preemptions": "Calls pre-empted",
    "emergencies": "Emergencies",
    "emergency_p99_ms": "Emergency to dispatcher, 99th percentile",
    "emergency_in_time_fraction": f"Emergencies at a dispatcher within {LIMIT_MS} ms",
    "distress_alerts": "Distress alerts",
    "distress_acknowledged": "Distress alerts acknowledged",
    "distress_longest_s": "Longest wait for an acknowledgement",
    "errors": "Console errors",
}


def _ratio(part: float, whole: int) -> float | None:
    return round(part / whole, 6) if whole else None


def captioned(figures: Mapping[str, Any]) -> list[tuple[str, str]]:
    """For people: only the figures that say something about this run."""
    rows = []
    for name, caption in CAPTIONS.items():
        value, unit = figures[name], name.rpartition("_")[2]
        if value is None or (not value and unit != "fraction"):
            continue
        text = {"fraction": f"{100 * value:.4g} %", "s": f"{value:,.2f} s", "ms": f"{value:,} ms"}.get(unit)
        rows.append((caption, text or f"{value:,}"))
    return rows


class Figures:
    """Give `notice` every event. What starts before `warm_up` is not counted."""

    def __init__(self, cast: Cast, warm_up: int = 0) -> None:
        self._cast = cast
        self._warm_up = warm_up
        self._counts: Counter[str] = Counter()
        self._asked: dict[str, int] = {}  # by station, since when
        self._queued: dict[str, int] = {}
        self._alarms: dict[tuple[str, object], int] = {}  # by system and address
        self._showing: set[tuple[str, object]] = set()  # at a dispatcher, who has yet to respond
        self._alerts: dict[str, int] = {}
        self._controllers = set(cast.channels)
        self._access, self._waits, self._emergencies, self._distress = Delays(), Delays(), Delays(), Delays()
        self._handlers: dict[str, Callable[[Event, str, int], object]] = {
            "requested": self._requested,
            "queued": self._put_in_queue,
            **dict.fromkeys(("granted", "joined", "denied"), self._answered),
            **dict.fromkeys(("cancelled", "power_cut", "power", "failsoft"), self._given_up),
            "site_started": lambda event, station, now: self._controllers.add(station),
            "emergency_sent": self._alarm_raised,
            "emergency": self._alarm_shown,
            **dict.fromkeys(("emergency_seen", "emergency_cleared"), self._alarm_attended),
            "distress_sent": self._alerted,
            **dict.fromkeys(("distress_acknowledged", "distress_cancelled"), self._alert_over),
            **dict.fromkeys(("call_started", "call_preempted", "error"), self._count),
        }

    def notice(self, event: Event) -> None:
        handler = self._handlers.get(event["event"])
        if handler and event["t"] >= self._warm_up:
            handler(event, event["station"], event["t"])

    def summary(self, now: int) -> dict[str, Any]:
        """A request or an emergency that is overdue counts as late. One still within its time does not count."""
        counts, access, waits, emergencies = self._counts, self._access, self._waits, self._emergencies
        overdue = sum(now - asked > LIMIT_MS for name, asked in self._asked.items() if name not in self._queued)
        lost = counts["lost"] + overdue
        served = counts["granted"] + counts["joined"]
        alarms_due = counts["emergencies"] - sum(now - raised <= LIMIT_MS for raised in self._alarms.values())
        has_dispatcher = emergencies.count or "dispatcher" in self._cast.roles.values()
        return {
            "requests": counts["requests"],
            "granted": counts["granted"],
            "joined": counts["joined"],
            "denied": counts["denied"],
            "unanswered": lost + counts["left_queue"],
            "queued_fraction": _ratio(counts["queued"], counts["requests"]),
            "mean_wait_s": _ratio(waits.total_ms / 1000, served + counts["left_queue"]),
            "longest_wait_s": waits.longest_ms / 1000 if counts["requests"] else None,
            "access_median_ms": access.percentile(50),
            "access_p99_ms": access.percentile(99),
            "access_in_time_fraction": _ratio(access.within(LIMIT_MS), access.count + lost),
            "calls": counts["call_started"],
            "preemptions": counts["call_preempted"],
            "emergencies": counts["emergencies"],
            "emergency_p99_ms": emergencies.percentile(99),
            "emergency_in_time_fraction": _ratio(emergencies.within(LIMIT_MS), alarms_due if has_dispatcher else 0),
            "distress_alerts": counts["alerts"],
            "distress_acknowledged": self._distress.count,
            "distress_longest_s": self._distress.longest_ms / 1000 if self._distress.count else None,
            "errors": counts["error"],
        }

    def _count(self, event: Event, station: str, now: int) -> None:
        self._counts[event["event"]] += 1

    def _requested(self, event: Event, station: str, now: int) -> None:
        self._given_up(event, station, now)
        self._counts["requests"] += 1
        self._asked[station] = now

    def _put_in_queue(self, event: Event, station: str, now: int) -> None:
        if station in self._asked and station not in self._queued:
            self._counts["queued"] += 1
            self._queued[station] = now

    def _answered(self, event: Event, station: str, now: int) -> None:
        asked = self._asked.pop(station, None)
        if asked is None:
            return
        self._counts[event["event"]] += 1
        queued = self._queued.pop(station, None)
        if queued is not None and event["event"] != "denied":
            self._waits.add(now - queued)
        elif event["event"] == "granted":
            self._access.add(now - asked)

    def _given_up(self, event: Event, station: str, now: int) -> None:
        if self._asked.pop(station, None) is not None:
            queued = self._queued.pop(station, None)
            self._counts["lost" if queued is None else "left_queue"] += 1
            if queued is not None:
                self._waits.add(now - queued)

    def _alarm_raised(self, event: Event, station: str, now: int) -> None:
        unit = self._cast.prefix(station), self._cast.addresses.get(station, event.get("unit"))
        if unit not in self._showing:  # or it is the same emergency, and is not shown again
            self._counts["emergencies"] += 1
            self._alarms[unit] = now

    def _alarm_attended(self, event: Event, station: str, now: int) -> None:
        self._showing.discard((self._cast.prefix(station), event.get("unit")))

    def _alarm_shown(self, event: Event, station: str, now: int) -> None:
        if station in self._controllers:  # it has yet to cross the line to a dispatch position
            return
        unit = self._cast.prefix(station), event.get("unit")
        raised = self._alarms.pop(unit, None)
        if raised is not None:
            self._showing.add(unit)
            self._emergencies.add(now - raised)

    def _alerted(self, event: Event, station: str, now: int) -> None:
        if station not in self._alerts:
            self._counts["alerts"] += 1
            self._alerts[station] = now

    def _alert_over(self, event: Event, station: str, now: int) -> None:
        began = self._alerts.pop(station, None)
        if began is not None and event["event"] == "distress_acknowledged":
            self._distress.add(now - began)
