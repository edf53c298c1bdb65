"""NAVTEX vectors, as SITOR-B audio."""

from collections.abc import Iterator
from dataclasses import replace

from tocsin._audio.fsk import SITOR, modulate
from tocsin._vectors.model import DAMAGED, EDGE, VALID, Vector
from tocsin._vectors.sound import Signal, graded
from tocsin_firmware.navtex import sitor

_RATE = 8000
_PHASING_PAIRS = 30
_WARNING = {"id": "EA01", "text": "TEST ONLY\nBUOY ADRIFT 50-27N 003-31W"}
_FIGURES = {"id": "XZ99", "text": "TEST 0123456789 (A/B) 1.5, 2:3 = 4+5?"}


def _slots(message: dict[str, str]) -> bytes:
    encoder = sitor.Encoder()
    return (
        encoder.phasing(_PHASING_PAIRS)
        + encoder.text("\nZCZC {id}\n{text}\nNNNN\n\n".format(**message))
        + encoder.idle()
    )


def _signal(slots: bytes, **changes: float) -> Signal:
    bits = bytes(code >> place & 1 for code in slots for place in range(7))
    return Signal(modulate(bits, replace(SITOR, **changes), _RATE), _RATE, len(bits))


def sounds(trials: int) -> Iterator[Vector]:
    slots = _slots(_WARNING)
    clean = _signal(slots)
    spoilt = bytes(code ^ (at > 2 * _PHASING_PAIRS and at % 8 == 0) for at, code in enumerate(slots))
    yield Vector("navtex", "audio", VALID, "figures", _FIGURES, _signal(_slots(_FIGURES)).wav())
    for grade, name, signal in (
        (VALID, "warning", clean),
        (EDGE, "slow-clock", _signal(slots, baud=SITOR.baud * 0.993)),
        (EDGE, "off-tune", _signal(slots, centre=SITOR.centre + 20)),
        (DAMAGED, "some-first-copies-lost", _signal(spoilt)),
    ):
        yield Vector("navtex", "audio", grade, name, _WARNING, signal.wav())
    yield Vector("navtex", "audio", DAMAGED, "only-noise", None, clean.drowned())
    yield from graded("navtex", "sitor", clean, _WARNING, trials)
