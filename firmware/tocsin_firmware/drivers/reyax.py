"""REYAX's RYLR998 and RYLR896. Frames travel as base64, since the maker promises only that ASCII gets through."""

import binascii

from tocsin_firmware.drivers.base import UNKNOWN_STRENGTH, Driver, Fault
from tocsin_firmware.drivers.limits import lora_air_time
from tocsin_firmware.ticks import add, diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tocsin_firmware.drivers.base import Answer, Steps

_PACKET = 240
_CHUNK = _PACKET * 3 // 4
_BUSY = b"+ERR=17"
_UNSOLICITED = (b"+ERR=12", b"+ERR=19")  # a damaged packet was heard


class Rylr998(Driver):
    NAME = "RYLR998"
    BAUD = 115200
    RANGES = ((820_000_000, 960_000_000, 1),)
    WIDTH = 500_000
    GAP = 30

    NETWORK = 18
    PREAMBLE = 12
    MOST_POWER = 22

    _held = b""
    _line = b""  # the latest that was not a packet

    def set_up(self) -> "Steps":
        yield from self.write(b"\r\n")  # ends whatever it took the port's opening for
        yield from self.pause(20)
        bandwidth = 9 if self.WIDTH == 500_000 else 7
        for name, value in (
            ("MODE", 0),
            ("NETWORKID", self.NETWORK),
            ("PARAMETER", f"7,{bandwidth},1,{self.PREAMBLE}"),
            ("CRFOP", min(max(self.settings["power"], 0), self.MOST_POWER)),
        ):
            if (yield from self._query(name)) != str(value).encode():
                self.count_write()
                yield from self._set(name, value)
                if (yield from self._query(name)) != str(value).encode():
                    raise Fault(f"it does not keep {name}={value}: is it an {self.NAME}?")
        band = yield from self._query("BAND")
        self.on_hz = int(band) if band.isdigit() else 0

    def retune(self, hz: int) -> "Steps":
        return self._set("BAND", hz)

    def air_time(self, length: int) -> int:
        if length > _CHUNK:
            return self.air_time(_CHUNK) + self.air_time(length - _CHUNK)
        return lora_air_time((length + 2) // 3 * 4 + 8, self.WIDTH // 1000, self.PREAMBLE)

    def transmit(self, data: bytes) -> "Steps":
        for start in range(0, len(data), _CHUNK):
            chunk = data[start : start + _CHUNK]
            text = binascii.b2a_base64(chunk).strip()
            air = self.air_time(len(chunk)) + 2
            for _ in range(5):
                self._line = b""
                yield from self.write(f"AT+SEND=0,{len(text)},".encode() + text + b"\r\n")
                end = add(self.now, air)
                yield from self.until(lambda: self._line, air + 200)
                if self._line != _BUSY:
                    break
                yield from self.pause(air)
            if self._line != b"+OK":  # it may have gone all the same, so it is not sent twice
                self.doubt = True
                return
            yield from self.pause(diff(end, self.now))  # +OK may come before the packet has left

    def take(self, data: bytes) -> None:
        held = self._held + data
        end = held.find(b"\n")
        while end >= 0:
            line = held[:end]
            fields = line.partition(b"+RCV=")[2].split(b",", 2)
            if len(fields) == 3 and fields[1].isdigit() and int(fields[1]) <= _PACKET:
                start = end - len(fields[2])
                stop = start + int(fields[1])  # someone else's packet may hold commas and line ends
                end = held.find(b"\n", stop)
                if end < 0:
                    break
                self._packet(held[start:stop], held[stop:end].split(b","))
            elif b"+READY" in line:
                if self.ready:
                    self.complain("it restarted: if this recurs, give it a stronger supply")
                    self.doubt = True
            elif line.strip() not in _UNSOLICITED:
                self._line = line.strip() or self._line
            held = held[end + 1 :]
            end = held.find(b"\n")
        self._held = held[-_PACKET - 40 :]

    def lull(self) -> None:
        self._held = b""

    def _packet(self, text: bytes, after: "list[bytes]") -> None:
        try:
            data = binascii.a2b_base64(text)
            strength = int(after[1]) if len(after) == 3 else UNKNOWN_STRENGTH
        except ValueError:
            return
        frames = self.deframer.feed(data)
        self.hear(frames if len(data) == _CHUNK else frames + self.deframer.flush(), strength)

    def _query(self, name: str) -> "Answer":
        return (yield from self._command(f"AT+{name}?", b"+" + name[:4].encode())).partition(b"=")[2]

    def _set(self, name: str, value: object) -> "Steps":
        yield from self._command(f"AT+{name}={value}", b"+OK")

    def _command(self, command: str, expected: bytes) -> "Answer":
        octets = self.octets
        for _ in range(3):
            self._line = b""
            yield from self.write(command.encode() + b"\r\n")
            yield from self.until(lambda: self._line, 250)
            if self._line.startswith(expected):
                return self._line
            yield from self.pause(20)
        if self._line.startswith(b"+ERR=") and self._line[5:].isdigit():
            raise Fault(f"it answers {self._line.decode()} to {command}: is it an {self.NAME}?")
        garbage = b"?" if self.octets > octets else b""
        raise self.unanswered(command.encode(), self._line or garbage, "and that it has 3.3 V and NRST is not low")


class Rylr896(Rylr998):
    NAME = "RYLR896"
    WIDTH = 125_000
    RETUNE_WEARS = True  # nobody has shown that it does not store its frequency

    NETWORK = 6
    PREAMBLE = 7
    MOST_POWER = 15
