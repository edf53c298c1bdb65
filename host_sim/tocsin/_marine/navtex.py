"""Finds NAVTEX messages in recordings, logs and typed values, and builds transmissions."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import Any

from tocsin._audio import navtex as receiver
from tocsin._audio.source import Recording
from tocsin._errors import InputError
from tocsin._marine.inputs import Lines, is_typed, open_input, shorten
from tocsin_firmware.engine import compiled
from tocsin_firmware.generated.navtex_subjects import SUBJECTS
from tocsin_firmware.navtex import messages, sitor

_LONGEST_MESSAGE = 100_000
_MOST_BITS = 2_000_000  # five and a half hours
_BITS = re.compile(r"[01\s]{28,}")
_HEX = re.compile(r"\s*([0-9A-Fa-f]{2}\s*){12,}")
# What word processors put in the place of the plain characters that the telex alphabet has.
_PLAIN = str.maketrans("‘’‐–—−\t\xa0", "''----  ")

_Pieces = Iterable[tuple[float | None, str]]


def read(source: str, raw_rate: int | None) -> Iterator[dict[str, Any]]:
    """A record for each message."""
    if is_typed(source):
        if not ("ZCZC" in source.upper() or _BITS.fullmatch(source) or _HEX.fullmatch(source)):
            raise InputError(f"'{shorten(source)}' is neither a file nor a message, which starts with ZCZC")
        if raw_rate:
            raise InputError(f"'{shorten(source)}' is a typed message, and --rate is for audio")
        yield from _records(source, _from_lines(iter(source.splitlines()), source))
        return
    with open_input(source, raw_rate) as content:
        is_audio = isinstance(content, Recording)
        pieces = receiver.receive(content) if isinstance(content, Recording) else _from_lines(content, source)
        # Static can spell a letter or two. Text without a header must be longer to count.
        yield from (each for each in _records(source, pieces) if each["id"] or not is_audio or len(each["text"]) > 3)


def _from_lines(lines: Lines, source: str) -> _Pieces:
    """Bits, slots in hex or a printer's text, according to the first line."""
    texts = itertools.dropwhile(lambda line: not line.strip(), (line for line in lines if line is not None))
    first = next(texts, None)
    if first is None:
        raise InputError(f"{source}: there is nothing in it")
    everything = itertools.chain([first], texts)
    if _BITS.fullmatch(first):
        digits = _digits(everything, "01", source)
        return receiver.read_bits(bytes(map(int, digits)))
    if _HEX.fullmatch(first):
        digits = _digits(everything, "0-9A-Fa-f", source)
        if len(digits) % 2:
            raise InputError(f"{shorten(source)}: a slot is two hexadecimal digits, and the last has one")
        return [(None, sitor.Decoder().feed(bytes.fromhex(digits)))]
    # Modems print _ for a lost character.
    return ((None, re.sub(r"[^ -^`-~]", sitor.ERROR, line.translate(_PLAIN).upper()) + "\n") for line in everything)


def _digits(lines: Iterable[str], allowed: str, source: str) -> str:
    digits = []
    count = 0
    for line in lines:
        if stray := re.search(rf"[^{allowed}\s]", line):
            raise InputError(f"{source}: '{stray[0]}' stands among the digits, after {count:,} or more of them")
        digits.append("".join(line.split()))
        count += len(digits[-1])
        if count > _MOST_BITS:
            raise InputError(f"{source}: more than {_MOST_BITS:,} digits; split it")
    return "".join(digits)


def _records(source: str, pieces: _Pieces) -> Iterator[dict[str, Any]]:
    framer = messages.Framer(compiled, _LONGEST_MESSAGE)
    began = None
    for at, text in itertools.chain(pieces, [(None, sitor.END)]):
        if began is None and text.strip("\r\n " + sitor.END):
            began = at
        for message in framer.feed(text):
            identity = message["id"]
            yield {
                "source": source,
                **({} if began is None else {"t": round(1000 * began)}),
                **message,
                "error_rate": message["error_rate"] / 1000,
                "subject": identity and SUBJECTS.get(identity[1]),
            }
            began = None


def transmission(identity: str | None, text: str) -> bytes:
    """The slots of one message, from phasing to idle. Without an identity it is plain direct printing."""
    text = text.translate(_PLAIN).replace("\r\n", "\n").strip("\n")
    if not text.strip():
        raise InputError("the message has no text")
    if len(text) > _LONGEST_MESSAGE // 10:
        raise InputError(f"the text has {len(text):,} characters; the limit is {_LONGEST_MESSAGE // 10:,}")
    for number, line in enumerate(text.split("\n"), 1):
        if missing := sitor.unsendable(line):
            raise InputError(f"line {number} of the text: the telex alphabet has no '{missing}'")
    try:
        whole = f"\n{text}\n" if identity is None else messages.compose(compiled, identity, text)
    except ValueError as error:
        raise InputError(str(error)) from error
    encoder = sitor.Encoder()
    return encoder.phasing() + encoder.text(whole) + encoder.idle()
