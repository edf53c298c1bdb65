"""Turns a coast station's distress alert into a priority call and a message to a rescue group."""

from tocsin_firmware.console import BadLine
from tocsin_firmware.dsc.calls import Codec
from tocsin_firmware.gmdss.words import place
from tocsin_firmware.link import DSC
from tocsin_firmware.trunk.dispatch.speaker import Speaker
from tocsin_firmware.trunk.unit.mobile import Mobile

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tocsin_firmware.link import Frame
    from tocsin_firmware.station import Station


class Gateway(Mobile):
    def __init__(self, station: "Station") -> None:
        super().__init__(station)
        self._codec = Codec(station.engine)
        self._speaker = Speaker(self)

    def heard(self, link: str, frame: "Frame", strength: int) -> None:
        if link != "rescue":
            super().heard(link, frame, strength)
            return
        call = self._codec.decode(frame.payload) if frame.kind == DSC else None
        if not call or not call["kind"].startswith("distress"):
            return
        casualty, nature = call.get("casualty"), call.get("nature")
        trouble = (nature or "undesignated").replace("_", " ").upper()
        text = f"DISTRESS {casualty or 'UNKNOWN VESSEL'}, {trouble}, {place(call.get('position'))}"
        try:
            self._speaker.announce(text)
        except BadLine as error:
            self.report("error", message=f"{error}: {text}")
            return
        self.report("rescue_called", group=self.group, casualty=casualty, nature=nature, text=text)
