"""What all drivers share: the queue of sends and retunes, the limits on them, and recovery from faults.

A driver's procedures are generators. Each yields the most milliseconds that may pass before it is resumed, and is
resumed sooner whenever anything else happens.
"""

from tocsin_firmware.drivers.limits import Allowance, is_distress, megahertz
from tocsin_firmware.link import Deframer
from tocsin_firmware.role import SEND
from tocsin_firmware.ticks import add, diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterable
    from typing import Any, TypeAlias

    from tocsin_firmware.link import Frame, Framer

    Steps: TypeAlias = Iterable[int]
    Test: TypeAlias = Generator[int, None, bool]
    Answer: TypeAlias = Generator[int, None, bytes]

UNKNOWN_STRENGTH = -80  # dBm, for a module that does not measure it
_MAX_JOBS = 32
_SILENCE = 30_000  # after which a module is asked whether it is still as it was left
_RETRY = 2_000
_DROP = 50  # a send that is dropped still takes time, or a role that sends on `done` would spin


def receive_buffer(baud: int) -> int:
    """Octets: half a second's at 9600 baud, and at higher rates more than three of the longest lines."""
    return 1024 if baud > 9600 else 512


class Fault(Exception):
    """The module needs setting up again. In the message, `{tx}` and the like stand for the names of pins."""


