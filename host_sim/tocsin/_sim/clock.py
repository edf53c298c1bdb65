"""Virtual time, in milliseconds from the start."""

from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count

from tocsin_firmware.ticks import MASK

# Within one millisecond the air comes first, then each station's timers in station order, then the host's actions. So
# the order never depends on when a timer was set.
_TIMERS = 1 << 58
_HOST = 1 << 59
_ORDER_BITS = 60


class Clock:
    def __init__(self, first_tick: int = 0) -> None:
        self.now = 0
        self.ticks = first_tick & MASK  # the same moment, as the stations count it
        self.first_tick = first_tick
        self.steps = 0
        self._agenda: list[int] = []  # a heap of time and order in one integer, which compares faster than a tuple
        self._actions: dict[int, Callable[[], object]] = {}
        self._serial = count()
        self._until = 0

    def at(self, time: int, action: Callable[[], object]) -> None:
        self._actions[key := max(time, self.now) << _ORDER_BITS | _HOST | next(self._serial)] = action
        heappush(self._agenda, key)

    def after(self, delay: int, action: Callable[[], object]) -> None:
        self.at(self.now + delay, action)

    def every(self, period: int, action: Callable[[], object], first: int | None = None) -> None:
        def again() -> None:
            self.after(period, again)
            action()

        self.at(self.now + period if first is None else first, again)

    def on_air(self, time: int, action: Callable[[], object]) -> None:
        self._actions[key := time << _ORDER_BITS | next(self._serial)] = action
        heappush(self._agenda, key)

    def timer(self, time: int, station: int, action: Callable[[], object]) -> None:
        """At most one may be waiting for each station and time."""
        self._actions[key := time << _ORDER_BITS | _TIMERS | station] = action
        heappush(self._agenda, key)

    def next_due(self) -> int | None:
        return self._agenda[0] >> _ORDER_BITS if self._agenda else None

    def run_to(self, time: int) -> None:
        """Do all that is due up to and including `time`."""
        agenda, first_tick, steps = self._agenda, self.first_tick, 0
        self._until = max(time, self.now)
        take = self._actions.pop
        while agenda and (now := agenda[0] >> _ORDER_BITS) <= self._until:
            self.now = now
            self.ticks = (first_tick + now) & MASK
            steps += 1
            take(heappop(agenda))()
        self.steps += steps
        self.now = self._until
        self.ticks = (first_tick + self.now) & MASK

    def stop(self) -> None:
        """Make `run_to` return when this millisecond is over."""
        self._until = self.now
