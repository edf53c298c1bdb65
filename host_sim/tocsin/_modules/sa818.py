"""The SA818's serial port and pins. It carries no audio: `transmitting` says what would be on the air."""

import re

from tocsin._modules.module import Module

_GROUP = re.compile(r"AT\+DMOSETGROUP=([01],(\d{3}\.\d{4}),(\d{3}\.\d{4}),\w{4},[0-8],\w{4})")


class Sa818(Module):
    PINS = ("ptt", "pd", "speaker")

    retune_ms = 250
    reads_back = False  # true of the SA818S

    def from_the_factory(self) -> None:
        self.group = "0,409.7500,409.7500,0000,4,0000"
        self._megahertz = (134, 174) if self.settings["home"] < 200_000_000 else (400, 480)  # the part that was bought

    def boot(self) -> None:
        self._line = b""

    @property
    def transmitting(self) -> int | None:
        """The frequency, while it is keyed."""
        keyed = self.powered and self.pins["pd"].level and not self.pins["ptt"].level
        return round(float(self.group.split(",")[1]) * 1e6) if keyed else None

    def take(self, data: bytes) -> None:
        if self.pins["pd"].level:
            *lines, self._line = (self._line[-100:] + data).split(b"\r\n")
            for line in lines:
                self._obey(line.decode("latin-1"))

    def _obey(self, line: str) -> None:
        low, high = self._megahertz
        if line == "AT+DMOCONNECT":
            self.reply(b"+DMOCONNECT:0\r\n")
        elif line == "AT+DMOREADGROUP" and self.reads_back:
            self.reply(f"+DMOREADGROUP:{self.group}\r\n".encode())
        elif found := _GROUP.fullmatch(line):
            fits = all(low <= float(found[place]) <= high for place in (2, 3))
            if fits:
                self.group = found[1]
                self.stored_writes += 1
            self.later(self.retune_ms - 67, lambda: self.reply(b"+DMOSETGROUP: %d\r\n" % (not fits)))  # 67 on the wire
