"""Vectors as audio, clean or in white noise."""

import io
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import soundfile
from numpy.typing import NDArray

from tocsin._vectors.model import NOISY, Vector

LEVELS_DB = (15, 12, 9, 7, 5, 3, 1)
_MARGIN_SECONDS = 0.3
_PEAK = 0.7


@dataclass(frozen=True)
class Signal:
    samples: NDArray[Any]
    rate: int
    bits: int

    def wav(self, eb_n0_db: float | None = None, seed: str = "") -> bytes:
        """16-bit mono. The noise is white up to half the sample rate, and goes on before and after the signal."""
        samples = np.pad(self.samples.astype(np.float64), int(_MARGIN_SECONDS * self.rate))
        if eb_n0_db is not None:
            variance = float(samples @ samples) / self.bits / 2 / 10 ** (eb_n0_db / 10)
            # RandomState is frozen, so that every version of NumPy writes the same files.
            samples += np.random.RandomState(zlib.crc32(seed.encode())).normal(0, variance**0.5, len(samples))
        content = io.BytesIO()
        soundfile.write(content, _PEAK * samples / np.abs(samples).max(), self.rate, "PCM_16", format="WAV")
        return content.getvalue()

    def drowned(self) -> bytes:
        return self.wav(-60)


def graded(kind: str, name: str, signal: Signal, expected: Mapping[str, Any], trials: int) -> Iterator[Vector]:
    for level in LEVELS_DB:
        for trial in range(1, trials + 1):
            own = f"{name}-{level:02}db-{trial}"
            yield Vector(kind, "audio", NOISY, own, expected, signal.wav(level, own), f"{name} at Eb/N0 {level} dB")
