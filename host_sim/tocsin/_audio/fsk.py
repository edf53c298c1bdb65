"""Frequency-shift keying: the tones of each service, and the modulator."""

import io
import wave
from dataclasses import dataclass

import numpy as np

from tocsin._audio.source import HIGHEST_RATE, Samples
from tocsin._errors import InputError

_LEVEL = 0.5
_RAMP_SECONDS = 0.002
_HELD_BITS = 12
_SILENCE_SECONDS = 0.2


@dataclass(frozen=True)
class Keying:
    """A bit of 1 is `shift` / 2 above the centre, so a negative shift makes it the lower tone."""

    baud: float
    shift: float
    centre: float = 1700


DSC_VHF = Keying(1200, -800)
DSC_HF = Keying(100, -170)
SITOR = Keying(100, 170)


def modulate(bits: bytes, keying: Keying, rate: int) -> Samples:
    """Tones of continuous phase and amplitude 1. Bit edges fall between samples where they must."""
    tones = keying.centre + keying.shift * (np.frombuffer(bits, np.uint8) - 0.5)
    cycles = np.concatenate([[0], np.cumsum(tones)]) / keying.baud
    places = np.arange(int(len(bits) * rate / keying.baud)) * (keying.baud / rate)
    return np.asarray(np.sin(2 * np.pi * np.interp(places, np.arange(len(cycles)), cycles)), np.float32)


def wav(bits: bytes, keying: Keying, rate: int) -> bytes:
    """A 16-bit mono WAV file of a transmission, and a moment of silence.

    None goes in front: after silence, minimodem settles off the bit edges and misreads one VHF call in eight.
    """
    reach = abs(keying.shift) / 2 + keying.baud / 2
    if not 100 + reach <= keying.centre <= 3500 - reach:
        raise InputError(f"the centre tone must be {100 + reach:.0f} to {3500 - reach:.0f} Hz")
    lowest = max(round(2.2 * (keying.centre + reach)), 4000)
    if not lowest <= rate <= HIGHEST_RATE:
        raise InputError(f"these tones need a sample rate of {lowest} to {HIGHEST_RATE}, not {rate}")
    # The last tone is held, for demodulators that give whole frames only, and fades so that it does not click.
    samples = modulate(bits + bits[-1:] * _HELD_BITS, keying, rate)
    fade = int(_RAMP_SECONDS * rate)
    samples[-fade:] *= np.linspace(1, 0, fade, dtype=np.float32)
    samples = np.pad(samples, (0, int(_SILENCE_SECONDS * rate)))
    content = io.BytesIO()
    with wave.open(content, "wb") as file:
        file.setparams((1, 2, rate, len(samples), "NONE", ""))
        file.writeframes(np.rint(samples * (_LEVEL * 32767)).astype(np.int16).tobytes())
    return content.getvalue()
