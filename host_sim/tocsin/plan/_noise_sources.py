"""Man-made and galactic noise, and how sources add up (ITU-R P.372). Levels are dB above kT0b."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from tocsin._errors import InputError
from tocsin.plan._checks import look_up, within
from tocsin.plan._decibels import decibels, ratio
from tocsin.plan._services import FADING_MARGIN_DB

_KT0_DBW = -204
_DB_PER_NEPER = 10 / math.log(10)
_DECILE_IN_SIGMAS = 1.282
_WIDE_DECILE_DB = 12


@dataclass(frozen=True)
class NoiseLevel:
    """A median, and how far from it the levels lie that are exceeded for 10 % and 90 % of the time."""

    median_db: float
    upper_decile_db: float
    lower_decile_db: float


@dataclass(frozen=True)
class Source:
    at_1_mhz_db: float
    fall_per_decade_db: float
    upper_decile_db: float
    lower_decile_db: float

    def level(self, frequency_hz: float) -> NoiseLevel:
        median = self.at_1_mhz_db - self.fall_per_decade_db * math.log10(frequency_hz / 1e6)
        return NoiseLevel(median, self.upper_decile_db, self.lower_decile_db)


def _measured(dbw_at_3_mhz: float) -> Source:
    """M.1467 gives one level at 3 MHz. The slope and deciles are taken from P.372's rural noise."""
    return Source(dbw_at_3_mhz - _KT0_DBW + 27.7 * math.log10(3), 27.7, 9.2, 4.6)


GALACTIC = Source(52.0, 23.0, 2.0, 2.0)
ENVIRONMENTS = {
    "city": Source(76.8, 27.7, 11.0, 6.7),
    "residential": Source(72.5, 27.7, 10.6, 5.3),
    "rural": Source(67.2, 27.7, 9.2, 4.6),
    "quiet-rural": Source(53.6, 28.6, 9.2, 4.6),
    # Topside noise, M.1467 Table 2.
    "ship": _measured(-142.0),
    "warship-cruising": _measured(-148.0),
    "warship-in-action": _measured(-137.0),
    "quasi-minimum": _measured(-156.7),
}


def man_made(environment: str | float) -> Source:
    """A named environment, or a level in dBW in 1 Hz at 3 MHz."""
    if isinstance(environment, str):
        return look_up("environment", environment, ENVIRONMENTS)
    within("man-made noise at 3 MHz", environment, -180, -100, "dBW/Hz")
    return _measured(environment)


def _log_normal_sum(medians: Sequence[float], deciles: Sequence[float], keep_power_sum: bool) -> tuple[float, float]:
    """The median and decile of a sum of log-normal sources, from its mean and variance."""
    variances = [(decile / _DECILE_IN_SIGMAS / _DB_PER_NEPER) ** 2 for decile in deciles]
    means = [ratio(median) * math.exp(variance / 2) for median, variance in zip(medians, variances, strict=True)]
    mean = sum(means)
    if keep_power_sum and max(deciles) > _WIDE_DECILE_DB:
        variance = 2 * math.log(mean / sum(map(ratio, medians)))
    else:
        spread = sum(part**2 * math.expm1(variance) for part, variance in zip(means, variances, strict=True))
        variance = math.log1p(spread / mean**2)
    return decibels(mean / math.exp(variance / 2)), _DECILE_IN_SIGMAS * _DB_PER_NEPER * math.sqrt(variance)


def combine(levels: Sequence[NoiseLevel], as_noisedat: bool = False) -> NoiseLevel:
    """The total. NOISEDAT lacks the guard for widely spread sources, so its total can fall below one of its parts."""
    medians = [level.median_db for level in levels]
    above, upper = _log_normal_sum(medians, [level.upper_decile_db for level in levels], not as_noisedat)
    below, lower = _log_normal_sum(medians, [level.lower_decile_db for level in levels], not as_noisedat)
    return NoiseLevel(above if as_noisedat else min(above, below), upper, lower)


def noise_factor(level: NoiseLevel, availability: int) -> float:
    """M.1467 equation 1, for 90 or 95 %."""
    if availability not in (90, 95):
        raise InputError(f"availability must be 90 or 95 %, not {availability:g} %")
    variation = level.upper_decile_db + (3 if availability == 95 else 0)
    return level.median_db + math.hypot(variation, FADING_MARGIN_DB)
