"""`tocsin locate`: passes, Doppler solutions and the demonstration."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tocsin._cli import locate_sites
from tocsin._cli.locate_options import Dates, GeoJson, Plot, Tle, check_outputs, period, satellites
from tocsin._cli.output import JsonOption, print_json, printable, warn
from tocsin._cli.tables import print_table
from tocsin._errors import InputError
from tocsin._files import write_file
from tocsin._quantities import format_position, parse_frequency, parse_position

if TYPE_CHECKING:
    from tocsin.locate import Ellipse, Fix, Side, Solution

app = typer.Typer(
    help="Find 406 MHz beacons and interferers by satellite.", no_args_is_help=True, rich_markup_mode=None
)

_Position = Annotated[str, typer.Option(metavar="LAT,LON", help="Where on the ground.")]
_Start = Annotated[str | None, typer.Option(metavar="UTC", help="Such as 2024-07-16T12:00.  [default: now]")]
_Duration = Annotated[str, typer.Option(metavar="TIME", help="Such as 90min or 2d.")]
_Seed = Annotated[int, typer.Option(min=0, max=(1 << 63) - 1, metavar="N", help="For the noise.")]
_Interferer = Annotated[bool, typer.Option("--interferer", help="An unsteady plain carrier, not a beacon.")]


@app.command()
def demo(
    out: Annotated[str, typer.Option(metavar="FOLDER", help="Where the files go.")] = "locate-demo",
    seed: _Seed = 1,
    as_json: JsonOption = False,
) -> None:
    """Run the whole chain on made-up data, and draw it."""
    from tocsin.locate._demo import run

    try:
        Path(out).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{out}: cannot make the folder: {error.strerror}") from error
    for step, sentence, figures in run(Path(out), seed):
        print_json({"step": step} | figures) if as_json else print(printable(sentence), flush=True)


@app.command()
def doppler(
    file: Annotated[str, typer.Argument(metavar="FILE", help="CSV or xlsx, with time, frequency and satellite.")],
    tle: Tle = None,
    satellite: Annotated[str | None, typer.Option(metavar="NAME", help="The satellite, by name or number.")] = None,
    interferer: _Interferer = False,
    dates: Dates = None,
    solutions: Annotated[str | None, typer.Option(metavar="FILE", help="Write CSV for 'locate sites'.")] = None,
    plot: Plot = None,
    geojson: GeoJson = None,
    as_json: JsonOption = False,
) -> None:
    """From times and frequencies to the A and B positions of each pass, and the one that they agree on."""
    from tocsin.locate import _geojson, _plots, _uplink, resolve, solve
    from tocsin.locate._database import annex3_csv
    from tocsin.locate._dates import format_time
    from tocsin.locate._measurements import read_curves

    check_outputs([file, tle], [solutions, geojson], plot)
    results, features, faults = [], [], []
    for emitter, curves in read_curves(file, satellites(tle), satellite, dates).items():
        solved = []
        for curve in curves:
            try:
                solved.append((curve, solve(curve, _uplink.INTERFERER if interferer else _uplink.BEACON)))
            except InputError as error:
                faults.append(f"{file}: {curve.satellite.name} at {format_time(curve.times[0])}: {error}")
        if not solved:
            continue
        fix = resolve([solution for _, solution in solved])
        results.append((solved, fix))
        _show(emitter, [solution for _, solution in solved], fix, as_json)
        for _, solution in solved:
            for letter, side in (("A", solution.a), ("B", solution.b)):
                properties = {"emitter": emitter or None, "satellite": solution.satellite, "side": letter}
                features += _geojson.features(side.lat, side.lon, side.ellipse, properties | _side(side))
        if fix:
            features += _geojson.features(fix.lat, fix.lon, fix.ellipse, {"emitter": emitter or None, "side": "fix"})
    if not results:
        raise InputError(faults[0])
    for fault in faults:
        warn(fault)
    if solutions is not None:
        write_file(solutions, annex3_csv(solution for solved, _ in results for _, solution in solved))
    if geojson is not None:
        write_file(geojson, _geojson.collection(features))
    if plot is not None:
        figure, views = _plots.panels(3 * len(results[:4]))
        for row, (solved, fix) in enumerate(results[:4]):
            _plots.draw_doppler(views[3 * row : 3 * row + 3], solved, fix)
        _plots.save(figure, plot)


def _rounded(fields: dict[str, Any]) -> dict[str, Any]:
    return {key: round(value, 5) if isinstance(value, float) else value for key, value in fields.items()}


def _side(side: "Side") -> dict[str, Any]:
    from tocsin.locate._dates import format_time

    exact = {"closest_approach": format_time(side.closest_approach, 1), "ellipse": _rounded(asdict(side.ellipse))}
    return _rounded(asdict(side)) | exact


def _area(ellipse: "Ellipse") -> str:
    return f"{ellipse.semi_major_km:.1f} x {ellipse.semi_minor_km:.1f} km at {ellipse.bearing:03.0f}°"


def _show(emitter: str, solutions: list["Solution"], fix: "Fix | None", as_json: bool) -> None:
    from tocsin.locate._dates import format_time

    if as_json:
        for index, solution in enumerate(solutions):
            real = fix.sides[index] if fix and fix.sides[index] != "-" else None
            sides = {"a": _side(solution.a), "b": _side(solution.b), "poor": solution.poor, "real": real}
            print_json({"kind": "solution", "emitter": emitter or None} | _rounded(asdict(solution)) | sides)
        if fix:
            area = {"ellipse": _rounded(asdict(fix.ellipse))}
            print_json({"kind": "fix", "emitter": emitter or None} | _rounded(asdict(fix)) | area)
        return
    rows = [["Satellite", "Side", "Position", "Closest approach", "Quality", "CTA", "Bias", "Chance", "95 % ellipse"]]
    for solution in solutions:
        quality = "poor: " + ", ".join(solution.flags) if solution.poor else "good"
        for letter, side, name, note in (("A", solution.a, solution.satellite, quality), ("B", solution.b, "", "")):
            words = [name, letter, format_position(side.lat, side.lon), format_time(side.closest_approach), note]
            figures = [f"{side.cross_track_angle:.1f}°", f"{side.frequency_bias_hz:.0f} Hz", f"{side.probability:.1%}"]
            rows.append([*words, *figures, _area(side.ellipse)])
    if emitter:
        print(printable(f"{emitter}:"))
    print_table(rows, left=5)
    if fix:
        place = f"{format_position(fix.lat, fix.lon)} ({fix.lat:.4f}, {fix.lon:.4f})"
        print(f"Resolved: {place}, within {_area(fix.ellipse)}. Real sides: {' '.join(fix.sides)}")
    else:
        print("Not resolved: it takes another pass that agrees with one side only.")


@app.command()
def passes(
    position: _Position, tle: Tle = None, start: _Start = None, duration: _Duration = "1d", as_json: JsonOption = False
) -> None:
    """List when satellites are 5 degrees or more above a place."""
    from tocsin.locate import find_passes
    from tocsin.locate._dates import format_time

    found = find_passes(satellites(tle), *parse_position(position), *period(start, duration))
    rows = [(each.satellite.name, format_time(each.rise), format_time(each.set), round(each.peak, 1)) for each in found]
    if as_json:
        for row in rows:
            print_json(dict(zip(("satellite", "rise", "set", "peak"), row, strict=True)))
    else:
        print_table([("Satellite", "Rise", "Set", "Peak"), *((*row[:3], f"{row[3]:.0f}°") for row in rows)], left=3)


@app.command()
def simulate(
    position: _Position,
    frequency: Annotated[str, typer.Option(metavar="FREQUENCY", help="What the emitter sends.")] = "406.037MHz",
    interferer: _Interferer = False,
    jammer: Annotated[
        list[str] | None, typer.Option(metavar="LAT,LON", help="A carrier as strong, on the same frequency.")
    ] = None,
    tle: Tle = None,
    start: _Start = None,
    duration: _Duration = "6h",
    seed: _Seed = 1,
    as_json: JsonOption = False,
) -> None:
    """Print what the satellites would measure of an emitter, as CSV for 'locate doppler'."""
    import numpy as np

    from tocsin.locate._measurements import as_rows, curves_csv
    from tocsin.locate._uplink import Emitter, observe

    hertz = parse_frequency(frequency)
    jammers = [Emitter(*parse_position(place), hertz) for place in jammer or ()]
    emitter, random = Emitter(*parse_position(position), hertz), np.random.default_rng(seed)
    curves = observe(satellites(tle), emitter, *period(start, duration), random, interferer, jammers)
    if not curves:
        warn("no satellite hears it in that time")
    if as_json:
        for row in as_rows(curves):
            print_json(row)
    else:
        sys.stdout.write(curves_csv(curves))


app.command()(locate_sites.sites)
app.command()(locate_sites.report)
