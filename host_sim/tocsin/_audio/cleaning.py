"""Takes out what is plainly not the signal: crashes of static and steady whistles. Audio is frames by channels."""

import numpy as np

from tocsin._audio.demodulator import TINY, smooth
from tocsin._audio.resample import RATE
from tocsin._audio.source import Samples

_CRASH = 6  # times the level round it, which noise alone hardly reaches
_LEVEL_BLOCK = RATE // 200
_LEVEL_BLOCKS = 15
_WHISTLE_SPACING = 10  # Hz
_FEWEST_FRAMES = 6


def without_crashes(audio: Samples) -> Samples:
    """The louder a crash, the less is left of it. The level is a mean of roots, which a crash hardly moves."""
    size = np.abs(audio.T)
    blocks = np.sqrt(np.pad(size, ((0, 0), (0, -len(audio) % _LEVEL_BLOCK)))).reshape(len(size), -1, _LEVEL_BLOCK)
    level = smooth(blocks.mean(axis=2), _LEVEL_BLOCKS) ** 2
    peaks = blocks.max(axis=2) ** 2
    gain = np.minimum(_CRASH * level / (peaks + TINY), 1) ** 2
    return np.asarray(audio * gain.astype(np.float32).repeat(_LEVEL_BLOCK, axis=1)[:, : len(audio)].T)


def without_whistles(audio: Samples) -> Samples:
    """Notches out the strongest. For wide signals only: a slow one looks like a whistle itself."""
    frame = RATE // _WHISTLE_SPACING
    count = len(audio) // frame
    if count < _FEWEST_FRAMES:
        return audio
    cleaned = audio.copy()
    for channel in cleaned.T:
        frames = channel[: count * frame].reshape(count, frame) * np.hanning(frame).astype(np.float32)
        steady = np.sort(np.abs(np.fft.rfft(frames)), axis=0)[count // 5].astype(float) ** 2
        whistle = np.abs(np.arange(len(steady)) - steady.argmax()) <= 2
        if steady[whistle].sum() > 0.6 * steady.sum():  # a keyed tone has less than half the power
            spectrum = np.fft.rfft(channel)
            spectrum *= np.interp(np.fft.rfftfreq(len(channel), 1 / frame), np.arange(len(steady)), ~whistle)
            channel[:] = np.fft.irfft(spectrum, len(channel))
    return cleaned
