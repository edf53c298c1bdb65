"""Tables of times and frequencies, and the curves in them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from tocsin._errors import InputError
from tocsin._report.spreadsheet import as_csv
from tocsin.locate._dates import format_time
from tocsin.locate._earth import Floats
from tocsin.locate._orbits import Satellite, find_satellite
from tocsin.locate._passes import LONGEST_PASS
from tocsin.locate._table import Table, read_table
from tocsin.locate._uplink import REFERENCE_HZ, Curve

_HEADINGS = {
    "time": ["timestamp", "datetime", "date_time", "t", "time_of_arrival", "toa"],
    "frequency": ["freq", "f", "received_frequency", "foa", "frequency_offset", "offset", "freq_bias"],
    "satellite": ["sat", "sat_id", "satellite_id", "norad", "norad_id"],
    "emitter": ["beacon", "beacon_id", "hex_id"],
    "date": ["day"],
}


def read_curves(
    path: str | Path, satellites: Sequence[Satellite], satellite: str | None = None, dates: str | None = None
) -> dict[str, list[Curve]]:
    """Each emitter's curves, a pass each. `satellite` names the craft for rows that do not."""
    table = read_table(path, _HEADINGS, ("time", "frequency"))
    if not len(table):
        raise InputError(f"{path}: there are no measurements below the headings")
    if "date" in table.cells:
        days = (day.removesuffix(" 00:00:00") for day in table.cells["date"])
        table.cells["time"] = [f"{day} {time}" for day, time in zip(days, table.cells["time"], strict=True)]
    times, hertz = table.require("time", table.times("time", dates, _is_brief)), _hertz(table)
    rows = defaultdict(list)
    for row, (emitter, name) in enumerate(zip(table.text("emitter"), table.text("satellite"), strict=True)):
        rows[emitter, name or satellite].append(row)
    tracks: dict[tuple[str, Satellite], list[int]] = defaultdict(list)
    for (emitter, named), members in rows.items():
        craft = _satellite(named, satellites, f"{path}, row {table.lines[members[0]]}")
        if satellite is None or craft is _satellite(satellite, satellites, "--satellite"):
            tracks[emitter, craft] += members
    if not tracks:
        raise InputError(f"{path}: has no measurements by {satellite}")
    curves = defaultdict(list)
    for (emitter, craft), members in tracks.items():
        ordered = np.array(members)[np.argsort(times[members], kind="stable")]
        for one in np.split(ordered, np.flatnonzero(np.diff(times[ordered]) > LONGEST_PASS) + 1):
            curves[emitter].append(Curve(craft, times[one], hertz[one]))
    return {emitter: sorted(found, key=lambda curve: curve.times[0]) for emitter, found in curves.items()}


def _is_brief(times: Floats) -> bool:
    """Passes either side of midnight are hours apart, not a month."""
    return bool(np.ptp(times) < 20 * 86400)


def _hertz(table: Table) -> Floats:
    values, has_unit = table.hertz("frequency")
    size = float(np.median(table.require("frequency", values)))
    if any(word in table.headings["frequency"].lower() for word in ("offset", "bias")):
        return REFERENCE_HZ + values
    values = values * (1 if has_unit else 1e6 if size < 1e4 else 1e3 if size < 1e7 else 1)
    for row in np.flatnonzero(~((values > 100e6) & (np.abs(values - np.median(values)) < 1e-3 * values)))[:1]:
        cause = "is not a frequency near the others; offsets from 406.025 MHz go under the heading offset"
        raise table.error("frequency", row, f"'{table.cells['frequency'][row][:40]}' {cause}")
    return values


def _satellite(name: str | None, satellites: Sequence[Satellite], place: str) -> Satellite:
    found = find_satellite(satellites, name) if name else satellites[0] if len(satellites) == 1 else None
    if found is None:
        known = ", ".join(each.name for each in satellites[:12])
        cause = (
            f"there are no elements for '{name[:40]}'; give them with --tle"
            if name
            else "say which satellite, with --satellite"
        )
        raise InputError(f"{place}: {cause} (known: {known})")
    return found


def as_rows(curves: Iterable[Curve]) -> Iterator[dict[str, object]]:
    for curve in curves:
        for time, hertz in zip(curve.times.tolist(), curve.frequencies.tolist(), strict=True):
            yield {"time": format_time(time, 3), "frequency_hz": round(hertz, 2), "satellite": curve.satellite.name}


def curves_csv(curves: Iterable[Curve]) -> str:
    return as_csv(("time", "frequency_hz", "satellite"), as_rows(curves))
