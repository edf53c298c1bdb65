"""The HC-12 in mode FU3. Every change of channel is a write to its EEPROM."""

from tocsin_firmware.drivers.base import Driver, Fault, receive_buffer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tocsin_firmware.drivers.base import Answer, Steps

_LOWEST, _STEP = 433_400_000, 400_000
_BAUDS = (9600, 1200, 2400, 4800, 19200, 38400, 57600, 115200)
_ENTER, _LEAVE, _REST = 40, 80, 200  # ms from SET low to a command, from SET high to data, and to SET low again
_LATENCY = 45  # ms from the last octet written to the end of its air packet


class Hc12(Driver):
    NAME = "HC-12"
    PINS = (("set", 1),)
    RANGES = ((_LOWEST, _LOWEST + 99 * _STEP, _STEP),)
    WIDTH = 100_000
    RETUNE_WEARS = True

    _left_at = -1

    def set_up(self) -> "Steps":
        level = min(max((self.settings["power"] + 4) // 3, 1), 8)
        wanted = (("B9600", "B9600"), ("FU3", "FU3"), (f"P{level}", f"RP:{3 * level - 4:+03d}dBm"))
        yield from self._enter()
        try:
            yield from self._find_baud()
            state = yield from self._read()
            for command, shown in wanted:
                if f"OK+{shown}\r".encode() not in state:
                    self.count_write()
                    yield from self._set(command)
                    state = yield from self._read()
                    if f"OK+{shown}\r".encode() not in state:
                        raise Fault(f"it does not keep the setting {command}: replace the module")
            channel = state.partition(b"OK+RC")[2][:3]
            self.on_hz = _LOWEST + (int(channel) - 1) * _STEP if channel.isdigit() else 0
            yield from self._leave()
        finally:
            self._set_baud(9600)

    def retune(self, hz: int) -> "Steps":
        yield from self._enter()
        yield from self._set(f"C{(hz - _LOWEST) // _STEP + 1:03d}")
        yield from self._leave()

    def air_time(self, length: int) -> int:
        return (length + 12 * ((length + 15) // 16)) * 8 // 15 + 1

    def transmit(self, data: bytes) -> "Steps":
        yield from self.write(data)
        yield from self.pause(_LATENCY)

    def make_safe(self) -> None:
        self.pins["set"].value(1)
        self._left_at = self.now
        self.reply = None

    def _enter(self) -> "Steps":
        # Sooner, it may be taken as a power-up with SET low.
        yield from self.until(lambda: not 0 <= self.now - self._left_at <= _REST, _REST + 1)
        self.pins["set"].value(0)
        yield from self.pause(_ENTER)

    def _leave(self) -> "Steps":
        self.make_safe()
        yield from self.pause(_LEAVE)

    def _find_baud(self) -> "Steps":
        """Command mode runs at the stored rate, which another project may have changed."""
        heard = b""
        for baud in _BAUDS:
            self._set_baud(baud)
            reply = yield from self.ask(b"AT", lambda reply: b"OK\r\n" in reply, 80)
            if b"OK\r\n" in reply:
                return
            heard = heard or reply
        raise self.unanswered(b"AT", heard, "{set} to SET, and that it has power")

    def _set_baud(self, baud: int) -> None:
        if baud != self.settings["baud"]:
            self.settings["baud"] = baud
            self.uart.init(baudrate=baud, rxbuf=receive_buffer(baud))

    def _read(self) -> "Answer":
        return self._command("RX", 4)

    def _set(self, command: str) -> "Steps":
        if not (yield from self._command(command, 1)).startswith(b"OK+" + command.encode()):
            raise Fault(f"it refuses AT+{command}: is it a true HC-12?")

    def _command(self, command: str, lines: int) -> "Answer":
        text = b"AT+" + command.encode()
        wait = 100 + 150_000 * lines // self.settings["baud"]
        reply = yield from self.ask(text, lambda reply: reply.count(b"\n") >= lines, wait)
        if reply.count(b"\n") < lines:
            raise self.unanswered(text, reply, "{set} to SET, and that it has power")
        return reply
