"""Time is milliseconds that wrap at 2**30, as `time.ticks_ms` does on a board, so it never needs a heap integer."""

MASK = 0x3FFFFFFF
HALF = 0x20000000


def add(ticks: int, milliseconds: int) -> int:
    """Valid for up to six days either way."""
    return (ticks + milliseconds) & MASK


def diff(later: int, earlier: int) -> int:
    """Negative when `later` is in fact earlier. Valid for up to six days either way."""
    difference = (later - earlier) & MASK
    return difference if difference < HALF else difference - MASK - 1
