"""The SITOR-B receiver: audio or bits in, text out.

Each three seconds are decided with the three before and after in view. Nothing else is carried over but the centre
tone, so the receiver joins in mid-message, and recovers from fades, retuning and lost samples.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tocsin._audio.cleaning import without_crashes
from tocsin._audio.demodulator import TINY, Array, demodulate, smooth
from tocsin._audio.fsk import SITOR
from tocsin._audio.resample import RATE, steps
from tocsin._audio.source import Recording, Samples, distinct_tracks, track
from tocsin_firmware.generated.navtex_code import ALPHA, RQ
from tocsin_firmware.navtex import sitor

_SLOT, _PAIR, _REPEAT_AFTER = 7, 14, 35  # bits
_PAIR_SECONDS = _PAIR / SITOR.baud
_CONTEXT = 3 * RATE
_LOWEST_CENTRE, _HIGHEST_CENTRE = 300, 3400
_CENTRES_TRIED = 3
_LONGEST_FADE = 50  # characters; after a longer gap the message is taken to have ended

# Log-odds, in nats.
_WORST_CHARACTER = -4.0
_NO_SIGNAL = 0.3  # what a character must beat
_CHANGE = 12.0  # the cost of gaining or losing the signal, or of slipping a bit
_LEAST_LEAD = 1.5
_GOOD_LOCK = 100.0
_HARD_BIT = 5.0
_UNIT = 0.1  # of the firmware's integers


def _signs(code: int) -> Array:
    return np.frombuffer(sitor.bits(bytes([code])), np.uint8) - 0.5


_CODES = np.stack([_signs(code) for code in range(128) if sitor.valid(code)], axis=1)


@dataclass(frozen=True)
class _Lock:
    evidence: float
    centre: float
    characters: list[tuple[float, int]]  # when the first copy starts, in seconds, and the code


def receive(recording: Recording) -> Iterator[tuple[float, str]]:
    """Pieces of text as `sitor.Decoder` would give them, each with its time in seconds."""
    teleprinter = _Teleprinter()
    held: list[Samples] = []
    origin, centre = 0, None
    for audio, last in steps(recording):
        window = np.concatenate([*held, without_crashes(audio)])
        lock = _lock(window, centre)
        centre = lock.centre if lock.characters else None
        end = (len(window) if last else len(window) - _CONTEXT) / RATE
        characters = [(at + origin / RATE, code) for at, code in lock.characters if at < end + _PAIR_SECONDS]
        yield from teleprinter.print(characters, end + origin / RATE)
        if not last:
            held = [window[-2 * _CONTEXT :]]
            origin += len(window) - len(held[0])


def read_bits(bits: bytes) -> Iterator[tuple[float, str]]:
    """The same for bits that something else has demodulated, in either polarity."""
    _, characters = _align(_HARD_BIT * (2.0 * np.frombuffer(bits, np.uint8) - 1))
    return _Teleprinter().print([(place / SITOR.baud, code) for place, code in characters], 0)


class _Teleprinter:
    """Prints each character once, though windows overlap, and marks those that a fade took."""

    def __init__(self) -> None:
        self._printer = sitor.Printer()
        self._latest: float | None = None
        self._done = -np.inf

    def print(self, characters: list[tuple[float, int]], until: float) -> Iterator[tuple[float, str]]:
        for at, code in characters:
            if at > self._done and code != sitor.LOST:
                yield from self._notice_silence(at)
                missed = 0 if self._latest is None else round((at - self._latest) / _PAIR_SECONDS) - 1
                self._latest, self._done = at, at + _PAIR_SECONDS / 2
                text = "".join(self._printer.print(each) for each in [sitor.LOST] * missed + [code])
                if text:
                    yield max(at, 0), text
        self._done = max(self._done, until - _PAIR_SECONDS)
        yield from self._notice_silence(until)

    def _notice_silence(self, now: float) -> Iterator[tuple[float, str]]:
        if self._latest is not None and now - self._latest > _LONGEST_FADE * _PAIR_SECONDS:
            self._printer, self._latest = sitor.Printer(), None
            yield now, sitor.END


def _lock(window: Samples, centre: float | None) -> _Lock:
    best = _Lock(0, 0, [])
    if len(window) < RATE // 2:
        return best
    for which in distinct_tracks(window):
        audio = track(window, which)
        for trial in ([centre] if centre else []) + _centres(audio):
            bits = demodulate(audio, replace(SITOR, centre=trial))
            starts = bits.times / RATE - 0.5 / SITOR.baud
            for soft in bits.soft:
                evidence, found = _align(soft)
                if evidence > best.evidence:
                    times = [starts[max(place, 0)] + min(place, 0) / SITOR.baud for place, _ in found]
                    best = _Lock(
                        evidence, bits.centre, [(at, code) for at, (_, code) in zip(times, found, strict=True)]
                    )
            if best.evidence > _GOOD_LOCK:
                return best
    return best


def _centres(audio: Samples) -> list[float]:
    """The likeliest centre tones: those with power at both of the keyed frequencies."""
    spacing = 5
    frames = sliding_window_view(audio, RATE // spacing)[:: RATE // spacing // 2]
    power = (np.abs(np.fft.rfft(frames * np.hanning(RATE // spacing))) ** 2).mean(axis=0)
    level = smooth(power**0.5, 11)  # summing amplitudes favours a keyed tone over a steady whistle
    floor = np.median(sliding_window_view(np.pad(level, 80, "reflect"), 161), axis=1)
    level /= floor + 0.01 * level.max() + TINY  # a receiver's noise is seldom flat
    centres = np.arange(_LOWEST_CENTRE // spacing, _HIGHEST_CENTRE // spacing)
    half = round(SITOR.shift / 2 / spacing)
    low, high = level[centres - half], level[centres + half]
    score = np.minimum(low, high) + np.sqrt(np.abs(low * high))
    found = []
    for _ in range(_CENTRES_TRIED):
        best = centres[np.argmax(score)]
        found.append(float(best * spacing))
        score[np.abs(centres - best) < half] = -1
    return found


def _align(soft: Array) -> tuple[float, list[tuple[int, int]]]:
    """How surely there is a signal, and its characters, each after the place of its first bit.

    Any of 14 bit offsets in either polarity may be right, or none. The best path through these 29 states is taken.
    """
    pairs = -(-(len(soft) + _REPEAT_AFTER) // _PAIR)
    padded = np.pad(soft, (_REPEAT_AFTER, pairs * _PAIR - len(soft) + _SLOT))
    slots = sliding_window_view(padded, _SLOT)
    first, repeat = slots[: pairs * _PAIR], slots[_REPEAT_AFTER:][: pairs * _PAIR]
    as_noise = (np.logaddexp(first / 2, -first / 2) + np.logaddexp(repeat / 2, -repeat / 2) - np.log(4)).sum(axis=1)
    as_text = (first + repeat) @ _CODES
    as_fill = np.stack([first @ _signs(code) + repeat @ _signs(ALPHA) for code in (RQ, ALPHA)], axis=1)
    fits = [
        np.maximum((sign * as_text).max(axis=1) - np.log(_CODES.shape[1]), (sign * as_fill).max(axis=1) - 1) - as_noise
        for sign in (1, -1)
    ]
    gains = [np.maximum(fit, _WORST_CHARACTER).reshape(pairs, _PAIR) - _NO_SIGNAL for fit in fits]
    evidence, path = _best_path(np.hstack([*gains, np.zeros((pairs, 1))]))
    characters = []
    for pair, state in enumerate(path):
        inverted, offset = divmod(state, _PAIR)
        place = pair * _PAIR + offset
        if inverted < 2 and place + _SLOT <= len(soft):  # as on a teleprinter, a character waits for its repeat
            scale = (-1 if inverted else 1) / _UNIT
            copies = ([round(value * scale) for value in copy[place].tolist()] for copy in (first, repeat))
            code = sitor.combine(next(copies), next(copies), round(_LEAST_LEAD / _UNIT))
            characters.append((place - _REPEAT_AFTER, code))
    return evidence, characters


def _best_path(gains: Array) -> tuple[float, list[int]]:
    """Viterbi's algorithm. The last state, in which there is no signal, starts and ends the path."""
    totals = np.full(gains.shape[1], -_CHANGE)
    totals[-1] = 0
    history = []
    for gain in [*gains, np.zeros(gains.shape[1])]:
        leader = int(totals.argmax())
        changed = totals < totals[leader] - _CHANGE
        history.append((leader, changed))
        totals = np.maximum(totals, totals[leader] - _CHANGE) + gain
    path = [gains.shape[1] - 1]
    for leader, changed in reversed(history[1:]):
        path.append(leader if changed[path[-1]] else path[-1])
    return float(totals[-1]), path[:0:-1]
