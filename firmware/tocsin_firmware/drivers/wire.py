"""A plain serial line: a cable, an RS-485 bus, or a transparent modem that is set up by other means."""

from tocsin_firmware.drivers.base import Driver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from tocsin_firmware.drivers.base import Steps
    from tocsin_firmware.link import Frame

_NONSENSE = 600  # octets with no frame among them


class Wire(Driver):
    NAME = "wire"
    PINS = (("de", 0),)  # an RS-485 transceiver's driver enable
    GAP = 50
    STEERS = True

    _sense_at = 0

    def air_time(self, length: int) -> int:
        return int(10_000 * length // self.settings["baud"]) + 1

    def transmit(self, data: bytes) -> "Steps":
        self._drive(1)
        yield from self.write(data)
        self._drive(0)

    def make_safe(self) -> None:
        self._drive(0)

    def hear(self, frames: "Iterable[Frame]", strength: int) -> None:
        if frames:
            self._sense_at = self.octets
        elif self.octets - self._sense_at > _NONSENSE:
            self._sense_at = self.octets
            self.complain(f"only nonsense arrives: set both ends to {self.settings['baud']} baud, and join their GND")
        super().hear(frames, strength)

    def _drive(self, level: int) -> None:
        if "de" in self.pins:
            self.pins["de"].value(level)
