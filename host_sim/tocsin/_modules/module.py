"""What the models of all modules share: a serial port, a place on the air, a supply, and ways to fail."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

from tocsin._modules.wires import Line, Stream, as_received
from tocsin._sim.node import Node
from tocsin._sim.propagation import Transmission
from tocsin._sim.transceiver import Transceiver
from tocsin._system.plan import Link, Radio
from tocsin_firmware.link import Frame


class Packet(bytes):
    """Octets on the air. Only a module whose `modem` is equal can read them."""

    air_ms: int
    modem: object
    address: int

    @classmethod
    def of(cls, data: bytes, air_ms: int, modem: object, address: int = 0) -> Self:
        packet = cls(data)
        packet.air_ms, packet.modem, packet.address = max(air_ms, 1), modem, address
        return packet


@dataclass(frozen=True)
class _Antenna(Radio):
    """A radio with no delays of its own, since the model makes them."""

    def frame_ms(self, frame: bytes) -> int:
        return frame.air_ms if isinstance(frame, Packet) else 1


class Module:
    """Set `swallow` to lose that many of its next replies, and call `restart` for a brown-out."""

    PINS: tuple[str, ...] = ()
    RANGE_KM = 3.0

    def __init__(self, node: Node, link: Link, settings: dict[str, Any]) -> None:
        self.clock = node.world.clock
        self.settings = settings  # the driver's: of these, a model reads only what a person would set by hand
        self.pins = {name: Line() for name in self.PINS}
        self.txd = Stream(self.clock)
        self.powered = False
        self.swallow = 0
        self.stored_writes = 0
        self.sending = 0
        antenna = _Antenna(link.radio.name, 1, range_km=self.RANGE_KM)
        self.antenna = Transceiver(node, replace(link, radio=antenna, duplex=bool(link.bus), sense=False), self)
        self._life = self._octets = 0
        self._listening = 0
        self._gathered = b""
        for line in self.pins.values():
            line.watchers.append(lambda: self.pins_moved() if self.powered else None)
        self.from_the_factory()

    # For each model to supply.

    def from_the_factory(self) -> None:
        """Set what it stores."""

    def boot(self) -> None:
        """Set what it forgets without power."""

    def baud(self) -> int:
        return 9600

    def modem(self) -> object:
        return type(self)

    def pins_moved(self) -> None:
        pass

    def take(self, data: bytes) -> None:
        """Octets from the board."""

    def writing(self, data: bytes, baud: int) -> None:
        """The board has queued these octets."""

    def hear(self, packet: Packet, strength: int) -> None:
        pass

    def sent(self) -> None:
        """All its packets have left."""

    # For the board.

    def power(self, on: bool) -> None:
        self.powered = on
        self._life += 1
        self.sending = self._listening = 0
        self._gathered = b""
        self.txd.queue.clear()
        self.antenna.power_cut()
        if on:
            self.antenna.power_on()
            self.boot()

    def restart(self) -> None:
        self.power(True)

    def rxd(self, data: bytes, baud: int) -> None:
        if self.powered:
            self.take(as_received(data, baud, self.baud()))

    # For each model to use.

    def later(self, delay: int, action: Callable[[], object]) -> None:
        life = self._life
        self.clock.on_air(self.clock.now + delay, lambda: life == self._life and action())

    def gather(self, data: bytes, most: int, gap_ms: int, whole: Callable[[bytes], object]) -> None:
        """Call `whole` with each run of octets that has reached `most`, or has been followed by a gap."""
        self._gathered += data
        self._octets += len(data)
        while len(self._gathered) >= most:
            run, self._gathered = self._gathered[:most], self._gathered[most:]
            whole(run)
        self.later(gap_ms, partial(self._end_run, self._octets, whole))

    def _end_run(self, octets: int, whole: Callable[[bytes], object]) -> None:
        if octets == self._octets and self._gathered:
            run, self._gathered = self._gathered, b""
            whole(run)

    @property
    def gathering(self) -> bool:
        return bool(self._gathered)

    def output(self, data: bytes) -> None:
        self.txd.send(data, self.baud())

    def reply(self, data: bytes) -> None:
        if self.swallow:
            self.swallow -= 1
        else:
            self.output(data)

    def listen(self, hertz: int) -> None:
        """0 makes it deaf."""
        self._listening = hertz
        self.sending += 1
        self.antenna.tune(hertz, hertz)

    def transmit(self, hertz: int, packet: Packet) -> None:
        self.sending += 2
        self.antenna.tune(self._listening, hertz)
        self.antenna.send(packet)

    # For the antenna.

    def heard(self, link: str, sent: Transmission, frame: Frame | None, strength: int) -> None:
        if isinstance(sent.data, Packet) and sent.data.modem == self.modem() and self._listening == sent.hertz:
            self.hear(sent.data, strength)

    def carrier(self, link: str, busy: bool) -> None:
        pass

    def done(self, link: str) -> None:
        self.sending -= 1
        if not self.sending:
            self.sent()
