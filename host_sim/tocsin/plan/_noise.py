"""External noise at a site, and the noise factor for an availability (M.1467 §2.4)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from tocsin._geo import Position
from tocsin._quantities import format_frequency, format_position
from tocsin.plan import _atmosphere
from tocsin.plan._checks import choice, on_earth, within
from tocsin.plan._noise_sources import ENVIRONMENTS, GALACTIC, NoiseLevel, combine, man_made, noise_factor
from tocsin.plan._working import Step

DEFAULT_ENVIRONMENT = "rural"
SEASONS = {"winter": 1, "spring": 4, "summer": 7, "autumn": 10}  # a month of each, north of the equator
TIME_BLOCKS = tuple(f"{4 * block:02}-{4 * block + 4:02}" for block in range(_atmosphere.BLOCKS))

_NOISEDAT_QUIET_RURAL = replace(ENVIRONMENTS["quiet-rural"], upper_decile_db=9.7, lower_decile_db=6.0)


@dataclass(frozen=True)
class NoisePeriod:
    """The noise in one season and time block, or in one hour. Levels are dB above kT0b."""

    season: str
    hours: str
    atmospheric: NoiseLevel
    man_made: NoiseLevel
    galactic: NoiseLevel
    total: NoiseLevel
    noise_factor_90_db: float
    noise_factor_95_db: float

    def noise_factor(self, availability: int) -> float:
        """For 90 or 95 %."""
        return noise_factor(self.total, availability)


@dataclass(frozen=True)
class SiteNoise:
    """The noise factors are those of the worst period."""

    site: Position
    frequency_hz: float
    noise_factor_90_db: float
    noise_factor_95_db: float
    periods: tuple[NoisePeriod, ...]
    working: tuple[Step, ...]


def noise(
    site: Position,
    frequency_hz: float = 2182e3,
    *,
    environment: str | float = DEFAULT_ENVIRONMENT,
    seasons: Sequence[str] = (),
    blocks: Sequence[str] = (),
    as_noisedat: bool = False,
) -> SiteNoise:
    """Noise by local season and block of local mean time: all 24, or those named, such as "winter" and "00-04".

    `environment` is a kind of man-made noise, or its level in dBW in 1 Hz at 3 MHz. `as_noisedat` adds the sources
    up as the program behind M.1467's tables did, which can understate the total.
    """
    _check(site, frequency_hz)
    wanted_seasons = {choice("season", name, SEASONS) for name in seasons} or set(SEASONS)
    wanted_blocks = {choice("time block", name, dict.fromkeys(TIME_BLOCKS)) for name in blocks} or set(TIME_BLOCKS)
    periods = []
    for season, month in SEASONS.items():
        for block, hours in enumerate(TIME_BLOCKS):
            if season in wanted_seasons and hours in wanted_blocks:
                atmospheric = _atmosphere.in_block(site, frequency_hz, _as_if_north(site, month), block)
                periods.append(_period(season, hours, atmospheric, frequency_hz, environment, as_noisedat))
    return _summary(site, frequency_hz, environment, periods)


def hourly_noise(
    site: Position, frequency_hz: float, month: int, utc_hour: int, *, environment: str | float = DEFAULT_ENVIRONMENT
) -> SiteNoise:
    """Noise in one hour of a calendar month."""
    _check(site, frequency_hz)
    within("month", month, 1, 12)
    within("hour", utc_hour, 0, 23)
    season = list(SEASONS)[_as_if_north(site, month) % 12 // 3]
    atmospheric = _atmosphere.at_hour(site, frequency_hz, month, utc_hour)
    period = _period(season, f"{utc_hour:02} UTC", atmospheric, frequency_hz, environment, False)
    return _summary(site, frequency_hz, environment, [period])


def _check(site: Position, frequency_hz: float) -> None:
    on_earth(site)
    within("for the noise model, frequency", frequency_hz / 1e3, 300, 30_000, "kHz")


def _as_if_north(site: Position, month: int) -> int:
    """The month that has the same season in the other hemisphere, if the site is south of the equator."""
    return (month + 5) % 12 + 1 if site[0] < 0 else month


def _period(
    season: str, hours: str, atmospheric: NoiseLevel, frequency_hz: float, environment: str | float, as_noisedat: bool
) -> NoisePeriod:
    source = man_made(environment)
    if as_noisedat and source is ENVIRONMENTS["quiet-rural"]:
        source = _NOISEDAT_QUIET_RURAL
    parts = atmospheric, source.level(frequency_hz), GALACTIC.level(frequency_hz)
    total = combine(parts, as_noisedat)
    return NoisePeriod(season, hours, *parts, total, noise_factor(total, 90), noise_factor(total, 95))


def worst(periods: Sequence[NoisePeriod], availability: int) -> NoisePeriod:
    return max(periods, key=lambda period: period.noise_factor(availability))


def environment_step(name: str, environment: str | float) -> Step:
    return Step(name, environment, "" if isinstance(environment, str) else "dBW/Hz at 3 MHz")


def _summary(site: Position, frequency_hz: float, environment: str | float, periods: list[NoisePeriod]) -> SiteNoise:
    working = [
        Step("Site", format_position(*site)),
        Step("Frequency", format_frequency(frequency_hz)),
        environment_step("Man-made noise", environment),
    ]
    factors = []
    for availability, variation in ((90, "Du"), (95, "(Du + 3)")):
        period = worst(periods, availability)
        factors.append(period.noise_factor(availability))
        basis = f"Fam + √({variation}² + 3²), equation 1; {period.season} {period.hours}"
        working.append(Step(f"Noise factor for {availability} %", factors[-1], "dB", basis))
    return SiteNoise(site, frequency_hz, factors[0], factors[1], tuple(periods), tuple(working))
