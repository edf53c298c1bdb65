"""Tells audio from text, and a file from a typed value."""

import codecs
import io
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO

from tocsin._audio.source import HEAD_BYTES, Recording, is_audio, open_stream, read_recording, stalled
from tocsin._errors import InputError
from tocsin._files import MAX_TEXT_BYTES, decode_text

Complain = Callable[[str], None]
# Lines of text. None says that a live source has gone quiet.
Lines = Iterator[str | None]

_WIDE_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_LONGEST_LINE = 1 << 24


def is_typed(source: str) -> bool:
    """Whether an argument is a value. One that looks like a path is a file, even if it is missing."""
    if source == "-" or os.path.lexists(source):
        return False
    return "$" in source or "ZCZC" in source.upper() or not re.search(r"[/\\]|\.\w*[A-Za-z]\w*$", source)


def shorten(text: str) -> str:
    return text if len(text) <= 60 else text[:57] + "..."


@contextmanager
def open_input(source: str, raw_rate: int | None) -> Iterator[Recording | Lines]:
    """A file or `-`. With a sample rate, it is audio whatever it looks like."""
    with open_stream(source) as stream:
        head = _first_bytes(stream)
        if raw_rate is None and not is_audio(head) and _is_text(head):
            yield _lines(stream, head, source)
        else:
            with read_recording(stream, head, source, raw_rate, progress=True) as recording:
                yield recording


def _some(stream: IO[bytes]) -> bytes:
    return bytes(getattr(stream, "read1", stream.read)(HEAD_BYTES))


def _first_bytes(stream: IO[bytes]) -> bytes:
    """Enough to judge by, without waiting for more than a radio's first sentence."""
    head = more = _some(stream)
    while more and len(head) < 16:
        more = _some(stream)
        head += more
    return head


def _is_text(head: bytes) -> bool:
    try:
        text = decode_text(head[: len(head) // 4 * 4], "")
    except InputError:
        return head.startswith((codecs.BOM_UTF8, *_WIDE_MARKS))  # cut in the middle of a character
    return len(re.findall("[^ -~\n\t]", text)) <= 2 + len(text) // 5 and text.count("\0") <= len(text) // 50


def _lines(stream: IO[bytes], head: bytes, source: str) -> Lines:
    if head.startswith(_WIDE_MARKS) or b"\0" in head:
        data = head + stream.read(MAX_TEXT_BYTES)
        if stream.read(1):
            raise InputError(f"{source}: larger than the limit of {MAX_TEXT_BYTES >> 20} MB; save it as UTF-8")
        yield from decode_text(data, source).split("\n")
        return
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    pending, more = "", head
    while more:
        *whole, pending = (pending + newlines.decode(more.decode("latin-1"))).split("\n")
        yield from (decode_text(line.encode("latin-1"), source) for line in whole)
        if len(pending) > _LONGEST_LINE:
            raise InputError(f"{source}: a line is longer than {_LONGEST_LINE >> 20} MB")
        if stalled(stream):
            yield None
        more = _some(stream)
    yield decode_text(pending.encode("latin-1"), source)
