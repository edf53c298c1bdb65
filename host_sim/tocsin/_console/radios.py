"""The face of each station: what its user would see on it."""

from collections import defaultdict, deque
from dataclasses import dataclass, field

from tocsin._report.figures import Event

_RECENT = 6
_SHOWS = {
    **{name: name for name in ("requested", "queued", "granted", "joined", "denied", "preempted", "out_of_range")},
    **{name: name for name in ("failsoft", "locked_out", "distress_sent", "distress_acknowledged", "power_cut")},
    **dict.fromkeys(("in_service", "call_ended", "cancelled", "restored", "power_restored"), "idle"),
    **dict.fromkeys(("distress_cancelled", "distress_finished"), "idle"),
    "released": "joined",
}
_UNREMARKABLE = frozenset(
    ("audio", "traffic", "monitored", "position", "state", "incidents", "site_found", "watch", "alarm")
)


@dataclass
class Face:
    shows: str = "idle"
    selected: int | None = None
    group: int | None = None  # of the call
    channel: int | None = None
    emergency: bool = False
    recent: deque[Event] = field(default_factory=lambda: deque(maxlen=_RECENT))


class Radios:
    def __init__(self) -> None:
        self.faces: dict[str, Face] = defaultdict(Face)

    def notice(self, event: Event) -> None:
        name = event["event"]
        if name in _UNREMARKABLE:
            return
        face = self.faces[event["station"]]
        face.recent.append(event)
        if name in _SHOWS:
            face.shows = _SHOWS[name]
            face.group, face.channel = (None, None) if face.shows == "idle" else map(event.get, ("group", "channel"))
        if name in ("in_service", "group_selected"):
            face.selected = event.get("group")
        elif name == "power":
            face.shows = "idle" if event["on"] else "off"
        elif name == "emergency_sent" or (name == "emergency_cleared" and "unit" not in event):
            face.emergency = name == "emergency_sent"
