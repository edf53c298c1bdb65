"""The monthly report as xlsx, and reading last month's back."""

import io
import re
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

from tocsin._errors import InputError, require
from tocsin._files import read_bytes, write_file
from tocsin.locate._dates import utc
from tocsin.locate._report import Earlier, Entry, History, Report
from tocsin.locate._table import sheets

_FORMAT = "1"
_PART_1 = (
    "Site ID", "Country", "Nearest city", "Direction from city", "Distance from city (km)", "Search radius (km)",
    "Mean latitude (degree)", "Mean longitude (degree)", "Mean frequency (MHz)", "Modulation", "Impact on system",
    "Monthly detection ratio (minimum reported: {ratio})", "First date", "Last date", "Date", "Day of week",
    "Start time", "End time", "Observations this month (minimum reported: {passes})", "Observations in total",
    "Other details",
)  # fmt: skip
_PART_2 = (
    "Site ID", "Status (1 open, 0 closed)", "Country", "Nearest city", "Latitude (degree)", "Longitude (degree)",
    "Type of equipment", "Assigned frequency", "Assigned frequency band", "Class of emission",
    "Power characteristics", "Cause of interference", "Action taken", "Other data",
)  # fmt: skip
_NUMBERS = {"Part 1": list(range(1, 22)), "Part 2": [1, *range(22, 35)]}
_CARRIED = (2, 3, 4, 5, 10, 11, *range(23, 35))  # what people fill in
_CARRIED_NUMBERS = (5, 25, 26)
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def write_report(report: Report, path: str | Path, authority: str = "") -> None:
    openpyxl = require("openpyxl", "locate")
    book = openpyxl.Workbook()
    book.remove(book.active)
    has_ratio = not report.entries or any(entry.ratio is not None for entry in report.entries)
    limits = {"ratio": f"{report.rule.ratio:g}" if has_ratio else "not applied", "passes": report.rule.passes}
    rows = [_cells(entry) for entry in report.entries]
    for (title, numbers), headings in zip(_NUMBERS.items(), (_PART_1, _PART_2), strict=True):
        sheet = book.create_sheet(title)
        _append(sheet, [f"406 MHz interference report, {report.month}, {title}"])
        _append(sheet, [authority])
        _append(sheet, [heading.format_map(limits) for heading in headings])
        _append(sheet, numbers)
        for cells in rows:
            _append(sheet, [cells.get(number) for number in numbers])
        for cell in (sheet["A1"], *sheet[3]):
            cell.font = openpyxl.styles.Font(bold=True)
        for cell in sheet[3]:
            cell.alignment = openpyxl.styles.Alignment(wrap_text=True, vertical="top")
            sheet.column_dimensions[cell.column_letter].width = 15
        sheet.freeze_panes = "B5"
    about = book.create_sheet("About")
    facts = {"Format": _FORMAT, "Month": report.month, "Last site number": report.last_number}
    for fact in (facts | {"Method": report.method, "Sites below the criteria": report.left_out}).items():
        _append(about, fact)
    about.column_dimensions["A"].width = 26
    content = io.BytesIO()
    book.save(content)
    write_file(path, content.getvalue())


def _cells(entry: Entry) -> dict[int, object]:
    site, estimate, before = entry.site, entry.estimate, entry.earlier.cells if entry.earlier else {}
    cells: dict[int, object] = {number: before[number] for number in _CARRIED if before.get(number)}
    for number in _CARRIED_NUMBERS:
        if re.fullmatch(r"-?\d+(\.\d+)?", before.get(number, "")):
            cells[number] = float(before[number])
    cells |= dict(zip((2, 3, 4, 5), entry.town or (), strict=False))
    remarks = ["Below the criteria; kept for continuity."] * (not entry.meets_rule)
    remarks += ["The real side is not certain."] * (not site.resolved)
    return cells | {
        1: entry.site_id,
        6: None if estimate.radius_km is None else round(estimate.radius_km, 1),
        7: round(estimate.lat, 3),
        8: round(estimate.lon, 3),
        9: site.frequency_hz and round(site.frequency_hz / 1e6, 4),
        12: None if entry.ratio is None else round(entry.ratio, 3),
        13: utc(site.first).date(),
        14: utc(site.last).date(),
        19: site.passes,
        20: entry.total,
        21: " ".join(remarks),
        22: 1,
    }


def _append(sheet: Any, values: Sequence[object]) -> None:
    """The only way into a sheet, so that text stays text: now, and when someone edits the cell."""
    sheet.append([None] * len(values))
    row = sheet._current_row
    for column, value in enumerate(values, 1):
        cell = sheet.cell(row, column)
        if isinstance(value, str):
            if value:
                cell.value = _CONTROLS.sub(" ", value)
                cell.data_type, cell.quotePrefix = "s", True
        else:
            cell.value = value
            if isinstance(value, date):
                cell.number_format = "yyyy-mm-dd"


def read_history(path: str | Path) -> History:
    """The sites of a report that Tocsin wrote, with what has been typed into it since."""
    book = {title: list(rows) for title, rows in sheets(read_bytes(path), path).items()}
    about = {row[0]: row[1] for _, row in book.get("About", ()) if len(row) > 1}
    if about.get("Format") != _FORMAT or not set(_NUMBERS) <= set(book):
        raise InputError(f"{path}: this is not a monthly report in Tocsin's format {_FORMAT}")
    by_id: dict[str, dict[int, str]] = {}
    for title, numbers in _NUMBERS.items():
        for _, row in book[title]:
            if row and re.fullmatch(r"\d{9}", row[0].strip()):
                by_id.setdefault(row[0].strip(), {}).update(zip(numbers, row, strict=False))
    sites = []
    for site_id, cells in by_id.items():
        if 7 not in cells:  # its row was deleted from Part 1
            continue
        try:
            lat, lon, total = (float(cells.get(number, "").replace(",", ".")) for number in (7, 8, 20))
            hertz = float(cells[9].replace(",", ".")) * 1e6 if cells[9] else None
            sites.append(Earlier(site_id, (lat, lon), hertz, int(total), cells))
        except (ValueError, OverflowError) as error:
            raise InputError(f"{path}: site {site_id}: columns 7, 8, 9 and 20 must be numbers") from error
    stated = about.get("Last site number", "")
    numbers = [int(site_id[3:]) for site_id in by_id] + [int(stated) if stated.isdecimal() else 0]
    return History(sites, max(numbers), about.get("Month", ""))
