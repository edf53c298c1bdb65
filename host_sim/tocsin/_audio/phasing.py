"""Finds where DSC calls start, by matching the phasing sequence at every moment, centre tone and polarity.

The dot pattern is not used: a VHF call has 20 bits of it at most, and a squelch often eats those.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tocsin._audio.demodulator import TINY, Array, smooth
from tocsin._audio.fsk import DSC_VHF, Keying
from tocsin._audio.resample import RATE
from tocsin._audio.source import Samples
from tocsin_firmware.dsc import wire

PATTERN = np.array([(2 * bit - 1) * bool(symbol) for symbol in wire.PHASING for bit in wire.word(symbol)], np.float32)
_PER_BIT = 4
_HALF = len(PATTERN) // 2 * _PER_BIT
_BLOCK = 16  # samples
_LEVEL_BLOCKS = 3
_SLIP = 3  # samples by which the halves move against each other when the clock is 1 % out
_LOWEST_TONE, _HIGHEST_TONE = 210, 3500
_STEPS_A_SHIFT = 4
_WHOLE_MATCH = 0.40  # noise matches with a standard deviation of 0.085
_LATE_MATCH = 0.66  # for the second half alone, when the start was cut off


@dataclass(eq=False)
class Candidate:
    start: int  # of the first phasing slot, in samples
    centre: float
    inverted: bool
    match: float  # 1 at best
    strength: float  # the match times the level, which tells a signal from its leakage into other channels
    track: int | None = None


def search(audio: Samples, keying: Keying) -> list[Candidate]:
    """Every place where the whole phasing sequence fits inside the audio and seems to be there."""
    tones, apart, filters = _filter_bank(keying)
    hop = round(RATE / keying.baud / _PER_BIT)
    if len(audio) < (2 * _HALF + 2 * _SLIP + 2 * _BLOCK) * hop + len(filters):
        return []
    frames = sliding_window_view(audio, len(filters))[::hop]
    outputs = np.ascontiguousarray(frames[: len(frames) - len(frames) % _BLOCK]) @ filters
    envelopes = np.ascontiguousarray(np.abs(outputs.view(np.complex64)).T)
    low, high = envelopes[:-apart], envelopes[apart:]
    levels = smooth(_coarse(low + high), _LEVEL_BLOCKS).astype(np.float32)
    level = np.repeat(levels + 1e-4 * levels.max() + TINY, _BLOCK, axis=1)
    # Dividing by the level of the moment keeps a crash of static from outweighing the rest.
    contrast = (low - high) / level
    early, late = _match_halves(contrast)
    count = early.shape[1] - _HALF - _SLIP
    shifted = [early[:, slip : slip + count] for slip in (0, _SLIP, 2 * _SLIP)]
    late = late[:, _HALF + _SLIP :]
    sign = np.sign(shifted[1] + late)
    whole = (np.maximum.reduce([each * sign for each in shifted]) + late * sign) / 2
    match = np.maximum(whole, np.abs(late) * np.float32(_WHOLE_MATCH / _LATE_MATCH))
    found = []
    for row, at in zip(*np.divmod(np.flatnonzero(match > _WHOLE_MATCH), count), strict=True):
        if match[row, at] >= match[row, max(at - _PER_BIT, 0) : at + _PER_BIT + 1].max():
            start = (at + _SLIP) * hop + (len(filters) - _PER_BIT * hop) // 2
            strength = match[row, at] ** 2 * level[row, at : at + 2 * _HALF].mean()
            centre = (tones[row] + tones[row + apart]) / 2
            found.append(Candidate(int(start), centre, bool(late[row, at] < 0), float(match[row, at]), float(strength)))
    return found


@cache
def _filter_bank(keying: Keying) -> tuple[list[float], int, Array]:
    """The tones, how many places apart a pair stands, and a matrix that gives each tone's two quadratures."""
    shift, bit = abs(keying.shift), round(RATE / keying.baud)
    if keying == DSC_VHF:  # FM does not move the tones
        tones, apart, window = keying.centre + shift * np.array([-0.5, 0.5]), 1, np.ones(bit)
    else:
        tones, apart = np.arange(_LOWEST_TONE, _HIGHEST_TONE, shift / _STEPS_A_SHIFT), _STEPS_A_SHIFT
        window = np.convolve(np.ones(bit), np.hanning(bit // 2))  # soft edges keep strong neighbours out
    waves = np.exp(-2j * np.pi / RATE * np.outer(np.arange(len(window)), tones)) * (window / window.sum())[:, None]
    return tones.tolist(), apart, waves.astype(np.complex64).view(np.float32)


def _coarse(values: Array) -> Array:
    """The mean of each block. Levels change slowly, and this makes them cheap."""
    return np.asarray(values.reshape(len(values), -1, _BLOCK) @ np.full(_BLOCK, 1 / _BLOCK, np.float32))


def _match_halves(contrast: Array) -> list[Array]:
    """The correlation coefficient of each half of the pattern with what starts at each sample."""
    size = 256 * -(-contrast.shape[1] // 256)
    spectrum = np.fft.rfft(contrast, size)
    blocks = _HALF // _BLOCK
    mean, square = (smooth(_coarse(each), blocks)[:, blocks // 2 : -blocks // 2] for each in (contrast, contrast**2))
    spread = np.sqrt(np.maximum(square - mean**2, 0.003) * _HALF / _PER_BIT).astype(np.float32).repeat(_BLOCK, axis=1)
    matches = []
    for half in np.split(PATTERN, 2):
        comb = np.zeros(_HALF, np.float32)
        comb[::_PER_BIT] = (half - half[half != 0].mean()) * (half != 0)
        comb /= np.linalg.norm(comb)
        matches.append(np.fft.irfft(spectrum * np.fft.rfft(comb, size).conj(), size)[:, : spread.shape[1]] / spread)
    return matches
