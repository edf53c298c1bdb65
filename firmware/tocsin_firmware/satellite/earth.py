"""What both ends of the satellite link share."""

from tocsin_firmware.console import BadLine
from tocsin_firmware.dsc.calls import Codec
from tocsin_firmware.generated import gmdss_satellite, gmdss_satellite_band, gmdss_satellite_timers
from tocsin_firmware.gmdss.position import Position
from tocsin_firmware.gmdss.sea import SeaRole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.station import Station

DISTRESS = 0


class EarthStation(SeaRole):
    def __init__(self, station: "Station") -> None:
        super().__init__(station)
        self.mmsi: str = self.settings["mmsi"]
        self.times = self.durations(gmdss_satellite_timers)
        self.band = station.engine(gmdss_satellite_band)
        self.messages = station.engine(gmdss_satellite)
        self.codec = Codec(station.engine)
        self.position = Position(self)
        self.operated.append(self.position)

    def downlink(self, number: int) -> int:
        hertz: int = self.band.TO_SHIP + number * self.band.STEP
        return hertz

    def symbols(self, call: "dict[str, Any]") -> bytes:
        call["sender"], call["expansion"] = self.mmsi, {"position": True}
        try:
            return self.codec.encode(call)
        except ValueError as error:
            raise BadLine(str(error))

    def distress_call(self, symbols: bytes) -> "dict[str, Any] | None":
        call = self.codec.decode(symbols)
        return call if call and "nature" in call and not call["damaged"] else None
