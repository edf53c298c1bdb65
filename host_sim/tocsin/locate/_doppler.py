"""From a Doppler curve to the A and B positions, and from several passes to one (ITU-R SM.2258 §2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tocsin._errors import InputError
from tocsin.locate._earth import Floats, LocalMap, angle, coordinates, distance, dot, surface, unit, vertical
from tocsin.locate._fit import Fit, Model
from tocsin.locate._orbits import FRESH_DAYS, Satellite, require_usable
from tocsin.locate._passes import LONGEST_PASS
from tocsin.locate._uplink import BEACON, REFERENCE_HZ, Curve, Noise

FEWEST_POINTS = 3
CONFIDENCE = 0.95

_SHORTEST_GOOD_CURVE = 240.0  # §3.1
_GOOD_CROSS_TRACK_DEGREES = (1.0, 20.0)
_ELLIPSE_SCALE = math.sqrt(-2 * math.log(1 - CONFIDENCE))
_MATCH_KM = 50.0
_MOVEMENT_KM = 1.0  # allowed between passes, for a raft adrift
_SETTLED = 0.99
_SUREST = 0.999  # the noise model does not deserve more trust than this


@dataclass(frozen=True)
class Ellipse:
    """The area that holds the emitter 95 times in 100. `bearing` is that of the major axis, degrees from north."""

    semi_major_km: float
    semi_minor_km: float
    bearing: float


@dataclass(frozen=True)
class Side:
    """One of the two places that fit a curve. The time of closest approach is in POSIX seconds."""

    lat: float
    lon: float
    probability: float
    closest_approach: float
    cross_track_angle: float
    frequency_bias_hz: float
    ellipse: Ellipse


@dataclass(frozen=True)
class Solution:
    """What one pass tells. `a` is the likelier side; `flags` says why the solution is poor, if it is."""

    satellite: str
    orbit: int
    a: Side
    b: Side
    points: int
    rejected: int
    residual_hz: float
    flags: tuple[str, ...]

    @property
    def poor(self) -> bool:
        return bool(self.flags)


@dataclass(frozen=True)
class Fix:
    """The place on which several passes agree. `sides` has "A", "B" or "-" (disagrees) for each solution."""

    lat: float
    lon: float
    ellipse: Ellipse
    sides: str


def solve(curve: Curve, noise: Noise = BEACON) -> Solution:
    """Locate a fixed emitter at sea level from at least three measurements of one pass."""
    curve = _checked(curve)
    model = Model(curve, noise)
    fits = [model.fit(start) for start in model.starting_points()]
    if min(fit.jitter_hz for fit in fits) > 3 * noise.frequency_hz:
        model = Model(_without_blunders(model), noise)
        fits = [model.fit(start) for start in model.starting_points()]
    best, other = sorted(fits, key=lambda fit: -fit.log_evidence)
    probability = min(1 / (1 + math.exp(other.log_evidence - best.log_evidence)), _SUREST)
    a, b = _side(model.curve, best, probability), _side(model.curve, other, 1 - probability)
    times = model.curve.times
    faults = {
        "few points": len(times) <= FEWEST_POINTS,
        "short": times[-1] - times[0] < _SHORTEST_GOOD_CURVE,
        "one-sided": not times[0] < a.closest_approach < times[-1],
        "under the track": a.cross_track_angle < _GOOD_CROSS_TRACK_DEGREES[0],
        "near the horizon": a.cross_track_angle > _GOOD_CROSS_TRACK_DEGREES[1],
        "bad fit": best.jitter_hz > 10 * noise.frequency_hz,
        "old elements": curve.satellite.age_days(times[0]) > FRESH_DAYS,
    }
    return Solution(
        satellite=curve.satellite.name,
        orbit=curve.satellite.orbit_number(a.closest_approach),
        a=a,
        b=b,
        points=len(times),
        rejected=len(curve.times) - len(times),
        residual_hz=float(np.sqrt(np.mean(best.residuals**2))),
        flags=tuple(fault for fault, present in faults.items() if present),
    )


def resolve(solutions: Sequence[Solution]) -> Fix | None:
    """Settle the ambiguity: real positions coincide from pass to pass, and images do not.

    None if no two passes agree, or if they agree about as well in two places.
    """
    sides = [side for solution in solutions for side in (solution.a, solution.b)]
    if len(sides) < 4:
        return None
    places = vertical([side.lat for side in sides], [side.lon for side in sides])
    spreads = np.array([_covariance(side.ellipse, up) for side, up in zip(sides, places, strict=True)])
    priors = np.log(np.clip([side.probability for side in sides], 0.02, 0.98))
    scores, chosen = zip(*(_agreement(anchor, places, spreads, priors) for anchor in range(len(sides))), strict=True)
    winner = int(np.argmax(scores))
    members = chosen[winner]
    rivals = [
        score
        for score, others, apart in zip(scores, chosen, distance(places, places[winner]), strict=True)
        if apart > _MATCH_KM and not set(others) & set(members)
    ]
    if len(members) < 2 or scores[winner] - max(rivals, default=-math.inf) < math.log(_SETTLED / (1 - _SETTLED)):
        return None
    chart = LocalMap(places[min(members, key=lambda member: sides[member].ellipse.semi_major_km)])
    weights = np.linalg.inv(chart.axes @ spreads[members] @ chart.axes.T + 1e-6 * np.eye(2))
    covariance = np.linalg.inv(weights.sum(axis=0))
    lat, lon = coordinates(chart.place(covariance @ np.einsum("nij,nj->i", weights, chart.project(places[members]))))
    letters = {member // 2: "AB"[member % 2] for member in members}
    used = "".join(letters.get(index, "-") for index in range(len(solutions)))
    return Fix(float(lat), float(lon), _ellipse(covariance), used)


def _agreement(anchor: int, places: Floats, spreads: Floats, priors: Floats) -> tuple[float, list[int]]:
    """The log likelihood that the emitter is at one side of one pass, and the sides that bear it out."""
    chart = LocalMap(places[anchor])
    apart = chart.project(places)
    joint = chart.axes @ (spreads + spreads[anchor]) @ chart.axes.T + _MOVEMENT_KM**2 * np.eye(2)
    squared = np.einsum("ni,nij,nj->n", apart, np.linalg.inv(joint), apart)
    # Student's t with four degrees of freedom, against a stray that could lie anywhere in a footprint.
    match = priors - 3 * np.log1p(squared / 4) - np.log(2 * np.pi * np.sqrt(np.linalg.det(joint)))
    match[(np.hypot(*apart.T) > _MATCH_KM) & (squared > 16)] = -np.inf
    stray = math.log(0.05 / 3e7)
    score, members = float(priors[anchor]), [anchor]
    for first in range(0, len(places), 2):
        if first != anchor - anchor % 2:
            better = first + int(match[first + 1] > match[first])
            score += max(match[better], stray)
            members += [better] * bool(match[better] > stray)
    return score, members


def _checked(curve: Curve) -> Curve:
    """The curve in time order, with a measurement that two ground stations both relayed counted once."""
    times, frequencies = np.asarray(curve.times, dtype=float), np.asarray(curve.frequencies, dtype=float)
    if times.ndim != 1 or times.shape != frequencies.shape or not np.isfinite([times, frequencies]).all():
        raise InputError("a Doppler curve needs one finite frequency for each time")
    times, first = np.unique(times, return_index=True)
    if len(times) < FEWEST_POINTS:
        raise InputError(f"a position needs at least {FEWEST_POINTS} measurements at different times, not {len(times)}")
    if times[-1] - times[0] > LONGEST_PASS:
        raise InputError(f"the measurements span {(times[-1] - times[0]) / 60:.0f} minutes, which is more than a pass")
    frequencies = frequencies[first]
    if frequencies.min() < 1e6:
        raise InputError("a Doppler curve needs whole frequencies in hertz, not offsets")
    if np.median(np.diff(frequencies)) >= 0:
        raise InputError("the frequency does not fall, so this is not the Doppler curve of an emitter on the ground")
    require_usable(curve.satellite, times[0])
    return Curve(curve.satellite, times, frequencies)


def _without_blunders(model: Model) -> Curve:
    """Drop up to a quarter of the points, if they stand far off a curve that the rest follow."""
    curve = model.curve
    if len(curve.times) < 6:
        return curve
    misfits = [np.abs(model.rough(start, loss="soft_l1")[1]) for start in model.starting_points()]
    misfit = min(misfits, key=np.sum)
    typical = max(1.5 * float(np.quantile(misfit, 0.7)), model.noise.frequency_hz)
    keep = misfit <= 6 * typical
    return Curve(curve.satellite, curve.times[keep], curve.frequencies[keep])


def _side(curve: Curve, fit: Fit, probability: float) -> Side:
    ground = surface(fit.up)
    closest = _closest_approach(curve.satellite, ground, float(curve.times.mean()))
    cross_track = angle(unit(curve.satellite.state(closest)[0][0]), unit(ground))
    lat, lon = coordinates(fit.up)
    bias = float(fit.frequency_hz - REFERENCE_HZ)
    return Side(float(lat), float(lon), probability, closest, math.degrees(cross_track), bias, _ellipse(fit.covariance))


def _closest_approach(satellite: Satellite, ground: Floats, near: float) -> float:
    times = near + np.arange(-LONGEST_PASS, LONGEST_PASS, 15.0)
    position, velocity = satellite.state(times)
    receding = dot(position - ground, velocity)
    return float(np.interp(0, np.maximum.accumulate(receding), times))


def _ellipse(covariance: Floats) -> Ellipse:
    variances, axes = np.linalg.eigh(covariance)
    minor, major = _ELLIPSE_SCALE * np.sqrt(np.maximum(variances, 0))
    return Ellipse(float(major), float(minor), math.degrees(math.atan2(*axes[:, 1])) % 180)


def ellipse_axes(ellipse: Ellipse) -> Floats:
    """The semi-major and semi-minor axes as rows, in kilometres east and north."""
    sin, cos = math.sin(math.radians(ellipse.bearing)), math.cos(math.radians(ellipse.bearing))
    major, minor = ellipse.semi_major_km, ellipse.semi_minor_km
    return np.array([[major * sin, major * cos], [-minor * cos, minor * sin]])


def _covariance(ellipse: Ellipse, up: Floats) -> Floats:
    """In Earth-fixed axes, because near a pole north is a different way for each solution."""
    axes = ellipse_axes(ellipse) @ LocalMap(up).axes / _ELLIPSE_SCALE
    return axes.T @ axes
