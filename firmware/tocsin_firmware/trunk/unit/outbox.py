"""A unit's requests on the shared control channel: one at a time, most urgent first, repeated until answered."""

from tocsin_firmware.ticks import diff
from tocsin_firmware.timer import Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.trunk.unit.mobile import Mobile

# Ranks, and for each the slots over which its successive tries are spread at random (2.6.13).
ALARM, EMERGENCY, PRIORITY, CALL, ROUTINE, BACKGROUND = 0, 1, 2, 3, 4, 5
_WINDOWS = (
    (2, 2, 1, 2, 1, 2, 3, 4, 4, 6, 6, 8, 8, 12, 12, 16, 16, 24, 32),
    (3, 4, 6, 8, 12, 16, 16, 24, 32),
    (3, 4, 6, 8, 0, 0, 0, 0, 0, 0, 0, 0, 32, 48, 64, 128),
    (4, 5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 64, 128, 256, 512),
    (8, 16, 32, 32, 32, 64, 64, 128, 256, 512, 1024, 2048),
    (16, 32, 32, 32, 64, 64, 64, 128, 128, 256, 512, 1024, 2048),
)
# A 0 there is a try in the unit's own turn: its ID modulo one of these, counted from the press. A crowd that pressed
# together with neighbouring IDs then never collides, and two that share a turn in one round do not in the next.
_ROUNDS = (23, 21, 22, 25)
# On a kit a round takes seconds. After this many, the few units left try at random over these slots, then more.
_KIT_TURNS, _STRAGGLERS = 3, 16
_ALARM_BURST = 7  # on a full site, an alarm that missed once does not wait for answers again until this try
_CRUSH = 64  # advice of this many slots means that the control channel is overrun
_CALL_SHARE = 4  # calls are then spread over the advised slots divided by this
_SUSPICIOUS = 12  # tries, after which the user is told that the site may not hear this unit (2.6.10)


