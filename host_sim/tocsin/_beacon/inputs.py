"""Finds beacon messages in recordings, text files and typed values."""

import os
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence

from tocsin._audio.source import HEAD_BYTES, is_audio, open_stream, read_recording
from tocsin._beacon import records
from tocsin._beacon.receiver import receive
from tocsin._beacon.records import Record
from tocsin._beacon.vocabulary import MESSAGES
from tocsin._errors import InputError
from tocsin._files import MAX_TEXT_BYTES, decode_text

Complain = Callable[[str], None]

_SEPARATORS = re.compile(r"""0[xX]|[\s:,;_\-‐–"'“”‘’\u200b\ufeff]""")
_LENGTHS = (15, 22, 28, 30, 36)
_NORMAL_PREAMBLE = f"{0x7FFF << 9 | MESSAGES.codes.NORMAL:06X}"
_MOST_BAD_LINES = 100


def read_hex(text: str, correct: bool = True) -> Record:
    """A 15-hex ID, or a message from bit 25 (22 or 30 digits) or from bit 1 (28 or 36)."""
    digits = _SEPARATORS.sub("", unicodedata.normalize("NFKC", text)).upper()
    if stray := re.search("[^0-9A-F]", digits):
        raise InputError(f"'{stray[0]}' is not a hexadecimal digit")
    if len(digits) == 15:
        return records.of_identity(int(digits, 16))
    if len(digits) not in _LENGTHS:
        hint = "; second-generation beacons are not supported" if len(digits) in (23, 51, 63) else ""
        raise InputError(f"a beacon message has 15, 22, 28, 30 or 36 hex digits, and this has {len(digits)}{hint}")
    has_sync = len(digits) in (28, 36)
    message = MESSAGES.read(bytes.fromhex(digits if has_sync else _NORMAL_PREAMBLE + digits), correct, correct)
    if not message:
        raise InputError(f"a message of {len(digits)} digits begins FFFE2F or FFFED0, not {digits[:6]}")
    return records.of_message(message, has_sync)


def read_inputs(inputs: Sequence[str], raw_rate: int | None, correct: bool, complain: Complain) -> Iterator[Record]:
    """A record for each message, with its `source`. A bad input or line costs only itself."""
    if len(inputs) > 1 and all(re.fullmatch("[0-9A-Fa-f]{1,6}", text) and _is_typed(text) for text in inputs):
        inputs = [" ".join(inputs)]  # one message in groups, as it is printed on a beacon's label
    for source in inputs:
        try:
            found = [_read_value(source, correct)] if _is_typed(source) else _read(source, raw_rate, correct, complain)
            for record in found:
                yield {"source": source} | record
        except InputError as error:
            complain(str(error))


def _is_typed(source: str) -> bool:
    return source != "-" and not os.path.lexists(source) and not re.search(r"[./\\]", source)


def _read_value(text: str, correct: bool) -> Record:
    try:
        return read_hex(text, correct)
    except InputError as error:
        raise InputError(f"'{text[:60]}' is neither a file nor a message: {error}") from error


def _read(source: str, raw_rate: int | None, correct: bool, complain: Complain) -> Iterator[Record]:
    with open_stream(source) as stream:
        head = stream.read(HEAD_BYTES)
        if raw_rate or is_audio(head):
            with read_recording(stream, head, source, raw_rate, progress=True) as recording:
                for burst in receive(recording.blocks, recording.rate, correct):
                    timing = {"t": round(1000 * burst.seconds), "bit_rate": round(burst.bit_rate, 1)}
                    yield timing | records.of_message(burst.message)
            return
        data = head + stream.read(MAX_TEXT_BYTES)
    if len(data) > MAX_TEXT_BYTES or "\0" in (text := decode_text(data, source))[:HEAD_BYTES]:
        raise InputError(f"{source}: neither text nor audio; for raw 16-bit samples give the rate, as in --rate 24000")
    lines = [(number, line.partition("#")[0]) for number, line in enumerate(text.split("\n"), 1)]
    lines = [(number, line) for number, line in lines if _SEPARATORS.sub("", line)]
    if not lines:
        raise InputError(f"{source}: there is no message in it")
    bad = 0
    for number, line in lines:
        try:
            yield {"line": number} | read_hex(line, correct)
        except InputError as error:
            bad += 1
            if bad <= _MOST_BAD_LINES:
                complain(f"{source}: line {number}: {error}")
    if bad > _MOST_BAD_LINES:
        complain(f"{source}: {bad - _MOST_BAD_LINES:,} more lines could not be read")
