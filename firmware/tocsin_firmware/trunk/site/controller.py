"""The system controller (3.5): it holds the site's parts, and hands each genuine frame to the right one."""

from tocsin_firmware.generated import trunk_timers
from tocsin_firmware.link import CONTROL, DIRECT, INBOUND, OUTBOUND, TRAFFIC
from tocsin_firmware.role import Role
from tocsin_firmware.ticks import diff
from tocsin_firmware.timer import Timer
from tocsin_firmware.trunk import codes
from tocsin_firmware.trunk.air import Air, classify
from tocsin_firmware.trunk.site import pager
from tocsin_firmware.trunk.site.alarms import Alarms
from tocsin_firmware.trunk.site.beacon import Beacon
from tocsin_firmware.trunk.site.commands import Commands
from tocsin_firmware.trunk.site.desk import Desk
from tocsin_firmware.trunk.site.directory import Directory
from tocsin_firmware.trunk.site.downlink import Downlink
from tocsin_firmware.trunk.site.health import Health
from tocsin_firmware.trunk.site.requests import Requests
from tocsin_firmware.trunk.site.switch import Switch
from tocsin_firmware.trunk.wiring import Wiring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.link import Frame
    from tocsin_firmware.station import Station

_VOTE_MS = 30  # copies of one frame from several receivers come within this time


class Controller(Role):
    def __init__(self, station: "Station") -> None:
        super().__init__(station)
        self.system: dict[str, Any] = self.settings["system"]
        self.timers = self.durations(trunk_timers)
        self.control = 1
        self.selections: dict[int, int] = {}  # each unit's group
        self.scan_priorities: list[int] = self.saved("scan") or []
        self._copies: dict[int, tuple[bytes, int]] = {}  # the last frame on each channel, and when it came
        self.epoch: int = (self.saved("epoch") or 0) % 0xFFFF + 1
        self.save("epoch", self.epoch, True)

        self.air = Air(self, True)
        if self.air.guard:
            self.air.guard.start(self.epoch)
        self.wiring = Wiring(self, OUTBOUND)
        self.directory = Directory(self)
        self.downlink = Downlink(self)
        self.desk = Desk(self)
        self.pager = pager.Pager(self)
        self.switch = Switch(self)
        self.alarms = Alarms(self)
        self.health = Health(self)
        self.beacon = Beacon(self)
        self.commands = Commands(self)
        self.operated.append(self.commands)
        self._requests = Requests(self)
        self._polls = Timer(self, self._poll)
        self._start()

    def _start(self) -> None:
        self.report("site_started", channels=len(self.switch.channels))
        self.switch.channels[0].fire("promote")
        self.downlink.listen()
        self._polls.start(0)
        for channel in self.switch.channels:
            if self.directory.get("channels", channel.number, "off"):
                self.health.mark(channel.number, "switched_off", True)
            elif self.epoch > 1 and channel.number != self.control:
                self.downlink.end(channel.number, {"address": 0})  # calls from before the restart
        self.alarms.repeat(0)

    def _poll(self) -> None:
        self._polls.start(self.timers["poll"])
        self.health.poll()
        self.desk.poll()
        self.switch.serve_queue()
        self.downlink.flush()

    def keep_house(self, milliseconds: int) -> None:
        self.health.sample_own(milliseconds)
        if self.air.guard and self.epoch < self.air.guard.epoch() < 0xFFFF:
            self.epoch += 1
            self.save("epoch", self.epoch, True)

    # For the parts.

    def pair(self, channel: int) -> "list[int]":
        """Down and up."""
        return self.system["channels"][channel - 1]  # type: ignore[no-any-return]

    def hears(self, channel: int) -> bool:
        """Whether a channel shares the control channel's frequency."""
        return self.pair(channel) == self.pair(self.control)

    def channel_of(self, unit: int) -> int:
        """The channel of the call that a unit is likely to be in, or 0."""
        group = self.selections.get(unit)
        for channel in self.switch.calls():
            call = channel.call
            if unit in (channel.talker, call.source, call.address) or group in call.groups:
                return channel.number
        return 0

    def announce(self, event: str, **fields: "Any") -> None:
        """An event for the dispatch positions too."""
        if "unit" in fields:
            fields["agency"] = self.directory.agency_of(fields["unit"])
        self.report(event, **fields)
        self.desk.notice(0, event, fields)

    def answer(self, unit: int, name: str, fields: "dict[str, Any]", anywhere: bool = False) -> None:
        """With `anywhere`, it is also said on the channel of the unit's call."""
        fields["target"] = unit
        block = self.air.block(name, fields)
        channel = self.channel_of(unit) if anywhere else 0
        if channel:
            self.downlink.say(block, channel, unit)
        self.downlink.say(block, 0, unit)

    # Inputs.

    def done(self, link: str) -> None:
        if link == "radio":
            self.downlink.flush()
        elif link == "line":
            self.desk.flush()

    def carrier(self, link: str, busy: bool) -> None:
        self.health.watch.carrier(busy)

    def heard(self, link: str, frame: "Frame", strength: int) -> None:
        if link == "radio":
            self._on_air(self.control if self.system["kit"] else 1, frame)
        else:
            message = self.wiring.read(frame)
            if message and link == "line":
                self.desk.on_line(message)
            elif message and 0 < message.get("channel", 0) <= len(self.switch.channels):
                if message["name"] == "CARRY":
                    self._on_air(message["channel"], self.station.framer.read(message["frame"]))
                else:
                    self.health.on_wire(message)
        self.downlink.flush()

    def _on_air(self, channel: int, frame: "Frame | None") -> None:
        if not frame or frame.system != self.system["id"] or frame.direction == OUTBOUND:
            return
        now, guard = self.station.now, self.air.guard
        self.health.heard(channel)
        copy = self._copies.get(channel)
        if frame.kind > TRAFFIC or (copy and copy[0] == frame.data and 0 <= diff(now, copy[1]) < _VOTE_MS):
            return
        self._copies[channel] = (frame.data, now)
        messages = classify(frame, self.station.engine)
        source = messages[0].get("source", 0) if messages else 0
        if not 0 < source <= codes.MAX_UNIT or (guard and not guard.admits(frame, source)):
            return
        if frame.kind == TRAFFIC:
            tagged = messages[0]["channel"]
            if frame.direction == DIRECT and self.system["kit"] and 0 < tagged <= len(self.switch.channels):
                channel = tagged if self.hears(tagged) else 0
            elif frame.direction != INBOUND:
                return
            if channel == tagged != self.control:
                self.switch.channels[channel - 1].on_traffic(messages[0], frame)
        elif frame.kind == CONTROL and frame.direction == INBOUND and channel == self.control:
            self.pager.heard_from(source)
            for message in messages:
                if message["source"] == source:  # the key that sealed the frame speaks for one unit only
                    self._requests.handle(message, source)
