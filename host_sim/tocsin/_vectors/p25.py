"""P25 vectors: every standard outbound block, built by Construct from known fields."""

import zlib
from collections.abc import Iterator
from typing import Any

from tocsin._conform.frames import block, checked
from tocsin._p25.families import OUTBOUND, shown_name
from tocsin._vectors.model import DAMAGED, EDGE, VALID, Vector
from tocsin_firmware.p25 import physical
from tocsin_protocol.compiler.shapes import Member

_HEADER_BITS = 16
_FIRST_DATA_DIBIT = 60


def _free(members: list[Member]) -> list[Member]:
    return [each for each in members if each.start >= _HEADER_BITS and not each.choices]


def _blocks() -> Iterator[tuple[str, str, bytes, dict[str, Any]]]:
    for shape in OUTBOUND.shapes:
        if not any(each.name == "mfid" and each.choices for each in shape.fields):
            continue
        mixed = {each.name: zlib.crc32(each.name.encode()) % (1 << each.width) for each in _free(shape.fields)}
        full = {each.name: (1 << each.width) - 1 for each in _free(shape.fields)}
        for grade, suffix, fields in ((VALID, "", mixed), (EDGE, "-all-ones", full)):
            expected = {"name": shown_name(shape.name), "crc_ok": True} | fields
            yield grade, shape.name.lower() + suffix, checked(block(shape.name, **fields)), expected


def texts() -> Iterator[Vector]:
    for grade, name, octets, expected in _blocks():
        yield Vector("p25", "text", grade, name, expected, octets.hex().upper())
    _, _, grant, expected = next(_blocks())
    not_last = checked(bytes([grant[0] & 0x7F]) + grant[1:10])
    yield Vector("p25", "text", EDGE, "not-last", expected, not_last.hex().upper())
    vendors = checked(grant[:1] + b"\x90" + grant[2:10])
    yield Vector(
        "p25", "text", EDGE, "vendor-with-a-grants-opcode", {"mfid": 0x90, "group": None}, vendors.hex().upper()
    )
    for bit in (0, 9, 50, 95):
        spoilt = (int.from_bytes(grant) ^ 1 << 95 - bit).to_bytes(len(grant))
        yield Vector("p25", "text", DAMAGED, f"bit-{bit}-wrong", None, spoilt.hex().upper())
    yield Vector("p25", "text", DAMAGED, "all-zeros", None, "00" * len(grant))


def dibits() -> Iterator[Vector]:
    _, _, grant, expected = next(_blocks())
    frame = bytes(physical.build_frame(physical.DEFAULT_NAC, [grant]))

    def flipped(*places: int) -> bytes:
        return bytes(dibit ^ (place in places) for place, dibit in enumerate(frame))

    yield Vector("p25", "dibits", VALID, "grant", expected, frame)
    yield Vector("p25", "dibits", EDGE, "late-start", expected, bytes([1, 0, 2, 3, 3, 0, 1]) + frame)
    yield Vector("p25", "dibits", DAMAGED, "errors-in-the-nid", expected, flipped(25, 29, 33, 40, 45))
    yield Vector("p25", "dibits", DAMAGED, "errors-in-the-block", expected, flipped(_FIRST_DATA_DIBIT, 130))
    yield Vector("p25", "dibits", DAMAGED, "beyond-repair", None, flipped(*range(_FIRST_DATA_DIBIT, 150, 2)))