class Driver:
    """The host calls `submit` and `poll`, and empties `frames` and `events`. All is done when `jobs` is empty."""

    NAME = ""
    BAUD = 9600
    PINS: "tuple[tuple[str, int | None], ...]" = ()  # each with its level at rest, or None for an input
    RANGES: "tuple[tuple[int, int, int], ...]" = ()  # lowest Hz, highest Hz, step; none means any
    WIDTH = 12_500  # Hz
    ENDURANCE = 100_000  # writes to stored settings
    GAP = 100  # ms of silence that end a frame cut short
    STEERS = False  # whether it transmits on any frequency without a retune
    RETUNE_WEARS = False

    def __init__(self, settings: "dict[str, Any]", uart: "Any", pins: "dict[str, Any]", framer: "Framer", now: int):
        self.settings = settings
        self.link: str = settings["link"]
        self.uart = uart
        self.pins = pins
        self.framer = framer
        self.deframer = Deframer(framer)
        self.now = self.octet_at = self._sure_at = now
        self.jobs: list[tuple[Any, ...]] = []
        self.frames: list[tuple[Frame, int]] = []
        self.events: list[tuple[str, dict[str, Any]]] = []
        self.ready = False
        self.problem = ""
        self.doubt = False  # set it to have the module checked
        self.reply: bytes | None = None  # collects what comes while the module is in its command mode
        self.receiving = False
        self.on_hz = self.receive_hz = self.transmit_hz = 0
        self.octets = self.overruns = self.dropped = self.writes = 0
        self.air = Allowance(settings["air_per_hour"], now)
        self._wear = Allowance(settings["writes_per_hour"], now)
        self._is_bus = not settings["home"]  # a wire between stations, which nobody tunes
        self._complaint = ""
        self._steps = self._run()

    @classmethod
    def refusal(cls, hz: int, band: "list[int] | None") -> str:
        """Why the frequency may not be used, if it may not."""
        if is_distress(hz, cls.WIDTH):
            return megahertz(hz) + " is on or beside a distress frequency, where a test is a real alert"
        if band and not band[0] <= hz - cls.WIDTH // 2 <= band[1] - cls.WIDTH:
            return f"a signal {cls.WIDTH // 1000} kHz wide on {megahertz(hz)} is outside the configured band"
        for low, high, step in cls.RANGES:
            if low <= hz <= high and (hz - low) % step == 0:
                return ""
        return f"the {cls.NAME} cannot tune to {megahertz(hz)}" if cls.RANGES else ""

    def submit(self, job: "tuple[Any, ...]") -> None:
        """Take a station's SEND or TUNE. A full queue drops sends, and keeps only the latest retune."""
        if len(self.jobs) < _MAX_JOBS:
            self.jobs.append(job)
        elif job[0] == SEND:
            self.dropped += 1
        else:
            self.jobs[_MAX_JOBS:] = [job]

    def poll(self, now: int) -> int:
        """Do what can be done now, and say how many milliseconds may pass if nothing else happens."""
        self.now = now
        data = b""
        waiting = self.uart.any()
        if waiting and waiting >= receive_buffer(self.settings["baud"]):
            self.overruns += 1
        while waiting and len(data) < 256:
            data += self.uart.read(waiting) or b""  # asked for more than is waiting, a Pico blocks
            waiting = data and self.uart.any()
        if data:
            self.octets += len(data)
            self.octet_at = now
            self.receiving = True
            if self.reply is None:
                self.take(data)
            else:
                self.reply = (self.reply + data)[-120:]
        elif self.receiving and diff(now, self.octet_at) >= self.GAP:
            self.receiving = False
            self.lull()
        wait = next(self._steps)
        return self.GAP if self.receiving and wait > self.GAP else wait

    def condition(self) -> "dict[str, Any]":
        """Its part of the self-test."""
        return {
            "link": self.link,
            "module": self.NAME,
            "ok": self.ready,
            "problem": self.problem or None,
            "frequency": self.receive_hz or self.transmit_hz or None,
            "octets": self.octets,
            "overruns": self.overruns,
            "dropped": self.dropped,
            "writes": self.writes,
        }

    # For each driver to supply.

    def set_up(self) -> "Steps":
        """Bring the module from any state to the wanted one, read that back, and set `on_hz`."""
        return ()

    def check(self) -> "Steps":
        return self.set_up()

    def retune(self, hz: int) -> "Steps":
        return ()

    def transmit(self, data: bytes) -> "Steps":
        """Ends when the frame has left the antenna."""
        raise NotImplementedError

    def air_time(self, length: int) -> int:
        raise NotImplementedError

    def take(self, data: bytes) -> None:
        self.hear(self.deframer.feed(data), UNKNOWN_STRENGTH)

    def lull(self) -> None:
        self.hear(self.deframer.flush(), UNKNOWN_STRENGTH)

    def watch(self) -> int:
        """Called while there is nothing to do. Says how long may pass before the next call."""
        return _SILENCE

    def make_safe(self) -> None:
        """The program is stopping."""

    # For each driver to use.

    def hear(self, frames: "Iterable[Frame]", strength: int) -> None:
        for frame in frames:
            self._sure_at = self.now
            if self._is_bus or (self.receive_hz and self.on_hz == self.receive_hz):
                self.frames.append((frame, strength))

    def pause(self, milliseconds: int) -> "Steps":
        end = add(self.now, milliseconds + 1)  # part of this millisecond has gone
        while diff(end, self.now) > 0:
            yield diff(end, self.now)

    def until(self, test: "Callable[[], object]", milliseconds: int) -> "Test":
        end = add(self.now, milliseconds)
        while not test():
            if diff(self.now, end) > 0:
                return False
            yield 1
        return True

    def write(self, data: bytes) -> "Steps":
        """Ends when the last octet is out, so that a pin may then be moved."""
        end = add(self.now, 1000 + 12_000 * len(data) // self.settings["baud"])
        while True:
            if data:
                data = data[self.uart.write(data) or 0 :]
            if not data and self.uart.txdone():
                return
            if diff(self.now, end) > 0:
                raise Fault("the serial port on {tx} takes no data: unplug it and plug it in again")
            yield 1

    def ask(self, command: bytes, complete: "Callable[[bytes], object]", milliseconds: int) -> "Answer":
        """The reply to a command, in up to three tries. Leaves the driver collecting replies."""
        for _ in range(3):
            self.reply = b""
            yield from self.write(command)
            if (yield from self.until(lambda: complete(self.reply or b""), milliseconds)):
                break
        return self.reply or b""

    def unanswered(self, command: bytes, reply: bytes, advice: str) -> Fault:
        if reply.startswith(command.strip()):
            return Fault("{tx} is joined to {rx}: wire {tx} to the module's RXD, and {rx} to its TXD")
        if reply:
            return Fault(f"the answer is garbled: is this an {self.NAME} at {self.settings['baud']} baud, sharing GND?")
        return Fault("no answer: check that {tx} goes to the module's RXD and {rx} to its TXD, " + advice)

    def count_write(self) -> None:
        """Call before each change to the module's stored settings."""
        if self.writes >= self.ENDURANCE or not self._wear.spend(self.now, 1):
            raise Fault("its settings keep needing to be stored again, which wears it out: replace the module")
        self.writes += 1

    def complain(self, message: str) -> None:
        """Report an error, unless it is the same as the last."""
        if message != self._complaint:
            self._complaint = message
            self.events.append(("error", {"message": self.NAME + ": " + message, "down": bool(self.problem)}))

    def spend_air(self, milliseconds: int) -> bool:
        if self.air.spend(self.now, milliseconds):
            return True
        self.complain("this hour's duty cycle is used up, so it is not transmitting")
        return False

    def _run(self) -> "Generator[int, None, None]":
        while True:
            try:
                yield from self.set_up()
                self.ready, self._sure_at = True, self.now
                if self.problem:
                    self.problem = self._complaint = ""
                    self.events.append(("link_restored", {}))
                yield from self._serve()
            except Fault as fault:
                self.ready, self.on_hz = False, 0
                self.make_safe()
                self.problem = str(fault).format(**self.settings["labels"])
                self.complain(self.problem)
            retry = add(self.now, _RETRY)
            while diff(retry, self.now) > 0:
                if self.jobs:
                    yield from self._carry_out()
                else:
                    yield diff(retry, self.now)

    def _serve(self) -> "Steps":
        yield from self._reach(self.receive_hz)
        while True:
            if self.doubt or (diff(self.now, self._sure_at) > _SILENCE and not self.jobs):
                self.air.spend(self.now, 0)
                self._wear.spend(self.now, 0)
                yield from self.check()
                self.doubt, self._sure_at = False, self.now
                yield from self._reach(self.receive_hz)
            elif self.jobs:
                yield from self._carry_out()
            else:
                wait = self.watch()
                if not self.doubt:
                    yield min(wait, _SILENCE + 1 - diff(self.now, self._sure_at))

    def _carry_out(self) -> "Steps":
        job = self.jobs[0]
        try:
            if job[0] != SEND:
                self._aim(job[2], job[3])
            elif self.settings.get("only") != "receive":
                yield from self._send(job[2])
            if self.ready and (len(self.jobs) == 1 or self.jobs[1][0] != SEND):
                yield from self._reach(self.receive_hz or (0 if self.STEERS else self.transmit_hz))
        finally:
            self.jobs.pop(0)

    def _aim(self, receive_hz: int, transmit_hz: int) -> None:
        only = self.settings.get("only")
        self.receive_hz = 0 if only == "transmit" else self._allowed(receive_hz)
        self.transmit_hz = 0 if only == "receive" else self._allowed(transmit_hz)

    def _allowed(self, hz: int) -> int:
        if hz:
            hz = self.settings.get("stand_in") or hz
        if hz in (0, self.receive_hz, self.transmit_hz):
            return hz
        refusal = self.refusal(hz, self.settings.get("band"))
        if refusal:
            self.complain(refusal)
        return 0 if refusal else hz

    def _reach(self, hz: int) -> "Steps":
        if hz and hz != self.on_hz:
            if self.RETUNE_WEARS:
                # The way home is never barred, or a unit could be stranded on a traffic channel.
                allowed = self.writes < self.ENDURANCE and self._wear.spend(self.now, 1)
                if not allowed and hz != self.settings["home"]:
                    self.complain("it has been retuned too often, which wears it out: use a single frequency")
                    return
                self.writes += 1
            yield from self.retune(hz)
            self.on_hz = hz

    def _send(self, data: bytes) -> "Steps":
        if self.ready and (self._is_bus or self.transmit_hz):
            if not self.STEERS:
                yield from self._reach(self.transmit_hz)
            if (self.STEERS or self.on_hz == self.transmit_hz) and self.spend_air(self.air_time(len(data))):
                yield from self.transmit(data)
                return
        self.dropped += 1
        yield from self.pause(_DROP)
