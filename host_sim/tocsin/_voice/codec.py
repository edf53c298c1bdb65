"""Codec 2 at 1,300 bit/s: seven octets for each 40 ms, and nine of those in a traffic frame."""

import io
import wave
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from tocsin._audio.source import open_recording
from tocsin._errors import InputError, require

RATE = 8000
PAYLOAD_MS = 360
MAX_SECONDS = 3600

_OCTETS, _SAMPLES, _IN_PAYLOAD = 7, 320, 9
_LONGEST_GAP = 10  # payloads; a longer pause between transmissions is cut to this


def _codec() -> Any:
    return require("pycodec2", "voice").Codec2(1300)


def to_payloads(path: str | Path) -> list[bytes]:
    codec, parts, length = _codec(), [], 0
    with open_recording(path) as recording:
        for block in recording.mono():
            parts.append(block)
            length += len(block)
            if length > MAX_SECONDS * recording.rate:
                raise InputError(f"{path}: the limit for speech is {MAX_SECONDS // 60} minutes")
        rate = recording.rate
    if not length:
        raise InputError(f"{path}: there is no sound in it")
    count = max(1, round(length * RATE / rate))
    audio = np.fft.irfft(np.fft.rfft(np.concatenate(parts))[: count // 2 + 1], count)
    audio *= 16_000 / max(float(np.abs(audio).max()), 1e-9)
    samples = np.pad(audio, (0, -count % _SAMPLES)).astype(np.int16).reshape(-1, _SAMPLES)
    frames = [bytes(codec.encode(row)) for row in samples]
    return [b"".join(frames[start : start + _IN_PAYLOAD]) for start in range(0, len(frames), _IN_PAYLOAD)]


def to_wav(payloads: Iterable[bytes | None]) -> bytes:
    """None stands for a lost payload, and is heard as silence."""
    codec, output = _codec(), io.BytesIO()
    with wave.open(output, "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        for payload in payloads:
            if payload is None:
                file.writeframes(bytes(2 * _SAMPLES * _IN_PAYLOAD))
                continue
            for start in range(0, len(payload) - _OCTETS + 1, _OCTETS):
                file.writeframes(codec.decode(payload[start : start + _OCTETS]).astype("<i2").tobytes())
    return output.getvalue()


def heard_wav(events: Iterable[Mapping[str, Any]]) -> bytes:
    """What one listener heard, from events with `data`, `sequence` and `source`. Gaps in a sequence are losses."""
    payloads: list[bytes | None] = []
    before = None
    for event in events:
        if before:
            lost = (event["sequence"] - before["sequence"] - 1) & 0xFFFF if event["source"] == before["source"] else 1
            payloads += [None] * min(lost, _LONGEST_GAP)
        payloads.append(bytes.fromhex(event["data"]))
        before = event
    return to_wav(payloads)
