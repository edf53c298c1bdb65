"""The system controller (3.5): it reads what units send, and hands each request to the part that deals with it."""

from tocsin_firmware.generated import trunk_timers
from tocsin_firmware.link import CONTROL, DIRECT, INBOUND, OUTBOUND, TRAFFIC
from tocsin_firmware.role import Role
from tocsin_firmware.ticks import diff
from tocsin_firmware.timer import Timer
from tocsin_firmware.trunk import codes
from tocsin_firmware.trunk.air import GROUP, Air, classify
from tocsin_firmware.trunk.site import pager
from tocsin_firmware.trunk.site.alarms import Alarms
from tocsin_firmware.trunk.site.beacon import Beacon
from tocsin_firmware.trunk.site.commands import Commands
from tocsin_firmware.trunk.site.desk import Desk
from tocsin_firmware.trunk.site.directory import Directory
from tocsin_firmware.trunk.site.downlink import Downlink
from tocsin_firmware.trunk.site.health import Health
from tocsin_firmware.trunk.site.switch import Switch
from tocsin_firmware.trunk.wiring import Wiring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.link import Frame
    from tocsin_firmware.station import Station

MAX_KNOWN = 4200  # units whose group is remembered; the others are served all the same
MAX_SCAN_PRIORITIES = 32  # groups whose grants are said on busy channels; the oldest gives way
_VOTE_MS = 30  # copies of one frame from several receivers come within this time
_REPEAT_MS = 10_000  # a report that comes again this soon is the same report


