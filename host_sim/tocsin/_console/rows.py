"""What the control centre knows, as the API gives it. A time is milliseconds since 1970 on the console's clock."""

from dataclasses import dataclass, field
from typing import Literal

Health = Literal["working", "failed", "off"]


@dataclass
class Unit:
    id: int
    name: str
    role: str
    agency: str | None = None
    terminal: bool = False
    presence: Literal["unheard", "present", "off", "silent"] = "unheard"
    group: int | None = None
    status: str | None = None
    priority: int | None = None
    locked: bool = False
    regroup: int | None = None
    low_battery: bool = False
    heard_at: int | None = None
    answer: str | None = None


@dataclass
class Group:
    id: int
    name: str
    agency: str | None = None
    priority: int | None = None
    patch: list[int] | None = None
    temporary: bool = False


@dataclass
class Channel:
    number: int
    down_hz: int
    up_hz: int
    state: Literal["free", "control", "call", "failed"] = "free"
    reason: str | None = None
    group: int | None = None
    target: int | None = None
    talker: int | None = None
    priority: int | None = None
    since: int | None = None


@dataclass
class Waiting:
    source: int
    group: int | None
    target: int | None
    priority: int | None
    since: int


@dataclass
class Emergency:
    """It stays open, acknowledged or not, until a dispatcher clears it."""

    unit: int
    group: int | None
    since: int
    urgent_only: bool = False
    man_down: bool = False
    acknowledged: bool = False
    acknowledged_by: str | None = None


@dataclass
class Message:
    """Text between a dispatch position and a unit."""

    id: int
    at: int
    position: str
    unit: int
    text: str
    state: Literal["received", "sending", "delivered", "failed"]


@dataclass
class Incident:
    """A distress at one coast station. `acknowledged` is on the air; `seen` is by an operator of this console."""

    id: int
    station: str
    casualty: str | None
    since: int
    name: str | None = None
    nature: str | None = None
    band: str | None = None
    lat: float | None = None
    lon: float | None = None
    position: str | None = None
    range_nm: float | None = None
    bearing: float | None = None
    damaged: bool = False
    seen: bool = False
    acknowledged: bool = False
    relayed: bool = False
    silence: bool = False


@dataclass
class Words:
    """What a coast station's operator is to say."""

    id: int
    at: int
    station: str
    words: str
    frequency: str | None


@dataclass
class Vessel:
    """A simulated ship, with its range in nautical miles and bearing from each coast station."""

    name: str
    fixes: dict[str, list[float]] = field(default_factory=dict)


@dataclass
class Navtex:
    id: str
    at: int
    state: Literal["queued", "sent", "received"]
    subject: str | None = None
    text: str | None = None


@dataclass
class Element:
    """A piece of fixed equipment, or a link. `alarm` lasts from its failure until an operator acknowledges that."""

    id: int
    name: str
    kind: str
    health: Health = "working"
    reason: str | None = None
    since: int | None = None
    alarm: bool = False


@dataclass
class Fault:
    """One that was injected into the simulation."""

    id: int
    description: str
    since: int


@dataclass
class Note:
    """An event in words."""

    id: int
    at: int
    station: str
    text: str
    tone: str
