"""Planning's own quantities, as people type them."""

import re

from tocsin._errors import InputError
from tocsin._quantities import parse_bandwidth, parse_quantity

_BITS = {
    f"{prefix}{unit}": size
    for prefix, size in (("", 1), ("k", 1e3), ("M", 1e6), ("G", 1e9))
    for unit in ("bit/s", "bps", "b/s")
}


def parse_bit_rate(text: str | float) -> float:
    if re.search("B/s|Bps", str(text)):
        raise InputError(f"'{text}' is ambiguous: bits or bytes? Write a bit rate like 9.6kbit/s")
    return parse_quantity(text, "bit rate", "9.6kbit/s or 2Mbit/s", _BITS)


def parse_decibels(text: str) -> float:
    return parse_quantity(text, "level", "65 or 65dB", {"dB": 1}, "dB")


def parse_share(text: str) -> float:
    """From `75%` or `0.75`."""
    share = parse_quantity(text, "share", "75% or 0.75", {"%": 0.01, "of 1": 1}, "of 1")
    if share > 1 and "%" not in text:
        raise InputError(f"'{text}' is ambiguous: write {text}% or a share from 0 to 1")
    return share


def parse_availability(text: str) -> int:
    percent = parse_quantity(text, "percentage", "90% or 95%", {"%": 1}, "%")
    if percent not in (90, 95, 0.9, 0.95):
        raise InputError(f"M.1467 has a method for 90 % and for 95 %, not for '{text}'")
    return round(percent if percent > 1 else 100 * percent)


def parse_environment(text: str) -> str | float:
    """A name, or a level such as `-142dBW`."""
    if text.strip()[:1].isalpha():
        return text
    return parse_quantity(text, "noise level", "-142dBW", {"dBW": 1, "dBW/Hz": 1}, "dBW")


def parse_offset(text: str) -> float:
    """Hertz above a frequency or, with a minus sign, below it."""
    size = text.strip().lstrip("-−–")
    return parse_bandwidth(size) * (1 if size == text.strip() else -1)
