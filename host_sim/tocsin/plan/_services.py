"""The IMO performance criteria, as M.1467 Table 1 and §2.2 give them."""

import math
from dataclasses import dataclass

from tocsin.plan._decibels import decibels

FADING_MARGIN_DB = 3.0
SHIP_POWER_W = 60.0
NAVTEX_POWER_W = 1000.0  # Figure 5
ANTENNA_EFFICIENCY = 0.25
NOISE_FACTORS_DB = (20, 150)  # wider than anything P.372 gives on these frequencies

_SHORT_MONOPOLE_DB = -95.5  # turns a noise factor into dBµV/m in 1 Hz at 1 MHz


@dataclass(frozen=True)
class Service:
    title: str
    frequency_hz: float
    carrier_to_noise_dbhz: float
    availability: int
    power_w: float
    heard_ashore: bool

    def required_field(self, noise_factor_db: float, frequency_hz: float | None = None) -> float:
        """The dBµV/m that give this service's carrier-to-noise density."""
        megahertz = (frequency_hz or self.frequency_hz) / 1e6
        return noise_factor_db + 20 * math.log10(megahertz) + _SHORT_MONOPOLE_DB + self.carrier_to_noise_dbhz


# Table 1 states no availability for DSC and NBDP; they take that of the sea area they serve.
SERVICES = {
    "a2": Service("Sea area A2 radiotelephony", 2182e3, 52, 95, SHIP_POWER_W, heard_ashore=True),
    "dsc": Service("MF digital selective calling", 2187.5e3, 12 + decibels(300), 95, SHIP_POWER_W, heard_ashore=True),
    "nbdp": Service("MF direct printing", 2174.5e3, 18 + decibels(300), 95, SHIP_POWER_W, heard_ashore=True),
    "navtex": Service("NAVTEX", 518e3, 35, 90, NAVTEX_POWER_W, heard_ashore=False),
}
