"""A VHF EPIRB (Rec. ITU-R M.693)."""

from tocsin_firmware import console
from tocsin_firmware.console import BadLine
from tocsin_firmware.dsc.calls import Codec
from tocsin_firmware.generated import gmdss_epirb, gmdss_epirb_timers, gmdss_frequencies
from tocsin_firmware.gmdss.position import Position
from tocsin_firmware.gmdss.sea import CALLS_IN_ATTEMPT, SeaRole, shown
from tocsin_firmware.link import DSC
from tocsin_firmware.ticks import diff
from tocsin_firmware.timer import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tocsin_firmware.station import Station

_SCATTER = 33  # an interval is longer by up to one part in this, so that two beacons do not stay in step


class Bursts(Machine):
    def __init__(self, epirb: "Epirb") -> None:
        self._epirb = epirb
        self._codec = Codec(epirb.station.engine)
        self._count = self._left = self._first = self._began = 0
        self._symbols = b""
        super().__init__(epirb, gmdss_epirb, epirb.durations(gmdss_epirb_timers))

    def activate(self) -> None:
        if self.state == "armed":
            self._count, self._first = 0, self._epirb.station.now
            self._epirb.save("active", True, True)
            self.fire("distress")

    def duration(self, timer: str) -> int:
        station = self._epirb.station
        interval = self._durations[timer] + self._durations["growth"] * (self._count - 1)
        return max(interval + station.chance.below(interval // _SCATTER + 1) - diff(station.now, self._began), 0)

    def has_more(self) -> bool:
        return self._left > 0

    def is_spent(self) -> bool:
        return diff(self._began, self._first) >= self._durations["endurance"]

    def start_burst(self) -> None:
        epirb = self._epirb
        call = {"kind": "distress_alert", "sender": epirb.mmsi, "casualty": epirb.mmsi, "nature": "epirb", "mode": None}
        call.update(epirb.position.fields())
        self._symbols = self._codec.encode(call)
        self._count, self._left, self._began = self._count + 1, CALLS_IN_ATTEMPT, epirb.station.now
        epirb.report("distress_sent", attempt=self._count, bands=["vhf"], **shown(call))
        self.send_alert()

    def send_alert(self) -> None:
        self._left -= 1
        self._epirb.send("radio", DSC, self._symbols)

    def show_spent(self) -> None:
        self._epirb.save("active", False, True)
        self._epirb.report("exhausted", bursts=self._count)


class Epirb(SeaRole):
    """Once started, it starts again after a power cut."""

    def __init__(self, station: "Station") -> None:
        super().__init__(station)
        self.mmsi = self.settings["mmsi"]
        self.position = Position(self)
        self.operated.append(self.position)
        self._bursts = Bursts(self)
        hertz = station.engine(gmdss_frequencies).BANDS["vhf"][0]
        self.tune("radio", hertz, hertz)
        if self.settings.get("active") or self.saved("active"):
            self._bursts.activate()

    def done(self, link: str) -> None:
        self._bursts.fire("done")

    def switching_off(self) -> None:
        self.save("active", False, True)

    def do_distress(self, words: "list[str]") -> None:
        console.expect(words, 0, 0, "distress (an EPIRB gives no nature)")
        self._bursts.activate()

    def do_cancel(self, words: "list[str]") -> None:
        console.expect(words, 0, 0, "cancel")
        if not self._bursts.fire("cancel"):
            raise BadLine("this EPIRB is not sending")
        self.save("active", False, True)
        self.report("distress_cancelled", casualty=self.mmsi)
        self.report("warning", message="tell a coast station that the alert was false")
