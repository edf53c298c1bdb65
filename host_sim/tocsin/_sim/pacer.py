"""Running a world against the wall clock."""

import time
from collections.abc import Callable

from tocsin._sim.clock import Clock

_STEP_MS = 50


class Pacer:
    """Call `catch_up` from any loop, and sleep for `idle_s` between calls. It starts no thread of its own."""

    def __init__(self, clock: Clock, speed: float = 1, wall: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._wall = wall
        self.set_speed(speed)

    def set_speed(self, speed: float) -> None:
        """Simulated seconds to a real one. 0 pauses. Call it too after moving the clock by other means."""
        self.speed = speed
        self._anchor = self._wall(), self._clock.now

    def catch_up(self, budget_s: float = 0.05) -> None:
        """Run up to the present. If that takes longer than the budget, the simulation slips rather than piles up."""
        began, target = self._wall(), self._present()
        while True:
            self._clock.run_to(min(target, max(self._clock.now + _STEP_MS, self._clock.next_due() or target)))
            if self._clock.now >= target:
                return
            if self._wall() - began > budget_s:
                self.set_speed(self.speed)
                return

    def idle_s(self, most: float = 0.05) -> float:
        """How long until something is due."""
        due = self._clock.next_due()
        if due is None or not self.speed:
            return most
        return min(most, max(0, (due - self._present()) / 1000 / self.speed))

    def _present(self) -> int:
        wall, now = self._anchor
        return now + int((self._wall() - wall) * 1000 * self.speed)
