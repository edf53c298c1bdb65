"""$--DSC and $--DSE sentences: out to a chart plotter, and in from another radio."""

from tocsin_firmware.dsc import sentences
from tocsin_firmware.timer import Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.gmdss.watchkeeper import Watchkeeper


class Plotter:
    def __init__(self, role: "Watchkeeper") -> None:
        self._role = role
        self._reader = sentences.Reader(role.codec)
        self._late = Timer(role, lambda: self._pass_on(self._reader.flush()))

    def write(self, symbols: bytes) -> None:
        for sentence in sentences.write(symbols):
            self._role.report("nmea", sentence=sentence)

    def read(self, fields: "list[str]") -> None:
        self._pass_on(self._reader.read(fields))
        if self._reader.waiting:
            self._late.start(self._role.times["expansion_wait"])

    def _pass_on(self, calls: "list[dict[str, Any]]") -> None:
        role = self._role
        for call in calls:
            # A coast station saves and routes a distress as symbols, and an area call's sentence has no sender.
            whole = dict(call)
            whole["sender"] = call["sender"] or "0" * 9
            try:
                symbols = role.codec.encode(whole, role.bands[0])
            except ValueError:
                symbols = b""
            role.receive(call, symbols, role.bands[0], True)
