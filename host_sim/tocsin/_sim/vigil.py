"""One watch on a control channel, in place of a timer in each of the idle units that hear it perfectly."""

from operator import attrgetter
from typing import TYPE_CHECKING

from tocsin._sim.clock import Clock

if TYPE_CHECKING:
    from tocsin._sim.medium import Channel
    from tocsin._sim.transceiver import Transceiver

_LONGEST_MS = 3_600_000  # a unit keeps times in ticks, which must not grow old enough to wrap


class Vigil:
    """Its members are roused when their system has sent no clear frame for `patience` milliseconds."""

    def __init__(self, clock: Clock, channel: "Channel", system: int, patience: int) -> None:
        self.members: set[Transceiver] = set()
        self._clock = clock
        self._channel = channel
        self._key = system, patience
        self._ends = clock.now + _LONGEST_MS
        channel.vigils[self._key] = self
        self._check()

    def _check(self) -> None:
        system, patience = self._key
        due = min(self._channel.last_clear[system][0] + patience, self._ends)
        if due > self._clock.now:
            self._clock.on_air(due, self._check)
            return
        del self._channel.vigils[self._key]
        for member in sorted(self.members, key=attrgetter("number")):
            member.rouse()
