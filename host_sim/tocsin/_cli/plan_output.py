"""How `tocsin plan` shows working, tables and progress."""

import math
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from tocsin._cli.output import printable, warn

if TYPE_CHECKING:
    from tocsin.plan import Step

_QUIET_SECONDS = 2
_IN_ASCII = str.maketrans(
    {"−": "-", "×": "x", "√": "sqrt", "²": "^2", "µ": "u", "π": "pi", "λ": "lambda", "Σ": "sum of", "§": "s.", "°": "d"}
)


def say(line: str) -> None:
    """Print a line, spelling its symbols out where the output cannot carry them, as in a pipe on Windows."""
    line = printable(line)
    try:
        line.encode(sys.stdout.encoding or "utf-8")
    except UnicodeEncodeError:
        line = line.translate(_IN_ASCII)
    print(line)


def _quantity(value: float | str, unit: str) -> str:
    if isinstance(value, str):
        return value
    if unit == "W" and 0 < value < 0.1:
        value, unit = (value * 1e3, "mW") if value >= 1e-4 else (value * 1e6, "µW")
    if unit.startswith("dB") or unit == "NM":
        digits = f"{value:.1f}"
    elif unit == "MHz":
        digits = f"{value:.3f}"
    else:
        places = max(0, 3 - math.floor(math.log10(abs(value)))) if value else 0
        digits = f"{round(value, places):,.10g}"
    return f"{digits} {unit}".rstrip()


def print_working(steps: Sequence["Step"]) -> None:
    rows = [(step.name, _quantity(step.value, step.unit), step.basis) for step in steps]
    names = max(len(name) for name, _, _ in rows)
    values = max((len(value) for _, value, basis in rows if basis), default=0)
    for name, value, basis in rows:
        say(f"{name:{names}}  {value:{values}}  {basis}".rstrip())


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]], words: Sequence[int] = ()) -> None:
    """Columns are set to the right, except those numbered in `words`."""
    lines = [headings, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    print()
    for line in lines:
        cells = (f"{cell:{'<' if place in words else '>'}{widths[place]}}" for place, cell in enumerate(line))
        say("  ".join(cells).rstrip())


def progress(doing: str) -> Callable[[int, int], None]:
    """Says on standard error how far a job is, once it has turned out to be slow."""
    last = time.monotonic()

    def report(done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last >= _QUIET_SECONDS:
            last = time.monotonic()
            warn(f"{doing}: {done / total:.0%}")

    return report
