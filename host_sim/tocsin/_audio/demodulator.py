"""Soft bits from a stretch of FSK whose centre is roughly known. It finds the clock, the exact tones and the levels.

There are two detectors. One compares the tones' envelopes bit by bit, and works on any signal. The other uses the
phase that most transmitters carry from bit to bit, which it learns from the signal; that is worth about 3 dB.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tocsin._audio.fsk import Keying
from tocsin._audio.resample import RATE
from tocsin._audio.source import Samples

Array = NDArray[Any]

CLOCK_ERROR = 0.016
TINY = 1e-20
_PER_BIT = 8  # samples at baseband
_CLOCK_BLOCK = 8  # bits, over which the clock's error is too small to matter
_CLOCK_MEMORY = 160  # bits, as are the next three
_LEVEL_MEMORY = 60
_PHASE_MEMORY = 160
_QUALITY_MEMORY = 32
_NEIGHBOURS = 2  # on each side of a bit, for the detector that uses phase
_WELL_TUNED = 0.04  # cycles a bit
_SUREST = 10.0  # nats: a click or a dropout is always possible


@dataclass
class Bits:
    """`soft` has a row for each detector, the better first, of the log-odds that a bit is 1."""

    times: Array  # of the middle of each bit, in samples of the audio
    soft: Array
    centre: float


def smooth(values: Array, width: int) -> Array:
    """The mean of about `width` values round each, along the last axis. Beyond the ends they count as zero."""
    half, count = width // 2, values.shape[-1]
    totals = np.zeros((*values.shape[:-1], count + 2 * half + 1), np.result_type(values, np.float64))
    np.add.accumulate(values, axis=-1, dtype=totals.dtype, out=totals[..., half + 1 : half + 1 + count])
    totals[..., half + 1 + count :] = totals[..., half + count, None]
    return np.asarray((totals[..., 2 * half + 1 :] - totals[..., :count]) / (2 * half + 1))


def _bell(values: Array, width: int) -> Array:
    return smooth(smooth(values, width), width)


def demodulate(audio: Samples, keying: Keying, certain: slice = slice(None)) -> Bits:
    """`certain` is the part, in bits, that the signal is known to fill. The clock's rate and tones come from it."""
    signal, centre = _baseband(audio, keying)
    tones = keying.shift * np.array([-0.5, 0.5]) / keying.baud  # cycles a bit
    filtered = _tone_filters(signal, tones)
    places = _clock(np.abs(filtered), certain)
    heard = _sample(filtered, places, tones)
    error = _mistuning(heard, tones, certain)
    if abs(error) > _WELL_TUNED:
        filtered = _tone_filters(signal, tones + error)
        moved = _clock(np.abs(filtered), certain)
        retuned = _sample(filtered, moved, tones + error)
        # A transmitter that breaks its phase at each bit gives a false error, which retuning shows up.
        if _strength(retuned[:, certain]) > _strength(heard[:, certain]):
            places, heard = moved, retuned
        else:
            error = 0
    by_envelope, levels = _by_envelope(np.abs(heard))
    by_phase = _by_phase(heard / levels, by_envelope > 0)
    if np.mean((by_phase * by_envelope)[certain] < 0) > 0.03:  # it learnt from poor decisions, and now has better
        by_phase = _by_phase(heard / levels, by_phase > 0)
    soft = _log_odds(np.stack([by_phase, by_envelope]))
    order = np.argsort(-np.abs(soft[:, certain]).sum(axis=1), kind="stable")
    return Bits(places * RATE / (keying.baud * _PER_BIT), soft[order], centre + error * keying.baud)


