"""Finds blocks and words in recordings, logs and typed values."""

import os
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from tocsin._errors import InputError
from tocsin._files import decode_text, read_bytes
from tocsin._p25 import capture
from tocsin._p25.families import BLOCK_OCTETS, MESSAGE_OCTETS, WORD_OCTETS
from tocsin_firmware.p25 import physical, trellis

_MAX_LINE = 1000
_MAX_BAD_LINES = 100
_SEPARATORS = re.compile(r"""[\s:,;_\-‐–"'“”‘’\[\]{}\u200b\ufeff]+""")
_PREFIX = re.compile(r"0x|\\x", re.IGNORECASE)
_AUDIO = (b"RIFF", b"fLaC", b"OggS", b"ID3")


@dataclass(frozen=True)
class Heard:
    """A block or word, with where it was found."""

    source: str
    octets: bytes
    place: dict[str, int] = field(default_factory=dict)


Complain = Callable[[str], None]


def read_inputs(inputs: Sequence[str], words_only: bool, complain: Complain) -> Iterator[list[Heard]]:
    """The content of each file in turn. Values typed one after another come together, as the lines of a file do."""
    if len(inputs) > 1 and all(re.fullmatch("(0x)?[0-9a-f]{2}", text, re.I) and _is_typed(text) for text in inputs):
        inputs = [" ".join(inputs)]  # one message, typed with spaces and without quotes
    typed: list[Heard] = []
    for source in inputs:
        try:
            if _is_typed(source):
                typed += _read_value(source, words_only)
                continue
            yield typed
            typed = []
            yield _read_file(source, words_only, complain)
        except InputError as error:
            complain(str(error))
    yield typed


def _is_typed(source: str) -> bool:
    return source != "-" and not os.path.lexists(source) and not re.search(r"[./]|\\[^x]", source)


def _read_value(text: str, words_only: bool) -> list[Heard]:
    try:
        return _read_line(text, text, {}, words_only)
    except InputError as error:
        shown = text if len(text) <= 60 else text[:57] + "..."
        raise InputError(f"'{shown}' is neither a file nor a message: {error}") from error


def _read_file(source: str, words_only: bool, complain: Complain) -> list[Heard]:
    data = read_bytes(source, capture.MAX_BYTES)
    if data.startswith(_AUDIO):
        raise InputError(f"{source}: this is audio; demodulate it to a file of dibits, one to a byte")
    if capture.is_capture(data):
        if words_only:
            raise InputError(f"{source}: link control is read from hex only; leave out --link-control for a recording")
        frames = capture.frames_in(data, source)
        if not frames:
            raise InputError(f"{source}: no P25 control frame was found in {len(data):,} dibits")
        return [heard for frame in frames for heard in _blocks_of(frame, source, _position(frame))]

    text = decode_text(data, source)
    if "\0" in text[:4096]:
        raise InputError(f"{source}: this is neither text nor dibits, one to a byte")
    found: list[Heard] = []
    bad_lines = 0
    for number, line in enumerate(text.split("\n"), 1):
        content = line.partition("#")[0]
        if not _SEPARATORS.sub("", content):
            continue
        try:
            found += _read_line(content, source, {"line": number}, words_only)
        except InputError as error:
            bad_lines += 1
            if bad_lines <= _MAX_BAD_LINES:
                complain(f"{source}: line {number}: {error}")
    if bad_lines > _MAX_BAD_LINES:
        complain(f"{source}: {bad_lines - _MAX_BAD_LINES:,} more lines could not be read")
    if not found and not bad_lines:
        raise InputError(f"{source}: there is no message in it")
    return found


def _position(frame: physical.Frame) -> dict[str, int]:
    return {"t": capture.milliseconds(frame), "dibit_offset": frame.offset}


def _blocks_of(frame: physical.Frame, source: str, place: dict[str, int]) -> list[Heard]:
    return [
        Heard(source, block.octets, place | {"nac": frame.nac, "corrected": block.corrected}) for block in frame.blocks
    ]


def _read_line(text: str, source: str, place: dict[str, int], words_only: bool) -> list[Heard]:
    octets = read_hex(text)
    if words_only and len(octets) != WORD_OCTETS:
        raise InputError(f"a link control word has {WORD_OCTETS} octets, and this has {len(octets)}")
    if len(octets) in (WORD_OCTETS, MESSAGE_OCTETS, BLOCK_OCTETS):
        return [Heard(source, octets, place)]
    if frames := list(physical.find_frames(trellis.unpack(octets))):
        return [heard for frame in frames for heard in _blocks_of(frame, source, place)]
    raise InputError(
        f"a block has {BLOCK_OCTETS} octets ({MESSAGE_OCTETS} without its CRC) and a link control word "
        f"{WORD_OCTETS}, and this has {len(octets)}"
    )


def read_hex(text: str) -> bytes:
    """Hexadecimal in either case, with any usual separators, and `0x` before the whole or before each octet."""
    if len(text) > _MAX_LINE:
        raise InputError(f"longer than {_MAX_LINE} characters; give one message a line")
    digits = ""
    for token in _SEPARATORS.split(unicodedata.normalize("NFKC", text)):
        bare, *prefixed = _PREFIX.split(token)
        digits += bare + "".join(part.zfill(2) if part else "x" for part in prefixed)
    if stray := re.search("[^0-9A-Fa-f]", digits):
        raise InputError(f"'{stray[0]}' is not a hexadecimal digit")
    if len(digits) % 2:
        raise InputError(f"{len(digits)} hexadecimal digits are not a whole number of octets")
    return bytes.fromhex(digits)
