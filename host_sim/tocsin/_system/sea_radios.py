"""How long frames take at sea, and how far they reach."""

from dataclasses import dataclass

from tocsin._system.plan import Link, Radio
from tocsin._system.radios import wire
from tocsin_firmware.dsc.calls import SHORTEST
from tocsin_firmware.dsc.timing import air_time
from tocsin_firmware.link import DSC, OVERHEAD
from tocsin_firmware.navtex.sitor import SLOT_MS

_VHF_KM = 55  # 30 nautical miles, as between a ship's mast and a coast station's
_SKY_WAVE_KM = 5000  # with no skip zone, and no day or night
_PAYLOAD = slice(OVERHEAD - 2, -2)


@dataclass(frozen=True)
class SeaRadio(Radio):
    """Only a frame's payload takes time: as DSC on the band that is the radio's name, or else as SITOR-B."""

    def frame_ms(self, frame: bytes) -> int:
        payload = frame[_PAYLOAD]
        if len(payload) >= SHORTEST and frame[2] & 15 == DSC:
            return air_time(payload, self.name)
        return max(1, len(payload) * SLOT_MS)

    def reach_km(self, hertz: int) -> float:
        if hertz >= 4_000_000:
            return _VHF_KM if hertz >= 30_000_000 else _SKY_WAVE_KM
        from tocsin.plan._reach import a2_range_km, navtex_range_km

        return navtex_range_km() if hertz < 1_000_000 else a2_range_km()


VHF = SeaRadio("vhf", 1200, range_km=_VHF_KM)
MF_HF = SeaRadio("mf", 100)
SATELLITE = Radio("satellite", 1200, overhead_octets=4, tail_ms=270, range_km=20_000)  # one geostationary hop


def dsc_link(name: str, band: str) -> Link:
    return Link(name, VHF if band == "vhf" else MF_HF, sense=True)


def rescue_link(station: str) -> Link:
    return wire("rescue", f"rescue {station} back", f"rescue {station}")
