"""Recordings of a control channel: one dibit to a byte, status dibits included, as DSD's symbol files have it."""

import re
from pathlib import Path

from tocsin._errors import InputError
from tocsin._files import read_bytes
from tocsin_firmware.p25 import physical

MAX_BYTES = 64 << 20  # nearly four hours of dibits

_DIBITS = bytes(range(4))
_NEGATED = bytes.maketrans(_DIBITS, bytes((2, 3, 0, 1)))


def is_capture(data: bytes) -> bool:
    """Whether this is meant as dibits. Even UTF-32 text has only three such bytes in four."""
    head = data[:4096]
    return len(head.translate(None, _DIBITS)) < len(head) / 10


def frames_in(dibits: bytes, source: str | Path) -> list[physical.Frame]:
    if stray := re.search(rb"[^\0-\3]", dibits):
        raise InputError(
            f"{source}: byte {stray.start()} is {stray[0][0]}; a P25 recording holds one dibit, 0 to 3, in each byte"
        )
    frames = list(physical.find_frames(dibits))
    if not _good_blocks(frames):  # some receivers turn the spectrum over, which negates every symbol
        negated = list(physical.find_frames(dibits.translate(_NEGATED)))
        if _good_blocks(negated):
            return negated
    return frames


def _good_blocks(frames: list[physical.Frame]) -> int:
    return sum(block.crc_ok for frame in frames for block in frame.blocks)


def milliseconds(frame: physical.Frame) -> int:
    return frame.offset * 1000 // physical.DIBITS_PER_SECOND


def read_capture(path: str | Path) -> list[tuple[int, int, list[bytes]]]:
    """(milliseconds from the start, NAC, good 12-octet blocks) for each frame that has a good block."""
    frames = frames_in(read_bytes(path, MAX_BYTES), path)
    if not _good_blocks(frames):
        raise InputError(f"{path}: no P25 control block was found in this recording")
    heard = [(milliseconds(f), f.nac, [block.octets for block in f.blocks if block.crc_ok]) for f in frames]
    return [entry for entry in heard if entry[2]]
