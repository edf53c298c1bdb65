"""Sea area A2 and NAVTEX range, and the shore transmitter that answers a ship at that range (M.1467 §2.5)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from tocsin._errors import InputError
from tocsin._geo import KM_PER_NM, Position
from tocsin._quantities import format_frequency, format_position
from tocsin.plan._checks import choice, on_earth, within
from tocsin.plan._decibels import decibels, ratio
from tocsin.plan._groundwave import CMF_OF_1_KW, NEAREST_KM, GroundWave, ground_wave
from tocsin.plan._noise import DEFAULT_ENVIRONMENT, environment_step, noise, worst
from tocsin.plan._noise_sources import man_made
from tocsin.plan._noise_sources import noise_factor as factor_of
from tocsin.plan._services import ANTENNA_EFFICIENCY, NOISE_FACTORS_DB, SERVICES, SHIP_POWER_W
from tocsin.plan._working import Step

_EQUATION_2_DB = -16


@dataclass(frozen=True)
class ShorePower:
    """The least that a coast station must send for a ship at the edge of its range to hear the reply."""

    ship_noise_factor_db: float
    emrp_w: float
    cmf_v: float
    transmitter_w: float
    antenna_efficiency: float
    working: tuple[Step, ...]


@dataclass(frozen=True)
class ServiceRange:
    """`model` is "lfmf" or "sea-table". `shore` is None for NAVTEX. `seasons_nm` needs noise from a site."""

    service: str
    range_nm: float
    range_km: float
    frequency_hz: float
    noise_factor_db: float
    availability: int
    required_field_dbuv_m: float
    emrp_w: float
    ground: str
    model: str
    site: Position | None
    seasons_nm: dict[str, float]
    shore: ShorePower | None
    working: tuple[Step, ...]


def cmf_volts(emrp_w: float) -> float:
    return CMF_OF_1_KW * math.sqrt(emrp_w / 1000)


def shore_power(
    coast_noise_factor: float,
    ship_noise_factor: float,
    *,
    peak_to_mean_db: float = 3.0,
    antenna_loss_db: float = 3.0,
    ship_emrp_w: float = SHIP_POWER_W * ANTENNA_EFFICIENCY,
) -> ShorePower:
    """Equations 2 to 4. They assume a ship of 15 W e.m.r.p.; a stronger one is heard farther off, and needs more."""
    within("the coast's noise factor", coast_noise_factor, *NOISE_FACTORS_DB, "dB")
    within("the ship's noise factor", ship_noise_factor, *NOISE_FACTORS_DB, "dB")
    within("peak-to-mean ratio", peak_to_mean_db, 0, 20, "dB")
    within("antenna loss", antenna_loss_db, 0, 30, "dB")
    within("the ship's e.m.r.p.", ship_emrp_w, 1e-6, 100_000, "W")
    stronger_db = decibels(ship_emrp_w / (SHIP_POWER_W * ANTENNA_EFFICIENCY))
    emrp_dbkw = ship_noise_factor - coast_noise_factor + _EQUATION_2_DB + peak_to_mean_db + stronger_db
    emrp_w, transmitter_w = 1000 * ratio(emrp_dbkw), 1000 * ratio(emrp_dbkw + antenna_loss_db)
    scaled = f", {stronger_db:+.1f} dB for this ship's power" if stronger_db else ""
    working = (
        Step("Shore peak-to-mean ratio, Rpm", peak_to_mean_db, "dB"),
        Step("Shore antenna loss, La", antenna_loss_db, "dB"),
        Step("Shore e.m.r.p.", emrp_w, "W", f"Fas − Fa − 16 + Rpm = {emrp_dbkw:.1f} dB(kW), equation 2{scaled}"),
        Step("Shore c.m.f.", cmf_volts(emrp_w), "V", "300 V × √(e.m.r.p. / 1 kW)"),
        Step("Shore transmitter", transmitter_w, "W", "e.m.r.p. + La, equation 3"),
    )
    return ShorePower(ship_noise_factor, emrp_w, cmf_volts(emrp_w), transmitter_w, emrp_w / transmitter_w, working)


def service_range(
    service: str = "a2",
    *,
    site: Position | None = None,
    noise_factor: float | None = None,
    frequency_hz: float | None = None,
    power_w: float | None = None,
    efficiency: float = ANTENNA_EFFICIENCY,
    ground: str = "sea",
    availability: int | None = None,
    environment: str | float = DEFAULT_ENVIRONMENT,
    topside: str | float = "ship",
    seasons: Sequence[str] = (),
    blocks: Sequence[str] = (),
    ship_noise_factor: float | None = None,
    peak_to_mean_db: float = 3.0,
    antenna_loss_db: float = 3.0,
) -> ServiceRange:
    """How far "a2", "dsc", "nbdp" or "navtex" reaches by ground wave.

    `noise_factor` is the receiver's: the coast station's, or for NAVTEX the ship's. Without it, that of the site's
    worst period is used. `power_w` and `efficiency` are the sender's. What is left out comes from M.1467 Table 1.
    """
    service = choice("service", service, SERVICES)
    criteria = SERVICES[service]
    frequency_hz = criteria.frequency_hz if frequency_hz is None else frequency_hz
    power_w = criteria.power_w if power_w is None else power_w
    availability = criteria.availability if availability is None else availability
    within("frequency", frequency_hz / 1e3, 300, 30_000, "kHz")
    within("power", power_w, 0.001, 100_000, "W")
    within("antenna efficiency", 100 * efficiency, 0.1, 100, "%")
    wave = ground_wave(frequency_hz, ground)
    topside_factor = factor_of(man_made(topside).level(frequency_hz), availability)
    working = [Step("Service", criteria.title), Step("Frequency", format_frequency(frequency_hz))]
    if site is not None:
        on_earth(site)
        working.append(Step("Site", format_position(*site)))

    by_season: dict[str, float] = {}
    if noise_factor is not None:
        working.append(Step("Noise factor, Fa", noise_factor, "dB"))
    elif site is not None:
        local = environment if criteria.heard_ashore else topside
        periods = noise(site, frequency_hz, environment=local, seasons=seasons, blocks=blocks).periods
        for period in periods:
            by_season[period.season] = max(by_season.get(period.season, 0), period.noise_factor(availability))
        loudest = worst(periods, availability)
        noise_factor = loudest.noise_factor(availability)
        basis = f"P.372 and equation 1 for {availability} %; {loudest.season} {loudest.hours}"
        working += [environment_step("Man-made noise", local), Step("Noise factor, Fa", noise_factor, "dB", basis)]
    elif criteria.heard_ashore:
        raise InputError("give the coast station's site or its noise factor")
    else:
        noise_factor = topside_factor
        working.append(Step("Noise factor, Fa", noise_factor, "dB", "topside noise alone; a site adds atmospherics"))
    within("noise factor", noise_factor, *NOISE_FACTORS_DB, "dB")

    emrp_w, required = power_w * efficiency, criteria.required_field(noise_factor, frequency_hz)
    range_km = reach_km(wave, required, emrp_w)
    working += [
        Step("Carrier to noise, C/N0", criteria.carrier_to_noise_dbhz, "dB(Hz)", "Table 1 and §2.2"),
        Step("Field needed", required, "dBµV/m", "Fa + 20 log f(MHz) − 95.5 + C/N0"),
        Step("Sender's e.m.r.p.", emrp_w, "W", f"{power_w:g} W × {100 * efficiency:g} %"),
        Step("Ground", wave.ground, "", wave.description),
        Step("Range", range_km / KM_PER_NM, "NM", f"{range_km:.1f} km, where the ground wave falls to that field"),
    ]
    seasons_nm = {
        season: reach_km(wave, criteria.required_field(factor, frequency_hz), emrp_w) / KM_PER_NM
        for season, factor in by_season.items()
    }
    working += [Step(f"  in {name}", nm, "NM", f"Fa = {by_season[name]:.1f} dB") for name, nm in seasons_nm.items()]

    shore = None
    if criteria.heard_ashore:
        basis = ""
        if ship_noise_factor is None and site is not None:
            aboard = noise(site, frequency_hz, environment=topside, seasons=seasons, blocks=blocks).periods
            ship_noise_factor = worst(aboard, availability).noise_factor(availability)
            basis = f"P.372 with topside noise ({topside}), §2.3"
        elif ship_noise_factor is None:
            ship_noise_factor = max(topside_factor, noise_factor)
            basis = f"the greater of topside noise ({topside}) and Fa"
        shore = shore_power(
            noise_factor,
            ship_noise_factor,
            peak_to_mean_db=peak_to_mean_db,
            antenna_loss_db=antenna_loss_db,
            ship_emrp_w=emrp_w,
        )
        working += [Step("Ship's noise factor, Fas", ship_noise_factor, "dB", basis), *shore.working]
    return ServiceRange(
        service=service,
        range_nm=range_km / KM_PER_NM,
        range_km=range_km,
        frequency_hz=frequency_hz,
        noise_factor_db=noise_factor,
        availability=availability,
        required_field_dbuv_m=required,
        emrp_w=emrp_w,
        ground=wave.ground,
        model=wave.model,
        site=site,
        seasons_nm=seasons_nm,
        shore=shore,
        working=tuple(working),
    )


def reach_km(wave: GroundWave, field_dbuv_m: float, emrp_w: float) -> float:
    """Like the model's own, but an answer at either end of its distances is refused."""
    km = wave.reach_km(field_dbuv_m, emrp_w)
    if not NEAREST_KM < km < wave.farthest_km:
        side = "below" if km <= NEAREST_KM else "beyond"
        raise InputError(
            f"the range is {side} what the ground-wave model covers, {NEAREST_KM} to {wave.farthest_km:g} km"
        )
    return km
