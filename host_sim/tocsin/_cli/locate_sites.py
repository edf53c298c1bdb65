"""`tocsin locate sites` and `tocsin locate report`"""

from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from tocsin._cli.locate_options import Dates, GeoJson, Plot, Tle, check_outputs, satellites
from tocsin._cli.output import JsonOption, print_json, printable, warn
from tocsin._cli.tables import print_table
from tocsin._errors import InputError
from tocsin._files import write_file
from tocsin._quantities import format_position, parse_bandwidth, parse_length

if TYPE_CHECKING:
    from tocsin.locate import Estimate, Site

_Files = Annotated[list[str], typer.Argument(metavar="FILE...", help="CSV or xlsx, with the columns of Annex 3.")]
_Method = Annotated[Literal["basic", "iterative", "robust"], typer.Option(help="Whose position and radius to use.")]
_Distance = Annotated[str, typer.Option(metavar="LENGTH", help="How far from its centre a site reaches.")]
_Bandwidth = Annotated[str, typer.Option(metavar="WIDTH", help="How far from its frequency a site reaches.")]

_ROWS_SHOWN = 30


def _grouping(distance: str, bandwidth: str) -> tuple[float, float]:
    return parse_length(distance, "km") / 1000, parse_bandwidth(bandwidth)


def sites(
    files: _Files,
    method: _Method = "robust",
    confidence: Annotated[float, typer.Option(metavar="SHARE", help="How often the robust radius must hold.")] = 0.95,
    distance: _Distance = "50km",
    bandwidth: _Bandwidth = "100kHz",
    passes: Annotated[int, typer.Option(min=1, metavar="N", help="A notice needs at least this many passes.")] = 8,
    radius: Annotated[str, typer.Option(metavar="LENGTH", help="A notice needs a radius below this.")] = "12km",
    dates: Dates = None,
    notices: Annotated[str | None, typer.Option(metavar="FILE", help="Write the notices that are due.")] = None,
    plot: Plot = None,
    geojson: GeoJson = None,
    show_all: Annotated[bool, typer.Option("--all", help=f"Print more than the first {_ROWS_SHOWN} sites.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Group solutions into sites, and give each a position, a search radius and, when due, a notice."""
    from tocsin.locate import Ellipse, _geojson, _plots, find_sites, read_solutions
    from tocsin.locate._sites import is_due, notice

    check_outputs(files, [notices, geojson], plot)
    radius_km, grouping = parse_length(radius, "km") / 1000, _grouping(distance, bandwidth)
    database = read_solutions(*files, dates=dates)
    found = find_sites(database, *grouping, confidence)
    due = {site: notice(site, method) for site in found if is_due(site, method, passes, radius_km)}
    if notices is not None:
        write_file(notices, "\n".join(due.values()))
    if geojson is not None:
        features = []
        for site in found:
            centre = site.estimates[method]
            area = Ellipse(centre.radius_km, centre.radius_km, 0) if centre.radius_km else None
            features += _geojson.features(centre.lat, centre.lon, area, _summary(site, method, site in due))
        write_file(geojson, _geojson.collection(features))
    if plot is not None:
        _plots.plot_sites(plot, database, found, method)
    if as_json:
        for site in found:
            estimates = {
                name: _figures(estimate) | {"used": estimate.used} for name, estimate in site.estimates.items()
            }
            print_json(_summary(site, method, site in due) | estimates | {"notice_text": due.get(site)})
        return
    shown = found if show_all else found[:_ROWS_SHOWN]
    _print_sites(shown, method, set(due))
    more = f" The first {len(shown)} are shown; --all gives the rest." * (len(shown) < len(found))
    print(f"Solutions: {len(database):,}. Sites: {len(found):,}. Notices due: {len(due):,}.{more}")
    for site in shown:
        if site in due and notices is None:
            print("\n" + due[site], end="")


def _figures(estimate: "Estimate") -> dict[str, Any]:
    radius = None if estimate.radius_km is None else round(estimate.radius_km, 3)
    return {"lat": round(estimate.lat, 5), "lon": round(estimate.lon, 5), "radius_km": radius}


def _summary(site: "Site", method: str, due: bool) -> dict[str, Any]:
    from tocsin.locate._dates import format_time

    return {
        "site": site.number,
        **_figures(site.estimates[method]),
        "method": method,
        "solutions": site.solutions,
        "passes": site.passes,
        "resolved": site.resolved,
        "first": format_time(site.first),
        "last": format_time(site.last),
        "frequency_hz": site.frequency_hz and round(site.frequency_hz),
        "notice": due,
    }


def _print_sites(found: list["Site"], method: str, due: set["Site"]) -> None:
    rows = [["Site", "Method", "Position", "State", "Radius", "Passes", "Solutions", "MHz"]]
    for site in found:
        state = "notice due" if site in due else "" if site.resolved else "may be the image"
        counts = [str(site.passes), str(site.solutions), f"{site.frequency_hz / 1e6:.4f}" if site.frequency_hz else ""]
        for name in [method, *(other for other in site.estimates if other != method and site.passes > 1)]:
            estimate, first = site.estimates[name], name == method
            radius = "" if estimate.radius_km is None else f"{estimate.radius_km:.1f} km"
            place = format_position(estimate.lat, estimate.lon)
            rows.append([str(site.number) * first, name, place, state * first, radius, *(n * first for n in counts)])
    print_table(rows, left=4)


def report(
    files: _Files,
    mid: Annotated[int, typer.Option(min=200, max=799, metavar="NNN", help="The reporting country's code.")],
    out: Annotated[
        str | None, typer.Option("--out", "-o", metavar="FILE", help="The workbook.  [default: report-MONTH.xlsx]")
    ] = None,
    month: Annotated[str | None, typer.Option(metavar="YYYY-MM", help="[default: the latest in the data]")] = None,
    tle: Tle = None,
    previous: Annotated[str | None, typer.Option(metavar="FILE", help="The last report, to keep its IDs.")] = None,
    towns: Annotated[str | None, typer.Option(metavar="FILE", help="A table of name, country, lat and lon.")] = None,
    authority: Annotated[str, typer.Option(metavar="NAME", help="Who reports.")] = "",
    min_ratio: Annotated[float, typer.Option(metavar="SHARE", help="The least detection ratio reported.")] = 0.1,
    min_passes: Annotated[int, typer.Option(min=1, metavar="N", help="The fewest passes reported.")] = 10,
    method: _Method = "robust",
    distance: _Distance = "50km",
    bandwidth: _Bandwidth = "100kHz",
    dates: Dates = None,
    as_json: JsonOption = False,
) -> None:
    """Write the monthly interference report to the ITU, as xlsx."""
    from tocsin.locate import read_solutions
    from tocsin.locate._orbits import find_satellite
    from tocsin.locate._report import History, Rule, compile_report, name_towns
    from tocsin.locate._workbook import read_history, write_report

    if not 0 <= min_ratio <= 1:
        raise InputError(f"--min-ratio must be from 0 to 1, not {min_ratio:g}")
    if out is not None and not out.lower().endswith(".xlsx"):
        raise InputError(f"{out}: the report's name must end in .xlsx")
    database, craft = read_solutions(*files, dates=dates), satellites(tle)
    has_orbits = tle is not None or all(find_satellite(craft, name) for name in set(database.satellites.tolist()))
    history = History() if previous is None else read_history(previous)
    rule, grouping = Rule(min_ratio, min_passes), _grouping(distance, bandwidth)
    result = compile_report(database, mid, craft if has_orbits else None, month, rule, history, method, grouping)
    if towns is not None:
        name_towns(result, towns)
    elif any(entry.earlier is None for entry in result.entries):
        result.warnings.append("the ITU needs each site's country and nearest city: give --towns, or fill them in")
    out = out or f"report-{result.month}.xlsx"
    check_outputs([*files, tle, previous, towns], [out])
    write_report(result, out, authority)
    for warning in result.warnings:
        warn(warning)

    rows = [["Site ID", "Position", "Passes", "Detection ratio"]]
    for entry in result.entries:
        ratio = None if entry.ratio is None else round(entry.ratio, 3)
        if as_json:
            counts = {"passes": entry.site.passes, "total": entry.total, "detection_ratio": ratio}
            print_json({"site_id": entry.site_id, **_figures(entry.estimate), **counts, "meets_rule": entry.meets_rule})
        place = format_position(entry.estimate.lat, entry.estimate.lon)
        rows.append([entry.site_id, place, str(entry.site.passes), "" if ratio is None else f"{ratio:.2f}"])
    if not as_json:
        print_table(rows, left=2)
        print(printable(f"Wrote {out}. Reported: {len(result.entries)}. Below the criteria: {result.left_out}."))
