"""REYAX's RYLR998 and RYLR896, from their AT command guides."""

import re
from collections.abc import Container

from tocsin._modules.module import Module, Packet
from tocsin._system.radios import LoRa

_KILOHERTZ = {"7": 125, "8": 250, "9": 500}
_PACKET = 240


class Rylr998(Module):
    FACTORY = (("NETWORKID", "18"), ("PARAMETER", "9,7,1,12"), ("CRFOP", "22"))
    NETWORKS: Container[int] = (*range(3, 16), 18)
    PREAMBLES: Container[int] = range(4, 25)
    MOST_POWER = 22
    STORES_BAND = False

    retune_ms = 20
    ok_before_sending = False  # which a real one does is not known

    def from_the_factory(self) -> None:
        self.stored = dict(self.FACTORY) | {"ADDRESS": "0", "BAND": "915000000", "MODE": "0"}

    def boot(self) -> None:
        self.values = dict(self.stored)
        self._line = b"\0"  # what it makes of the board's pin coming up
        self._transmitting = False
        self._attend()
        self.later(5, lambda: self._say("+READY"))

    def baud(self) -> int:
        return 115_200

    def modem(self) -> object:
        return Rylr998, self.values["NETWORKID"], self.values["PARAMETER"].split(",")[:2]

    def _attend(self) -> None:
        self.listen(int(self.values["BAND"]) if self.values["MODE"] == "0" else 0)

    def _say(self, text: str) -> None:
        self.reply(text.encode() + b"\r\n")

    def take(self, data: bytes) -> None:
        self._line += data
        while (end := self._line.find(b"\n")) >= 0:
            line, self._line = self._line[:end], self._line[end + 1 :]
            if line != b"\r":
                self._obey(line)
        self._line = self._line[-300:]

    def _obey(self, line: bytes) -> None:
        text = line[:-1].decode("latin-1")
        name, equals, value = text[3:].partition("=")
        if not line.endswith(b"\r"):
            self._say("+ERR=1")
        elif not text.startswith("AT"):
            self._say("+ERR=2")
        elif text == "AT":
            self._say("+OK")
        elif text == "AT+RESET":
            self.restart()
            self._say("+RESET")
        elif name.endswith("?") and name[:-1] in self.values:
            self._say(f"+{name[:-1]}={self.values[name[:-1]]}")
        elif name == "SEND" and (parts := re.fullmatch(r"(\d+),(\d+),(.*)", value, re.S)):
            self._send(int(parts[1]), int(parts[2]), parts[3].encode("latin-1"))
        elif equals and self._allows(name, value):
            self._set(name, value)
        else:
            self._say("+ERR=4")

    def _allows(self, name: str, value: str) -> bool:
        if name == "PARAMETER":
            parts = re.fullmatch(r"([7-9]|1[012]),([789]),[1-4],(\d+)", value)
            return parts is not None and int(parts[3]) in self.PREAMBLES
        allowed: dict[str, Container[int]] = {
            "ADDRESS": range(65536),
            "BAND": range(820_000_000, 960_000_001),
            "CRFOP": range(self.MOST_POWER + 1),
            "MODE": (0, 1),
            "NETWORKID": self.NETWORKS,
        }
        return value.isascii() and value.isdigit() and int(value) in allowed.get(name, ())

    def _set(self, name: str, value: str) -> None:
        self.values[name] = value
        if name != "MODE" and (name != "BAND" or self.STORES_BAND):
            self.stored[name] = value
            self.stored_writes += 1
        self.listen(0)
        self.later(self.retune_ms - 2, self._attend)
        self.later(self.retune_ms - 2, lambda: self._say("+OK"))

    def _send(self, address: int, length: int, data: bytes) -> None:
        if length > _PACKET or length != len(data) or self._transmitting:
            self._say(f"+ERR={13 if length > _PACKET else 5 if length != len(data) else 17}")
            return
        spreading, bandwidth, _, preamble = self.values["PARAMETER"].split(",")
        modem = LoRa("", 1, 8, spreading=int(spreading), bandwidth_khz=_KILOHERTZ[bandwidth], preamble=int(preamble))
        self._transmitting = True
        self.transmit(int(self.values["BAND"]), Packet.of(data, modem.air_ms(length), self.modem(), address))
        if self.ok_before_sending:
            self._say("+OK")

    def sent(self) -> None:
        if self._transmitting and not self.ok_before_sending:
            self._say("+OK")
        self._transmitting = False

    def hear(self, packet: Packet, strength: int) -> None:
        if packet.address in (0, int(self.values["ADDRESS"])):
            self.output(b"+RCV=0,%d,%b,%d,11\r\n" % (len(packet), packet, strength))


class Rylr896(Rylr998):
    FACTORY = (("NETWORKID", "0"), ("PARAMETER", "12,7,1,4"), ("CRFOP", "15"))
    NETWORKS = range(17)
    PREAMBLES = range(4, 8)
    MOST_POWER = 15
    STORES_BAND = True
