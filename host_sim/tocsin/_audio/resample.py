"""Brings audio of any sample rate to the one that the receivers work at, and keeps only the speech band."""

from collections.abc import Iterator

import numpy as np

from tocsin._audio.source import Recording, Samples

RATE = 9600
_UNITS_A_SECOND = 5  # at this length a unit is a whole number of samples at every usual rate
_UNITS = 16  # in one transform, of which one overlaps the next
_PASSBAND = ((60, 200, 3700, 4200), (0, 1, 1, 0))


def true_rate(recording: Recording) -> float:
    """The rate that `steps` really gives. It differs from RATE, by 0.07 % at most, only for an odd input rate."""
    return RATE / _UNITS_A_SECOND * recording.rate / round(recording.rate / _UNITS_A_SECOND)


def steps(recording: Recording) -> Iterator[tuple[Samples, bool]]:
    """Blocks of three seconds, as frames by channels, each with False.

    When the source ends or goes quiet, what is left over comes with True. If the source resumes, it comes again.
    """
    unit = round(recording.rate / _UNITS_A_SECOND)
    held: list[Samples] = []
    count = 0
    for block in recording.blocks:
        if not held:
            held, count = [np.zeros((unit // 2, block.shape[1]), np.float32)], unit // 2
        held.append(block)
        count += len(block)
        if count >= _UNITS * unit or not len(block):
            audio = np.concatenate(held)
            while len(audio) >= _UNITS * unit:
                yield _convert(audio[: _UNITS * unit], unit)[: (_UNITS - 1) * RATE // _UNITS_A_SECOND], False
                audio = audio[(_UNITS - 1) * unit :]
            held, count = [audio], len(audio)
            if not len(block):
                yield _convert(audio, unit), True
    if held:
        yield _convert(np.concatenate(held), unit), True


def _convert(audio: Samples, unit: int) -> Samples:
    """All but the first half unit, which is there to let the filter settle."""
    units, out_unit = -(-len(audio) // unit), RATE // _UNITS_A_SECOND
    spectrum = np.fft.rfft(audio - audio.mean(axis=0), units * unit, axis=0)[: units * out_unit // 2]
    gain = np.interp(np.arange(len(spectrum)) * _UNITS_A_SECOND / units, *_PASSBAND) * out_unit / unit
    converted = np.fft.irfft(spectrum * gain.astype(np.float32)[:, None], units * out_unit, axis=0)
    return np.asarray(converted[out_unit // 2 : len(audio) * out_unit // unit], np.float32)
