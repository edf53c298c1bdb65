"""Relief links between sites: the transportable equipment of ITU-R F.1105, and what a scenario needs of any link."""

import math
from dataclasses import dataclass

from tocsin._errors import InputError
from tocsin._geo import EARTH_RADIUS_KM
from tocsin.plan._checks import choice, within

_LIGHT_KM_PER_MS = 299.792458
_GEOSTATIONARY_RADIUS_KM = 42_164
_ELEVATION = math.radians(10)  # S.1001 Table 1, note 2
_F_LAYER_KM = 300
_HALF_WAY_ROUND_KM = 20_000


@dataclass(frozen=True)
class Equipment:
    """A type of F.1105 Table 2. `channels` and `bit_rate` are the most that it carries."""

    type: str
    purpose: str
    bands: str
    channels: int
    bit_rate: int
    reach_km: float
    line_of_sight: bool


# F.1105 gives no bit rate for types A, B and D. Here a channel carries 2,400 bit/s on HF, 9,600 bit/s on a
# land-mobile radio and 64 kbit/s on a trunk. Its "few km" for B is read as 5, and "several tens" for E as the 50 of
# §3. It gives no distance for D; 300 km is usual for a transportable troposcatter hop.
EQUIPMENT = (
    Equipment("A", "HF link to a headquarters", "2-10 MHz", 2, 4_800, 250, False),
    Equipment("B", "local network of 10-20 outstations", "50-88, 150-174, 335-470 MHz", 5, 9_600, 5, False),
    Equipment("C", "line-of-sight link", "335-470 MHz, 1.4-1.6, 7-8, 10.5-10.68 GHz", 30, 2_048_000, 100, True),
    Equipment("D", "obstructed or trans-horizon link", "0.8-1, 1.7-2.7, 4.2-5 GHz", 120, 7_680_000, 300, False),
    Equipment("E", "high-capacity link", "4.4-5, 7.1-8.5, 10.5-10.68, 11.7-13.2, 23 GHz", 2700, 155_520_000, 50, True),
)

# The digital carriers of S.1001 in bit/s: two from Table 1, then what each station of Table 4 transmits.
SATELLITE_RATES = {
    "s1001-pcm": 64_000,
    "s1001-delta": 32_000,
    "s1001-master": 512_000,
    "s1001-peripheral": 64_000,
    "s1001-video": 2_048_000,
    "s1001-platform": 1_200,
}
_TERRESTRIAL = {f"f1105-{equipment.type.lower()}": equipment for equipment in EQUIPMENT}
LINK_NAMES = (*_TERRESTRIAL, *SATELLITE_RATES)


@dataclass(frozen=True)
class ReliefLink:
    """One type of equipment on one path. `shortfall` says why a single hop of it will not do, if it will not."""

    name: str
    equipment: Equipment
    fits: bool
    shortfall: str | None
    hops: int
    delay_ms: int


def satellite_delay_ms() -> int:
    """Up to a geostationary satellite and down again."""
    across = EARTH_RADIUS_KM * math.cos(_ELEVATION)
    slant_km = math.sqrt(_GEOSTATIONARY_RADIUS_KM**2 - across**2) - EARTH_RADIUS_KM * math.sin(_ELEVATION)
    return math.ceil(2 * slant_km / _LIGHT_KM_PER_MS)


def _hops(equipment: Equipment, distance_km: float) -> int:
    return max(1, math.ceil(distance_km / equipment.reach_km))


def _delay_ms(equipment: Equipment, distance_km: float) -> int:
    """Propagation only, rounded up. Each HF hop goes by way of the ionosphere."""
    climb_km = 2 * _F_LAYER_KM * _hops(equipment, distance_km) if equipment.type == "A" else 0
    return max(1, math.ceil(math.hypot(distance_km, climb_km) / _LIGHT_KM_PER_MS))


def rate_and_delay(name: str, distance_km: float | None = None) -> tuple[int, int]:
    """Bit/s and one-way delay in ms of a link in `LINK_NAMES`. Without a distance, it is one hop at full reach."""
    name = choice("link", name, dict.fromkeys(LINK_NAMES))
    if name in SATELLITE_RATES:
        return SATELLITE_RATES[name], satellite_delay_ms()
    equipment = _TERRESTRIAL[name]
    distance_km = equipment.reach_km if distance_km is None else distance_km
    within("distance", distance_km, 0, _HALF_WAY_ROUND_KM, "km")
    return equipment.bit_rate, _delay_ms(equipment, distance_km)


def relief_links(
    distance_km: float, *, channels: int | None = None, bit_rate: float | None = None, obstructed: bool = False
) -> tuple[ReliefLink, ...]:
    """Each F.1105 type, and whether it carries these telephone channels or this bit rate over the path."""
    within("distance", distance_km, 0.001, _HALF_WAY_ROUND_KM, "km")
    if (channels is not None and channels < 1) or (bit_rate is not None and not bit_rate > 0):
        raise InputError("a link's capacity must be above zero")
    links = []
    for name, equipment in _TERRESTRIAL.items():
        shortfall = None
        if channels and channels > equipment.channels:
            shortfall = f"carries {equipment.channels} channels at most"
        elif bit_rate and bit_rate > equipment.bit_rate:
            shortfall = f"carries {equipment.bit_rate / 1000:g} kbit/s at most"
        elif obstructed and equipment.line_of_sight:
            shortfall = "needs line of sight"
        elif distance_km > equipment.reach_km:
            shortfall = f"needs {_hops(equipment, distance_km)} hops of {equipment.reach_km:g} km"
        hops, delay = _hops(equipment, distance_km), _delay_ms(equipment, distance_km)
        links.append(ReliefLink(name, equipment, shortfall is None, shortfall, hops, delay))
    return tuple(links)
