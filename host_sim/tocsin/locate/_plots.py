"""Pictures of curves, solutions and sites. Close views are in kilometres, so they look the same at any latitude."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from tocsin._errors import InputError, require
from tocsin._files import write_file
from tocsin._geo import Position
from tocsin._quantities import format_position
from tocsin.locate._database import Database
from tocsin.locate._dates import utc
from tocsin.locate._doppler import Ellipse, Fix, Solution
from tocsin.locate._earth import LocalMap, coordinates, distance, unit, vertical
from tocsin.locate._geojson import outline
from tocsin.locate._sites import Site
from tocsin.locate._uplink import REFERENCE_HZ, Curve

_FORMATS = ("png", "svg", "pdf")
_METHOD_COLOURS = {"basic": "tab:blue", "iterative": "tab:orange", "robust": "tab:green"}
_MOST_PASSES, _MOST_CLOSE_VIEWS, _MOST_LABELS = 6, 5, 20


def check_name(path: str | Path) -> str:
    kind = Path(path).suffix[1:].lower()
    if kind not in _FORMATS:
        raise InputError(f"{path}: a plot's name must end in .png, .svg or .pdf")
    return kind


def panels(count: int) -> tuple[Any, list[Any]]:
    rows, columns = -(-count // 3), min(count, 3)
    figure = require("matplotlib.figure", "locate").Figure(figsize=(5 * columns, 4.8 * rows), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def save(figure: Any, path: str | Path) -> None:
    for axes in figure.axes:
        axes.grid(alpha=0.3)
        if axes.get_legend_handles_labels()[0]:
            for text in axes.legend(fontsize="small").get_texts():
                text.set_parse_math(False)  # a satellite's name comes from a file
    picture = io.BytesIO()
    figure.savefig(picture, format=check_name(path))
    write_file(path, picture.getvalue())


def draw_doppler(
    views: Sequence[Any], solved: Sequence[tuple[Curve, Solution]], fix: Fix | None, truth: Position | None = None
) -> None:
    """Three panels: the curves, both sides of each pass, and the likeliest place close up."""
    curves, wide, close = views
    best = fix or solved[0][1].a
    chart = LocalMap(vertical(best.lat, best.lon))
    for index, (curve, solution) in enumerate(solved[:_MOST_PASSES]):
        colour, closest = f"C{index}", solution.a.closest_approach
        label = f"{solution.satellite}, {utc(closest):%d %b %H:%M}" + ", poor" * solution.poor
        curves.plot((curve.times - closest) / 60, (curve.frequencies - REFERENCE_HZ) / 1e3, ".-", c=colour, label=label)
        track = unit(curve.satellite.state(closest + np.linspace(-400, 400, 30))[0])
        wide.plot(*chart.project(track).T, c=colour, lw=1)
        for letter, side in (("A", solution.a), ("B", solution.b)):
            place = vertical(side.lat, side.lon)
            wide.plot(*chart.project(place), "o", c=colour, mfc=colour if letter == "A" else "none")
            wide.annotate(letter, chart.project(place), xytext=(5, 5), textcoords="offset points", color=colour)
            if side is best or (distance(place, chart.centre) < 50 and not solution.poor):
                _draw_area(close, chart, side.lat, side.lon, side.ellipse, colour)
    if fix:
        _draw_area(close, chart, fix.lat, fix.lon, fix.ellipse, "black", "passes combined")
    curves.set(title="Doppler curves", xlabel="Minutes from closest approach", ylabel="kHz from 406.025 MHz")
    _finish_map(wide, chart, "Ground tracks, with A and B")
    _finish_map(close, chart, f"95 % ellipses at {format_position(best.lat, best.lon)}", truth)


def draw_overview(axes: Any, database: Database, sites: Sequence[Site], method: str) -> None:
    places, real = database.places.reshape(-1, 3), np.concatenate([site._points for site in sites])
    middle = float(coordinates(places[real].sum(axis=0))[1])  # so that the date line does not cut the data in two

    def spread(lats: Any, lons: Any) -> tuple[Any, Any]:
        return (lons - middle + 180) % 360 - 180 + middle, lats

    for points, colour, label in ((real ^ 1, "0.6", "images"), (real, "tab:red", "real sides")):
        axes.plot(*spread(*coordinates(places[points])), ".", c=colour, ms=3, label=label, rasterized=True)
    for site in sites[:_MOST_LABELS]:
        if site.resolved:
            place = spread(site.estimates[method].lat, site.estimates[method].lon)
            axes.annotate(str(site.number), place, xytext=(5, 5), textcoords="offset points", weight="bold")
    axes.xaxis.set_major_formatter(lambda lon, _: f"{(lon + 180) % 360 - 180:g}")
    axes.set(title=f"{len(database):,} solutions", xlabel="Longitude", ylabel="Latitude")


def draw_site(axes: Any, database: Database, site: Site, truth: Position | None = None) -> None:
    centre = site.estimates["robust"]
    chart = LocalMap(vertical(centre.lat, centre.lon))
    axes.plot(*chart.project(database.places.reshape(-1, 3)[site._points]).T, ".", c="tab:red", ms=4, rasterized=True)
    for method, estimate in site.estimates.items():
        radius = estimate.radius_km or 0
        area, label = Ellipse(radius, radius, 0), f"{method}, {radius:.1f} km" if radius else method
        _draw_area(axes, chart, estimate.lat, estimate.lon, area, _METHOD_COLOURS[method], label)
    _finish_map(axes, chart, f"Site {site.number}: {format_position(centre.lat, centre.lon)}", truth)


def plot_sites(path: str | Path, database: Database, sites: Sequence[Site], method: str) -> None:
    shown = sites[:_MOST_CLOSE_VIEWS]
    figure, (overview, *views) = panels(1 + len(shown))
    draw_overview(overview, database, sites, method)
    for axes, site in zip(views, shown, strict=True):
        draw_site(axes, database, site)
    save(figure, path)


def _draw_area(
    axes: Any, chart: LocalMap, lat: float, lon: float, area: Ellipse, colour: str, label: str | None = None
) -> None:
    axes.fill(*chart.project(outline(lat, lon, area)).T, fill=False, ec=colour, label=label, zorder=3)
    axes.plot(*chart.project(vertical(lat, lon)), "+", c=colour, zorder=3)


def _finish_map(axes: Any, chart: LocalMap, title: str, truth: Position | None = None) -> None:
    if truth:
        axes.plot(*chart.project(vertical(*truth)), "k*", ms=10, label="truth", zorder=4)
    axes.set(title=title, xlabel="km east", ylabel="km north")
    axes.set_aspect("equal", adjustable="datalim")
