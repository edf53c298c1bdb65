"""The SA818 or DRA818 as an analogue voice radio. It carries no frames: it follows grants, and is keyed by them."""

from tocsin_firmware.drivers.base import Driver, Fault
from tocsin_firmware.ticks import diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.drivers.base import Answer, Steps

_KEY_UP = 300  # ms from PTT to usable audio
_LONGEST_OVER = 180_000
_SLICE = 500  # ms of air time taken from the allowance at once
_STOPS = ("released", "preempted", "denied", "call_ended", "joined", "out_of_range", "power")


class Sa818(Driver):
    NAME = "SA818"
    PINS = (("ptt", 1), ("pd", 1), ("speaker", 0))
    RANGES = ((134_000_000, 174_000_000, 100), (400_000_000, 480_000_000, 100))
    STEERS = True
    RETUNE_WEARS = True

    _keyed_at = -1
    _paid = 0
    _grant: "dict[str, Any] | None" = None
    _group = b""

    def follow(self, now: int, event: str, fields: "dict[str, Any]") -> "list[tuple[str, dict[str, Any]]]":
        """The events to report now in place of the station's. `granted` is kept back until the transmitter is up."""
        self.now = now
        if event == "granted" and self.ready and self.transmit_hz and self.on_hz == self.receive_hz:
            if self._keyed_at < 0 and self.spend_air(_SLICE):
                self._keyed_at, self._paid, self._grant = now, _SLICE, fields
                self._set_pins()
                return []
        elif event in _STOPS:
            self._unkey()
        events, self.events = self.events, []
        return events + [(event, fields)]

    def set_up(self) -> "Steps":
        if self.problem and "pd" in self.pins:  # it may have hung
            self.pins["pd"].value(0)
            yield from self.pause(100)
            self.pins["pd"].value(1)
            yield from self.pause(500)
        yield from self._command("AT+DMOCONNECT", "+DMOCONNECT:")
        # Only the SA818S can be read back. The others keep their settings, and are trusted to.
        self.reply = b""
        yield from self.write(b"AT+DMOREADGROUP\r\n")
        yield from self.until(lambda: b"\n" in (self.reply or b""), 300)
        group = self.reply.partition(b"+DMOREADGROUP:")[2].strip()
        if group and group != self._group:
            self._group, self.on_hz = group, 0

    def check(self) -> "Steps":
        return self.set_up() if self._keyed_at < 0 else ()

    def retune(self, hz: int) -> "Steps":
        if self._wanted() != self._group:
            self._group = b""
            if (yield from self._command("AT+DMOSETGROUP=" + self._wanted().decode(), "+DMOSETGROUP:")) != b"0":
                raise Fault("it refuses the frequency: the SA818-V is for 134-174 MHz, and the -U for 400-480 MHz")
            self._group = self._wanted()
        else:
            self.writes -= 1

    def watch(self) -> int:
        self._set_pins()
        if self._keyed_at < 0:
            return 10_000
        keyed = diff(self.now, self._keyed_at)
        if keyed > _KEY_UP:
            self._permit()
        if keyed >= _LONGEST_OVER:
            self.complain("it has transmitted for three minutes, and has been stopped")
            self._unkey()
        elif keyed >= self._paid:
            self._paid += _SLICE
            if not self.spend_air(_SLICE):
                self._unkey()
        return 20

    def make_safe(self) -> None:
        self._unkey()

    def _aim(self, receive_hz: int, transmit_hz: int) -> None:
        before = self._wanted()
        super()._aim(receive_hz, transmit_hz)
        if self._wanted() != before:
            self._unkey()
            if self.receive_hz and self._wanted() != self._group:
                self.on_hz = 0

    def _wanted(self) -> bytes:
        shown = [f"{hz // 1_000_000}.{hz // 100 % 10_000:04d}" for hz in (self.transmit_hz, self.receive_hz)]
        return f"0,{shown[not self.transmit_hz]},{shown[1]},0000,{self.settings['squelch']},0000".encode()

    def _permit(self) -> None:
        if self._grant is not None:
            self.events.append(("granted", self._grant))
            self._grant = None

    def _unkey(self) -> None:
        self._permit()
        self._keyed_at = -1
        self._set_pins()

    def _set_pins(self) -> None:
        self.pins["ptt"].value(self._keyed_at < 0)
        if "speaker" in self.pins:
            self.pins["speaker"].value(self._keyed_at < 0 < self.receive_hz == self.on_hz)

    def _command(self, command: str, expected: str) -> "Answer":
        text, head = command.encode() + b"\r\n", expected.encode()
        reply = yield from self.ask(text, lambda reply: b"\n" in reply.partition(head)[2], 600)
        if head not in reply:
            raise self.unanswered(text, reply, "that PD is high, and that its supply can give 750 mA")
        return reply.partition(head)[2].strip()
