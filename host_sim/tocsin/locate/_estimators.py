"""Three ways from a scatter of real-side positions to a centre and a search radius."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tocsin._errors import require
from tocsin.locate._earth import Floats, Indices, LocalMap, coordinates, length, unit

METHODS = ("basic", "iterative", "robust")
FIGURE_OF_MERIT = 0.18  # ITU-R SM.2258 Annex 4, footnote 2

_FEWEST_TO_TRIM = 4
_RAYLEIGH_MEDIAN = 1.1774
_REJECT_BEYOND = 4.0  # standard deviations of the core
_SMALLEST_SPREAD_KM = 0.1


@dataclass(frozen=True)
class Estimate:
    """A centre and a search radius, from `used` solutions (for the robust method, passes). One gives no radius."""

    lat: float
    lon: float
    radius_km: float | None
    used: int


@dataclass(frozen=True)
class Step:
    """A row of Table 5. `ratio` is the relative change of the mean standard deviation since the step before."""

    estimate: Estimate
    ratio: float | None


def basic(places: Floats) -> Estimate:
    """§4.2: the mean, and the standard deviations north and east combined."""
    chart, points = _flatten(places)
    return _mean_and_deviation(chart, points)


def iterative(places: Floats) -> Estimate:
    """Annex 4: drop the farthest tenth again and again, until that stops paying."""
    steps = iterate(places)
    return steps[choose_step([step.ratio for step in steps])].estimate


def iterate(places: Floats) -> list[Step]:
    """The steps up to the first whose ratio drops below the figure of merit."""
    chart, points = _flatten(places)
    steps = [Step(_mean_and_deviation(chart, points), None)]
    while len(points) >= _FEWEST_TO_TRIM and (before := points.std(axis=0, ddof=1).mean()) > 1e-6:
        nearest_first = np.argsort(length(points - points.mean(axis=0)), kind="stable")
        points = points[nearest_first[: -max(1, (len(points) + 5) // 10)]]
        ratio = float(points.std(axis=0, ddof=1).mean() / before - 1)
        steps.append(Step(_mean_and_deviation(chart, points), ratio))
        if abs(ratio) < FIGURE_OF_MERIT:
            break
    return steps


def choose_step(ratios: Sequence[float | None]) -> int:
    """The step whose ratio is closest to the figure of merit."""
    gaps = [np.inf if ratio is None else abs(abs(ratio) - FIGURE_OF_MERIT) for ratio in ratios]
    return int(np.argmin(gaps))


def robust(places: Floats, passes: Indices, confidence: float = 0.95) -> Estimate:
    """Ours: a biweight centre, and the radius that holds the emitter with the given confidence.

    The Report's radii describe the scatter, and stay as wide however many passes there are. This one describes the
    error of the centre. Solutions from one pass share their errors, so each pass has one vote.
    """
    chart, points = _flatten(places)
    points = _one_per_pass(points, passes)
    centre = np.median(points, axis=0)
    if len(points) == 1:
        return _estimate(chart, centre, None, 1)
    for _ in range(50):
        offsets = points - centre
        reach = _REJECT_BEYOND * _core_deviation(length(offsets))
        closeness = np.maximum(1 - (length(offsets) / reach) ** 2, 0)
        move = closeness**2 @ offsets / (closeness @ closeness)
        centre = centre + move
        if np.hypot(*move) < 1e-3 * reach:
            break
    radius = _confidence_radius(points - centre, closeness, confidence)
    return _estimate(chart, centre, radius, int(np.count_nonzero(closeness)))


def _core_deviation(distances: Floats) -> float:
    """The standard deviation along one axis, from the median distance. A small sample huddles round its own centre."""
    small_sample = 1 + 2 / len(distances)
    return max(float(np.median(distances)) / _RAYLEIGH_MEDIAN * small_sample, _SMALLEST_SPREAD_KM)


def _confidence_radius(offsets: Floats, closeness: Floats, confidence: float) -> float:
    """From Huber's sandwich covariance, with Satterthwaite's degrees of freedom for a scatter that is not round."""
    weights = closeness**2
    pulls = weights[:, None] * offsets
    stiffness = max(float(np.sum(3 * weights - 2 * closeness)), weights.sum() / 4)
    votes = max(float(weights.sum() ** 2 / (weights @ weights)), 2.0)
    covariance = pulls.T @ pulls / stiffness**2 * votes / (votes - 1) + np.eye(2) * _SMALLEST_SPREAD_KM**2 / votes
    variance = float(np.trace(covariance))
    dimensions = variance**2 / float(np.sum(covariance**2))
    quantile = require("scipy.special", "locate").fdtri(dimensions, dimensions * (votes - 1), confidence)
    return float(np.sqrt(variance * quantile))


def _one_per_pass(points: Floats, passes: Indices) -> Floats:
    """The median of each pass's points."""
    _, group, counts = np.unique(passes, return_inverse=True, return_counts=True)
    starts = np.cumsum(counts) - counts
    ordered = np.column_stack([axis[np.lexsort((axis, group))] for axis in points.T])
    return np.asarray((ordered[starts + (counts - 1) // 2] + ordered[starts + counts // 2]) / 2)


def _flatten(places: Floats) -> tuple[LocalMap, Floats]:
    """Kilometres on a local map stand in for latitude and for longitude times the cosine of latitude."""
    chart = LocalMap(unit(places.sum(axis=0)))
    return chart, chart.project(places)


def _mean_and_deviation(chart: LocalMap, points: Floats) -> Estimate:
    radius = float(np.hypot(*points.std(axis=0, ddof=1))) if len(points) > 1 else None
    return _estimate(chart, points.mean(axis=0), radius, len(points))


def _estimate(chart: LocalMap, centre: Floats, radius: float | None, used: int) -> Estimate:
    lat, lon = coordinates(chart.place(centre))
    return Estimate(float(lat), float(lon), radius, used)
