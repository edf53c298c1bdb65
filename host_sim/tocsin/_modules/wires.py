"""What lies between a board and a module: logic lines, and serial lines that take their time."""

import math
from collections.abc import Callable

from tocsin._sim.clock import Clock


class Line:
    """It reads high unless something drives it, as every input here is pulled up."""

    def __init__(self) -> None:
        self.level = 1
        self.watchers: list[Callable[[], object]] = []

    def drive(self, level: int) -> None:
        if self.level != bool(level):
            self.level = int(bool(level))
            for watcher in self.watchers:
                watcher()


class Stream:
    """One direction of a serial line, 8N1. The sink is given the octets of each millisecond, and their baud rate."""

    def __init__(self, clock: Clock) -> None:
        self.sink: Callable[[bytes, int], object] | None = None
        self.on_idle: Callable[[], object] | None = None
        self.queue = bytearray()
        self._clock = clock
        self._baud = 9600
        self._due = 0.0  # when the first octet in the queue will have arrived
        self._pumping = False

    def send(self, data: bytes, baud: int) -> None:
        self._baud = baud
        self.queue += data
        if data and not self._pumping:
            self._pumping = True
            self._due = self._clock.now + 10_000 / baud
            self._clock.on_air(math.ceil(self._due), self._pump)

    def _pump(self) -> None:
        octet_ms = 10_000 / self._baud
        count = min(len(self.queue), 1 + int((self._clock.now - self._due) / octet_ms))
        data = bytes(self.queue[:count])
        del self.queue[:count]
        self._due += count * octet_ms
        self._pumping = bool(self.queue)
        if self._pumping:
            self._clock.on_air(math.ceil(self._due), self._pump)
        if self.sink and data:
            self.sink(data, self._baud)
        if self.on_idle and not self.queue:
            self.on_idle()


def as_received(data: bytes, sent_at: int, read_at: int) -> bytes:
    """A UART at the wrong rate reports no error. It gives other octets, and more or fewer of them."""
    if abs(sent_at - read_at) < 0.03 * read_at:
        return data
    return bytes((octet * 29 | 0x80) & 0xFF for octet in data[:: max(1, sent_at // read_at)])
