"""Timers, and state machines whose states time out."""

from tocsin_firmware.ticks import HALF, MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tocsin_firmware.role import Role


class Timer:
    """Calls `action` once, when it runs out. Timers due in the same millisecond run in the order they were started."""

    def __init__(self, role: "Role", action: "Callable[[], object]") -> None:
        self._station = role.station
        self.action = action
        self.running = False
        self.deadline = 0

    def start(self, milliseconds: int) -> None:
        """Start afresh. The longest time is six days."""
        timers = self._station.timers
        if self.running:
            timers.remove(self)
        self.running = True
        self.deadline = deadline = (self._station.now + milliseconds) & MASK
        place = len(timers)
        while place and (deadline - timers[place - 1].deadline) & MASK > HALF:  # `diff`, without the call
            place -= 1
        timers.insert(place, self)

    def stop(self) -> None:
        if self.running:
            self.running = False
            self._station.timers.remove(self)


class Machine:
    """The model of one chart. A subclass supplies the chart's guards and actions as methods."""

    state: str

    def __init__(self, role: "Role", chart: "Any", durations: "dict[str, int]") -> None:
        chart = role.station.engine(chart)
        self._fire = chart.fire
        self._durations = durations
        self._timeout = Timer(role, self._expire)
        chart.start(self)

    def fire(self, trigger: str) -> bool:
        return self._fire(self, trigger)  # type: ignore[no-any-return]

    def duration(self, timer: str) -> int:
        """Override to make a timeout random or to make it depend on the case."""
        return self._durations[timer]

    def arm(self, timer: str) -> None:
        self._timeout.start(self.duration(timer))

    def disarm(self) -> None:
        self._timeout.stop()

    def _expire(self) -> None:
        self.fire("timeout")
