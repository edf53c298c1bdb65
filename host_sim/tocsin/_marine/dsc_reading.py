"""Finds DSC calls in recordings, logs and typed values."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tocsin._audio import dsc as receiver
from tocsin._audio.phasing import PATTERN
from tocsin._audio.source import Recording
from tocsin._errors import InputError
from tocsin._marine.inputs import Complain, Lines, is_typed, open_input, shorten
from tocsin_firmware.dsc import calls, diversity, nmea, sentences, wire
from tocsin_firmware.dsc.fields import LOST
from tocsin_firmware.engine import compiled
from tocsin_firmware.generated.dsc_names import FORMATS

CODEC = calls.Codec(compiled)

_SEPARATORS = re.compile(r"""[\s,;:|"'“”‘’\[\](){}\u200b\ufeff]+""")
_LOST_MARK = re.compile(r"[-−–]1|255|[_?~*]+|null")
_OTHER_SENTENCE = re.compile(r"[$!](?!\w\wDS[CE]\b)\w{4,}[,*]")
_MOST_COMPLAINTS = 100
_LONGEST_LINE = 100_000


@dataclass(frozen=True)
class Found:
    """A call as `tocsin_firmware.dsc.calls` describes it. One that came as a sentence has no symbols."""

    source: str
    call: dict[str, Any]
    symbols: bytes | None = None
    place: dict[str, Any] = field(default_factory=dict)


def join_symbols(inputs: Sequence[str]) -> Sequence[str]:
    """Symbols typed without quotes arrive as one argument each."""
    single = all(re.fullmatch(r"\[?(\d{1,3}|-1|[_?~]+),?\]?", text) and is_typed(text) for text in inputs)
    return [" ".join(inputs)] if single else inputs


def read_inputs(inputs: Sequence[str], raw_rate: int | None, band: str | None, complain: Complain) -> Iterator[Found]:
    """Values typed one after another are read as the lines of a file are, so that a DSE finds its DSC."""
    typed = _Log()
    for source in join_symbols(inputs):
        try:
            if is_typed(source):
                yield from _read_value(typed, source, raw_rate or band)
                continue
            yield from typed.flush()
            with open_input(source, raw_rate) as content:
                if isinstance(content, Recording):
                    yield from _read_audio(content, band)
                elif band:
                    raise InputError(f"{source}: this is text, and --band is for audio")
                else:
                    yield from _read_lines(content, source, complain)
        except InputError as error:
            complain(str(error))
    yield from typed.flush()


def _read_value(log: "_Log", text: str, audio_option: object) -> Iterator[Found]:
    if audio_option:
        raise InputError(f"'{shorten(text)}' is not a file, and --rate and --band are for audio")
    try:
        if not text.strip():
            raise ValueError("it is empty")
        found = [each for line in text.splitlines() for each in log.read(line, text, {})]
    except ValueError as error:
        raise InputError(f"'{shorten(text)}' is neither a file nor a call: {error}") from error
    yield from found


def _read_audio(recording: Recording, band: str | None) -> Iterator[Found]:
    for heard in receiver.receive(recording, [band] if band else list(receiver.KEYINGS)):
        if call := CODEC.decode(heard.symbols):
            place = {"t": max(round(1000 * heard.start), 0), "band": heard.band, "centre_hz": round(heard.centre)}
            yield Found(recording.name, call, heard.symbols, place | {"inverted": heard.inverted})


def _read_lines(lines: Lines, source: str, complain: Complain) -> Iterator[Found]:
    log = _Log()
    number = bad = used = 0
    for line in lines:
        if line is None:
            yield from log.flush()
            continue
        number += 1
        content = line.partition("#")[0]
        if not _SEPARATORS.sub("", content):
            continue
        used += 1
        try:
            yield from log.read(content, source, {"line": number})
        except ValueError as error:
            bad += 1
            if bad <= _MOST_COMPLAINTS:
                complain(f"{source}: line {number}: {error}")
    yield from log.flush()
    if bad > _MOST_COMPLAINTS:
        complain(f"{source}: {bad - _MOST_COMPLAINTS:,} more lines could not be read")
    if not used:
        raise InputError(f"{source}: there is nothing in it")


