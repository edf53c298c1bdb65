"""A KISS TNC on a radio that was tuned by hand."""

import math
import re

from tocsin._modules.module import Module, Packet

_END = b"\xc0"
_ESCAPED = {b"\xdb\xdc": _END, b"\xdb\xdd": b"\xdb"}
_DELAY, _PERSISTENCE, _SLOT, _TAIL = 1, 2, 3, 4
_SHORTEST = 15
_MOST_WAITING = 16


class Kiss(Module):
    RANGE_KM = 30

    def from_the_factory(self) -> None:
        self._chance = self.antenna.node.world.chance(f"tnc {self.antenna.node.name}")

    def boot(self) -> None:
        self.parameters = {_DELAY: 50, _PERSISTENCE: 63, _SLOT: 10, _TAIL: 2}
        self._held = b""
        self._waiting: list[bytes] = []
        self.listen(self.settings["home"])

    def baud(self) -> int:
        return int(self.settings["baud"])

    def take(self, data: bytes) -> None:
        *packets, self._held = (self._held + data).split(_END)
        for packet in packets:
            body = re.sub(b"(?s)\xdb.", lambda escape: _ESCAPED.get(escape[0], b""), packet)
            if len(body) == 2 and body[0]:
                self.parameters[body[0]] = body[1]
            elif len(body) > _SHORTEST and not body[0] and len(self._waiting) < _MOST_WAITING:
                self._waiting.append(body[1:])
                if len(self._waiting) == 1:
                    self._contend()

    def _contend(self) -> None:
        antenna, times = self.antenna, self.parameters
        busy = antenna.channel and antenna.node.world.medium.is_busy(antenna, antenna.channel)
        if busy or self.sending or self._chance.randrange(256) > times[_PERSISTENCE]:
            self.later(max(10 * times[_SLOT], 1), self._contend)
            return
        data = self._waiting.pop(0)
        air = 10 * (times[_DELAY] + times[_TAIL]) + math.ceil(8200 * (len(data) + 4) / self.settings["bit_rate"])
        self.transmit(self.settings["home"], Packet.of(data, air, self.modem()))
        if self._waiting:
            self.later(air, self._contend)

    def hear(self, packet: Packet, strength: int) -> None:
        self.output(b"\xc0\0" + packet.replace(b"\xdb", b"\xdb\xdd").replace(_END, b"\xdb\xdc") + _END)
