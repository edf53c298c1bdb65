"""Ranges for the simulator. They need no extra, and are rounded so that every machine agrees on who hears whom."""

import functools

from tocsin.plan._checks import within
from tocsin.plan._groundwave import sea_table
from tocsin.plan._noise_sources import ENVIRONMENTS, noise_factor
from tocsin.plan._services import ANTENNA_EFFICIENCY, NAVTEX_POWER_W, NOISE_FACTORS_DB, SERVICES, SHIP_POWER_W

A2_NOISE_FACTOR = 65.0  # the coast station of M.1467 §3.4 and §3.6
NAVTEX_NOISE_FACTOR = round(noise_factor(ENVIRONMENTS["ship"].level(518e3), 90), 1)  # topside noise alone


@functools.lru_cache(maxsize=256)
def _range_km(name: str, noise_factor_db: float, power_w: float) -> float:
    within("noise factor", noise_factor_db, *NOISE_FACTORS_DB, "dB")
    within("power", power_w, 0.001, 100_000, "W")
    service = SERVICES[name]
    wave = sea_table(service.frequency_hz)
    return round(wave.reach_km(service.required_field(noise_factor_db), power_w * ANTENNA_EFFICIENCY), 1)


def a2_range_km(noise_factor: float = A2_NOISE_FACTOR, power_w: float = SHIP_POWER_W) -> float:
    """How far over sea a transmitter of `power_w`, with a 25 % antenna, is heard on 2182 kHz."""
    return _range_km("a2", noise_factor, power_w)


def navtex_range_km(noise_factor: float = NAVTEX_NOISE_FACTOR, power_w: float = NAVTEX_POWER_W) -> float:
    """How far over sea a transmitter of `power_w`, with a 25 % antenna, is printed on 518 kHz."""
    return _range_km("navtex", noise_factor, power_w)
