"""The DSC receiver: audio in, the symbols of each call out, for both bands at once."""

import copy
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tocsin._audio import phasing
from tocsin._audio.cleaning import without_crashes, without_whistles
from tocsin._audio.demodulator import demodulate
from tocsin._audio.fsk import DSC_HF, DSC_VHF
from tocsin._audio.phasing import PATTERN, Candidate
from tocsin._audio.resample import RATE, steps, true_rate
from tocsin._audio.source import Recording, Samples, distinct_tracks, track
from tocsin_firmware.dsc import diversity, wire
from tocsin_firmware.dsc.calls import SHORTEST
from tocsin_firmware.dsc.fields import LOST
from tocsin_firmware.dsc.timing import PHASING_SLOTS

KEYINGS = {"vhf": DSC_VHF, "hf": DSC_HF}

# Lengths in bits. Those that audio must cover allow for a slow clock.
_LEAD_IN = 12
_SHORTEST = wire.WORD_BITS * (PHASING_SLOTS + wire.span(SHORTEST))
_USUAL = wire.WORD_BITS * (PHASING_SLOTS + wire.span(23) + 7)  # most calls, and enough to see that nothing follows
LONGEST_BITS = wire.WORD_BITS * (PHASING_SLOTS + wire.span(diversity.LONGEST + diversity.LONGEST_EXPANSION) + 8)
_EXPANSION_SHOWS = 5 * wire.WORD_BITS
_SEARCH_OVERLAP = len(PATTERN) + 14

_MOST_TRIES = 8  # for one stretch of phasing, which also matches itself two slots away
_PLAIN_MATCH = 0.55  # below this, only a good check symbol shows that there was a call
_SAME_CHANNEL_HZ = 250
_LEAKAGE = 0.1


@dataclass(frozen=True)
class Heard:
    start: float  # seconds, at the first phasing bit
    end: float
    band: str
    symbols: bytes
    checked: bool
    centre: float
    inverted: bool
    strength: float


def receive(recording: Recording, bands: Sequence[str] = tuple(KEYINGS)) -> Iterator[Heard]:
    """Calls as they end. One that is damaged comes only when nothing better can be made of it."""
    watches = [_Watch(band) for band in bands]
    reported: deque[Heard] = deque(maxlen=200)
    stretch = RATE / true_rate(recording)
    for audio, last in steps(recording):
        # A quiet source may resume in mid-call, so it is a copy that is told of the end.
        found = [call for watch in watches for call in (copy.deepcopy(watch) if last else watch).feed(audio, last)]
        fresh = []
        for call in sorted(found, key=lambda call: (not call.checked, -call.strength)):
            if not any(_repeats(call, other) for other in reported):
                reported.append(call)
                fresh.append(replace(call, start=call.start * stretch, end=call.end * stretch))
        yield from sorted(fresh, key=lambda call: call.start)


def _repeats(call: Heard, other: Heard) -> bool:
    overlap = min(call.end, other.end) - max(call.start, other.start) > (call.end - call.start) / 4
    if call.checked:
        return overlap and other.symbols.startswith(call.symbols)
    return overlap and (abs(call.centre - other.centre) < _SAME_CHANNEL_HZ or call.strength < other.strength / 2)


