"""Three ways from a scatter of real-side positions to a centre and a search radius.

A month's data has thousands of sites, so those with the same number of points are worked out together: in the arrays
here the first axis is the site, the second its points and the third their coordinates.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from tocsin._errors import require
from tocsin.locate._earth import Floats, Indices, LocalMap, coordinates, dot, length, unit

FIGURE_OF_MERIT = 0.18  # ITU-R SM.2258 Annex 4, footnote 2

_FEWEST_TO_TRIM = 4
_RAYLEIGH_MEDIAN = 1.1774
_REJECT_BEYOND = 4.0  # standard deviations of the core
_SMALLEST_SPREAD_KM = 0.1
# For what the sandwich leaves out: the doubt in the scale, and the pull of outliers too near to be told from the core.
# Set by simulation, on seeds that the benchmark does not use.
_ALLOWANCE = 1.1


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


def basic(sites: Sequence[Floats]) -> list[Estimate]:
    """§4.2: the mean, and the standard deviations north and east combined."""
    return _in_batches(sites, lambda places: _mean_and_deviation(*_flatten(places)))


def iterative(sites: Sequence[Floats]) -> list[Estimate]:
    """Annex 4: drop the farthest tenth again and again, until that stops paying."""
    return _in_batches(
        sites, lambda places: [steps[choose_step([step.ratio for step in steps])].estimate for steps in iterate(places)]
    )


def iterate(places: Floats) -> list[list[Step]]:
    """For each site, the steps up to the first whose ratio drops below the figure of merit."""
    chart, points = _flatten(places)
    tables = [[Step(estimate, None)] for estimate in _mean_and_deviation(chart, points)]
    going = np.arange(len(points))
    while len(going) and points.shape[1] >= _FEWEST_TO_TRIM:
        before = points.std(axis=1, ddof=1).mean(axis=1)
        nearest_first = np.argsort(length(points - points.mean(axis=1, keepdims=True)), axis=1, kind="stable")
        kept = nearest_first[:, : -max(1, (points.shape[1] + 5) // 10)]
        points = np.take_along_axis(points, kept[..., None], axis=1)
        scattered = before > 1e-6
        ratios = points.std(axis=1, ddof=1).mean(axis=1) / np.where(scattered, before, 1) - 1
        estimates = _mean_and_deviation(LocalMap(chart.centre[going]), points)
        for row in np.flatnonzero(scattered).tolist():
            tables[going[row]].append(Step(estimates[row], float(ratios[row])))
        paying = scattered & (np.abs(ratios) >= FIGURE_OF_MERIT)
        going, points = going[paying], points[paying]
    return tables


def choose_step(ratios: Sequence[float | None]) -> int:
    """The step whose ratio is closest to the figure of merit."""
    gaps = [np.inf if ratio is None else abs(abs(ratio) - FIGURE_OF_MERIT) for ratio in ratios]
    return gaps.index(min(gaps))


def robust(sites: Sequence[Floats], passes: Sequence[Indices], confidence: float = 0.95) -> list[Estimate]:
    """Ours: a biweight centre, and the radius that holds the emitter with the given confidence.

    The Report's radii describe the scatter, and stay as wide however many passes there are. This one describes the
    error of the centre. Solutions from one pass share their errors, so each pass has one vote.
    """
    return _in_batches(_one_per_pass(sites, passes), lambda places: _biweight(places, confidence)) if sites else []


def _biweight(places: Floats, confidence: float) -> list[Estimate]:
    chart, points = _flatten(places)
    centre = np.median(points, axis=1, keepdims=True)
    if points.shape[1] == 1:
        return _estimates(chart, centre, None, [1] * len(points))
    for _ in range(30):
        offsets = points - centre
        reach = _REJECT_BEYOND * _core_deviation(length(offsets))
        closeness = np.maximum(1 - (length(offsets) / reach) ** 2, 0)
        centre = (
            centre + np.einsum("sn,sni->si", closeness**2, offsets)[:, None] / dot(closeness, closeness)[:, None, None]
        )
    radii = _confidence_radius(points - centre, closeness, confidence)
    return _estimates(chart, centre, radii, np.count_nonzero(closeness, axis=1).tolist())


def _core_deviation(distances: Floats) -> Floats:
    """The standard deviation along one axis, from the median distance. A small sample huddles round its own centre."""
    small_sample = 1 + 2 / distances.shape[1]
    deviation = np.median(distances, axis=1, keepdims=True) / _RAYLEIGH_MEDIAN * small_sample
    return np.asarray(np.maximum(deviation, _SMALLEST_SPREAD_KM))


def _confidence_radius(offsets: Floats, closeness: Floats, confidence: float) -> Floats:
    """From Huber's sandwich covariance, with Satterthwaite's degrees of freedom for a scatter that is not round."""
    weights = closeness**2
    pulls = weights[..., None] * offsets
    stiffness = np.maximum((3 * weights - 2 * closeness).sum(axis=1), weights.sum(axis=1) / 4)
    votes = np.maximum(weights.sum(axis=1) ** 2 / dot(weights, weights), 2.0)
    covariance = np.einsum("sni,snj,s->sij", pulls, pulls, votes / (votes - 1) / stiffness**2)
    covariance += np.multiply.outer(_SMALLEST_SPREAD_KM**2 / votes, np.eye(2))
    variance = np.einsum("sii->s", covariance)
    dimensions = variance**2 / (covariance**2).sum(axis=(1, 2))
    quantile = require("scipy.special", "locate").fdtri(dimensions, dimensions * (votes - 1), confidence)
    return np.asarray(_ALLOWANCE * np.sqrt(variance * quantile))


def _one_per_pass(sites: Sequence[Floats], passes: Sequence[Indices]) -> list[Floats]:
    """The median of each pass's points, site by site."""
    labels = np.concatenate(passes)
    owners = np.repeat(np.arange(len(sites)), [len(places) for places in sites])
    _, first, group, counts = np.unique(owners * (labels.max() + 1) + labels, True, True, True)
    starts = np.cumsum(counts) - counts
    charts = np.concatenate(sites)[first]
    points = LocalMap(charts[group]).project(np.concatenate(sites))
    ordered = np.column_stack([axis[np.lexsort((axis, group))] for axis in points.T])
    medians = LocalMap(charts).place((ordered[starts + (counts - 1) // 2] + ordered[starts + counts // 2]) / 2)
    return np.split(medians, np.cumsum(np.bincount(owners[first]))[:-1])


def _in_batches(sites: Sequence[Floats], estimator: Callable[[Floats], list[Estimate]]) -> list[Estimate]:
    by_size = defaultdict(list)
    for index, places in enumerate(sites):
        by_size[len(places)].append(index)
    found: dict[int, Estimate] = {}
    for indices in by_size.values():
        found.update(zip(indices, estimator(np.array([sites[index] for index in indices])), strict=True))
    return [found[index] for index in range(len(sites))]


def _flatten(places: Floats) -> tuple[LocalMap, Floats]:
    """Kilometres on a local map stand in for latitude and for longitude times the cosine of latitude."""
    chart = LocalMap(unit(places.sum(axis=1, keepdims=True)))
    return chart, chart.project(places)


def _mean_and_deviation(chart: LocalMap, points: Floats) -> list[Estimate]:
    sites, count, _ = points.shape
    radii = length(points.std(axis=1, ddof=1)) if count > 1 else None
    return _estimates(chart, points.mean(axis=1, keepdims=True), radii, [count] * sites)


def _estimates(chart: LocalMap, centres: Floats, radii: Floats | None, used: list[int]) -> list[Estimate]:
    lats, lons = coordinates(chart.place(centres)[:, 0])
    return list(
        map(Estimate, lats.tolist(), lons.tolist(), [None] * len(used) if radii is None else radii.tolist(), used)
    )
