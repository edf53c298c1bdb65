"""Tables as spreadsheets save them: CSV in any dialect and encoding, or xlsx, with anything above the headings."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from tocsin._errors import InputError, require
from tocsin._files import decode_text, read_bytes
from tocsin._quantities import parse_latitude, parse_longitude
from tocsin.locate._dates import ORDERS, parse_time
from tocsin.locate._earth import Floats

Row = tuple[int, Sequence[str]]
Headings = Mapping[str, Sequence[str]]  # each column's usual heading, and others that mean the same

_TITLE_ROWS = 100
_LARGEST_WORKBOOK = 1 << 30  # unpacked
_BLANKS = {"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"}
_UNITS = re.compile(r"[(\[].*?[)\]]|(?<![a-z])(?:[km]?hz|utc|deg(?:rees)?)\W*$")
_REMARK = re.compile(r"\s*(#(?!\d|N/A|[A-Z/0]+[!?])|(grand |sub)?total\b|sum\b|average\b)", re.IGNORECASE)
_HERTZ = re.compile(r"(?<![a-z])([km]?)hz")
_UNORDERED = re.compile(r"(?<![\d/-])\d\d?[/-]\d\d?[/-]\d")
_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e6}
_SPACES = re.compile(r"(?<=\d)[\s'’_](?=\d{3})|\s*[%°]$")


@dataclass
class Table:
    source: str
    headings: dict[str, str]  # as the file spells them
    lines: list[int]
    cells: dict[str, list[str]]

    def __len__(self) -> int:
        return len(self.lines)

    def error(self, column: str, row: int, cause: object) -> InputError:
        return InputError(f"{self.source}, row {self.lines[row]}, {self.headings[column][:40]}: {cause}")

    def text(self, column: str) -> list[str]:
        return self.cells.get(column) or [""] * len(self)

    def hertz(self, column: str) -> tuple[Floats, bool]:
        """A column of frequencies, and whether their unit is stated: in the heading, or in the cells."""
        heading = _HERTZ.search(self.headings.get(column, "").lower())
        cells = self.text(column)
        own = [_HERTZ.search(cell.lower()) if cell[-1:] in "zZ" else None for cell in cells]
        factors = [_PREFIXES[unit[1]] if (unit := each or heading) else 1 for each in own]
        bare = [cell[: unit.start()].strip() if unit else cell for cell, unit in zip(cells, own, strict=True)]
        values = replace(self, cells=self.cells | {column: bare}).numbers(column)
        return values * factors, bool(heading or any(own))

    def require(self, column: str, values: Floats) -> Floats:
        for row in np.flatnonzero(np.isnan(values))[:1]:
            raise self.error(column, row, "is empty")
        return values

    def numbers(self, column: str, low: float = -1e12, high: float = 1e12) -> Floats:
        """NaN for an empty cell."""
        cells = self.text(column)
        comma = self._has_decimal_commas(cells)
        values = self._each(column, lambda cell: _number(cell, comma))
        for row in np.flatnonzero((values < low) | (values > high))[:1]:
            raise self.error(column, row, f"must be from {low:g} to {high:g}, not {cells[row][:40]}")
        return values

    def angles(self, column: str, limit: int) -> Floats:
        """Latitudes (limit 90) or longitudes (180), which may also be counted eastwards up to 360."""
        spelt = parse_latitude if limit == 90 else parse_longitude

        def read(cell: str) -> float:
            with suppress(ValueError):
                if -limit <= (degrees := float(cell.replace(",", "."))) <= (90 if limit == 90 else 360):
                    return degrees
            return spelt(cell)

        return self._each(column, read)

    def times(self, column: str, order: str | None, plausible: Callable[[Floats], bool] | None = None) -> Floats:
        """One order of day and month must serve the whole column. If both do, `plausible` may tell them apart."""
        cells = self.text(column)
        unsure = next((row for row, cell in enumerate(cells) if _UNORDERED.search(cell)), None)
        if order or unsure is None:
            return self._each(column, lambda cell: parse_time(cell, order), "is not a date and time: ")
        readings, faults = [], []
        for each in ORDERS:
            try:
                readings.append(self.times(column, each))
            except InputError as error:
                faults.append(error)
        if not readings:
            # The order that gets further is the file's own, and its fault is the real one.
            raise max(faults, key=lambda fault: int(re.findall(r", row (\d+)", str(fault))[-1]))
        if np.array_equal(readings[0], readings[-1], equal_nan=True):
            return readings[0]
        if plausible and len(likely := [reading for reading in readings if plausible(reading)]) == 1:
            return likely[0]
        raise self.error(
            column, unsure, f"'{cells[unsure]}' may have the day or the month first; give --dates dmy or mdy"
        )

    def _each(self, column: str, read: Callable[[str], float], preface: str = "") -> Floats:
        values = np.full(len(self), np.nan)
        for row, cell in enumerate(self.cells.get(column, ())):
            if len(cell) > 4 or cell.lower() not in _BLANKS:
                try:
                    values[row] = read(cell)
                except (ValueError, OverflowError) as error:
                    raise self.error(column, row, f"'{cell[:40]}' {preface}{error}" if preface else error) from error
        return values

    def _has_decimal_commas(self, own: list[str]) -> bool:
        """1,234 could be either. The column's other numbers decide, or else the rest of the table's."""
        for cells in (own, *self.cells.values()):
            for cell in cells[:2000]:
                mark = re.fullmatch(r"[+-]?(?:[\d.,' ]*\d)?([.,])\d+", cell)
                if mark and not re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*", cell):
                    return mark[1] == ","
        angles = (cell for column, cells in self.cells.items() if "lat" in column.lower() for cell in cells)
        return any("," in cell for cell in angles)


def _number(cell: str, decimal_comma: bool) -> float:
    grouping = "." if decimal_comma else ","
    if grouping not in cell:
        with suppress(ValueError):
            return float(cell.replace(",", "."))
    digits = _SPACES.sub("", cell.replace("−", "-").replace("–", "-"))
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(\{grouping}\d{{3}})+([^\d{grouping}]\d*)?", digits):
        digits = digits.replace(grouping, "")
    try:
        return float(digits.replace(",", "."))
    except ValueError:
        raise ValueError(f"'{cell[:40]}' is not a number") from None


def read_table(path: str | Path, headings: Headings, required: Sequence[str]) -> Table:
    """The known columns, from the first row that has all the required headings to the end."""
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old or locked Excel file; save it as xlsx or CSV")
    names = {_plain(name): column for column, others in headings.items() for name in (column, *others)}
    nearest: set[str] = set()
    for rows in sheets(data, path).values() if data.startswith(b"PK\3\4") else _dialects(data, path):
        for line, row in islice(rows, _TITLE_ROWS):
            found = [(names[_plain(cell)], place) for place, cell in enumerate(row) if _plain(cell) in names]
            places = dict(found)
            if set(required) <= set(places):
                if len(places) < len(found):
                    twice = next(column for column, place in found if places[column] != place)
                    raise InputError(f"{path}, row {line}: two columns could be {twice}; remove or rename one")
                return _collect(str(path), row, places, required, rows)
            nearest = max(nearest, set(required) & set(places), key=len)
    missing = ", ".join(column for column in required if column not in nearest)
    raise InputError(f"{path}: no row of headings has {missing}; the columns are {', '.join(headings)}")


def _plain(heading: str) -> str:
    return re.sub(r"[\W_]", "", _UNITS.sub("", heading[:80].lower()))


def _collect(
    source: str, head: Sequence[str], places: dict[str, int], required: Sequence[str], rows: Iterable[Row]
) -> Table:
    lines, kept = [], []
    needed, width = [places[column] for column in required], len(head)
    for line, row in rows:
        if len(row) > width and any(cell.strip() for cell in row[width:]):
            raise InputError(f"{source}, row {line}: has more cells than headings; is a decimal comma left unquoted?")
        row = [*row, *[""] * (width - len(row))]
        if _is_data(row, [row[place].strip() for place in needed]):
            lines.append(line)
            kept.append(row)
    cells = {column: [row[place].strip().removeprefix("'") for row in kept] for column, place in places.items()}
    return Table(source, {column: head[place].strip() for column, place in places.items()}, lines, cells)


def _is_data(row: Sequence[str], needed: list[str]) -> bool:
    """Notes, totals, units and repeated headings are not. A row with a value missing is, and is refused later."""
    if _REMARK.match(row[0]) or not any(character.isdigit() for character in "".join(needed)):
        return False
    return row[0][:1].isdigit() or any(map(str.strip, row[1:]))


def _dialects(data: bytes, path: str | Path) -> Iterator[Iterator[Row]]:
    text = decode_text(data, path).replace("\ufeff", "")
    if "\0" in text:
        raise InputError(f"{path}: this is neither CSV nor xlsx")

    last_line = text.count("\n")

    def rows(delimiter: str) -> Iterator[Row]:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")
        try:
            for row in reader:
                if row and row[-1].count("\n") > 1 and reader.line_num >= last_line:
                    raise csv.Error("a quotation mark is never closed")
                yield reader.line_num, row
        except csv.Error as error:
            raise InputError(f"{path}, row {reader.line_num}: {error}") from error

    return map(rows, ",;\t| ")


def sheets(data: bytes, path: str | Path) -> dict[str, Iterator[Row]]:
    """The sheets of a workbook, with every cell as text."""
    openpyxl = require("openpyxl", "locate")
    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()) > _LARGEST_WORKBOOK:
            raise ValueError("it unpacks to more than 1 GB")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except Exception as error:  # a damaged file can raise anything from zipfile, the XML parser or openpyxl
        raise InputError(f"{path}: cannot be read as xlsx: {error}") from error

    def rows(sheet: Any) -> Iterator[Row]:
        sheet.reset_dimensions()  # some programs state them wrongly
        try:
            for line, row in enumerate(sheet.iter_rows(values_only=True), 1):
                yield line, [_as_text(cell) for cell in row]
        except Exception as error:
            raise InputError(f"{path}: sheet '{sheet.title}' is damaged: {error}") from error

    return {sheet.title: rows(sheet) for sheet in book.worksheets}


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{cell:.12f}"  # never to be taken for thousands
    return "" if cell is None else str(cell)