def _baseband(audio: Samples, keying: Keying) -> tuple[Array, float]:
    """The band round the tones, moved to 0 Hz, with crashes of static cut down to size. And its true centre."""
    bits = 64 * (int(len(audio) * keying.baud / RATE) // 64 + 1)
    spectrum = np.fft.rfft(audio, round(bits * RATE / keying.baud))
    spacing = keying.baud / bits
    middle = round(keying.centre / spacing)
    offsets = np.fft.fftfreq(bits * _PER_BIT, 1 / (bits * _PER_BIT)).round().astype(int)
    edge = abs(keying.shift) / 2 + keying.baud * np.array([0.7, 1.2])
    gain = np.interp(np.abs(offsets) * spacing, edge, (1, 0)) * (middle + offsets > 0)
    signal = np.fft.ifft(spectrum.take(middle + offsets, mode="clip") * gain)
    signal = signal[: int(len(audio) * keying.baud * _PER_BIT / RATE)]
    size = np.abs(signal) + TINY
    return signal * np.minimum(1, 2.2 * smooth(size, 40 * _PER_BIT) / size), middle * spacing


def _tone_filters(signal: Array, tones: Array) -> Array:
    """For each tone, its sum over the bit that starts at each sample."""
    turning = np.cumprod(np.broadcast_to(np.exp(-2j * np.pi / _PER_BIT * tones)[:, None], (2, len(signal))), axis=1)
    totals = np.zeros((2, len(signal) + _PER_BIT), complex)
    np.multiply(signal, turning, out=totals[:, 1 : len(signal) + 1])
    np.cumsum(totals, axis=1, out=totals)
    return np.asarray(totals[:, _PER_BIT:] - totals[:, :-_PER_BIT])


def _sample(filtered: Array, places: Array, tones: Array) -> Array:
    """Each tone's amplitude and phase in the middle of each bit."""
    starts, grid = places - (_PER_BIT - 1) / 2, np.arange(filtered.shape[1])
    values = np.stack([np.interp(starts, grid, row) for row in filtered])
    return np.asarray(values * np.exp(2j * np.pi / _PER_BIT * np.outer(tones, places + 1)))


def _balanced(envelopes: Array, width: int) -> Array:
    """How far the tone of a 1 leads, with each tone measured against its own usual level."""
    scaled = envelopes / np.sqrt(smooth(envelopes**2, width) + TINY)
    return np.asarray(scaled[1] - scaled[0])


def _clock(envelopes: Array, certain: slice) -> Array:
    """The middle of every bit. The tones differ most once a bit, which puts a line in the spectrum at the bit rate."""
    contrast = _balanced(envelopes, 2 * _LEVEL_MEMORY * _PER_BIT) ** 2
    contrast /= smooth(contrast, 16 * _PER_BIT) + 1e-3
    # A break in the phase between bits also makes the tones differ, but at the wrong moment. It makes both weak.
    stronger = envelopes.max(axis=0)
    contrast += 4 * (stronger / (smooth(stronger, 16 * _PER_BIT) + TINY) - 1)
    block = _CLOCK_BLOCK * _PER_BIT
    contrast = np.pad(contrast - 1, (0, -len(contrast) % block)).reshape(-1, block)
    line = (contrast * np.exp(-2j * np.pi * np.arange(block) / _PER_BIT)).sum(axis=1)
    start, stop, _ = certain.indices(contrast.size // _PER_BIT)
    drifts = np.fft.fftfreq(2048)  # cycles a block
    strength = np.abs(np.fft.fft(line[start // _CLOCK_BLOCK : stop // _CLOCK_BLOCK], len(drifts)))
    drift = drifts[np.argmax(strength * (np.abs(drifts) <= CLOCK_ERROR * _CLOCK_BLOCK))]
    blocks = np.arange(-1, len(line) + 1)
    wander = _bell(np.pad(line, 1) * np.exp(-2j * np.pi * drift * blocks), _CLOCK_MEMORY // _CLOCK_BLOCK)
    middles = blocks * block + (block - 1) / 2
    count = middles / _PER_BIT + drift * blocks + np.unwrap(np.angle(wander)) / (2 * np.pi)
    places = np.interp(np.arange(np.ceil(count[0]), count[-1]), count, middles)
    return np.asarray(places[(places > -_PER_BIT / 2) & (places < envelopes.shape[1])] + (_PER_BIT - 1) / 2)


def _mistuning(heard: Array, tones: Array, certain: slice) -> float:
    """In cycles a bit, from how far the phase turns while one tone lasts."""
    ones = _balanced(np.abs(heard), 2 * _LEVEL_MEMORY) > 0
    chosen = (heard * np.stack([~ones, ones]))[:, certain]
    turns = (chosen[:, 1:] * chosen[:, :-1].conj()).sum(axis=1) * np.exp(-2j * np.pi * tones)
    return float(np.angle(turns.sum()) / (2 * np.pi))


def _strength(heard: Array) -> float:
    return float(np.abs(heard).max(axis=0).mean())


def _by_envelope(envelopes: Array) -> tuple[Array, Array]:
    """The lead of a 1, and the level of each tone. The tones can fade apart, so each has its own threshold."""
    ones = _balanced(envelopes, 2 * _LEVEL_MEMORY) > 0
    keyed = np.stack([~ones, ones])
    on, off = (_bell(envelopes * when, _LEVEL_MEMORY) / (_bell(when, _LEVEL_MEMORY) + 1e-6) for when in (keyed, ~keyed))
    on, off = np.abs(on) + TINY, np.abs(off)
    votes = (envelopes - (on + off) / 2) * np.maximum(on - off, 0) / (on * on.mean(axis=0))
    return votes[1] - votes[0], on


def _by_phase(heard: Array, ones: Array) -> Array:
    """The lead of a 1, when a bit and its neighbours are summed in phase for every value that they could have."""
    chosen = heard * np.stack([~ones, ones])
    # turn[a, b, k] is how the phase moves from a bit `a` at k - 1 to a bit `b` at k.
    turn = _bell(np.roll(chosen, 1, axis=1).conj()[:, None] * chosen[None], _PHASE_MEMORY)
    turn = (turn / (np.abs(turn) + TINY)).astype(np.complex64)
    back = np.roll(turn, -1, axis=2).conj().swapaxes(0, 1)
    heard = heard.astype(np.complex64)
    sides = []
    for step, rotation in ((1, turn), (-1, back)):
        side = np.zeros((1, *heard.shape), np.complex64)
        for _ in range(_NEIGHBOURS):
            side = (np.roll(side + heard, step, axis=2)[:, :, None] * rotation).reshape(-1, *heard.shape)
        sides.append(side)
    best = np.abs((sides[0] + heard)[:, None] + sides[1][None]).reshape(-1, *heard.shape).max(axis=0)
    return np.asarray(best[1] - best[0], np.float64)


def _log_odds(leads: Array) -> Array:
    """Scale leads by how well they keep to two levels just there, so that fades and noise bursts count for little."""
    power = np.abs(_bell(leads**2, _QUALITY_MEMORY)) + TINY
    steadiness = _bell(np.abs(leads), _QUALITY_MEMORY) ** 2 / power  # 2 / pi for noise, 1 for a clean signal
    gain = np.interp(steadiness, (0.5, 0.64, 0.72, 0.8, 0.9, 0.95), (0.3, 1.5, 4, 7, 14, 20))
    return np.asarray(_SUREST * np.tanh(gain * leads / np.sqrt(power) / _SUREST))
