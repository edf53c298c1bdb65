"""The monthly report to the ITU (ITU-R SM.2258 Annex 2): which sites are in it, and what is said of each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from tocsin._errors import InputError
from tocsin._geo import Position, bearing
from tocsin.locate._database import Database
from tocsin.locate._dates import utc
from tocsin.locate._earth import Floats, distance, vertical
from tocsin.locate._estimators import Estimate
from tocsin.locate._orbits import Satellite, find_satellite
from tocsin.locate._passes import Ephemeris
from tocsin.locate._sites import GROUPING_HZ, GROUPING_KM, Site, find_sites
from tocsin.locate._table import read_table

_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_SLACK_SECONDS = 120  # a closest approach from a poor curve can fall just outside the pass
_LAST_NUMBER = 999_999


@dataclass(frozen=True)
class Rule:
    """Note 6."""

    ratio: float = 0.1
    passes: int = 10


@dataclass(frozen=True)
class Earlier:
    """A site in the report before. `cells` has its columns by number, with whatever people have added."""

    site_id: str
    position: Position
    frequency_hz: float | None
    total: int
    cells: dict[int, str]


@dataclass(frozen=True)
class History:
    sites: Sequence[Earlier] = ()
    last_number: int = 0
    month: str = ""


@dataclass
class Entry:
    site: Site
    estimate: Estimate
    ratio: float | None
    site_id: str = ""
    earlier: Earlier | None = None
    meets_rule: bool = True
    town: tuple[str, str, str, int] | None = None  # country, name, direction from it, kilometres

    @property
    def total(self) -> int:
        return self.site.passes + (self.earlier.total if self.earlier else 0)


@dataclass
class Report:
    month: str
    rule: Rule
    method: str
    last_number: int
    entries: list[Entry] = field(default_factory=list)
    left_out: int = 0
    warnings: list[str] = field(default_factory=list)


def compile_report(
    database: Database,
    mid: int,
    satellites: Sequence[Satellite] | None,
    month: str | None = None,
    rule: Rule = Rule(),
    history: History = History(),
    method: str = "robust",
    grouping: tuple[float, float] = (GROUPING_KM, GROUPING_HZ),
) -> Report:
    """`month` is YYYY-MM, by default the latest in the data. With no satellites there is no detection ratio."""
    month = month or f"{utc(database.times[:, 0].max()):%Y-%m}"
    start, end = _period(month)
    report = Report(f"{utc(start):%Y-%m}", rule, method, history.last_number)
    if history.month >= report.month:
        raise InputError(f"the previous report is for {history.month}, which is not before {report.month}")
    everything, database = database, database.select((database.times[:, 0] >= start) & (database.times[:, 0] < end))
    if len(database) < len(everything):
        report.warnings.append(
            f"{len(everything) - len(database)} solutions are not from {report.month}, and are left out"
        )
    tracks = _tracks(database, satellites, start, end) if satellites else None
    if tracks is None:
        report.warnings.append("without --tle there is no detection ratio, and only the number of passes is applied")
    unclaimed = list(history.sites)
    for site in find_sites(database, *grouping):
        entry = Entry(site, site.estimates[method], None)
        entry.earlier = _claim(entry, unclaimed, *grouping)
        if tracks and (entry.earlier or site.passes >= rule.passes):
            entry.ratio = _detection_ratio(entry, database, tracks, report.warnings)
        entry.meets_rule = site.passes >= rule.passes and (entry.ratio is None or entry.ratio >= rule.ratio)
        if entry.meets_rule or entry.earlier:  # Note 6 keeps an old site for continuity
            report.entries.append(entry)
        else:
            report.left_out += 1
    for entry in sorted(report.entries, key=lambda entry: entry.site.number):
        report.last_number += entry.earlier is None
        entry.site_id = entry.earlier.site_id if entry.earlier else f"{mid}{report.last_number:06}"
    if report.last_number > _LAST_NUMBER:
        raise InputError("the six digits of the site ID are used up; start again without the previous report")
    report.entries.sort(key=lambda entry: entry.site_id)
    return report


def _period(month: str) -> tuple[float, float]:
    parts = re.fullmatch(r"(19[7-9]\d|20\d\d)[-/](0?[1-9]|1[0-2])", month.strip())
    if not parts:
        raise InputError(f"'{month[:40]}' is not a month; write it like 2024-07")
    year, number = int(parts[1]), int(parts[2])
    following = datetime(year + number // 12, number % 12 + 1, 1, tzinfo=UTC)
    return datetime(year, number, 1, tzinfo=UTC).timestamp(), following.timestamp()


def _tracks(database: Database, satellites: Sequence[Satellite], start: float, end: float) -> dict[str, Ephemeris]:
    """Only the craft that gave a solution this month count: one that was not listening missed nothing."""
    tracks: dict[str, Ephemeris] = {}
    made: dict[Satellite, Ephemeris] = {}
    for name in np.unique(database.satellites).tolist():
        satellite = find_satellite(satellites, name)
        if satellite is None:
            known = ", ".join(each.name for each in satellites[:12])
            raise InputError(f"there are no elements for the Sat_ID '{name}' (known: {known})")
        tracks[name] = made[satellite] = made.get(satellite) or Ephemeris(satellite, start, end)
    return tracks


def _detection_ratio(entry: Entry, database: Database, tracks: dict[str, Ephemeris], warnings: list[str]) -> float:
    """Note 5: of the passes at or above 5 degrees, the share that gave a location."""
    up, points = vertical(entry.estimate.lat, entry.estimate.lon), entry.site._points
    names, times = database.satellites[points >> 1], database.times.ravel()[points]
    located = total = 0
    for track in dict.fromkeys(tracks.values()):
        heard = np.sort(times[np.isin(names, [name for name in tracks if tracks[name] is track])])
        windows = np.reshape(
            [(each.rise - _SLACK_SECONDS, each.set + _SLACK_SECONDS) for each in track.passes(up)], (-1, 2)
        )
        located += int(np.count_nonzero(np.diff(np.searchsorted(heard, windows))))
        total += len(windows)
    if 2 * located < entry.site.passes:
        place = f"{entry.estimate.lat:.2f}, {entry.estimate.lon:.2f}"
        warnings.append(
            f"most solutions at {place} fall outside the predicted passes: check --tle, and that times are UTC"
        )
    return located / max(total, 1)


def _claim(entry: Entry, unclaimed: list[Earlier], distance_km: float, bandwidth_hz: float) -> Earlier | None:
    if not unclaimed:
        return None
    lats, lons = np.transpose([earlier.position for earlier in unclaimed])
    apart = distance(vertical(lats, lons), vertical(entry.estimate.lat, entry.estimate.lon))
    for index in sorted(np.flatnonzero(apart <= distance_km).tolist(), key=lambda index: apart[index]):
        then, now = unclaimed[index].frequency_hz, entry.site.frequency_hz
        if then is None or now is None or abs(then - now) <= bandwidth_hz:
            return unclaimed.pop(index)
    return None


def name_towns(report: Report, gazetteer: str | Path) -> None:
    """Fill in columns 2 to 5 from a table of towns."""
    headings = {"name": ["city", "town"], "country": [], "lat": ["latitude"], "lon": ["lng", "long", "longitude"]}
    table = read_table(gazetteer, headings, ("name", "lat", "lon"))
    if not len(table):
        raise InputError(f"{gazetteer}: there are no towns below the headings")
    lats, lons = table.require("lat", table.angles("lat", 90)), table.require("lon", table.angles("lon", 180))
    towns: Floats = vertical(lats, lons)
    for entry in report.entries:
        place = entry.estimate.lat, entry.estimate.lon
        apart = distance(towns, vertical(*place))
        row = int(apart.argmin())
        direction = _COMPASS[round(bearing((lats[row], lons[row]), place) / 45) % 8]
        entry.town = table.text("country")[row], table.text("name")[row], direction, round(float(apart[row]))
