"""The HC-12 in mode FU3. The delays fit the one published measurement: 37 ms and 1.6 ms an octet, end to end."""

import math
import re

from tocsin._modules.module import Module, Packet

_AIR_RATES = {1200: 5, 2400: 5, 4800: 15, 9600: 15, 19200: 58, 38400: 58, 57600: 236, 115200: 236}  # kbit/s
_SETTINGS = {"B": "|".join(map(str, _AIR_RATES)), "C": r"(?!000)(0\d\d|1[01]\d|12[0-7])", "FU": "[1-4]", "P": "[1-8]"}
_ENTER_MS, _LEAVE_MS, _REST_MS = 40, 80, 200
_LEAD_MS, _TAIL_MS = 10, 8
_PACKET = 16


class Hc12(Module):
    PINS = ("set",)
    RANGE_KM = 0.6

    def from_the_factory(self) -> None:
        self.stored = {"B": "9600", "C": "001", "FU": "3", "P": "8"}

    def boot(self) -> None:
        self._moves = 0
        self._left_at = -_REST_MS
        self._baud = int(self.stored["B"]) if self.pins["set"].level else 9600
        self._enter("data" if self.pins["set"].level else "command", 0)

    def baud(self) -> int:
        return self._baud

    def modem(self) -> object:
        return Hc12, self.stored["FU"], _AIR_RATES[self._baud]

    def _hertz(self) -> int:
        return 433_000_000 + 400_000 * int(self.stored["C"])

    def pins_moved(self) -> None:
        self._moves += 1
        self._mode, moves = "changing", self._moves
        self.listen(0)
        if self.pins["set"].level:
            self._baud, self._left_at = int(self.stored["B"]), self.clock.now
            self.later(_LEAVE_MS, lambda: self._enter("data", moves))
        else:
            if self.clock.now - self._left_at < _REST_MS:  # it is still restarting, and takes this for a power-up
                self._baud = 9600
            self.later(_ENTER_MS, lambda: self._enter("command", moves))

    def _enter(self, mode: str, moves: int) -> None:
        if moves == self._moves:
            self._mode = mode
            self.listen(self._hertz() if mode == "data" else 0)

    def take(self, data: bytes) -> None:
        gap = math.ceil(30_000 / self._baud)
        if self._mode == "command":
            self.gather(data, 100, gap, lambda text: self.reply(self._answer(text.decode("latin-1").strip()).encode()))
        elif self._mode == "data":
            self.gather(data, _PACKET, gap, lambda run: self.later(_LEAD_MS, lambda: self._send(run)))

    def _send(self, data: bytes) -> None:
        if self._mode == "data":
            air = math.ceil(8 * (len(data) + 12) / _AIR_RATES[self._baud])
            self.transmit(self._hertz(), Packet.of(data, air, self.modem()))

    def hear(self, packet: Packet, strength: int) -> None:
        self.later(_TAIL_MS, lambda: self.output(packet) if self._mode == "data" else None)

    def _answer(self, command: str) -> str:
        stored = self.stored
        readings = {
            "AT+RB": f"OK+B{stored['B']}\r\n",
            "AT+RC": f"OK+RC{stored['C']}\r\n",
            "AT+RP": f"OK+RP:{3 * int(stored['P']) - 4:+03d}dBm\r\n",
            "AT+RF": f"OK+FU{stored['FU']}\r\n",
        }
        for name, values in _SETTINGS.items():
            if found := re.fullmatch(rf"AT\+{name}({values})", command):
                stored[name] = found[1]
                self.stored_writes += 1
                return f"OK+{command[3:]}\r\n"
        return (readings | {"AT": "OK\r\n", "AT+RX": "".join(readings.values())}).get(command, "ERROR\r\n")
