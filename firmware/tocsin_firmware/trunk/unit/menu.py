"""A unit's other console lines. A board holds this module only while it obeys one, so it must keep no state."""

from tocsin_firmware import console
from tocsin_firmware.console import BadLine
from tocsin_firmware.trunk import codes
from tocsin_firmware.trunk.air import GROUP
from tocsin_firmware.trunk.unit import outbox

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tocsin_firmware.trunk.unit.mobile import Mobile

_MAX_SCAN = 16


class Menu:
    def __init__(self, unit: "Mobile") -> None:
        self._unit = unit

    def _group(self, word: str) -> int:
        group, groups = console.number(word, 1, 0xFFFE, "the group"), self._unit.settings["groups"]
        if group not in groups:
            raise BadLine(f"group {group} is not among this unit's: " + ", ".join(str(each) for each in groups))
        return group

    def other_unit(self, word: str) -> int:
        number = console.number(word, 1, codes.MAX_UNIT, "the unit")
        if number == self._unit.id:
            raise BadLine(f"{number} is this unit itself")
        return number

    def do_call(self, words: "list[str]") -> None:
        """Like a brief press, but for another address."""
        if len(words) == 2 and console.lower(words[0]) == "group":
            address = GROUP | console.number(words[1], 1, 0xFFFE, "the group")
        else:
            console.expect(words, 1, 1, "call UNIT | call group GROUP | call all")
            address = GROUP | codes.EVERYBODY if console.lower(words[0]) == "all" else self.other_unit(words[0])
        call = self._unit.call
        if call.state not in ("idle", "lent") and not self._unit.outbox.has("alarm"):
            call.fire("cancel")
        call.press(address)

    def do_group(self, words: "list[str]") -> None:
        console.expect(words, 1, 1, "group NUMBER")
        unit = self._unit
        group = self._group(words[0])
        if unit.regrouped:
            raise BadLine(f"a dispatcher has put this unit in group {unit.group}")
        unit.chosen = group
        unit.select(group)

    def do_scan(self, words: "list[str]") -> None:
        console.expect(words, 1, _MAX_SCAN, "scan on | scan off | scan PRIORITY_GROUP GROUP...")
        unit = self._unit
        if console.is_number(words[0]):
            self.scan([self._group(word) for word in words])
        elif console.switch(words, "scan"):
            self.scan(unit.settings.get("scan") or [unit.chosen] + unit.settings["groups"][:_MAX_SCAN])
        else:
            self.scan([])
        unit.report("scanning", groups=unit.scanned)

    def scan(self, groups: "list[int]") -> None:
        unit = self._unit
        unit.scanned = [group for place, group in enumerate(groups) if groups.index(group) == place]
        unit.refilter()
        if groups:
            unit.panel.note(
                codes.SCAN_PRIORITY, groups[0], outbox.ROUTINE if unit.service.registered else outbox.BACKGROUND
            )

    def do_urgent(self, words: "list[str]") -> None:
        console.expect(words, 0, 0, "urgent")
        unit = self._unit
        if unit.latched != 1:
            unit.latched = 2
            unit.remember()
            unit.report("urgent_sent", group=unit.group)
            unit.panel.note(codes.URGENT, unit.group, outbox.PRIORITY)

    def do_status(self, words: "list[str]") -> None:
        console.expect(words, 1, 1, "status NUMBER|NAME")
        unit = self._unit
        names = unit.system["statuses"]
        if console.is_number(words[0]):
            unit.status = console.number(words[0], 1, len(names), "the status")
        else:
            unit.status = 1 + console.choice(words[0], names, "the status")
        fields = {"unit_status": 0, "user_status": unit.status, "target": codes.DISPATCH}
        unit.outbox.post(outbox.ROUTINE, "status", "STS_UPDT_REQ", fields, 12)
        unit.report("status_sent", status=unit.status)

    def do_alert(self, words: "list[str]") -> None:
        console.expect(words, 1, 1, "alert UNIT")
        self._unit.outbox.post(outbox.ROUTINE, "alert", "CALL_ALRT_REQ", {"target": self.other_unit(words[0])}, 8)

    def do_conventional(self, words: "list[str]") -> None:
        if len(words) == 1 and words[0][0] in "0123456789":
            whole, _, fraction = words[0].partition(".")
            hertz = console.number(whole, 25, 999, "the frequency in MHz") * 1_000_000
            hertz += console.number((fraction + "000000")[:6], 0, 999_999, "the part after the point")
            self.leave_site([hertz, hertz])
        else:
            self.leave_site(self._unit.system["conventional"] if console.switch(words, "conventional") else None)

    def do_talkaround(self, words: "list[str]") -> None:
        down = self._unit.system["conventional"][0]
        self.leave_site([down, down] if console.switch(words, "talkaround") else None)

    def leave_site(self, frequencies: "list[int] | None") -> None:
        service = self._unit.service
        if frequencies or service.state == "conventional":
            self._unit.call.fire("cancel")
            service.forget()
            service.fixed = frequencies
            service.fire("leave" if frequencies else "start")

    def do_show(self, words: "list[str]") -> None:
        console.expect(words, 0, 0, "show")
        unit = self._unit
        unit.report(
            "state", service=unit.service.state, call=unit.call.state, group=unit.group, priority=unit.level(),
            locked=unit.locked, status=unit.status,
        )  # fmt: skip
