"""Random numbers that are the same on every runtime."""

import hashlib


class Chance:
    """Wichmann and Hill's three generators, chosen because no product reaches 2**30. Not for keys."""

    def __init__(self, seed: int) -> None:
        mixed = hashlib.sha256(str(seed).encode()).digest()
        self._a, self._b, self._c = (1 + (mixed[i] << 16 | mixed[i + 1] << 8 | mixed[i + 2]) % 30268 for i in (0, 3, 6))

    def below(self, limit: int) -> int:
        """0 to `limit` - 1, evenly for limits up to a few million."""
        self._a = a = 171 * self._a % 30269
        self._b = b = 172 * self._b % 30307
        self._c = c = 170 * self._c % 30323
        return (a * 30307 + b + c * 4099) % limit

    def between(self, low: int, high: int) -> int:
        """Both ends included."""
        return low + self.below(high - low + 1)
