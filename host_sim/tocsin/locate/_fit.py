"""Least squares on a Doppler curve, for one side of the ground track.

Position and frequency are free. Oscillator drift, orbit error, height and the ionosphere are fitted too, each held
by its standard deviation in `Noise`, so that the covariance owns up to what they can hide.
"""

from dataclasses import dataclass

import numpy as np

from tocsin._errors import require
from tocsin.locate._earth import Floats, LocalMap, dot, length, surface, unit
from tocsin.locate._uplink import LIGHT_KM_S, Curve, Noise, doppler_factor, ionosphere_shift

_SEARCH_POINTS = 16
_SEARCH_SECONDS = np.arange(-600.0, 601.0, 20.0)
_SEARCH_ANGLES = np.radians([0.4, 1, 2, 3, 4.5, 6, 8, 10, 12, 14, 16, 18, 21, 24, 27, 30])
_WANDER_KM = 1000.0  # keeps the covariance finite under the track, where the curve says nothing about the side
_AGEING_KM_PER_DAY = 0.3
_JITTER_RATIOS = np.geomspace(0.05, 5000, 120)
# Belief about the real jitter over the stated one: near 1, with tails heavy enough to yield to the data.
_JITTER_LOG_PRIOR = -3 * np.log1p((np.log(_JITTER_RATIOS) / 0.4) ** 2 / 5)


@dataclass(frozen=True, eq=False)
class Fit:
    up: Floats
    frequency_hz: float
    covariance: Floats  # km², east and north
    residuals: Floats  # Hz
    jitter_hz: float
    log_evidence: float


