"""What the controller does about each block that a unit sends."""

from tocsin_firmware.ticks import diff
from tocsin_firmware.trunk import codes
from tocsin_firmware.trunk.air import GROUP
from tocsin_firmware.trunk.site import pager

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.trunk.site.controller import Controller

MAX_KNOWN = 4200  # units whose group is remembered; the others are served all the same
MAX_SCAN_PRIORITIES = 32  # groups whose grants are said on busy channels; the oldest gives way
_REPEAT_MS = 10_000  # a report that comes again this soon is the same report


class Requests:
    def __init__(self, site: "Controller") -> None:
        self._site = site
        self._reports: list[tuple[Any, int]] = []

    def handle(self, message: "dict[str, Any]", unit: int) -> None:
        site = self._site
        name = message["name"]
        if name == "GRP_V_REQ":
            site.switch.request(codes.GROUP_CALL, unit, GROUP | message["group"])
            self._reconcile(unit, message["group"], message["svc"] >> 7)
        elif name == "UU_V_REQ":
            site.switch.request(codes.UNIT_CALL, unit, message["target"])
        elif name == "IND_DATA_REQ":
            target = site.directory.position_for(unit) if message["target"] == codes.DISPATCH else message["target"]
            site.switch.request(codes.DATA_CALL, unit, target)
        elif name == "EMRG_ALRM_REQ":
            repeated = site.alarms.level(unit) == 1  # so the unit may have had its grant, and left for the channel
            if site.alarms.latch(unit, 1, message["group"], message["special1"] & 1):
                self._acknowledge(unit, codes.ALARM, codes.DISPATCH, repeated)
            site.switch.request(codes.GROUP_CALL, unit, GROUP | message["group"])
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
            site.pager.answered(unit, pager.QUERY, **self._status(message["user_status"]))
        elif name == "EXT_FNCT_RSP":
            site.pager.answered(unit, message["function"] & ~codes.REPLY)
        elif name == "ACK_RSP_U" and message["service"] == codes.ALERT:
            site.pager.answered(unit, pager.ALERT)
        elif name == "CALL_ALRT_REQ":
            self._on_alert(unit, message["target"])

    def _status(self, number: int) -> "dict[str, Any]":
        names = self._site.system["statuses"]
        return {"status": number, "meaning": names[number - 1] if 0 < number <= len(names) else None}

    def _pass_on(self, event: str, unit: int, status: int = 0) -> None:
        """A unit repeats a report whose acknowledgement it missed."""
        site = self._site
        now, report = site.station.now, (event, unit, status)
        recent = [entry for entry in self._reports[-15:] if 0 <= diff(now, entry[1]) < _REPEAT_MS]
        if not any(entry[0] == report for entry in recent):
            site.announce(event, unit=unit, **(self._status(status) if event == "status" else {}))
        self._reports = [entry for entry in recent if entry[0][:2] != report[:2]] + [(report, now)]

    def _on_registration(self, name: str, unit: int, message: "dict[str, Any]") -> None:
        site = self._site
        directory = site.directory
        result = codes.REFUSED if directory.get("units", unit, "locked") else codes.ACCEPTED
        if name == "U_DE_REG_REQ":
            site.switch.withdraw(unit)
            for channel in site.switch.calls():  # on a kit, this is all that a talker has time to say
                if channel.state == "talking":
                    channel.on_floor(unit, codes.FINISHED)
            if site.selections.pop(unit, None) is not None:
                site.report("deregistered", unit=unit)
            return
        if name == "U_REG_REQ":
            fields = {"result": result, "system": site.system["id"], "source_id": unit, "source_address": unit}
            site.answer(unit, "U_REG_RSP", fields)
            return
        group = message["group"]
        if not result and not (directory.has_group(group) and directory.admits(group, unit)):
            result = codes.DENIED
        fields = {"result": result, "group": group, "rfss": 1, "site": site.system["site"]}
        fields.update({"global": 0, "announce_group": 0})
        site.answer(unit, name[:-3] + "RSP", fields, name[0] == "G")
        if site.selections.get(unit) != group and (unit in site.selections or len(site.selections) < MAX_KNOWN):
            site.selections[unit] = group
            site.report("registered", unit=unit, group=group)
        self._reconcile(unit, group, message.get("emergency", 0))

    def _reconcile(self, unit: int, group: int, emergency: int) -> None:
        """Repeat the commands that a unit has plainly missed."""
        site = self._site
        regroup = site.directory.get("units", unit, "regroup")
        if regroup and regroup != group:
            site.pager.order(unit, codes.REGROUP, regroup)
            site.directory.save(site.pager.owed(), False)
        if emergency and site.switch.level(unit, group) > 1:
            site.pager.order(unit, codes.UNLATCH)
        if unit not in site.selections and len(site.selections) < MAX_KNOWN and site.directory.has_group(group):
            site.selections[unit] = group

    def _on_floor(self, unit: int, number: int, floor: int) -> None:
        site = self._site
        if not 0 < number <= len(site.switch.channels) or number == site.control:
            return
        channel = site.switch.channels[number - 1]
        block = site.air.block("ACK_RSP_FNE", {"aiv": 1, "service": codes.FLOOR, "source": number, "target": unit})
        if channel.on_floor(unit, floor) or floor != codes.TALKING:
            site.downlink.say(block, 0 if floor == codes.RELEASED else number, unit)
        else:  # it does not say which call it believes that it is in
            fields = {"aiv": 1, "service": codes.FLOOR, "reason": codes.PREEMPTED, "info": number, "target": unit}
            site.downlink.say(site.air.block("DENY_RSP", fields), number, unit)

    def _on_cancel(self, unit: int, reason: int, info: int) -> None:
        site = self._site
        self._acknowledge(unit, codes.CANCEL)
        site.switch.withdraw(unit)
        report = (("complaint", unit, info), site.station.now)
        if reason == codes.BAD_CHANNEL and 0 < info <= len(site.switch.channels) and info != site.control:
            if not any(entry[0] == report[0] and diff(report[1], entry[1]) < 3000 for entry in self._reports):
                self._reports = self._reports[-15:] + [report]
                site.health.complaint(info)
        for channel in site.switch.calls():  # last, so that a condemned channel is not offered to the queue
            if channel.talker == unit and (reason != codes.LEAVE_QUEUE or not channel.spoken):
                channel.fire("end")

    def _on_note(self, unit: int, note: int, group: int) -> None:
        site = self._site
        if note == codes.URGENT:
            if not site.alarms.latch(unit, 2, group):
                return
            site.switch.serve_queue()
        elif note == codes.LOW_BATTERY:
            self._pass_on("low_battery", unit)
        elif note == codes.SCAN_PRIORITY and group not in site.scan_priorities:
            site.scan_priorities = site.scan_priorities[1 - MAX_SCAN_PRIORITIES :] + [group]
            site.save("scan", site.scan_priorities)
        self._acknowledge(unit, codes.NOTE, note)

    def _on_alert(self, unit: int, target: int) -> None:
        site = self._site
        if site.directory.get("units", unit, "locked") or not 0 < target <= codes.MAX_UNIT:
            fields = {"aiv": 1, "service": codes.ALERT, "reason": codes.NOT_ALLOWED, "info": target}
            site.answer(unit, "DENY_RSP", fields, True)
        else:
            self._acknowledge(unit, codes.ALERT)
            site.pager.order(target, pager.ALERT, unit)

    def _acknowledge(self, unit: int, service: int, source: int = codes.CONTROLLER, anywhere: bool = True) -> None:
        self._site.answer(unit, "ACK_RSP_FNE", {"aiv": 1, "service": service, "source": source}, anywhere)
