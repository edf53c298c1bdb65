"""Finds bursts in receiver audio, a few seconds at a time."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tocsin._audio.source import Samples, distinct_tracks, track
from tocsin._beacon.demodulator import PREAMBLES, VIEWS, WORKING_RATE, Audio, View, demodulate
from tocsin._beacon.signal import BIT_RATE, Complex, Floats, phase
from tocsin_firmware.beacon.message import Message

_CHUNK_SECONDS = 4
_OVERLAP_SECONDS = 0.5  # more than a message
_SAME_BURST_SECONDS = 0.2
_SEARCH_RATE = 4000
_RATE_ERROR = 0.02
_LEAST_MATCH = 0.17  # the share of 60 ms of sound that the preamble must explain
_MOST_CANDIDATES = 24  # in a chunk: a steady tone near 400 Hz matches everywhere


@dataclass(frozen=True)
class Burst:
    """`seconds` is when bit 1 began."""

    message: Message
    seconds: float
    bit_rate: float


def receive(blocks: Iterable[Samples], rate: int, correct: bool = True) -> Iterator[Burst]:
    """The bursts in blocks of frames by channels. An empty block asks for what has been heard so far."""
    recent: list[float] = []
    for offset, chunk, is_last in _chunks(blocks, rate):
        recent = [seconds for seconds in recent if seconds > offset - _SAME_BURST_SECONDS]
        found = []
        for which in distinct_tracks(chunk):
            for audio, starts in _search(track(chunk, which), rate, is_last):
                for start in starts:
                    if any(abs(offset + start - seconds) < _SAME_BURST_SECONDS for seconds in recent):
                        continue
                    if heard := demodulate(audio, start, correct):
                        found.append(Burst(heard[0], offset + heard[1], heard[2]))
                        recent.append(found[-1].seconds)
        yield from sorted(found, key=lambda burst: burst.seconds)


def _chunks(blocks: Iterable[Samples], rate: int) -> Iterator[tuple[float, Samples, bool]]:
    held: list[Samples] = []
    first = fresh = 0
    for block in blocks:
        for piece in np.array_split(block, 1 + len(block) // rate):
            if len(piece):
                held.append(piece)
                fresh += len(piece)
            if fresh >= _CHUNK_SECONDS * rate or (fresh and not len(piece)):
                chunk = np.concatenate(held)
                yield first / rate, chunk, False
                held, fresh = [chunk[-int(_OVERLAP_SECONDS * rate) :]], 0
                first += len(chunk) - len(held[0])
    if held:
        yield first / rate, np.concatenate(held), True


def _search(samples: Samples, rate: int, is_last: bool) -> Iterator[tuple[Audio, list[float]]]:
    """For each view, the resampled sound and its candidates. Silence is added, so that no burst is near an end."""
    seconds = len(samples) // rate + 2
    spectrum = np.zeros(seconds * WORKING_RATE // 2 + 1, complex)
    given = np.fft.rfft(samples.astype(float) - samples.mean(), seconds * rate)[: len(spectrum)]
    spectrum[: len(given)] = given
    hertz = np.arange(len(spectrum)) / seconds
    # Hum and steady whistles are lines that stand far above their neighbours.
    size = np.abs(spectrum[:-1]).reshape(-1, 50 * seconds)
    ceiling = 5 * np.median(size, axis=1, keepdims=True)
    cleaned = spectrum * np.append(np.minimum(1, ceiling / np.maximum(size, 1e-30)), 0)
    wide = np.fft.irfft(cleaned * _band(hertz, 110, 3600))
    for view in VIEWS:
        shape = _band(hertz[: seconds * _SEARCH_RATE], *view.band)
        narrow, untouched = (np.asarray(each[: len(shape)] * shape) for each in (cleaned, spectrum))
        if starts := _candidates(narrow, untouched, view):
            yield Audio(wide, np.fft.ifft(narrow, len(wide)), view, len(samples) / rate, is_last), starts


def _band(hertz: Floats, low: float, high: float) -> Floats:
    """Gentle edges, so that the crash of noise after a burst does not ring back into it."""
    return np.asarray((1 - np.exp(-((hertz / low) ** 2))) * np.exp(-((hertz / high) ** 6)))


@lru_cache(maxsize=16)
def _templates(size: int, view: View) -> Complex:
    """The spectra of both preambles at each bit rate. With no negative frequencies, the match does not depend on
    the receiver's polarity or on whether it gives spikes or a square wave."""
    hertz = np.arange(size) * _SEARCH_RATE / size
    preambles = [(levels, rate) for levels in PREAMBLES for rate in view.bit_rates(_RATE_ERROR, view.search_step)]
    if view.spikes:
        half_bits = [(levels, np.exp(-1j * np.pi * hertz / rate)) for levels, rate in preambles]
        shapes = [np.polyval(levels[::-1], delay**2) * delay for levels, delay in half_bits]
    else:
        shapes = [np.fft.fft(phase(levels, np.arange(size) / _SEARCH_RATE, rate)) for levels, rate in preambles]
    spectra = np.array(shapes) * _band(hertz, *view.band)
    return np.asarray(np.conj(spectra) / np.sqrt(np.mean(np.abs(spectra) ** 2, axis=1, keepdims=True)))


def _energy(spectrum: Complex, span: int) -> Floats:
    sound = np.fft.ifft(spectrum)
    total = np.cumsum(np.abs(np.concatenate([sound, sound[:span]])) ** 2)
    return np.asarray(total[span:] - total[:-span])


def _candidates(spectrum: Complex, untouched: Complex, view: View) -> list[float]:
    """When a preamble may begin, likeliest first."""
    span = len(PREAMBLES[0]) * _SEARCH_RATE // BIT_RATE
    energy = _energy(spectrum, span)
    if not energy.max() > 0:
        return []
    match = np.abs(np.fft.ifft(spectrum * _templates(len(spectrum), view))).max(axis=0) ** 2
    match /= energy + 1e-7 * energy.max()
    # Taking out whistles leaves faint echoes of a repeated burst in places that were silent.
    match[_energy(untouched, span) < energy / 4] = 0
    starts: list[float] = []
    while len(starts) < _MOST_CANDIDATES and match[best := int(match.argmax())] > _LEAST_MATCH:
        match[np.arange(best - span // 2, best + span // 2) % len(match)] = 0
        starts.append((best if best < len(match) - span else best - len(match)) / _SEARCH_RATE)
    return starts
