"""EBYTE's E22 and E220, from the register tables of their manuals. Their timings are estimates."""

import math

from tocsin._modules.module import Module, Packet
from tocsin._system.radios import LoRa

_BAUDS = (1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200)
_SPREADING = (11, 11, 11, 10, 8, 7, 6, 5)  # by air rate code
_EVERYONE = 0xFFFF
_NORMAL = (0, 0)


class E22(Module):
    PINS = ("m0", "m1", "aux")
    FACTORY = bytes.fromhex("00 00 00 62 00 17 03 00 00")
    CONFIGURATION = (1, 0)  # M1, M0
    SUB_PACKET = 240

    boot_ms = 100
    reload_ms = 80  # on leaving configuration mode, which makes a retune about 100 ms

    def from_the_factory(self) -> None:
        self.stored = bytearray(self.FACTORY)
        self._lowest = 850_125_000 if self.settings["home"] >= 850_000_000 else 410_125_000  # the part that was bought
        self.txd.on_idle = self._settle

    def boot(self) -> None:
        self.registers = bytearray(self.stored)
        self._mode: tuple[int, int] | None = None
        self._warning = 0
        self._hold(self.boot_ms)

    def power(self, on: bool) -> None:
        self.pins["aux"].drive(0)
        super().power(on)

    def _register(self, number: int) -> int:
        """REG0 to REG3, which stand before the two octets of the key."""
        return self.registers[number - 6]

    def baud(self) -> int:
        return 9600 if self._mode == self.CONFIGURATION else _BAUDS[self._register(0) >> 5]

    def modem(self) -> object:
        return type(self), self._register(0) & 7, bytes(self.registers[2:-6])

    def _hold(self, milliseconds: int) -> None:
        self._held = True
        self.pins["aux"].drive(0)
        self.listen(0)
        self.later(milliseconds, self._release)

    def _release(self) -> None:
        self._held = False
        self._mode = self.pins["m1"].level, self.pins["m0"].level
        if self._mode == _NORMAL:
            self.listen(self._lowest + 1_000_000 * self._register(2))
        self._settle()

    def _settle(self) -> None:
        """A change of mode waits for pending data. AUX tells of the buffers, not of the antenna."""
        if not self.powered or self._held or self.gathering or self.txd.queue or self._warning:
            return
        if self._mode == (self.pins["m1"].level, self.pins["m0"].level):
            self.pins["aux"].drive(1)
        elif not self.sending:
            self._hold(self.reload_ms if self._mode == self.CONFIGURATION else 1)

    def pins_moved(self) -> None:
        self.later(0, self._settle)

    def sent(self) -> None:
        self._settle()

    def take(self, data: bytes) -> None:
        gap = math.ceil(30_000 / self.baud())
        if self._held:
            return
        if self._mode == self.CONFIGURATION:
            self.gather(data, 100, gap, self._command)
        elif self._mode == _NORMAL:
            self.pins["aux"].drive(0)
            self.gather(data, (self.SUB_PACKET, 128, 64, 32)[self._register(1) >> 6], gap, self._send)

    def _command(self, command: bytes) -> None:
        kind, address, length = command.ljust(3, b"\0")[:3]
        span, data = slice(address, address + length), command[3:]
        fits = 0 < length <= len(self.registers) - address
        if kind not in (0xC0, 0xC1, 0xC2) or not fits or len(data) != (0 if kind == 0xC1 else length):
            self.reply(b"\xff\xff\xff")
            return
        if data:
            self.registers[span] = data
        if kind == 0xC0:
            self.stored[span] = data
            self.stored_writes += 1
        self.reply(bytes((0xC1, address, length)) + (self.registers[:-2] + bytes(2))[span])

    def _send(self, data: bytes) -> None:
        address, channel = int.from_bytes(self.registers[:2]), self._register(2)
        if self._register(3) & 0x40:
            address, channel, data = int.from_bytes(data[:2]), int.from_bytes(data[2:3]), data[3:]
        if data:
            air = LoRa("", 1, overhead_octets=6, spreading=_SPREADING[self._register(0) & 7]).air_ms(len(data))
            self.transmit(self._lowest + 1_000_000 * channel, Packet.of(data, air, self.modem(), address))
        self._settle()

    def hear(self, packet: Packet, strength: int) -> None:
        own = int.from_bytes(self.registers[:2])
        if own == packet.address or _EVERYONE in (own, packet.address):
            self._warning += 1
            self.pins["aux"].drive(0)
            trailer = bytes([max(256 + strength, 0)]) if self._register(3) & 0x80 else b""
            self.later(2, lambda: self._hand_over(packet + trailer))

    def _hand_over(self, data: bytes) -> None:
        self._warning -= 1
        self.output(data)


class E220(E22):
    FACTORY = bytes.fromhex("00 00 62 00 17 03 00 00")
    CONFIGURATION = (1, 1)
    SUB_PACKET = 200
