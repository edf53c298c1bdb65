"""Talking without a user: it presses the button, waits for the grant, sends what it was given, and lets go."""

from tocsin_firmware.console import BadLine
from tocsin_firmware.ticks import add, diff
from tocsin_firmware.timer import Timer
from tocsin_firmware.trunk import codes
from tocsin_firmware.trunk.air import GROUP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tocsin_firmware.trunk.unit.mobile import Mobile

MAX_SPEECH = 8  # frames that wait for the grant; the oldest is dropped
MAX_ANNOUNCEMENTS = 16  # one more is refused
_COPIES = 3  # of an announcement, which nobody acknowledges
_COPY_GAP_MS = 700
_STEP_MS = 50
_RETRY_MS = 2000


class Speaker:
    def __init__(self, unit: "Mobile") -> None:
        self._unit = unit
        self._timer = Timer(unit, self._step)
        self._speech: list[bytes] = []
        self._texts: list[bytes] = []
        self._copies = 0
        self._until: int | None = None  # how long to keep the floor for speech that is yet to come
        self._keyed = False

    def announce(self, text: str) -> None:
        if len(text.encode()) > codes.MAX_PAYLOAD:
            raise BadLine(f"an announcement holds {codes.MAX_PAYLOAD} octets, not {len(text.encode())}")
        if len(self._texts) >= MAX_ANNOUNCEMENTS:
            raise BadLine(f"{MAX_ANNOUNCEMENTS} announcements are waiting already")
        self._texts.append(text.encode())
        self._wake()

    def say(self, payload: bytes, hold_ms: int) -> None:
        self._until = add(self._unit.station.now, hold_ms)
        if payload:
            self._speech = self._speech[1 - MAX_SPEECH :] + [payload]
        self._wake()

    def _wake(self) -> None:
        if not self._timer.running:
            self._timer.start(0)

    def _step(self) -> None:
        unit, call, delay = self._unit, self._unit.call, _STEP_MS
        if self._until is not None and diff(unit.station.now, self._until) >= 0:
            if call.state != "talking" or not self._speech:
                self._until, self._speech = None, []
        if self._until is None and not self._texts:
            if self._keyed:
                self._keyed = call.pressed = False
                call.fire("cancel" if call.state in ("requesting", "queued") else "release")
            return
        if call.state == "idle" and self._keyed:  # denied or pre-empted
            self._keyed = call.pressed = False
            delay = _RETRY_MS
        elif call.state in ("idle", "hanging", "holding"):
            self._keyed = call.pressed = True
            call.press(GROUP | unit.group)
        elif call.state == "talking" and self._speech:
            call.speak(self._speech.pop(0))
        elif call.state == "talking" and self._texts:
            call.speak(self._texts[0], codes.TEXT)
            self._copies, delay = self._copies + 1, _COPY_GAP_MS
            if self._copies == _COPIES:
                self._copies = 0
                unit.report("announced", group=unit.group, text=self._texts.pop(0).decode())
        self._timer.start(delay)
