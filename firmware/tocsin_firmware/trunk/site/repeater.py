"""A site's other radios. They hold no keys, and decide nothing while the controller lives."""

from tocsin_firmware.generated import trunk_timers
from tocsin_firmware.link import DIRECT, INBOUND, MAX_FRAME, OUTBOUND, OVERHEAD, TRAFFIC
from tocsin_firmware.role import FILTER, SEND, Role
from tocsin_firmware.timer import Timer
from tocsin_firmware.trunk.site.carrier import CarrierWatch
from tocsin_firmware.trunk.wiring import Wiring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tocsin_firmware.link import Frame
    from tocsin_firmware.station import Station

MAX_BACKLOG = 16  # frames waiting for the radio or the wire; more are dropped
_LISTEN_MS = 200


class Receiver(Role):
    """Passes what it hears to the controller, which takes the first good copy of each frame (3.2)."""

    def __init__(self, station: "Station") -> None:
        super().__init__(station)
        self._channel: int = self.settings["channel"]
        self._wiring = Wiring(self, INBOUND)
        down, up = self.settings["system"]["channels"][self._channel - 1]
        self.tune("radio", up, down)
        station.out.append((FILTER, "wire", (self._channel,)))

    def _has_room(self, link: str) -> bool:
        return self.station.unfinished.get(link, 0) < MAX_BACKLOG

    def heard(self, link: str, frame: "Frame", strength: int) -> None:
        if link == "radio" and frame.direction == INBOUND and frame.system == self.settings["system"]["id"]:
            if len(frame.data) <= MAX_FRAME - OVERHEAD - 3 and self._has_room("wire"):
                weakness = max(0, min(255, -strength))
                self._wiring.send("wire", "CARRY", channel=self._channel, weakness=weakness, frame=frame.data)


class Repeater(Receiver):
    """When the polls stop, it repeats conventional calls by itself (2.6.24)."""

    def __init__(self, station: "Station") -> None:
        super().__init__(station)
        self._timers = self.durations(trunk_timers)
        self._watch = CarrierWatch(self, self._timers["jam"], self._answer)
        self._patience = Timer(self, self._go_alone)
        self._patience.start(self._timers["silence"])

    def _go_alone(self) -> None:
        self.report("bypassed", channel=self._channel)

    def _answer(self) -> None:
        watch = self._watch
        self._wiring.send("wire", "HEALTH", channel=self._channel, jammed=int(watch.jammed), bursts=watch.bursts)

    def carrier(self, link: str, busy: bool) -> None:
        self._watch.carrier(busy)

    def heard(self, link: str, frame: "Frame", strength: int) -> None:
        if link == "radio":
            if frame.kind == TRAFFIC and frame.direction == DIRECT and frame.system == self.settings["system"]["id"]:
                if not self._patience.running:
                    self._transmit(frame.data)
            else:
                super().heard(link, frame, strength)
            return
        message = self._wiring.read(frame)
        if message and message["name"] == "POLL":
            if not self._patience.running:
                self.report("controlled", channel=self._channel)
            self._patience.start(self._timers["silence"])
            self._answer()
        elif message and message["name"] == "CARRY" and message["channel"] == self._channel and message["frame"]:
            self._transmit(message["frame"])

    def _transmit(self, data: bytes) -> None:
        if self._has_room("radio"):
            self.station.ask((SEND, "radio", data))


class Tester(Role):
    """Stands where a unit would, so that the controller can find a dead transmitter or receiver (2.6.22)."""

    def __init__(self, station: "Station") -> None:
        super().__init__(station)
        self._wiring = Wiring(self, INBOUND)
        self._listening = Timer(self, self._conclude)
        self._channel = 0
        station.out.append((FILTER, "wire", (0,)))

    def heard(self, link: str, frame: "Frame", strength: int) -> None:
        system = self.settings["system"]
        if link == "radio":
            if self._listening.running and frame.direction == OUTBOUND and frame.system == system["id"]:
                self._conclude(1)
            return
        message = self._wiring.read(frame)
        if message and message["name"] == "TEST" and 0 < message["channel"] <= len(system["channels"]):
            self._channel = message["channel"]
            down, up = system["channels"][self._channel - 1]
            self.tune("radio", down, up)
            if message["call"]:
                self._wiring.send("radio", "ECHO", channel=self._channel)
            self._listening.start(_LISTEN_MS)

    def _conclude(self, heard: int = 0) -> None:
        self._listening.stop()
        self._wiring.send("wire", "RESULT", channel=self._channel, heard=heard)
        self.tune("radio", 0, 0)
