"""A KISS TNC on a radio that is tuned by hand. KISS has no replies, so nothing can be read back."""

from tocsin_firmware.drivers.base import UNKNOWN_STRENGTH, Driver, Fault
from tocsin_firmware.drivers.limits import megahertz
from tocsin_firmware.link import MAX_FRAME

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tocsin_firmware.drivers.base import Steps

_END = b"\xc0"
_SHORTEST = 15  # some TNCs turn away anything shorter than an AX.25 header
_TAIL = 10


def _packet(command: int, data: bytes) -> bytes:
    return _END + bytes((command,)) + data.replace(b"\xdb", b"\xdb\xdd").replace(_END, b"\xdb\xdc") + _END


class Kiss(Driver):
    NAME = "KISS TNC"
    WIDTH = 20_000

    _held = b""
    _echoed = False
    _told_at = 0

    def set_up(self) -> "Steps":
        # Full persistence, because the stations have a back-off of their own.
        self._echoed = False
        for command, value in ((1, self.settings["key_up"] // 10), (2, 255), (3, 1), (4, _TAIL // 10), (5, 0)):
            yield from self.write(_packet(command, bytes((value,))))
        yield from self.pause(10)
        if self._echoed:
            raise Fault("{tx} is joined to {rx}, or the TNC is echoing: put it in KISS mode")
        self.on_hz = self._allowed(self.settings["home"])
        self._told_at = self.now

    def watch(self) -> int:
        # A TNC that has restarted says nothing, and still receives, so it is told its settings again regularly.
        if (self.now ^ self._told_at) >> 15:
            self.doubt = True
        return 10_000

    def _reach(self, hz: int) -> "Steps":
        if hz and hz != self.on_hz:
            self.complain(f"it cannot retune to {megahertz(hz)}: use a single frequency")
        return ()

    def air_time(self, length: int) -> int:
        bits = (max(length, _SHORTEST) + 4) * 48 // 5  # with the most bit stuffing
        return int(self.settings["key_up"] + 1000 * bits // self.settings["bit_rate"] + _TAIL)

    def transmit(self, data: bytes) -> "Steps":
        yield from self.write(_packet(0, data + bytes(max(_SHORTEST - len(data), 0))))
        yield from self.pause(self.air_time(len(data)))

    def take(self, data: bytes) -> None:
        packets = (self._held + data).split(_END)
        self._held = packets.pop()[-2 * MAX_FRAME - 1 :]
        for packet in packets:
            if len(packet) == 2 and 1 <= packet[0] <= 5:
                self._echoed = True
            elif len(packet) > 2 and packet[0] == 0:
                body = packet[1:].replace(b"\xdb\xdc", _END).replace(b"\xdb\xdd", b"\xdb")
                frame = self.framer.read(body[: body[1]]) if len(body) > 1 else None
                if frame:
                    self.hear((frame,), UNKNOWN_STRENGTH)

    def lull(self) -> None:
        if b"cmd:" in self._held:
            self.complain("it is at its command prompt: put it in KISS mode")
        self._held = b""
