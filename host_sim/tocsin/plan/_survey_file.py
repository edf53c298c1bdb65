"""Reading a table of measured field strengths, as a spreadsheet saves it."""

import csv
import math
import re
import unicodedata
from pathlib import Path

from tocsin._errors import InputError
from tocsin._files import read_text
from tocsin._geo import Position, bearing, distance_km
from tocsin._quantities import parse_latitude, parse_length, parse_longitude, parse_position, parse_quantity
from tocsin.plan._checks import within
from tocsin.plan._groundwave import NEAREST_KM
from tocsin.plan._survey import Measurement

_MAX_BYTES = 1 << 20
_COLUMNS = {
    "field": "fieldstrength|field",
    "distance": "distance|range",
    "bearing": "bearing|azimuth",
    "position": "position",
    "lat": "latitude|lat",
    "lon": "longitude|long|lon",
}
_UNITS = "|km|m|nm|nmi|mi|ft|dbuvm?|[mu]?vm|deg|degrees|true"
_MICROVOLTS = {"uV/m": 1, "mV/m": 1e3, "V/m": 1e6}
_FIELD_UNITS = {"dbuvm": "dBuV/m", "dbuv": "dBuV/m", "uvm": "uV/m", "mvm": "mV/m", "vm": "V/m"}

_Header = dict[str, tuple[int, str]]  # each column's place, and the unit in its heading


def read_measurements(path: str | Path, site: Position | None = None) -> tuple[Measurement, ...]:
    """A CSV file with a `field` column and either `distance` or, given the site, `position` or `lat` and `lon`.

    Units stand in the heading, as in `field (mV/m)`, or in each cell.
    """
    lines = read_text(path, _MAX_BYTES).split("\n")
    start, delimiter, header, width = _find_header(path, lines)
    if "distance" not in header and site is None:
        raise InputError(f"{path}: it gives positions, so the site of the transmitter is needed too")
    rows = csv.reader(lines[start:], delimiter=delimiter, skipinitialspace=True)
    measurements = []
    try:
        for cells in rows:
            if not "".join(cells).strip() or cells[0].startswith("#") or _header(cells) == header:
                continue
            if "".join(cells[width:]).strip():
                raise InputError("it has more cells than the headings; put a value with a comma in quotation marks")
            measurements.append(_measurement([*cells, *[""] * width], header, site))
    except (InputError, csv.Error) as error:
        raise InputError(f"{path}, line {start + rows.line_num}: {error}") from None
    if not measurements:
        raise InputError(f"{path}: there are no measurements below the headings")
    return tuple(measurements)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("μ", "u").strip()


def _header(cells: list[str]) -> _Header:
    header: _Header = {}
    for place, cell in enumerate(cells):
        letters = re.sub("[^a-z]", "", _plain(cell.lower()))
        for name, spellings in _COLUMNS.items():
            if match := re.fullmatch(f"(?:{spellings})({_UNITS})", letters):
                if name in header:
                    return {}
                header[name] = place, match[1]
    return header


def _find_header(path: str | Path, lines: list[str]) -> tuple[int, str, _Header, int]:
    for number, line in enumerate(lines[:50], start=1):
        for delimiter in ",;\t|":
            cells = next(csv.reader([line[:2000]], delimiter=delimiter, skipinitialspace=True), [])
            header = _header(cells)
            if "field" in header and ({"distance", "position"} & set(header) or {"lat", "lon"} <= set(header)):
                return number, delimiter, header, len(cells)
    raise InputError(f"{path}: no row of headings; it needs one each of, for example, distance (km) and field (mV/m)")


def _measurement(cells: list[str], header: _Header, site: Position | None) -> Measurement:
    row = {name: _plain(cells[place]) for name, (place, _) in header.items()}
    for name in ("field", *(["distance"] if site is None else [])):
        if not row[name]:
            raise InputError(f"the {name} is missing")
    course = None
    if row.get("distance") or site is None or not {"position", "lat"} & set(row):
        km = parse_length(row["distance"], header["distance"][1] or None) / 1000
    else:
        if "position" in row:
            place = parse_position(row["position"])
        else:
            place = parse_latitude(row["lat"]), parse_longitude(row.get("lon", ""))
        km, course = distance_km(site, place), bearing(site, place)
    if row.get("bearing"):
        course = parse_quantity(row["bearing"].rstrip("°Tt "), "bearing", "135", {"deg": 1}, "deg")
        within("bearing", course, 0, 360, "degrees")
    within("distance", km, NEAREST_KM, 4000, "km")
    return Measurement(km, _field(row["field"], _FIELD_UNITS.get(header["field"][1])), course)


def _field(text: str, unit: str | None) -> float:
    """dBµV/m."""
    about = "field strength", "210mV/m or 106dBuV/m"
    if "db" in text.lower() or (unit == "dBuV/m" and "v/m" not in text.lower()):
        level = parse_quantity(text, *about, {"dBuV/m": 1}, "dBuV/m")
    else:
        microvolts = parse_quantity(text, *about, _MICROVOLTS, unit)
        within("field", microvolts, 0.01, 1e8, "µV/m")
        level = 20 * math.log10(microvolts)
    within("field", level, -40, 160, "dBµV/m")
    return level