class Outbox:
    """It holds one request of each topic, so it is bounded by the topics that there are."""

    def __init__(self, unit: "Mobile") -> None:
        self._unit = unit
        self._entries: list[list[Any]] = []  # [rank, topic, block, tries so far, most tries or 0, when posted]
        self._timer = Timer(unit, self._send)
        self._sending = False
        self.window = 0  # the site's advice for BACKGROUND requests
        self._crush: int | None = None  # the same, from when an ordinary request goes unanswered until it is low

    def post(self, rank: int, topic: str, name: str, fields: "dict[str, Any]", most: int = 0) -> None:
        fields["source"] = self._unit.id
        head = self._entries[0] if self._entries else None
        entries = [entry for entry in self._entries if entry[1] != topic]
        place = len([entry for entry in entries if entry[0] <= rank])
        entries.insert(place, [rank, topic, self._unit.air.block(name, fields), 0, most, self._unit.station.now])
        self._entries = entries
        if entries[0] is not head:
            self.resume(0)

    def is_empty(self) -> bool:
        return not self._entries

    def is_struggling(self) -> bool:
        """Whether it needs the site's advice, though it has registered."""
        return self._crush is not None

    def has(self, topic: str) -> bool:
        return any(entry[1] == topic for entry in self._entries)

    def settle(self, topic: str) -> bool:
        """Forget a request, and say whether it was there."""
        for entry in self._entries:
            if entry[1] == topic:
                first = entry is self._entries[0]
                self._entries.remove(entry)
                if first:
                    self.resume(0)
                    if topic == "alarm" and self._timer.running:  # a grant follows, and must not be talked over
                        self._timer.start(self._unit.system["reply_ms"])
                return True
        return False

    def resume(self, spread: int) -> None:
        """Start on the first request, within `spread` slots."""
        self._timer.stop()
        spread = self._held_back() or spread
        if self._entries and not self._sending:
            if self._entries[0][0] == BACKGROUND:
                if self.window:
                    return
                spread = _WINDOWS[BACKGROUND][0]
            elif self._entries[0][0] <= EMERGENCY:
                spread = min(spread, 4)
            self._timer.start(self._slots(spread))

    def advise(self, window: int, period_ms: int) -> None:
        """Each broadcast gives a BACKGROUND request its chance to go before the next."""
        self.window = window
        if window and self._entries and self._entries[0][0] == BACKGROUND and not self._sending:
            delay = self._slots(window)
            if delay < period_ms and not self._timer.running:
                self._timer.start(delay)

    def heed(self, window: int) -> None:
        """Put off an ordinary request while the control channel is overrun, and bring it forward afterwards."""
        if self._crush is None:
            return
        was_held, self._crush = self._held_back(), window
        if (was_held or self._held_back()) and not self._sending:
            self._timer.start(self._slots(window // _CALL_SHARE))
        if window < _CRUSH and not self._entries:
            self._crush = None
            self._unit.refilter()

    def _held_back(self) -> int:
        """The slots over which the first request must be spread in a crush, or 0."""
        crush = self._crush or 0
        is_ordinary = self._entries and CALL <= self._entries[0][0] < BACKGROUND
        return crush // _CALL_SHARE if crush >= _CRUSH and is_ordinary else 0

    def done(self) -> None:
        if not self._sending:
            return
        self._sending = False
        if not self._entries:
            return
        rank, _, _, tries, _, posted_at = self._entries[0]
        if not tries:
            self.resume(0)
        elif rank != BACKGROUND or not self.window:
            system, windows = self._unit.system, _WINDOWS[rank]
            window = windows[min(tries, len(windows)) - 1]
            if system["kit"] and 0 in windows and tries > windows.index(0) + _KIT_TURNS:
                window = min(_STRAGGLERS + max(0, tries - 12) ** 2, windows[-1])
            wait = 0 if rank == ALARM and 1 < tries < _ALARM_BURST and not system["kit"] else system["reply_ms"]
            if self._crush is None and CALL <= rank < BACKGROUND and tries > (rank == CALL):
                self._crush = 0
                self._unit.refilter()
            window = self._held_back() or window
            self._timer.start(wait + (self._slots(window) if window else self._turn(posted_at)))

    def _turn(self, posted_at: int) -> int:
        """From the end of the wait for an answer to the next turn."""
        unit = self._unit
        turn_ms: int = unit.system["turn_ms"]
        start = 12 * unit.system["slot_ms"] + 2 * unit.system["reply_ms"]  # the random tries are over by then
        start -= diff(unit.station.now, posted_at) % (1 << 17)
        place = 0
        while start + unit.id % _ROUNDS[place] * turn_ms < unit.system["reply_ms"]:
            start += _ROUNDS[place] * turn_ms
            place = (place + 1) % len(_ROUNDS)
        return int(start + unit.id % _ROUNDS[place] * turn_ms - unit.system["reply_ms"])

    def _slots(self, window: int) -> int:
        return self._unit.station.chance.below(window) * int(self._unit.system["slot_ms"]) if window else 0

    def _send(self) -> None:
        unit, entry = self._unit, self._entries[0]
        if not unit.service.has_control():
            return
        if 0 < entry[4] <= entry[3]:
            self.settle(entry[1])
            unit.unanswered(entry[1])
            return
        wait = unit.air.guard and not entry[3] and unit.air.guard.wait_for_site(2 * unit.timers["beacon"])
        if wait:
            self._timer.start(wait)
            return
        if entry[3] == _SUSPICIOUS and entry[1] in ("call", "alarm"):
            unit.report("unanswered", request=entry[1])
        entry[3] += 1
        self._sending = True
        if unit.air.guard and not unit.air.guard.synced and entry[0] != ALARM:
            for other in self._entries:  # it can trust no grant yet, so its registration goes in the request's place
                if other[1] == "register":
                    entry = other
        unit.signal(entry[2])