class _Log:
    """Lines of sentences, symbols, slots or bits. It remembers where a call that waits for its DSE stood."""

    def __init__(self) -> None:
        self._reader = sentences.Reader(CODEC)
        self._held: tuple[str, dict[str, Any]] = "", {}

    def read(self, line: str, source: str, place: dict[str, Any]) -> list[Found]:
        if len(line) > _LONGEST_LINE:
            raise ValueError(f"longer than {_LONGEST_LINE:,} characters; give one call a line")
        line = unicodedata.normalize("NFKC", line).strip()
        if _OTHER_SENTENCE.search(line.upper()) and not re.search(r"\$\w\wDS[CE],", line.upper()):
            return []  # a radio's GPS and AIS share its port
        if "$" not in line:
            found = [Found(source, _decode(symbols), symbols, place) for symbols in _read_symbols(line)]
            return self.flush() + found
        fields = nmea.split(line.rstrip("\"'”’"))
        fields[0] = fields[0].upper()
        if fields[0] not in ("DSC", "DSE"):
            raise ValueError("this is not a $--DSC or $--DSE sentence")
        if fields[0] == "DSE" and not self._reader.expects(fields):
            alone = Found(source, self._reader.alone(fields), None, place)
            return [*self.flush(), alone]
        places = [self._held] * self._reader.waiting + [(source, place)]
        done = self._reader.read(fields)
        if fields[0] == "DSC":
            self._held = source, place
        return [Found(name, call, None, where) for call, (name, where) in zip(done, places, strict=False)]

    def flush(self) -> list[Found]:
        return [Found(self._held[0], call, None, self._held[1]) for call in self._reader.flush()]


def _decode(symbols: bytes) -> dict[str, Any]:
    if len(symbols) < calls.SHORTEST:
        raise ValueError(f"a call has at least {calls.SHORTEST} symbols, and this has {len(symbols)}")
    if min(symbols[:2]) not in FORMATS:
        raise ValueError(f"a call starts with its format twice, and {min(symbols[:2])} is not a format")
    call = CODEC.decode(symbols)
    if call is None:
        raise ValueError(f"no call of format {min(symbols[:2])} has these fields")
    return call


def _read_symbols(line: str) -> list[bytes]:
    tokens = [token for token in _SEPARATORS.split(line) if token]
    joined = "".join(tokens)
    if len(joined) > len(PATTERN) and not joined.strip("01"):
        if found := read_bits(joined):
            return found
        raise ValueError("these bits hold no phasing sequence with a call after it")
    if len(tokens) == 1 and re.fullmatch("(0x)?([0-9a-f]{2}){4,}", joined, re.IGNORECASE):
        tokens = [str(symbol) for symbol in bytes.fromhex(joined.lower().removeprefix("0x"))]
    symbols = bytes(map(_read_symbol, tokens))
    if sum(heard == sent != 0 for heard, sent in zip(symbols, wire.PHASING, strict=False)) >= 3 and (
        symbols[0] not in FORMATS
    ):
        reading = diversity.read(diversity.soften(symbols))
        if reading is None:
            raise ValueError("no format symbol follows the phasing")
        return [reading.symbols]
    if symbols[2:] and symbols[0] in FORMATS and symbols[1] not in (symbols[0], LOST) and symbols[1] not in FORMATS:
        symbols = symbols[:1] + symbols  # some logs give the format once
    return [symbols]


def _read_symbol(token: str) -> int:
    if _LOST_MARK.fullmatch(token):
        return LOST
    if not re.fullmatch("[0-9]{1,3}", token) or int(token) > calls.END:
        raise ValueError(f"'{shorten(token)}' is not a symbol: 0 to 127, or -1 for one that was lost")
    return int(token)


def read_bits(text: str) -> list[bytes]:
    """The calls in the 0s and 1s of another demodulator, in either polarity."""
    if len(text) < len(PATTERN):
        return []
    signs = 2 * (np.frombuffer(text.encode(), np.uint8) - ord("0")).astype(int) - 1
    matches = np.correlate(signs, PATTERN) / np.abs(PATTERN).sum()
    found = []
    for start in np.flatnonzero(np.abs(matches) > 0.5):
        if abs(matches[start]) == np.abs(matches[max(start - len(PATTERN), 0) : start + len(PATTERN)]).max():
            soft = signs[start : start + receiver.LONGEST_BITS] * int(np.sign(matches[start])) * diversity.HARD_BIT
            if reading := diversity.read(soft.tolist()):
                found.append(reading.symbols)
    return found
