"""What a system file comes down to. Flashing, live mode, conformance and the simulator all start from these plans."""

import math
from dataclasses import dataclass
from typing import Any

from tocsin._geo import Position


@dataclass(frozen=True)
class Radio:
    """How long a link takes over a frame, and how far it reaches. Subclass it where these sums do not fit."""

    name: str
    bit_rate: float
    overhead_octets: int = 0  # preamble and header that the radio adds on the air
    lead_ms: float = 0  # from `send` to the first bit on the air
    tail_ms: float = 0  # from the last bit on the air to `heard`
    serial_octet_ms: float = 0  # added to both of those for each octet
    retune_ms: int = 0  # for a change of receive frequency
    agile: bool = True  # if not, sending on another frequency costs a retune there and one back
    slot_ms: float = 0  # inbound control frames wait for the start of a slot
    sense_ms: int = 1  # how long a sensing link takes to notice a change
    range_km: float = 30
    full_site: bool = False

    def lead(self, octets: int) -> int:
        return math.ceil(self.lead_ms + octets * self.serial_octet_ms)

    def air_ms(self, octets: int) -> int:
        return max(1, math.ceil((octets + self.overhead_octets) * 8000 / self.bit_rate))

    def tail(self, octets: int) -> int:
        return math.ceil(self.tail_ms + octets * self.serial_octet_ms)

    def frame_ms(self, frame: bytes) -> int:
        """The air time of one link frame. Override it where that depends on the content."""
        return self.air_ms(len(frame))

    def delivery_ms(self, octets: int) -> int:
        """From `send` to `heard` for a link frame of this length, without any wait for a slot or a retune."""
        return self.lead(octets) + self.air_ms(octets) + self.tail(octets)

    def reach_km(self, hertz: int) -> float:
        """How far a frame sent on this frequency is heard."""
        return self.range_km


@dataclass(frozen=True)
class Link:
    """One of a station's radios or wires."""

    name: str
    radio: Radio
    duplex: bool = False  # hears while it sends
    sense: bool = False  # tells the role when the channel is busy
    bus: tuple[str, str] | None = None  # a wire: the bus that it listens to, and the one that it sends on


@dataclass(frozen=True)
class StationPlan:
    name: str
    role: str
    settings: dict[str, Any]  # the JSON that `Station` takes; it may hold keys, so never print it
    links: tuple[Link, ...]
    position: Position | None = None
    range_km: float | None = None  # in place of its radios' own
    knows_utc: bool = False  # whether the host gives it the time of day at power-on

    def __repr__(self) -> str:
        return f"<plan of {self.role} {self.name}>"
