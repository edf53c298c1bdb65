"""A unit's buttons: the console lines that cannot wait for a module to load."""

from tocsin_firmware import console
from tocsin_firmware.console import BadLine
from tocsin_firmware.trunk import codes
from tocsin_firmware.trunk.air import GROUP
from tocsin_firmware.trunk.unit import outbox

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tocsin_firmware.trunk.unit.mobile import Mobile


class Panel:
    def __init__(self, unit: "Mobile") -> None:
        self._unit = unit

    def start(self) -> None:
        unit = self._unit
        if unit.alarm:  # the power went before it was acknowledged
            self._post_alarm()
        if unit.settings.get("scan"):
            unit.menu().scan(unit.settings["scan"])
        if unit.settings.get("conventional"):
            unit.menu().leave_site(unit.system["conventional"])

    def note(self, note: int, group: int, rank: int = outbox.ROUTINE) -> None:
        self._unit.outbox.post(rank, "note " + str(note), "TOC_NOTE", {"note": note, "group": group})

    def do_ptt(self, words: "list[str]") -> None:
        unit, call = self._unit, self._unit.call
        pressed = console.switch(words, "ptt")
        if pressed == call.pressed and call.state != "idle":
            return
        call.pressed = pressed
        if not pressed:
            call.fire("release")
        elif call.state == "hanging" and call.party != GROUP | codes.EVERYBODY:
            call.press(call.party)
        else:
            call.press(GROUP | unit.group)

    def do_cancel(self, words: "list[str]") -> None:
        console.expect(words, 0, 0, "cancel")
        self._unit.call.fire("cancel")

    def do_voice(self, words: "list[str]") -> None:
        console.expect(words, 1, 1, "voice HEX")
        if not self._unit.call.speak(console.octets(words[0], codes.MAX_PAYLOAD, "a voice frame")):
            raise BadLine("voice needs the floor (ptt on, then granted), and in an encrypted group its key")

    def do_emergency(self, words: "list[str]") -> None:
        console.expect(words, 0, 0, "emergency")
        self.raise_alarm(False)

    def raise_alarm(self, man_down: bool) -> None:
        unit, call = self._unit, self._unit.call
        unit.latched, unit.alarm = 1, [unit.group, int(man_down)]
        unit.report("emergency_sent", group=unit.group)
        if unit.terminal:
            unit.terminal.fire("ended")
        unit.service.fire("need")
        if not unit.locked:
            call.wanted = GROUP | unit.group
            if not call.is_direct():
                call.fire("alarm")
            elif call.state not in ("holding", "talking"):
                call.fire("drop")
                call.fire("press")
        self._post_alarm()
        unit.save("unit", [unit.locked, unit.latched, unit.alarm])  # not urgent: a flash write would delay the alarm

    def _post_alarm(self) -> None:
        unit = self._unit
        fields = {"special1": unit.alarm[1], "special2": 0, "group": unit.alarm[0]}
        unit.outbox.post(outbox.ALARM, "alarm", "EMRG_ALRM_REQ", fields)
