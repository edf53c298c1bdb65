"""Sites, their search areas, and the notice to the authority (ITU-R SM.2258 §4)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from tocsin._errors import InputError
from tocsin.locate import _estimators
from tocsin.locate._database import Database
from tocsin.locate._dates import utc
from tocsin.locate._earth import Indices, distance, unit
from tocsin.locate._estimators import Estimate
from tocsin.locate._grouping import group

NOTICE_PASSES, NOTICE_RADIUS_KM = 8, 12.0  # §4.4
GROUPING_KM, GROUPING_HZ = 50.0, 100e3  # Annex 3


@dataclass(frozen=True, eq=False)
class Site:
    """One emitter. Times are POSIX seconds, and `estimates` has "basic", "iterative" and "robust".

    It is not `resolved` while its images agree as well as its real sides do, as they must after one pass.
    """

    number: int
    solutions: int
    passes: int
    resolved: bool
    first: float
    last: float
    frequency_hz: float | None
    frequency_range_hz: tuple[float, float] | None
    estimates: Mapping[str, Estimate]
    _points: Indices = field(repr=False)


def find_sites(
    database: Database, distance_km: float = GROUPING_KM, bandwidth_hz: float = GROUPING_HZ, confidence: float = 0.95
) -> list[Site]:
    """Sites with the most passes first. They are numbered in order of first detection."""
    if not (0.001 <= distance_km <= 2000 and bandwidth_hz >= 1):
        raise InputError("the grouping distance must be from 1 m to 2000 km, and the bandwidth at least 1 Hz")
    if not 0.5 <= confidence < 1:
        raise InputError(f"the confidence must be at least 0.5 and below 1, not {confidence:g}")
    if not len(database):
        return []
    places, times, hertz = database.places.reshape(-1, 3), database.times.ravel(), database.frequencies.ravel()
    groups = group(database, distance_km, bandwidth_hz)
    points, sizes = np.concatenate(groups), np.array([len(members) for members in groups])
    starts, owners = np.cumsum(sizes) - sizes, np.repeat(np.arange(len(groups)), sizes)
    passes = database.passes()[points >> 1]
    scatters = np.split(places[points], starts[1:])
    basic, iterative = _estimators.basic(scatters), _estimators.iterative(scatters)
    robust = _estimators.robust(scatters, np.split(passes, starts[1:]), confidence)

    counts = np.bincount(owners[np.unique(owners * len(database) + passes, return_index=True)[1]])
    images = places[points ^ 1]
    image_spread = np.maximum.reduceat(distance(images, unit(np.add.reduceat(images, starts))[owners]), starts)
    resolved = (counts > 1) & ~(image_spread <= distance_km / 2)
    first, last = (extreme.reduceat(times[points], starts) for extreme in (np.minimum, np.maximum))
    lowest, highest = (extreme.reduceat(hertz[points], starts).tolist() for extreme in (np.fmin, np.fmax))
    known = np.add.reduceat(np.isfinite(hertz[points]).astype(int), starts)
    means = np.add.reduceat(np.nan_to_num(hertz[points]), starts) / np.maximum(known, 1)
    sites = [
        Site(
            number,
            int(sizes[at]),
            int(counts[at]),
            bool(resolved[at]),
            float(first[at]),
            float(last[at]),
            float(means[at]) if known[at] else None,
            (lowest[at], highest[at]) if known[at] else None,
            {"basic": basic[at], "iterative": iterative[at], "robust": robust[at]},
            groups[at],
        )
        for number, at in enumerate(np.lexsort((points[starts], first)).tolist(), 1)
    ]
    return sorted(sites, key=lambda site: -site.passes)


def is_due(site: Site, method: str, passes: int = NOTICE_PASSES, radius_km: float = NOTICE_RADIUS_KM) -> bool:
    """At least so many passes, and a radius less than so much."""
    radius = site.estimates[method].radius_km
    return site.passes >= passes and radius is not None and radius < radius_km


def notice(site: Site, method: str = "robust") -> str:
    """The message of §4.4."""
    estimate = site.estimates[method]
    minutes, seconds = divmod(round(site.last) - round(site.first), 60)
    frequency = "not known"
    if site.frequency_hz and site.frequency_range_hz:
        low, high = site.frequency_range_hz
        frequency = f"Range = {low / 1e6:.3f} to {high / 1e6:.3f} - Average = {site.frequency_hz / 1e6:.3f} MHz"
    place = f"{_minutes(estimate.lat, 2, 'NS')} {_minutes(estimate.lon, 3, 'EW')}"
    lines = [
        "406 MHz INTERFERENCE NOTICE",
        f"Location: {place} ({estimate.lat:.3f} {estimate.lon:.3f})",
        f"Frequency: {frequency}",
        f"First detection: {utc(round(site.first)):%Y/%m/%d %H:%M:%S} UTC",
        f"Last detection: {utc(round(site.last)):%Y/%m/%d %H:%M:%S} UTC",
        f"Duration: {minutes // 60} h {minutes % 60} min {seconds} s",
        f"Search radius: {estimate.radius_km or math.nan:.1f} km ({method} method, {site.passes} passes)",
        f"Site ID: {site.number}",
        *["The images of these passes agree too: the source may be at the mirror position."] * (not site.resolved),
        "Please report back the exact location, the type of equipment and the action taken.",
    ]
    return "\n".join(lines) + "\n"


def _minutes(degrees: float, digits: int, hemispheres: str) -> str:
    whole, tenths = divmod(round(abs(degrees) * 600), 600)
    return f"{whole:0{digits}} {tenths / 10:04.1f} {hemispheres[degrees < 0]}"
