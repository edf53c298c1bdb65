"""Who hears a transmission, how strongly, and in what state."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from tocsin._geo import Position, distance_km

if TYPE_CHECKING:
    from tocsin._sim.transceiver import Transceiver
    from tocsin_firmware.link import Frame

SENSITIVITY_DBM = -110  # the strength at the edge of range
UNPLACED_DBM = -70  # the strength when either end has no position
STRONGEST_DBM = -10
CAPTURE_DB = 6
ERASED = 255  # a DSC symbol of which neither copy could be read

_DB_PER_DECADE = 35
_WORD = (1 << 64) - 1


class Emitter(NamedTuple):
    position: Position | None = None
    range_km: float = 30
    unplaced_dbm: float = UNPLACED_DBM

    def strength(self, at: Position | None) -> float:
        if at is None or self.position is None:
            return self.unplaced_dbm
        distance = max(distance_km(self.position, at), 0.001)
        return SENSITIVITY_DBM + _DB_PER_DECADE * math.log10(self.range_km / distance)


class Transmission:
    """One frame on the air or on a wire, or a jammer's noise. Times are milliseconds from the start."""

    __slots__ = ("bus", "cut", "data", "emitter", "end", "frame", "hertz", "rivals", "sender", "serial", "start")

    def __init__(
        self,
        sender: "Transceiver | None",
        where: int | str,
        data: bytes,
        frame: "Frame | None",
        start: int,
        end: int,
        emitter: Emitter,
        serial: int,
    ) -> None:
        self.sender = sender  # None for a recording or a jammer
        self.hertz = 0 if isinstance(where, str) else where
        self.bus = where if isinstance(where, str) else None
        self.data = data  # empty for a jammer
        self.frame = frame  # None unless the data is one link frame
        self.start = start
        self.end = end
        self.emitter = emitter
        self.serial = serial
        self.rivals: set[Emitter] | None = None  # what else was on its frequency; complete only at its end
        self.cut = False  # its sender lost power

    @property
    def station(self) -> str | None:
        return self.sender.node.name if self.sender else None

    @property
    def link(self) -> str | None:
        return self.sender.name if self.sender else None


@dataclass(frozen=True, eq=False)
class Impairment:
    kind: str  # loss, bit_errors, duplication, deaf or mute
    rate: float = 1
    frequencies: tuple[int, ...] = ()  # none means all
    salt: int = 0  # keeps two impairments independent

    def touches(self, transmission: Transmission) -> bool:
        return not self.frequencies or transmission.hertz in self.frequencies


def luck(seed: int, *numbers: int) -> float:
    """From 0 up to 1. It is a hash, not a draw, so it does not matter who else was asked. The mixer is SplitMix64's."""
    mixed = seed
    for number in numbers:
        mixed = (mixed + (number + 1) * 0x9E3779B97F4A7C15) & _WORD
        mixed = ((mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9) & _WORD
        mixed = ((mixed ^ mixed >> 27) * 0x94D049BB133111EB) & _WORD
        mixed ^= mixed >> 31
    return (mixed >> 11) / (1 << 53)


def clear_strength(transmission: Transmission, at: Position | None) -> int | None:
    """Its strength in dBm at a place, unless it is out of range there or drowned by a rival."""
    strength = transmission.emitter.strength(at)
    if strength < SENSITIVITY_DBM:
        return None
    for rival in transmission.rivals or ():
        if strength - rival.strength(at) < CAPTURE_DB:
            return None
    return min(round(strength), STRONGEST_DBM)
