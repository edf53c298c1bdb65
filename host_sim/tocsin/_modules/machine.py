"""A stand-in for MicroPython's `machine` on an RP2040, with the ways of its UART that catch drivers out."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from tocsin._modules.wires import Line, Stream, as_received
from tocsin._sim.clock import Clock

_FIFO = 32


class Uart:
    """`read` gives None for nothing, `write` may take only part, and what does not fit is lost without a word."""

    def __init__(self, clock: Clock, wake: Callable[[], object]) -> None:
        self.tx = Stream(clock)
        self.tx.on_idle = wake
        self.on_write: Callable[[bytes, int], object] | None = None
        self.lost = 0
        self.reports_one = False  # `any` may say 1 however much is waiting
        self._clock = clock
        self._wake = wake
        self._received = bytearray()
        self.baud = self._rxbuf = self._txbuf = 0
        self._stalled_until = self._fifo_room = 0

    def init(self, baudrate: int, rxbuf: int = 256, txbuf: int = 256, **pins: object) -> None:
        self.baud, self._rxbuf, self._txbuf = baudrate, rxbuf, txbuf
        self._received.clear()

    def deinit(self) -> None:
        self.baud = 0
        self.tx.queue.clear()

    def any(self) -> int:
        return min(len(self._received), 1) if self.reports_one else len(self._received)

    def read(self, count: int) -> bytes | None:
        data = bytes(self._received[:count])
        del self._received[:count]
        return data or None

    def write(self, data: bytes) -> int | None:
        taken = data[: self._txbuf + _FIFO - len(self.tx.queue)]
        self.tx.send(taken, self.baud)
        if taken and self.on_write:
            self.on_write(taken, self.baud)
        return len(taken) or None

    def txdone(self) -> bool:
        return not self.tx.queue

    def stall(self, until: int) -> None:
        """Interrupts are off, so only the hardware's FIFO takes octets."""
        self._stalled_until, self._fifo_room = until, _FIFO

    def rx(self, data: bytes, baud: int) -> None:
        if not self.baud:
            return
        data = as_received(data, baud, self.baud)
        room = self._rxbuf - len(self._received)
        if self._clock.now < self._stalled_until:
            room = min(room, self._fifo_room)
            self._fifo_room -= min(room, len(data))
        self._received += data[:room]
        self.lost += len(data[room:])
        self._wake()


class _Pin:
    def __init__(self, line: Line) -> None:
        self._line = line

    def value(self, level: int | None = None) -> int:
        if level is not None:
            self._line.drive(level)
        return self._line.level


class _Pins:
    """Called as `machine.Pin` is."""

    IN, OUT, PULL_UP = 0, 1, 1

    def __init__(self, lines: dict[int | str, Line], wake: Callable[[], object]) -> None:
        self.driven: list[Line] = []
        self._lines = lines
        self._wake = wake

    def __call__(self, number: int | str, mode: int | None = None, pull: int | None = None, value: int = 0) -> _Pin:
        line = self._lines[number]
        if mode == self.OUT:
            self.driven.append(line)
            line.drive(value)
        elif mode == self.IN and self._wake not in line.watchers:
            line.watchers.append(self._wake)
        return _Pin(line)


class Machine:
    """`lines` and `uarts` are its pins, to be joined to modules. `wake` is called when an input changes."""

    def __init__(self, clock: Clock, wake: Callable[[], object]) -> None:
        self.lines: dict[int | str, Line] = defaultdict(Line)
        self.uarts: dict[int, Uart] = defaultdict(lambda: Uart(clock, wake))
        self.Pin = _Pins(self.lines, wake)

    def UART(self, number: int, **settings: Any) -> Uart:
        self.uarts[number].init(**settings)
        return self.uarts[number]

    def power_cut(self) -> None:
        for uart in self.uarts.values():
            uart.deinit()
        while self.Pin.driven:
            self.Pin.driven.pop().drive(1)