class Model:
    """A curve beside the satellite's track."""

    def __init__(self, curve: Curve, noise: Noise) -> None:
        self.curve, self.noise = curve, noise
        self.position, self.velocity = curve.satellite.state(curve.times)
        self._a_second_ahead = curve.satellite.state(curve.times, lead=1.0)
        self._carrier = float(np.median(curve.frequencies))

    def starting_points(self) -> list[Floats]:
        """The best place on each side, from a grid of closest approaches and cross-track angles."""
        times = self.curve.times
        position, velocity = self.curve.satellite.state((times[0] + times[-1]) / 2 + _SEARCH_SECONDS)
        below, across = unit(position)[:, None], unit(np.cross(position, velocity))[:, None]
        sample = np.unique(np.linspace(0, len(times) - 1, _SEARCH_POINTS).round().astype(int))
        points = []
        for angles in (_SEARCH_ANGLES[:, None], -_SEARCH_ANGLES[:, None]):
            places = (below * np.cos(angles) + across * np.sin(angles)).reshape(-1, 1, 3)
            ground = surface(places)
            sent = self.curve.frequencies[sample] / doppler_factor(ground, self.position[sample], self.velocity[sample])
            misfit = np.abs(sent - np.median(sent, axis=1, keepdims=True)).mean(axis=1)
            hidden = (dot(self.position[sample] - ground, places) < -300).any(axis=1)
            points.append(places[np.argmin(misfit + 1e6 * hidden), 0])
        return points

    def rough(self, start: Floats, loss: str = "linear") -> tuple[Floats, Floats]:
        """The place that fits with nothing else allowed for, and the residuals there."""
        nothing = np.empty((len(self.curve.times), 0))
        up, _, residuals, _ = self._least_squares(start, nothing, self.noise.frequency_hz, loss)
        return up, residuals

    def fit(self, start: Floats) -> Fit:
        up, residuals = self.rough(start)
        nuisances = self._nuisances(up)
        jitter, log_evidence = self._weigh(up, residuals, nuisances)
        up, frequency, residuals, jacobian = self._least_squares(up, nuisances, jitter, "linear")
        covariance = np.asarray(np.linalg.inv(jacobian.T @ jacobian))[:2, :2]
        return Fit(up, frequency, covariance, residuals, jitter, log_evidence)

    def _least_squares(
        self, start: Floats, nuisances: Floats, jitter: float, loss: str
    ) -> tuple[Floats, float, Floats, Floats]:
        """The unknowns are kilometres east and north of `start`, hertz, and each nuisance in standard deviations."""
        chart = LocalMap(start)
        count = len(self.curve.times)
        first_guess = float(np.median(self.curve.frequencies / self._factor(start)))
        priors = np.diag([1 / _WANDER_KM, 1 / _WANDER_KM, 0] + [1] * nuisances.shape[1])

        def misfit(unknowns: Floats) -> Floats:
            expected = (first_guess + unknowns[2]) * self._factor(chart.place(unknowns[:2])) + nuisances @ unknowns[3:]
            return np.concatenate([(expected - self.curve.frequencies) / jitter, priors @ unknowns])

        def slopes(unknowns: Floats) -> Floats:
            by_place = self._gradient(chart.place(unknowns[:2])) @ chart.axes.T
            return np.vstack([np.column_stack([by_place, np.ones(count), nuisances]) / jitter, priors])

        found = require("scipy.optimize", "locate").least_squares(
            misfit,
            np.zeros(len(priors)),
            slopes,
            method="lm" if loss == "linear" else "trf",
            loss=loss,
            x_scale="jac",
            ftol=1e-6,
            max_nfev=100,
        )
        return chart.place(found.x[:2]), first_guess + found.x[2], -found.fun[:count] * jitter, slopes(found.x)

    def _factor(self, up: Floats) -> Floats:
        return doppler_factor(surface(up), self.position, self.velocity)

    def _gradient(self, up: Floats) -> Floats:
        """Hertz gained by each measurement for a kilometre that the emitter moves along each axis."""
        sight = self.position - surface(up)
        towards = unit(sight)
        sideways = self.velocity - towards * dot(towards, self.velocity)[:, None]
        return np.asarray(self._carrier / LIGHT_KM_S * sideways / length(sight)[:, None])

    def _nuisances(self, up: Floats) -> Floats:
        """What one standard deviation of each unknown error does to the curve: a column each."""
        noise, times, gradient = self.noise, self.curve.times, self._gradient(up)
        along_km = np.hypot(noise.along_track_km, _AGEING_KM_PER_DAY * self.curve.satellite.age_days(times[0]))
        per_second = self._carrier * (doppler_factor(surface(up), *self._a_second_ahead) - self._factor(up))
        return np.column_stack(
            [
                noise.drift_hz_per_minute * (times - times.mean()) / 60,
                along_km * per_second / length(self.velocity),
                noise.cross_track_km * dot(gradient, unit(np.cross(self.position, self.velocity))),
                noise.radial_km * dot(gradient, unit(self.position)),
                noise.height_km * gradient @ up,
                noise.electron_content_tecu * ionosphere_shift(up, self.position, self.velocity, self._carrier),
            ]
        )

    def _weigh(self, up: Floats, residuals: Floats, nuisances: Floats) -> tuple[float, float]:
        """The jitter that the residuals suggest, and the log likelihood of this side over all jitters."""
        free = np.linalg.qr(np.column_stack([self._gradient(up) @ LocalMap(up).axes.T, np.ones(len(residuals))]))[0]
        shapes, sizes, _ = np.linalg.svd(nuisances - free @ (free.T @ nuisances), full_matrices=False)
        explained = shapes.T @ residuals
        unexplained = max(float(residuals @ residuals - explained @ explained), 0.0)
        white = (self.noise.frequency_hz * _JITTER_RATIOS) ** 2
        coloured = white[:, None] + sizes**2
        deviance = (
            (len(residuals) - 3 - len(sizes)) * np.log(white)
            + unexplained / white
            + (np.log(coloured) + explained**2 / coloured).sum(axis=1)
        )
        log_weights = _JITTER_LOG_PRIOR - deviance / 2
        weights = np.exp(log_weights - log_weights.max())
        # The upper tail of a barely constrained jitter would swamp a mean, so go a little above the median.
        jitter = np.sqrt(white[np.searchsorted(np.cumsum(weights), 0.6 * weights.sum())])
        return float(jitter), float(log_weights.max() + np.log(weights.sum()))
