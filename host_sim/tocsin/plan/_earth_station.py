"""A transportable earth station in the 6/4 GHz band (ITU-R S.1001, Table 1)."""

import math
from dataclasses import dataclass

from tocsin._errors import InputError
from tocsin.plan._checks import choice, within
from tocsin.plan._decibels import decibels, ratio
from tocsin.plan._link import satellite_delay_ms
from tocsin.plan._working import Step

# What each carrier is, its bandwidth in kHz, and the earth station's e.i.r.p. in dBW.
MODULATIONS = {
    "fdm": ("FDM-FM, 6 channels", 250, 57.5),
    "pcm": ("SCPC 64 kbit/s PCM-QPSK", 45, 54.5),
    "delta": ("SCPC 32 kbit/s delta-BPSK", 45, 48.5),
    "fm": ("SCPC companded FM", 30, 44.5),
}

_WAVELENGTH_M = 299.792458 / 6000
_APERTURE_EFFICIENCY = 0.51  # S.1001 states none; this is what the powers of Table 1 imply
_DISHES_M = (1, 10)
_REFERENCE_DISH_M, _REFERENCE_G_OVER_T = 2.5, 17.5
_DOWNLINK_BELOW_UPLINK_DB = 43.5  # in every row of Table 1 for the 2.5 m dish
_SOLID_STATE_W = 15  # §5.3


@dataclass(frozen=True)
class EarthStation:
    """E.i.r.p. and `carrier_w` are for one carrier. `amplifier_w` is for all of them, with the back-off."""

    modulation: str
    dish_m: float
    gain_dbi: float
    g_over_t_db: float
    eirp_dbw: float
    satellite_eirp_dbw: float
    carrier_w: float
    amplifier_w: float
    bandwidth_hz: float
    delay_ms: int
    working: tuple[Step, ...]


def _gain_dbi(dish_m: float) -> float:
    return decibels(_APERTURE_EFFICIENCY * (math.pi * dish_m / _WAVELENGTH_M) ** 2)


def earth_station(
    modulation: str = "pcm",
    *,
    dish_m: float | None = None,
    amplifier_w: float | None = None,
    carriers: int = 1,
    margin_db: float = 0.0,
    back_off_db: float = 0.0,
) -> EarthStation:
    """The amplifier that a dish needs, or the dish that an amplifier needs, for "fdm", "pcm", "delta" or "fm"."""
    modulation = choice("modulation", modulation, MODULATIONS)
    title, kilohertz, eirp = MODULATIONS[modulation]
    within("the number of carriers", carriers, 1, 1000)
    within("margin", margin_db, 0, 30, "dB")
    within("back-off", back_off_db, 0, 20, "dB")
    eirp += margin_db
    headroom = carriers * ratio(back_off_db)
    if dish_m is not None and amplifier_w is None:
        within("dish diameter", dish_m, *_DISHES_M, "m")
    elif amplifier_w is not None and dish_m is None:
        with_1_m = ratio(eirp - _gain_dbi(1)) * headroom
        least, most = (float(f"{with_1_m / size**2:.3g}") for size in reversed(_DISHES_M))
        within("for a dish of 1 to 10 m, the amplifier's power", amplifier_w, least, most, "W")
        dish_m = math.sqrt(with_1_m / amplifier_w)
    else:
        raise InputError("give either the dish's diameter or the amplifier's power")

    gain = _gain_dbi(dish_m)
    larger_db = gain - _gain_dbi(_REFERENCE_DISH_M)
    merit, downlink = _REFERENCE_G_OVER_T + larger_db, eirp - _DOWNLINK_BELOW_UPLINK_DB - larger_db
    carrier_w = ratio(eirp - gain)
    total_w, hertz, delay = carrier_w * headroom, 1000.0 * kilohertz * carriers, satellite_delay_ms()
    kind = "solid state will do" if total_w < _SOLID_STATE_W else "klystron or TWT"
    working = (
        Step("Carrier", title),
        Step("E.i.r.p. a carrier", eirp, "dBW", f"Table 1 + {margin_db:g} dB of margin"),
        Step("Dish", dish_m, "m", "" if amplifier_w is None else "the smallest for this amplifier"),
        Step("Gain at 6 GHz", gain, "dBi", "51 % × (π D / λ)²"),
        Step("Power a carrier", carrier_w, "W", "e.i.r.p. − gain"),
        Step("Amplifier", total_w, "W", f"× {carriers}, + {back_off_db:g} dB of back-off; {kind}, §5.3"),
        Step("G/T at 4 GHz", merit, "dB/K", "17.5 + 20 log(D / 2.5 m), §4.1"),
        Step("Satellite e.i.r.p. a carrier", downlink, "dBW", "Table 1, less the gain in G/T"),
        Step("Bandwidth", hertz / 1000, "kHz"),
        Step("Delay", delay, "ms", "one way, at 10° of elevation"),
    )
    return EarthStation(modulation, dish_m, gain, merit, eirp, downlink, carrier_w, total_w, hertz, delay, working)
