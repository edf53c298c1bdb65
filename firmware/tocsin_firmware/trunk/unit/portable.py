"""A portable is a mobile that saves its battery, and raises alarms for its user (2.6.35)."""

from tocsin_firmware import console
from tocsin_firmware.console import BadLine
from tocsin_firmware.generated import trunk_posture
from tocsin_firmware.timer import Machine, Timer
from tocsin_firmware.trunk import codes
from tocsin_firmware.trunk.unit.mobile import Mobile

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tocsin_firmware.station import Station

# A full site sends each grant three times, 120 ms apart, so one of them falls wholly within the time awake.
_AWAKE_MS, _ASLEEP_MS = 170, 190
_LOW_PERCENT, _CHARGED_PERCENT = 15, 25


class Posture(Machine):
    def __init__(self, unit: "Portable") -> None:
        super().__init__(unit, trunk_posture, unit.timers)
        self._unit = unit

    def duration(self, timer: str) -> int:
        return self._durations[timer] // (3 if self.state == "warning" else 1)

    def warn(self) -> None:
        self._unit.report("man_down_warning")

    def raise_alarm(self) -> None:
        self._unit.panel.raise_alarm(True)


class Portable(Mobile):
    def __init__(self, station: "Station") -> None:
        super().__init__(station)
        self._posture = Posture(self)
        self._doze = Timer(self, self._turn_over)
        self._low = False
        if self.settings.get("battery_saver"):
            self._doze.start(_AWAKE_MS)

    def _turn_over(self) -> None:
        idle = self.service.state == "in_service" and self.call.state == "idle" and self.outbox.is_empty()
        if idle and self._aimed[0]:
            self.aim(0, 0)
            self._doze.start(_ASLEEP_MS)
        else:
            if not self._aimed[0]:
                self.retune()
            self._doze.start(_AWAKE_MS)

    def do_saver(self, words: "list[str]") -> None:
        if not console.switch(words, "saver"):
            self._doze.stop()
            self.retune()
        elif self.system["kit"]:
            raise BadLine("battery saving needs a full site: on a field kit the portable would miss calls")
        elif not self._doze.running:
            self._doze.start(_AWAKE_MS)

    def do_battery(self, words: "list[str]") -> None:
        console.expect(words, 1, 1, "battery PERCENT")
        percent = console.number(words[0].rstrip("%"), 0, 100, "the charge")
        if percent <= _LOW_PERCENT and not self._low:
            self._low = True
            self.report("low_battery", percent=percent)
            self.panel.note(codes.LOW_BATTERY, self.group)
        elif percent >= _CHARGED_PERCENT:
            self._low = False

    def do_tilt(self, words: "list[str]") -> None:
        self._posture.fire("tilt" if console.switch(words, "tilt") else "rise")
