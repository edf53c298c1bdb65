"""A DSC call as it is keyed: dots, phasing, and every symbol twice as a ten-bit word (M.493, Annex 1).

Even slots hold first copies (DX) and odd slots the repeats (RX). A bit of 1 is the lower tone.
"""

from tocsin_firmware.dsc.calls import length
from tocsin_firmware.dsc.fields import NO_INFORMATION
from tocsin_firmware.dsc.timing import CLOSING_SLOTS, PHASING_SLOTS, dot_bits

WORD_BITS = 10
REPEAT_AFTER = 5  # slots
# The two zeros stand for the format, whose first copies come before the phasing has ended.
PHASING = bytes((125, 111, 125, 110, 125, 109, 125, 108, 125, 107, 125, 106, 0, 105, 0, 104))


def word(symbol: int) -> bytes:
    """Seven bits, least significant first, then how many of them are 0, most significant first."""
    data = [symbol >> place & 1 for place in range(7)]
    zeros = 7 - sum(data)
    return bytes(data + [zeros >> 2, zeros >> 1 & 1, zeros & 1])


def slots(symbols: bytes) -> bytes:
    """The symbols of a call and of any expansion in the order they are sent, phasing included."""
    size = length(symbols)
    sent = PHASING[:PHASING_SLOTS] + _twice(symbols[:size], PHASING[PHASING_SLOTS + 1], PHASING[PHASING_SLOTS + 3])
    return sent + _twice(symbols[size:], NO_INFORMATION, NO_INFORMATION) if symbols[size:] else sent


def bits(symbols: bytes, band: str) -> bytes:
    """The whole transmission, a bit to a byte."""
    return b"\0\1" * (dot_bits(symbols, band) // 2) + b"".join(word(symbol) for symbol in slots(symbols))


def span(count: int) -> int:
    """The slots that a sequence of so many symbols takes."""
    return 2 * count + CLOSING_SLOTS


def _twice(sequence: bytes, first_filler: int, second_filler: int) -> bytes:
    first = sequence + sequence[-2:-1] * 2
    repeats = bytes((first_filler, second_filler)) + sequence
    return b"".join(bytes(pair) for pair in zip(first, repeats))
