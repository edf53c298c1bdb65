"""406 MHz beacon vectors. The audio is of self-tests only."""

from collections.abc import Iterator
from typing import Any

from tocsin._beacon.compose import compose
from tocsin._beacon.signal import BIT_RATE, discriminator_audio
from tocsin._vectors.model import DAMAGED, EDGE, VALID, Vector
from tocsin._vectors.sound import Signal, graded

_RATE = 24_000
_COUNTRY = 232
_SYNC_OCTETS = 3

# A protocol's fields, and how many bits at the end of its 15-hex ID are a position, with their default.
_EPIRB = "standard-epirb-mmsi", {"mmsi": "232000001"}, 21, 0xFFBFF
_PLB = "national-plb", {"country": _COUNTRY, "serial": 7}, 27, 0x3F81FE0
_RLS = "rls", {"country": _COUNTRY, "tac": 1001, "serial": 7}, 19, 0x3FDFF
_USER = "user-maritime", {"mmsi": "232000001"}, 0, 0

Protocol = tuple[str, dict[str, Any], int, int]
Message = tuple[bytes, dict[str, Any]]


def _message(protocol: Protocol, position: tuple[float, float] | None, self_test: bool = False) -> Message:
    name, fields, position_bits, default = protocol
    frame = compose(name, fields).frame(position, self_test=self_test)
    identity = int.from_bytes(frame[:11]) >> 3 & (1 << 60) - 1  # bits 26 to 85
    identity = identity >> position_bits << position_bits | default
    lat, lon = position or (None, None)
    return frame, {"hex_id": f"{identity:015X}", "country": _COUNTRY, "lat": lat, "lon": lon}


def _flipped(frame: bytes, *bits: int) -> bytes:
    return (int.from_bytes(frame) ^ sum(1 << 8 * len(frame) - bit for bit in bits)).to_bytes(len(frame))


def texts() -> Iterator[Vector]:
    frame, expected = plain = _message(_EPIRB, (50.45, -3.52))
    for grade, name, (octets, told) in (
        (VALID, "standard", plain),
        (VALID, "national", _message(_PLB, (50.45, 3.52))),
        (VALID, "return-link", _message(_RLS, (-33.85, 151.2))),
        (VALID, "user-short", _message(_USER, None)),
        (VALID, "user-location", _message(_USER, (50.4, -3.6))),
        (EDGE, "south-west", _message(_EPIRB, (-55.6, -67.2))),
        (EDGE, "by-the-date-line", _message(_EPIRB, (0.01, 179.99))),
        (EDGE, "no-position", _message(_EPIRB, None)),
        (EDGE, "self-test", _message(_EPIRB, None, self_test=True)),
        (EDGE, "from-bit-25", (frame[_SYNC_OCTETS:], expected)),
        (DAMAGED, "three-bits-wrong", (_flipped(frame, 30, 61, 99), expected)),
        (DAMAGED, "two-bits-wrong-in-the-offset", (_flipped(frame, 115, 127), expected)),
    ):
        yield Vector("beacon", "text", grade, name, told, octets.hex().upper())
    yield Vector("beacon", "text", DAMAGED, "four-bits-wrong", None, _flipped(frame, 30, 47, 61, 99).hex().upper())


def sounds(trials: int) -> Iterator[Vector]:
    frame, expected = _message(_EPIRB, (50.45, -3.52), self_test=True)

    def heard(octets: bytes, bit_rate: float = BIT_RATE, sign: int = 1) -> Signal:
        return Signal(sign * discriminator_audio(octets, _RATE, bit_rate), _RATE, 8 * len(octets))

    for grade, name, signal in (
        (VALID, "standard", heard(frame)),
        (EDGE, "inverted", heard(frame, sign=-1)),
        (EDGE, "slow-clock", heard(frame, BIT_RATE * 0.99)),
        (EDGE, "fast-clock", heard(frame, BIT_RATE * 1.01)),
        (DAMAGED, "two-bits-wrong", heard(_flipped(frame, 30, 61))),
    ):
        yield Vector("beacon", "audio", grade, name, expected, signal.wav())
    yield Vector("beacon", "audio", DAMAGED, "only-noise", None, heard(frame).drowned())
    yield from graded("beacon", "burst", heard(frame), expected, trials)
