"""Frames as the tester builds and reads them: by the Construct definitions, and with no line of the firmware."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache, reduce
from operator import xor
from typing import Any

from tocsin_protocol import reference
from tocsin_protocol.catalogue import discover
from tocsin_protocol.compiler.shapes import Member, shape_of

OUTBOUND, INBOUND, DIRECT = 0, 1, 2
CONTROL, TRAFFIC, DSC, PRINTING, BEACON, WIRING, SATELLITE = range(7)
DIRECTIONS = ("outbound", "inbound", "direct")
KINDS = ("control", "traffic", "dsc", "printing", "beacon", "wiring", "satellite")

REPLY_WANTED, REPLY, END = 117, 122, 127
_ENDS = (REPLY_WANTED, REPLY, END)
_NO_INFORMATION = 126
_SHORTEST_CALL = 18
_IDENTITIES = ("sender", "casualty", "address")
_AREA_FORMAT = 102
_OVERHEAD = 7
_SEAL_SIZE = 14
_BLOCK_SIZE = 12

Fields = dict[str, Any]
Message = tuple[str, Fields]
Seal = tuple[bytes, int, bytes]


@dataclass(frozen=True)
class Frame:
    """A link frame with a good CRC. `seal` is the stamp, nonce and tag of a keyed one."""

    data: bytes
    kind: int
    direction: int
    system: int
    payload: bytes
    seal: Seal | None


Reader = Callable[[Frame], list[Message]]

_catalogue = cache(discover)


@cache
def _library(name: str) -> Any:
    return reference.run(_catalogue().find(name))


def crc(check: str, data: bytes) -> int:
    return int(_library(check).crc(data))


# Construct takes a few tenths of a millisecond, and a site repeats the same broadcasts all day.
@lru_cache(maxsize=1 << 14)
def _build(format_name: str, layout: str, fields: tuple[tuple[str, Any], ...]) -> bytes:
    return bytes(_library(format_name).build(layout, dict(fields)))


@lru_cache(maxsize=1 << 14)
def _parse(format_name: str, data: bytes) -> Fields | None:
    parsed: Fields | None = _library(format_name).parse(data)
    return parsed


@cache
def _members(format_name: str, layout: str) -> dict[str, Member] | None:
    spec: Any = _catalogue().find(format_name)
    for candidate in spec.layouts:
        if candidate.name == layout:
            return {field.name: field for field in shape_of(candidate, format_name).fields}
    return None


def build(format_name: str, layout: str, /, **fields: Any) -> bytes:
    """One message of any format that the protocol declares."""
    members = _members(format_name, layout)
    if members is None:
        raise ValueError(f"{format_name} has no layout named {layout}")
    if unknown := fields.keys() - members:
        raise ValueError(f"{layout} has no field {', '.join(sorted(unknown))}")
    return _build(format_name, layout, tuple(fields.items()))


def parse(format_name: str, data: bytes) -> Message | None:
    parsed = _parse(format_name, bytes(data))
    if parsed is None:
        return None
    fields = dict(parsed)
    return fields.pop("name"), fields


def wrap(kind: int, payload: bytes, direction: int = DIRECT, system: int = 0, seal: Seal | None = None) -> bytes:
    """A whole link frame."""
    length = _OVERHEAD + len(payload) + (_SEAL_SIZE if seal else 0)
    fields = {"length": length, "direction": direction, "kind": kind, "system": system, "payload": bytes(payload)}
    if seal:
        fields |= zip(("stamp", "nonce", "tag"), seal, strict=True)
    body = _build("link_frame", "KEYED" if seal else "PLAIN", tuple(fields.items()))
    return body + crc("link_crc", body).to_bytes(2)


@lru_cache(maxsize=1 << 14)
def unwrap(data: bytes) -> Frame | None:
    if len(data) < _OVERHEAD or data[1] != len(data) or crc("link_crc", data[:-2]) != int.from_bytes(data[-2:]):
        return None
    fields = _parse("link_frame", data[:-2])
    if fields is None:
        return None
    seal = (fields["stamp"], fields["nonce"], fields["tag"]) if "tag" in fields else None
    return Frame(data, fields["kind"], fields["direction"], fields["system"], fields["payload"], seal)


def _block_format(direction: int) -> str:
    return "p25_all_inbound" if direction == INBOUND else "p25_all_outbound"


def block(layout: str, /, **fields: Any) -> bytes:
    """A control block. Its name tells its direction, and a field left out is 0 unless it has a default."""
    for direction in (OUTBOUND, INBOUND):
        if (members := _members(_block_format(direction), layout)) is not None:
            zeros = {name: 0 for name, field in members.items() if field.default is None and not field.is_octets}
            return build(_block_format(direction), layout, **(zeros | fields))
    raise ValueError(f"no control block is named {layout}")


def checked(octets: bytes) -> bytes:
    """A control block with its CRC."""
    return octets + crc("p25_crc", octets).to_bytes(2)


def control(*blocks: bytes, direction: int, system: int, seal: Seal | None = None) -> bytes:
    return wrap(CONTROL, b"".join(map(checked, blocks)), direction, system, seal)


def read_control(frame: Frame) -> list[Message]:
    if not frame.payload or len(frame.payload) % _BLOCK_SIZE:
        return []
    pieces = [frame.payload[at : at + _BLOCK_SIZE] for at in range(0, len(frame.payload), _BLOCK_SIZE)]
    if any(checked(piece[:-2]) != piece for piece in pieces):
        return []
    return [message for piece in pieces if (message := parse(_block_format(frame.direction), piece[:-2]))]


def dsc_symbols(layout: str, /, end: int = END, expansion: bytes = b"", **fields: Any) -> bytes:
    """A call's symbols, from the doubled format to the check symbol, and then any expansion.

    Digits may be given as text, and an identity as its nine. None fills an identity with "no information".
    """
    for name, value in fields.items():
        if isinstance(value, str):
            fields[name] = bytes(int(value[at : at + 2].ljust(2, "0")) for at in range(0, len(value), 2))
        elif value is None and name in _IDENTITIES:
            fields[name] = bytes([_NO_INFORMATION] * 5)
        elif isinstance(value, list | tuple):
            fields[name] = bytes(value)
    body = build("dsc_calls", layout, **fields)
    sequences = (part + bytes([end, reduce(xor, part, end)]) for part in (body, bytes(expansion)) if part)
    return body[:1] + b"".join(sequences)


def dsc(layout: str, /, **fields: Any) -> bytes:
    """A link frame that holds one call."""
    return wrap(DSC, dsc_symbols(layout, **fields))


def call_in(symbols: bytes) -> Message | None:
    """The call, if it is exactly as the standard has it. A tester forgives nothing in what a device sends."""
    if len(symbols) < _SHORTEST_CALL or symbols[0] != symbols[1] or max(symbols) > END:
        return None
    for at in range(_SHORTEST_CALL - 2, len(symbols) - 1):
        if symbols[at] in _ENDS and not reduce(xor, symbols[1 : at + 2]):
            message = parse("dsc_calls", symbols[1:at])
            rest = symbols[at + 2 :]
            if message and not (rest and (len(rest) < 4 or rest[-2] != symbols[at] or reduce(xor, rest))):
                return message[0], _as_digits(message[1]) | {"end": symbols[at], "expansion": rest[:-2]}
    return None


def read_dsc(frame: Frame) -> list[Message]:
    call = call_in(frame.payload)
    return [call] if call else []


def _as_digits(fields: Fields) -> Fields:
    for name, value in fields.items():
        if not isinstance(value, bytes) or name == "message":
            continue
        if max(value) < 100:
            digits = "".join(f"{symbol:02}" for symbol in value)
            is_identity = name in _IDENTITIES and not (name == "address" and fields["format"] == _AREA_FORMAT)
            fields[name] = digits.removesuffix("0") if is_identity else digits
        elif set(value) == {_NO_INFORMATION}:
            fields[name] = None
    return fields


# The kinds whose payload is one message of a format.
CARRIED: Mapping[int, str] = {TRAFFIC: "trunk_traffic", WIRING: "trunk_wiring", SATELLITE: "gmdss_satellite"}


def read_carried(frame: Frame) -> list[Message]:
    message = parse(CARRIED[frame.kind], frame.payload)
    return [message] if message else []


READERS: Mapping[int, Reader] = {CONTROL: read_control, DSC: read_dsc} | dict.fromkeys(CARRIED, read_carried)


def messages_in(data: bytes, readers: Mapping[int, Reader] = READERS) -> tuple[Frame | None, list[Message]]:
    """What some octets say. No messages means that they break their format.

    A kind with no reader gives one message, named after the kind, with the whole `payload`.
    """
    frame = unwrap(data)
    if frame is None:
        return None, []
    if reader := readers.get(frame.kind):
        return frame, reader(frame)
    return frame, [(KINDS[frame.kind] if frame.kind < len(KINDS) else f"kind_{frame.kind}", {"payload": frame.payload})]
