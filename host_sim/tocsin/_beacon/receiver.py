"""Finds bursts in receiver audio, a few seconds at a time."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from tocsin._audio.source import Samples, distinct_tracks, track
from tocsin._beacon.demodulator import PREAMBLES, WORKING_RATE, Audio, demodulate
from tocsin._beacon.signal import BIT_RATE, Floats, phase
from tocsin_firmware.beacon.message import Message

_CHUNK_SECONDS = 4
_OVERLAP_SECONDS = 0.5  # more than a message
_SAME_BURST_SECONDS = 0.2
_SEARCH_RATE = 4000
_MAIN_LOBE = (170.0, 1300.0)  # Hz
_SEARCH_BIT_RATES = BIT_RATE * np.array([0.98, 0.99, 1, 1.01, 1.02])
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
            audio, untouched = _prepare(track(chunk, which), rate, is_last)
            for start in _candidates(audio, untouched):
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


def _prepare(samples: Samples, rate: int, is_last: bool) -> tuple[Audio, NDArray[np.complex128]]:
    """Resample, and take out hum and steady whistles. Silence is added, so that no burst is near an end.

    Also gives the narrow band as it was before, at the search's rate and scale.
    """
    seconds = len(samples) // rate + 2
    spectrum = np.zeros(seconds * WORKING_RATE // 2 + 1, complex)
    given = np.fft.rfft(samples.astype(float) - samples.mean(), seconds * rate)[: len(spectrum)]
    spectrum[: len(given)] = given
    hertz = np.arange(len(spectrum)) / seconds
    main_lobe = _band(hertz[: seconds * _SEARCH_RATE], *_MAIN_LOBE)
    untouched = np.fft.ifft(spectrum[: len(main_lobe)] * main_lobe) * _SEARCH_RATE / WORKING_RATE
    size = np.abs(spectrum[:-1]).reshape(-1, 50 * seconds)
    ceiling = 5 * np.median(size, axis=1, keepdims=True)
    spectrum[:-1] *= np.minimum(1, ceiling / np.maximum(size, 1e-30)).ravel()
    wide = np.fft.irfft(spectrum * _band(hertz, 110, 3600))
    narrow = np.fft.ifft(spectrum[: len(main_lobe)] * main_lobe, seconds * WORKING_RATE)
    return Audio(wide, narrow, len(samples) / rate, is_last), untouched


def _band(hertz: Floats, low: float, high: float) -> Floats:
    """Gentle edges, so that the crash of noise after a burst does not ring back into it."""
    return np.asarray((1 - np.exp(-((hertz / low) ** 2))) * np.exp(-((hertz / high) ** 6)))


@cache
def _templates(size: int) -> NDArray[np.complex128]:
    """The spectra of both preambles at each bit rate. With no negative frequencies, the match does not depend on
    the receiver's polarity or on whether it gives spikes or a square wave."""
    times = np.arange(size) / _SEARCH_RATE
    shapes = [phase(levels, times, bit_rate) for levels in PREAMBLES for bit_rate in _SEARCH_BIT_RATES]
    hertz = np.arange(size) * _SEARCH_RATE / size
    spectra = np.fft.fft(shapes) * _band(hertz, *_MAIN_LOBE)
    return np.asarray(np.conj(spectra) / np.sqrt(np.mean(np.abs(spectra) ** 2, axis=1, keepdims=True)))


def _energy(sound: NDArray[np.complex128], span: int) -> Floats:
    total = np.cumsum(np.abs(np.concatenate([sound, sound[:span]])) ** 2)
    return np.asarray(total[span:] - total[:-span])


def _candidates(audio: Audio, untouched: NDArray[np.complex128]) -> list[float]:
    """When a preamble may begin, likeliest first."""
    narrow = audio.narrow[:: WORKING_RATE // _SEARCH_RATE]
    span = len(PREAMBLES[0]) * _SEARCH_RATE // BIT_RATE
    energy = _energy(narrow, span)
    if not energy.max() > 0:
        return []
    match = np.abs(np.fft.ifft(np.fft.fft(narrow) * _templates(len(narrow)))).max(axis=0) ** 2
    match /= energy + 1e-7 * energy.max()
    # Taking out whistles leaves faint echoes of a repeated burst in places that were silent.
    match[_energy(untouched, span) < energy / 4] = 0
    starts: list[float] = []
    while len(starts) < _MOST_CANDIDATES and match[best := int(match.argmax())] > _LEAST_MATCH:
        match[np.arange(best - span // 2, best + span // 2) % len(match)] = 0
        starts.append((best if best < len(match) - span else best - len(match)) / _SEARCH_RATE)
    return starts
