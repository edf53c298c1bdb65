"""`[hardware]`: what real modules need to know, and a simulation without drivers does not."""

import math
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from tocsin._quantities import parse_power
from tocsin._system.entry import Entry
from tocsin._system.values import Hertz, Share, Time
from tocsin_firmware.drivers import driver_class

if TYPE_CHECKING:
    from tocsin._system.system import System

DataRadio = Literal["e22", "e220", "rylr998", "rylr896", "hc12", "kiss", "wire"]


def _dbm(value: Any) -> int:
    return math.floor(10 * math.log10(parse_power(value)) + 30 + 1e-6)


class Hardware(Entry):
    radio: DataRadio | None = None  # where `[system] radio` does not name a module
    power: Annotated[int, BeforeValidator(_dbm), Field(ge=-1, le=30)] = 10  # dBm, and a module gives no more
    band: list[Hertz] | None = Field(None, min_length=2, max_length=2)
    duty_cycle: Annotated[Share, Field(gt=0)] = 1
    writes_per_hour: int = Field(120, ge=10, le=10_000)
    sea_frequency: Hertz | None = None  # used in place of every marine and beacon frequency
    baud: int | None = Field(None, ge=300, le=921_600)  # of a TNC or a wire that is the radio
    wire_baud: int = Field(115_200, ge=300, le=921_600)  # between stations
    key_up: Time = Field(50, le=2550)  # a TNC's TXDELAY
    bit_rate: int = Field(9600, ge=300, le=1_000_000)  # a TNC's, on the air
    voice: Literal["sa818"] | None = None
    voice_channels: list[Hertz] = Field([], max_length=20)  # one for each traffic channel
    voice_band: list[Hertz] | None = Field(None, min_length=2, max_length=2)
    squelch: int = Field(4, ge=0, le=8)

    def check(self, system: "System") -> None:
        for key, band in (("band", self.band), ("voice_band", self.voice_band)):
            if band and band[0] >= band[1]:
                raise self.error(f"write {key} with its lower edge first", key)
        if self.voice_channels and not self.voice:
            raise self.error('voice_channels need a voice radio; add voice = "sa818"', "voice_channels")
        if self.voice:
            self._check_voice(system, self.voice)

    def _check_voice(self, system: "System", module: str) -> None:
        trunked = any(spec.role in ("mobile", "portable") for spec in system.stations.values())
        needed = system.trunking.channels - 1 if trunked else 1
        if len(self.voice_channels) < needed:
            raise self.error(
                f'give a frequency for each of the {needed} traffic channels, as in voice_channels = ["433.5MHz", ...]',
                "voice_channels" if self.voice_channels else "voice",
            )
        for hertz in self.voice_channels:
            if refusal := driver_class(module).refusal(hertz, self.voice_band):
                raise self.error(refusal, "voice_channels")
