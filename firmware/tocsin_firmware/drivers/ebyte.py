"""EBYTE's E22 and E220 UART modules, in fixed mode at an air rate of 19.2 kbit/s.

Fixed mode names the transmit channel in each packet, so only a change of receive channel needs configuration mode.
"""

from tocsin_firmware.drivers.base import Driver, Fault
from tocsin_firmware.drivers.limits import lora_air_time
from tocsin_firmware.link import MAX_FRAME
from tocsin_firmware.ticks import diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tocsin_firmware.drivers.base import Answer, Steps

_STORE, _READ, _CHANGE = 0xC0, 0xC1, 0xC2
_STEP = 1_000_000
_LOW_BAND, _HIGH_BAND = 410_125_000, 850_125_000
_RATES = 0x65  # 9600 baud, 8N1, 19.2 kbit/s on the air
_FIXED_WITH_STRENGTH = 0xC3
_PACKET_GAP = 4  # ms of idle line that end a packet


def _channel(hz: int) -> int:
    return (hz - (_HIGH_BAND if hz >= _HIGH_BAND else _LOW_BAND)) // _STEP


class E22(Driver):
    NAME = "E22"
    PINS = (("m0", 0), ("m1", 0), ("aux", None))
    RANGES = ((_LOW_BAND, _LOW_BAND + 83 * _STEP, _STEP), (_HIGH_BAND, _HIGH_BAND + 80 * _STEP, _STEP))
    WIDTH = 500_000
    ENDURANCE = 10_000
    GAP = 30
    STEERS = True

    ADDRESS = b"\0\0\0"  # with the network
    CHUNK = 237  # a sub-packet, less the fixed-mode header
    CONFIGURING_M0 = 0

    _held = b""
    _needed = 2
    _busy_at = -1
    _provisioned = False

    def set_up(self) -> "Steps":
        power = self.settings["power"]
        level = (power < 22) + (power < 17) + (power < 13)
        home = self.settings["home"]
        wanted = self.ADDRESS + bytes((_RATES, level, _channel(home), _FIXED_WITH_STRENGTH))
        yield from self._mode(True)
        state = yield from self._command(_READ, 0, bytes(len(wanted)))
        # It comes back from a brown-out with its stored settings, so those must be safe ones. Later, the channel alone
        # may differ, by our own doing.
        if state != wanted and not (self._provisioned and state[:-2] == wanted[:-2] and state[-1] == wanted[-1]):
            self.count_write()
            yield from self._command(_STORE, 0, wanted)
            state = yield from self._command(_READ, 0, bytes(len(wanted)))
            if state != wanted:
                raise Fault("it does not keep its settings: is it the other of the E22 and E220?")
        self._provisioned = True
        self.on_hz = home + (state[-2] - _channel(home)) * _STEP
        yield from self._mode(False)

    def retune(self, hz: int) -> "Steps":
        yield from self._mode(True)
        channel = bytes((_channel(hz),))
        if (yield from self._command(_CHANGE, len(self.ADDRESS) + 2, channel)) != channel:
            raise Fault("it does not take a new channel: is it made for this band?")
        yield from self._mode(False)

    def air_time(self, length: int) -> int:
        if length > self.CHUNK:
            return self.air_time(self.CHUNK) + self.air_time(length - self.CHUNK)
        return lora_air_time(length + 6, 500, 12)

    def transmit(self, data: bytes) -> "Steps":
        header = bytes((0xFF, 0xFF, _channel(self.transmit_hz)))
        for start in range(0, len(data), self.CHUNK):
            chunk = data[start : start + self.CHUNK]
            yield from self._idle()
            yield from self.write(header + chunk)
            # AUX rises when the buffer is empty, which is before the packet has left.
            yield from self.pause(_PACKET_GAP + self.air_time(len(chunk)))

    def take(self, data: bytes) -> None:
        self._held += data
        self._busy_at = -1
        if len(self._held) >= self._needed:
            self._scan(False)

    def lull(self) -> None:
        self._scan(True)

    def watch(self) -> int:
        """AUX that falls and rises with nothing received is a restart."""
        if not self.pins["aux"].value():
            if self._busy_at < 0 and not self.receiving:
                self._busy_at = self.now
            elif self._busy_at >= 0 and diff(self.now, self._busy_at) > 1000:
                self._busy_at, self.doubt = -1, True
            return 20
        if self._busy_at >= 0 and not self.uart.any():
            self._busy_at, self.doubt = -1, True
        return 10_000

    def make_safe(self) -> None:
        self.pins["m0"].value(0)
        self.pins["m1"].value(0)
        self.reply = None

    def _scan(self, finished: bool) -> None:
        """Each packet is followed by its strength, so a frame sent as two has one in its middle."""
        held, self._needed = self._held, 2
        start = held.find(b"\xb5")
        while start >= 0:
            length = held[start + 1] if start + 1 < len(held) else 0
            split = length > self.CHUNK
            stop = start + length + split + 1
            if length <= MAX_FRAME and max(stop, start + 2) > len(held) and not finished:
                self._needed = stop - start
                break
            data = held[start : stop - 1]
            frame = self.framer.read(data[: self.CHUNK] + data[self.CHUNK + 1 :] if split else data)
            if frame and stop <= len(held):
                self.hear((frame,), held[stop - 1] - 256)
            start = held.find(b"\xb5", stop if frame else start + 1)
        self._held = held[start:] if start >= 0 else b""

    def _idle(self) -> "Steps":
        if not (yield from self.until(self.pins["aux"].value, 2500)):
            raise Fault("AUX stays low: check that it goes to {aux}, and that the module has power")
        self._busy_at = -1

    def _mode(self, configuring: bool) -> "Steps":
        yield from self._idle()
        if configuring:
            self.pins["m0"].value(self.CONFIGURING_M0)
            self.pins["m1"].value(1)
        else:
            self.make_safe()
        yield from self.pause(2)
        yield from self._idle()
        yield from self.pause(2)

    def _command(self, command: int, address: int, data: bytes) -> "Answer":
        head = bytes((_READ, address, len(data)))
        text = head if command == _READ else bytes((command,)) + head[1:] + data
        reply = yield from self.ask(text, lambda reply: len(reply.partition(head)[2]) >= len(data), 250)
        answer = reply.partition(head)[2][: len(data)]
        if len(answer) == len(data):
            return answer
        if reply == b"\xff\xff\xff":
            raise Fault("it refuses a command: is it the other of the E22 and E220?")
        raise self.unanswered(text, reply, "{m0} to M0 and {m1} to M1, and that it has power")


class E220(E22):
    NAME = "E220"
    ADDRESS = b"\0\0"
    CHUNK = 197
    CONFIGURING_M0 = 1
