"""The shape of a burst, and the sound that an FM receiver makes of it."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complex = NDArray[np.complex128]

BIT_RATE = 400
CARRIER_SECONDS = 0.16
_EDGE_SECONDS = 150e-6
_QUIET_SECONDS = 0.2
_PEAK = 0.7


def symbols(frame: bytes) -> Floats:
    """+1 for a one and -1 for a zero."""
    return np.unpackbits(np.frombuffer(frame, np.uint8)) * 2.0 - 1


def phase(levels: Floats, times: Floats, bit_rate: float = BIT_RATE) -> Floats:
    """Biphase-L, from -1 to 1, at times counted from the start of the first bit."""
    halves = np.concatenate([[0], np.outer(levels, [1, -1]).ravel(), [0]])
    boundaries = np.arange(len(halves) - 1) / (2 * bit_rate)
    corners = np.add.outer(boundaries, [-_EDGE_SECONDS / 2, _EDGE_SECONDS / 2]).ravel()
    return np.asarray(np.interp(times, corners, np.column_stack([halves[:-1], halves[1:]]).ravel()))


def discriminator_audio(frame: bytes, rate: int, bit_rate: float = BIT_RATE) -> Floats:
    """One burst with silence round it. Each step of phase is a spike."""
    times = np.arange(-_QUIET_SECONDS - CARRIER_SECONDS, 8 * len(frame) / bit_rate + _QUIET_SECONDS, 1 / rate)
    spikes = np.diff(phase(symbols(frame), times, bit_rate))
    return np.asarray(_PEAK * spikes / np.abs(spikes).max())
