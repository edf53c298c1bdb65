"""A packet is a version octet, the frequency, the sender's and the link's names, and then the link frame."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

from tocsin._errors import InputError
from tocsin_firmware import __version__

VERSION = 1
LINK_TYPE = 147  # USER0, which is set aside for private formats
MAGIC = b"\n\r\r\n"

_SECTION, _INTERFACE, _PACKET = int.from_bytes(MAGIC), 1, 6
_BYTE_ORDER = 0x1A2B3C4D
_NAME, _APPLICATION, _RESOLUTION = 2, 4, 9
_MICROSECONDS = 6
_HEAD = struct.Struct(">BQ")


def _padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % 4)


def _options(code: int, text: str) -> bytes:
    return struct.pack("<HH", code, len(text)) + _padded(text.encode()) + bytes(4)


def _counted(name: str | None) -> bytes:
    octets = (name or "").encode(errors="replace")[:255].decode(errors="ignore").encode()
    return bytes([len(octets)]) + octets


class Capture:
    """Times are milliseconds after `start_utc`, which is in seconds since 1970."""

    def __init__(self, file: IO[bytes], start_utc: int = 0) -> None:
        self._file = file
        self._start = start_utc * 1000
        self._block(
            _SECTION, struct.pack("<IHHq", _BYTE_ORDER, 1, 0, -1) + _options(_APPLICATION, f"Tocsin {__version__}")
        )
        self._block(_INTERFACE, struct.pack("<HHI", LINK_TYPE, 0, 0) + _options(_NAME, "tocsin"))

    def frame(self, t: int, station: str | None, link: str | None, hz: int, data: bytes) -> None:
        """A frame that began at `t`. A wire has no frequency, and a jammer's noise is left out."""
        if data:
            packet = _HEAD.pack(VERSION, hz) + _counted(station) + _counted(link) + data
            high, low = divmod((self._start + t) * 1000, 1 << 32)
            self._block(_PACKET, struct.pack("<5I", 0, high, low, len(packet), len(packet)) + _padded(packet))

    def _block(self, kind: int, body: bytes) -> None:
        length = struct.pack("<I", len(body) + 12)
        self._file.write(struct.pack("<I", kind) + length + body + length)


@dataclass(frozen=True)
class Packet:
    """`t` is in milliseconds since 1970."""

    t: int
    station: str
    link: str
    hz: int
    data: bytes


def read_capture(content: bytes, source: str) -> Iterator[Packet]:
    """Tocsin's packets, also after Wireshark has filtered, merged or saved them again."""
    at, order = 0, "<"
    ticks_per_second: list[int | None] = []  # of each interface, or None where it is not Tocsin's
    while at < len(content):
        try:
            if content[at : at + 4] == MAGIC:
                order = "<" if content[at + 8 : at + 12] == _BYTE_ORDER.to_bytes(4, "little") else ">"
                ticks_per_second = []
            kind, length = struct.unpack_from(order + "II", content, at)
            if length < 12 or content[at + length - 4 : at + length] != content[at + 4 : at + 8]:
                raise ValueError
            body = content[at + 8 : at + length - 4]
            if kind == _INTERFACE:
                ticks_per_second.append(_resolution(body, order))
            elif kind == _PACKET:
                interface, high, low, size = struct.unpack_from(order + "4I", body)
                if rate := ticks_per_second[interface]:
                    yield _packet((high << 32 | low) * 1000 // rate, body[20 : 20 + size], source)
        except InputError:
            raise
        except (struct.error, ValueError, IndexError):
            raise InputError(f"{source}: the pcapng block at byte {at} is cut short or damaged") from None
        at += length


def _resolution(interface: bytes, order: str) -> int | None:
    if struct.unpack_from(order + "H", interface)[0] != LINK_TYPE:
        return None
    at, exponent = 8, _MICROSECONDS
    while at + 4 <= len(interface):
        code, size = struct.unpack_from(order + "HH", interface, at)
        if code == _RESOLUTION:
            exponent = interface[at + 4]
        at += 4 + size + -size % 4
    return 1 << (exponent & 0x7F) if exponent & 0x80 else int(10**exponent)


def _packet(t: int, packet: bytes, source: str) -> Packet:
    version, hz = _HEAD.unpack_from(packet)
    if version != VERSION:
        raise InputError(f"{source}: its packets have version {version}, and this Tocsin reads version {VERSION}")
    rest, names = packet[_HEAD.size :], []
    for _ in range(2):
        names.append(rest[1 : 1 + rest[0]].decode(errors="replace"))
        rest = rest[1 + rest[0] :]
    return Packet(t, names[0], names[1], hz, rest)