class _Watch:
    """One band. It keeps the audio for as long as the longest call, and the places in it that are still to be read."""

    def __init__(self, band: str) -> None:
        self._band = band
        self._keying = KEYINGS[band]
        self._bit = round(RATE / self._keying.baud)
        self._audio: Samples | None = None
        self._end = 0  # in samples since the recording began, as are the candidates' starts
        self._waiting: list[Candidate] = []
        self._taken: deque[tuple[Heard, int | None]] = deque(maxlen=50)

    def feed(self, audio: Samples, last: bool) -> list[Heard]:
        audio = without_crashes(without_whistles(audio) if self._keying == DSC_VHF else audio)
        if self._audio is None:  # a recording can start in the middle of the phasing
            self._audio = np.zeros((_SEARCH_OVERLAP * self._bit, audio.shape[1]), np.float32)
        self._audio = np.concatenate([self._audio[-(LONGEST_BITS + 2 * len(PATTERN)) * self._bit :], audio])
        self._end += len(audio)
        new = self._audio[-len(audio) - _SEARCH_OVERLAP * self._bit :]
        for which in distinct_tracks(new):
            for candidate in phasing.search(track(new, which), self._keying):
                self._waiting.append(replace(candidate, start=candidate.start + self._end - len(new), track=which))
        return self._resolve(self._audio, last)

    def _resolve(self, audio: Samples, last: bool) -> list[Heard]:
        candidates, self._waiting = sorted(self._waiting, key=lambda each: -each.strength), []
        found: list[Heard] = []
        tried: list[Candidate] = []
        for candidate in candidates:
            if self._is_taken(candidate) or sum(self._near(candidate, other) for other in tried) >= _MOST_TRIES:
                continue
            available = (self._end - candidate.start) // self._bit
            if not last and (available < _SHORTEST or any(self._near(candidate, other) for other in self._waiting)):
                self._waiting.append(candidate)
                continue
            tried.append(candidate)
            call, unfinished = self._read(audio, candidate, _USUAL)
            if call and available > _USUAL and (unfinished or not call.checked or self._runs_past(call, _USUAL)):
                longer, unfinished = self._read(audio, candidate, LONGEST_BITS)
                call = longer if longer and longer.checked >= call.checked else call
            if call is None:
                continue
            settled = call.checked and not unfinished and self._end - call.end * RATE >= _EXPANSION_SHOWS * self._bit
            if not (settled or last or available >= LONGEST_BITS):
                self._waiting.append(candidate)
            elif call.checked:
                self._taken.append((call, candidate.track))
                found.append(call)
            elif candidate.match >= _PLAIN_MATCH and call.symbols.count(LOST) < 0.6 * len(call.symbols):
                found.append(call)
        return found

    def _runs_past(self, call: Heard, bits: int) -> bool:
        return (call.end - call.start) * self._keying.baud + _EXPANSION_SHOWS > bits

    def _near(self, one: Candidate, other: Candidate) -> bool:
        """Whether `one` may be no more than an echo of the stronger `other`."""
        close = abs(one.start - other.start) < len(PATTERN) * self._bit and one.track == other.track
        return close and _overshadowed(one, other.centre, other.strength)

    def _is_taken(self, candidate: Candidate) -> bool:
        middle = (candidate.start + len(PATTERN) * self._bit * 3 / 4) / RATE
        return any(
            call.start <= middle <= call.end
            and which == candidate.track
            and _overshadowed(candidate, call.centre, call.strength)
            for call, which in self._taken
        )

    def _read(self, audio: Samples, candidate: Candidate, bits: int) -> tuple[Heard | None, bool]:
        """The best that either detector makes of a candidate, and whether an expansion is still to come."""
        origin = self._end - len(audio)
        first = max(candidate.start - _LEAD_IN * self._bit, origin)
        stretch = track(audio[first - origin : candidate.start - origin + bits * self._bit], candidate.track)
        keying = replace(self._keying, centre=candidate.centre)
        heard = demodulate(stretch, keying, slice(_LEAD_IN, _LEAD_IN + _SHORTEST))
        soft = -heard.soft if candidate.inverted else heard.soft
        # The clock may have put the first bit a place or two from where the search saw it.
        fits = np.correlate(soft.sum(axis=0)[: 2 * _LEAD_IN + len(PATTERN)], PATTERN)[_LEAD_IN - 3 : _LEAD_IN + 4]
        if not len(fits):
            return None, False
        offset = _LEAD_IN - 3 + int(np.argmax(fits))
        best = None
        for row in soft[:, offset:]:
            reading = diversity.read(np.rint(row * diversity.NAT).astype(int).tolist())
            if reading and (best is None or _merit(reading) > _merit(best)):
                best = reading
            if best and best.checked and not best.unfinished:
                break
        if best is None:
            return None, False
        start = first + heard.times[offset] - self._bit / 2
        pace = np.diff(heard.times[offset : offset + _SHORTEST]).mean()
        times = float(start / RATE), float((start + best.slots * wire.WORD_BITS * pace) / RATE)
        call = Heard(
            *times, self._band, best.symbols, best.checked, heard.centre, candidate.inverted, candidate.strength
        )
        return call, best.unfinished


def _overshadowed(candidate: Candidate, centre: float, strength: float) -> bool:
    return abs(candidate.centre - centre) < _SAME_CHANNEL_HZ or candidate.strength < _LEAKAGE * strength


def _merit(reading: diversity.Reading) -> tuple[bool, bool, int]:
    return reading.checked, not reading.unfinished, -reading.symbols.count(LOST)
