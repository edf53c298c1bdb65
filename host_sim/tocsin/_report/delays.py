"""A distribution of delays in bounded memory."""

import math
from collections import Counter

_EXACT_MS = 10_000  # longer ones are rounded up to three digits


class Delays:
    def __init__(self) -> None:
        self.count = 0
        self.total_ms = 0
        self.longest_ms = 0
        self._bins: Counter[int] = Counter()

    def add(self, milliseconds: int) -> None:
        self.count += 1
        self.total_ms += milliseconds
        self.longest_ms = max(self.longest_ms, milliseconds)
        step = 1 if milliseconds < _EXACT_MS else 10 ** (len(str(milliseconds)) - 3)
        self._bins[-(-milliseconds // step) * step] += 1

    def within(self, milliseconds: int) -> int:
        return sum(count for delay, count in self._bins.items() if delay <= milliseconds)

    def percentile(self, percent: int) -> int | None:
        """The least delay that this share of them did not exceed."""
        left = math.ceil(self.count * percent / 100)
        for delay in sorted(self._bins):
            left -= self._bins[delay]
            if left <= 0:
                return min(delay, self.longest_ms)
        return None