class Controller(Role):
    def __init__(self, station: "Station") -> None:
        super().__init__(station)
        self.system: dict[str, Any] = self.settings["system"]
        self.timers = self.durations(trunk_timers)
        self.control = 1
        self.selections: dict[int, int] = {}  # each unit's group
        self.scan_priorities: list[int] = self.saved("scan") or []
        self._copies: dict[int, tuple[bytes, int]] = {}  # the last frame on each channel, and when it came
        self._reports: list[tuple[Any, int]] = []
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

    def _acknowledge(self, unit: int, service: int, source: int = codes.CONTROLLER) -> None:
        self.answer(unit, "ACK_RSP_FNE", {"aiv": 1, "service": service, "source": source}, service != codes.ALARM)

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
                    self._on_request(message, source)

    def _on_request(self, message: "dict[str, Any]", unit: int) -> None:
        name = message["name"]
        if name == "GRP_V_REQ":
            self.switch.request(codes.GROUP_CALL, unit, GROUP | message["group"])
            self._reconcile(unit, message["group"], message["svc"] >> 7)
        elif name == "UU_V_REQ":
            self.switch.request(codes.UNIT_CALL, unit, message["target"])
        elif name == "IND_DATA_REQ":
            target = self.directory.position_for(unit) if message["target"] == codes.DISPATCH else message["target"]
            self.switch.request(codes.DATA_CALL, unit, target)
        elif name == "EMRG_ALRM_REQ":
            if self.alarms.latch(unit, 1, message["group"], message["special1"] & 1):
                self._acknowledge(unit, codes.ALARM, codes.DISPATCH)
            self.switch.request(codes.GROUP_CALL, unit, GROUP | message["group"])
        elif name == "TOC_FLOOR":
            self._on_floor(unit, message["channel"], message["floor"])
        elif name == "CAN_SRV_REQ":
            self._on_cancel(unit, message["reason"], message["info"])
        elif name in ("LOC_REG_REQ", "GRP_AFF_REQ", "U_REG_REQ", "U_DE_REG_REQ"):
            self._on_registration(name, unit, message)
        elif name == "TOC_NOTE":
            self._on_note(unit, message["note"], message["group"])
        elif name == "STS_UPDT_REQ":
            self._acknowledge(unit, codes.STATUS, codes.DISPATCH)
            self._pass_on("status", unit, message["user_status"])
        elif name == "STS_Q_RSP":
            self.pager.answered(unit, pager.QUERY, **self._status(message["user_status"]))
        elif name == "EXT_FNCT_RSP":
            self.pager.answered(unit, message["function"] & ~codes.REPLY)
        elif name == "ACK_RSP_U" and message["service"] == codes.ALERT:
            self.pager.answered(unit, pager.ALERT)
        elif name == "CALL_ALRT_REQ":
            self._on_alert(unit, message["target"])

    def _status(self, number: int) -> "dict[str, Any]":
        names = self.system["statuses"]
        return {"status": number, "meaning": names[number - 1] if 0 < number <= len(names) else None}

    def _pass_on(self, event: str, unit: int, status: int = 0) -> None:
        """A unit repeats a report whose acknowledgement it missed."""
        now, report = self.station.now, (event, unit, status)
        recent = [entry for entry in self._reports[-15:] if 0 <= diff(now, entry[1]) < _REPEAT_MS]
        if not any(entry[0] == report for entry in recent):
            self.announce(event, unit=unit, **(self._status(status) if event == "status" else {}))
        self._reports = [entry for entry in recent if entry[0][:2] != report[:2]] + [(report, now)]

    def _on_registration(self, name: str, unit: int, message: "dict[str, Any]") -> None:
        directory = self.directory
        result = codes.REFUSED if directory.get("units", unit, "locked") else codes.ACCEPTED
        if name == "U_DE_REG_REQ":
            self.switch.withdraw(unit)
            if self.selections.pop(unit, None) is not None:
                self.report("deregistered", unit=unit)
            return
        if name == "U_REG_REQ":
            fields = {"result": result, "system": self.system["id"], "source_id": unit, "source_address": unit}
            self.answer(unit, "U_REG_RSP", fields)
            return
        group = message["group"]
        if not result and not (directory.has_group(group) and directory.admits(group, unit)):
            result = codes.DENIED
        fields = {"result": result, "group": group, "rfss": 1, "site": self.system["site"]}
        fields.update({"global": 0, "announce_group": 0})
        self.answer(unit, name[:-3] + "RSP", fields, name[0] == "G")
        if self.selections.get(unit) != group and (unit in self.selections or len(self.selections) < MAX_KNOWN):
            self.selections[unit] = group
            self.report("registered", unit=unit, group=group)
        self._reconcile(unit, group, message.get("emergency", 0))

    def _reconcile(self, unit: int, group: int, emergency: int) -> None:
        """Repeat the commands that a unit has plainly missed."""
        regroup = self.directory.get("units", unit, "regroup")
        if regroup and regroup != group:
            self.pager.order(unit, codes.REGROUP, regroup)
        if emergency and self.switch.level(unit, group) > 1:
            self.pager.order(unit, codes.UNLATCH)
        if unit not in self.selections and len(self.selections) < MAX_KNOWN and self.directory.has_group(group):
            self.selections[unit] = group

    def _on_floor(self, unit: int, number: int, floor: int) -> None:
        if not 0 < number <= len(self.switch.channels) or number == self.control:
            return
        channel = self.switch.channels[number - 1]
        block = self.air.block("ACK_RSP_FNE", {"aiv": 1, "service": codes.FLOOR, "source": number, "target": unit})
        if channel.on_floor(unit, floor) or floor != codes.TALKING:
            self.downlink.say(block, 0 if floor == codes.RELEASED else number, unit)
        else:  # it does not say which call it believes that it is in
            fields = {"aiv": 1, "service": codes.FLOOR, "reason": codes.PREEMPTED, "info": number, "target": unit}
            self.downlink.say(self.air.block("DENY_RSP", fields), number, unit)

    def _on_cancel(self, unit: int, reason: int, info: int) -> None:
        self._acknowledge(unit, codes.CANCEL)
        self.switch.withdraw(unit)
        for channel in self.switch.calls():
            if channel.talker == unit and (reason != codes.LEAVE_QUEUE or not channel.spoken):
                channel.fire("end")
        report = (("complaint", unit, info), self.station.now)
        if reason == codes.BAD_CHANNEL and 0 < info <= len(self.switch.channels) and info != self.control:
            if not any(entry[0] == report[0] and diff(report[1], entry[1]) < 3000 for entry in self._reports):
                self._reports = self._reports[-15:] + [report]
                self.health.complaint(info)

    def _on_note(self, unit: int, note: int, group: int) -> None:
        if note == codes.URGENT:
            if not self.alarms.latch(unit, 2, group):
                return
            self.switch.serve_queue()
        elif note == codes.LOW_BATTERY:
            self._pass_on("low_battery", unit)
        elif note == codes.SCAN_PRIORITY and group not in self.scan_priorities:
            self.scan_priorities = self.scan_priorities[1 - MAX_SCAN_PRIORITIES :] + [group]
            self.save("scan", self.scan_priorities)
        self._acknowledge(unit, codes.NOTE, note)

    def _on_alert(self, unit: int, target: int) -> None:
        if self.directory.get("units", unit, "locked") or not 0 < target <= codes.MAX_UNIT:
            fields = {"aiv": 1, "service": codes.ALERT, "reason": codes.NOT_ALLOWED, "info": target}
            self.answer(unit, "DENY_RSP", fields, True)
        else:
            self._acknowledge(unit, codes.ALERT)
            self.pager.order(target, pager.ALERT, unit)
