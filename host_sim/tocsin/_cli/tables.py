"""Columns of text, and a progress bar."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from tocsin._cli.output import printable, terminal


def print_table(rows: Sequence[Sequence[str]], left: int = 1) -> None:
    """The first `left` columns are words, and the rest numbers."""
    cells = [[printable(cell).replace("\n", "\\n") for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = (f"{cell:{'<' if place < left else '>'}{widths[place]}}" for place, cell in enumerate(row))
        print("  ".join(padded).rstrip())


@contextmanager
def progress(total: int, label: str, shown: bool = True) -> Iterator[Callable[[], object]]:
    """Gives what to call after each step. The bar is drawn only on a terminal."""
    if not (shown and sys.stderr.isatty()):
        yield lambda: None
        return
    from rich.progress import Progress

    with Progress(console=terminal(stderr=True), transient=True, redirect_stdout=False) as bar:
        yield partial(bar.advance, bar.add_task(label, total=total))
