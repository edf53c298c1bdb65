"""What the `tocsin locate` commands have in common."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from tocsin._errors import InputError
from tocsin._files import check_output

if TYPE_CHECKING:
    from tocsin.locate import Satellite

Tle = Annotated[str | None, typer.Option(metavar="FILE", help="Two-line elements.  [default: made-up N1 to N5]")]
Dates = Annotated[Literal["dmy", "mdy"] | None, typer.Option(help="How to read 03/08/2006, if the file does not show.")]
Plot = Annotated[str | None, typer.Option(metavar="FILE", help="Draw it, as PNG, SVG or PDF.")]
GeoJson = Annotated[str | None, typer.Option(metavar="FILE", help="Write positions and areas as GeoJSON.")]


def satellites(tle: str | None) -> tuple["Satellite", ...]:
    from tocsin.locate import nominal_constellation, read_satellites

    return nominal_constellation() if tle is None else read_satellites(tle)


def check_outputs(inputs: Iterable[str | None], outputs: Iterable[str | None], plot: str | None = None) -> None:
    from tocsin.locate._plots import check_name

    taken = {Path(path).resolve() for path in inputs if path}
    if plot is not None:
        check_name(plot)
    for path in (*outputs, plot):
        if path is not None:
            check_output(path, taken)


def period(start: str | None, duration: str) -> tuple[float, float]:
    import time

    from tocsin._system.values import parse_time as parse_duration
    from tocsin.locate._dates import parse_time

    try:
        first = time.time() if start is None else parse_time(start.strip())
    except (ValueError, OverflowError) as error:
        raise InputError(f"--start: '{start}' is not a date and time: {error}") from error
    return first, first + parse_duration(duration) / 1000
