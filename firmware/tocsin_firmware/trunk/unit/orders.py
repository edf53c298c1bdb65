"""What the controller says to one unit: answers to its requests, and a dispatcher's commands."""

from tocsin_firmware.ticks import diff
from tocsin_firmware.trunk import codes
from tocsin_firmware.trunk.air import GROUP
from tocsin_firmware.trunk.unit.outbox import CALL, ROUTINE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.trunk.unit.mobile import Mobile

_MAX_BARRED = 16  # the oldest is forgotten; the controller still refuses its calls
_REPEAT_MS = 5000  # a page that comes again this soon is the same page


class Orders:
    def __init__(self, unit: "Mobile") -> None:
        self._unit = unit
        self._page = ("", 0)
        self._paged_at = 0

    def affiliate(self) -> None:
        unit = self._unit
        unit.outbox.settle("group")  # these name the old group, so no answer would count
        unit.outbox.settle("register")
        if unit.service.state == "registering":
            unit.service.register()
        elif unit.service.registered:
            unit.outbox.post(ROUTINE, "group", "GRP_AFF_REQ", {"system": unit.system["id"], "group": unit.group})

    def obey(self, message: "dict[str, Any]") -> None:
        unit, name = self._unit, message["name"]
        if name == "ACK_RSP_FNE":
            self._acknowledged(message["service"], message["source"])
        elif name in ("QUE_RSP", "DENY_RSP"):
            self._put_off(message, name == "QUE_RSP")
        elif name in ("LOC_REG_RSP", "GRP_AFF_RSP"):
            if message["group"] == unit.group and unit.outbox.settle("register" if name[0] == "L" else "group"):
                self._lock(message["result"] == codes.REFUSED)
                unit.service.fire("registered")
                self._bar(unit.group, message["result"] == codes.DENIED)
        elif name == "EXT_FNCT_CMD":
            self._function(message["function"], message["argument"])
        elif name == "STS_Q":
            self._show("status_query", message["source"])
            self._reply("STS_Q_RSP", {"unit_status": 0, "user_status": unit.status, "target": message["source"]})
        elif name == "CALL_ALRT":
            self._show("call_alert", message["source"])
            self._reply("ACK_RSP_U", {"service": codes.ALERT, "target": message["source"]})

    def _acknowledged(self, service: int, note: int) -> None:
        """The answer to a note has the note's number in place of a source."""
        unit = self._unit
        settle = unit.outbox.settle
        if service == codes.ALARM and settle("alarm"):
            unit.report("emergency_acknowledged", group=unit.alarm[0])
            unit.alarm = None
            unit.remember()
        elif service == codes.STATUS and settle("status"):
            unit.report("status_acknowledged", status=unit.status)
        elif service == codes.ALERT and settle("alert"):
            unit.report("alert_accepted")
        elif service == codes.CANCEL:
            settle("cancel")
        elif service == codes.FLOOR:
            settle("floor")
            unit.call.on_floor_answer()
        elif service == codes.NOTE:
            settle("note " + str(note))

    def _put_off(self, message: "dict[str, Any]", queued: bool) -> None:
        unit, service = self._unit, message["service"]
        if service == codes.DATA_CALL:
            if unit.terminal:
                unit.terminal.on_put_off(queued, message["reason"])
        elif service == codes.FLOOR:
            if unit.outbox.settle("floor") and unit.call.state in ("holding", "talking"):
                unit.call.lose(codes.PREEMPTED)
        elif service == codes.ALERT:
            if unit.outbox.settle("alert"):
                unit.report("denied", reason=codes.denial(message["reason"]), target=message["info"])
        elif message["info"] == unit.call.wanted & ~GROUP:
            if queued:
                unit.call.on_queued()
            else:
                unit.call.on_denial(message["reason"])

    def _function(self, function: int, argument: int) -> None:
        unit = self._unit
        if function in (codes.LOCK, codes.RESTORE):
            self._lock(function == codes.LOCK)
        elif function in (codes.REGROUP, codes.UNGROUP):
            unit.regrouped = function == codes.REGROUP
            unit.select(argument & 0xFFFF if unit.regrouped else unit.chosen)
        elif function in (codes.EXCLUDE, codes.INCLUDE):
            self._bar(argument & 0xFFFF, function == codes.EXCLUDE)
        elif function == codes.UNLATCH:
            if unit.latched and not unit.alarm:
                unit.latched = 0
                unit.remember()
                unit.report("emergency_cleared")
        elif function != codes.CHECK:
            return
        self._reply("EXT_FNCT_RSP", {"function": function | codes.REPLY, "argument": argument})

    def _lock(self, locked: bool) -> None:
        unit = self._unit
        if locked != unit.locked:
            unit.locked = locked
            unit.remember()
            unit.report("locked_out" if locked else "restored")
            if locked:
                unit.call.on_denial(codes.NOT_ALLOWED)
                unit.call.fire("drop")

    def _bar(self, group: int, barred: bool) -> None:
        unit = self._unit
        if barred and group not in unit.barred:
            unit.barred = unit.barred[1 - _MAX_BARRED :] + [group]
            if unit.call.party == GROUP | group:
                unit.call.fire("drop")
            unit.report("denied", reason="restricted", group=group)
        elif not barred and group in unit.barred:
            unit.barred.remove(group)

    def _show(self, event: str, source: int) -> None:
        now = self._unit.station.now
        if self._page != (event, source) or not 0 <= diff(now, self._paged_at) < _REPEAT_MS:
            self._unit.report(event, source=source)
        self._page, self._paged_at = (event, source), now

    def _reply(self, name: str, fields: "dict[str, Any]") -> None:
        """Sent once: the controller asks again if it is lost."""
        self._unit.outbox.post(CALL, "reply", name, fields, 1)
