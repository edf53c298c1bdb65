"""A unit's requests on the shared control channel: one at a time, most urgent first, repeated until answered."""

from tocsin_firmware.timer import Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.trunk.unit.mobile import Mobile

# Ranks, and for each the number of slots over which its successive tries are spread (2.6.13).
ALARM, EMERGENCY, PRIORITY, CALL, ROUTINE, BACKGROUND = 0, 1, 2, 3, 4, 5
_WINDOWS = (
    (2, 3, 3, 4, 4, 6, 6, 8, 8, 12, 12, 16, 16, 24, 32),
    (3, 4, 6, 8, 12, 16, 16, 24, 32),
    (3, 4, 6, 8, 12, 16, 16, 24, 32, 32, 48, 64),
    (4, 5, 8, 16, 16, 16, 24, 32, 32, 64, 128, 256, 512, 1024),
    (8, 16, 32, 64, 128, 256, 512, 1024, 2048),
    (16, 32, 32, 64, 128, 256, 512, 1024, 2048),
)


class Outbox:
    """It holds one request of each topic, so it is bounded by the topics that there are."""

    def __init__(self, unit: "Mobile") -> None:
        self._unit = unit
        self._entries: list[list[Any]] = []  # [rank, topic, block, tries so far, most tries or 0]
        self._timer = Timer(unit, self._send)
        self._sending = False
        self.window = 0  # the site's advice for BACKGROUND requests

    def post(self, rank: int, topic: str, name: str, fields: "dict[str, Any]", most: int = 0) -> None:
        fields["source"] = self._unit.id
        head = self._entries[0] if self._entries else None
        entries = [entry for entry in self._entries if entry[1] != topic]
        place = len([entry for entry in entries if entry[0] <= rank])
        entries.insert(place, [rank, topic, self._unit.air.block(name, fields), 0, most])
        self._entries = entries
        if entries[0] is not head:
            self.resume(0)

    def is_empty(self) -> bool:
        return not self._entries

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
                return True
        return False

    def resume(self, spread: int) -> None:
        """Start on the first request, within `spread` slots."""
        self._timer.stop()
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

    def done(self) -> None:
        if not self._sending:
            return
        self._sending = False
        if not self._entries:
            return
        rank, _, _, tries, _ = self._entries[0]
        if not tries:
            self.resume(0)
        elif rank != BACKGROUND or not self.window:
            windows = _WINDOWS[rank]
            self._timer.start(self._unit.system["reply_ms"] + self._slots(windows[min(tries, len(windows)) - 1]))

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
        entry[3] += 1
        self._sending = True
        unit.signal(entry[2])
