"""The station's own position, and how old it is."""

from tocsin_firmware.console import BadLine
from tocsin_firmware.generated import gmdss_position, gmdss_timers
from tocsin_firmware.gmdss import overlay
from tocsin_firmware.gmdss.sea import shown
from tocsin_firmware.timer import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.gmdss.sea import SeaRole


class Position(Machine):
    """A position in the settings is a fixed one and does not age. The first fix or entry replaces it."""

    def __init__(self, role: "SeaRole") -> None:
        self._role = role
        fixed = role.settings.get("position")
        self.place: tuple[int, int] | None = (fixed[0], fixed[1]) if fixed else None
        self._time: int | None = None
        super().__init__(role, gmdss_position, role.durations(gmdss_timers))

    def fields(self) -> "dict[str, Any]":
        """As a call has them."""
        fixed = self.place and self.state == "unaged"
        return {"position": self.place, "time": self._role.minute_of_day() if fixed else self._time}

    def set(self, place: "tuple[int, int]", time: "int | None") -> None:
        self.place = place
        self._time = self._role.minute_of_day() if time is None else time
        self.fire("fix")

    def do_nmea(self, words: "list[str]") -> None:
        """A GPS repeats itself every second, so only news is reported."""
        from tocsin_firmware.dsc import nmea

        text = " ".join(words)
        if len(text.encode()) != len(text):
            raise BadLine("an NMEA sentence has only ASCII characters")
        try:
            sentence = nmea.split(text)
            fix, news = nmea.fix(sentence), self.state != "fresh"
            self._role.sentence(sentence)
        except ValueError as error:
            raise BadLine(str(error))
        if fix:
            self.set(fix["position"], fix["time"])
            if news:
                self._show()

    def do_position(self, words: "list[str]") -> None:
        if words:
            from tocsin_firmware.gmdss.options import fix

            self.set(*fix(words))
            overlay.release()
        self._show()

    def _show(self) -> None:
        self._role.report("position", **shown(self.fields()))

    def duration(self, timer: str) -> int:
        spent = self._durations["position_prompt"] if timer == "position_erase" else 0
        return max(self._durations[timer] - spent, 0)

    def prompt(self) -> None:
        self._role.report("position_stale")

    def erase(self) -> None:
        self.place = self._time = None
        self._role.report("position_erased")
