"""SITOR-B over link frames of one size, sent at the speed of the air, so that a gap in time shows what was lost."""

from tocsin_firmware.console import BadLine
from tocsin_firmware.link import PRINTING
from tocsin_firmware.navtex import sitor
from tocsin_firmware.ticks import diff
from tocsin_firmware.timer import Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tocsin_firmware.role import Role

FRAME_SLOTS = 12
FRAME_MS = FRAME_SLOTS * sitor.SLOT_MS
SIGNAL_LOST_MS = 10_000


def check(text: str) -> None:
    missing = sitor.unsendable(text) if len(text.encode()) == len(text) else "letters outside ASCII"
    if missing:
        raise BadLine(f"the telex alphabet has no {missing}")


def slots(text: str, phasing: int, last: bool) -> bytes:
    """One message of a transmission, in whole frames. The last is followed by idle."""
    encoder = sitor.Encoder()
    coded = encoder.phasing(phasing) + encoder.text(text)
    fill = encoder.idle if last else encoder.phasing
    coded += fill(sitor.CLOSING_PAIRS if last else 2)  # the repeats of the last characters are still to go
    return coded + fill(-len(coded) % FRAME_SLOTS // 2)


class Sender:
    def __init__(self, role: "Role", link: str, sent: "Callable[[], object]") -> None:
        self._role = role
        self._link = link
        self._sent = sent
        self._slots = b""
        self._pace = Timer(role, self._next)

    def start(self, coded: bytes) -> None:
        """What was being sent is given up at the end of its frame."""
        self._slots = coded
        if not self._pace.running:
            self._next()

    def stop(self) -> None:
        self._pace.stop()

    def _next(self) -> None:
        if self._slots:
            self._role.send(self._link, PRINTING, self._slots[:FRAME_SLOTS])
            self._slots = self._slots[FRAME_SLOTS:]
            self._pace.start(FRAME_MS)
        else:
            self._sent()


class Listener:
    """Hands on text as it comes, with * for lost characters and `sitor.END` when the signal ends."""

    def __init__(self, role: "Role", printed: "Callable[[str], object]") -> None:
        self._station = role.station
        self._printed = printed
        self._decoder = sitor.Decoder()
        self._last = 0
        self._silence = Timer(role, self.reset)

    def heard(self, payload: bytes) -> None:
        frame_ms = len(payload) * sitor.SLOT_MS
        if self._silence.running and payload:
            missed = max(diff(self._station.now, self._last) - frame_ms // 2, 0) // frame_ms
            payload = bytes([sitor.LOST]) * (missed * len(payload)) + payload
        self._last = self._station.now
        self._silence.start(SIGNAL_LOST_MS + frame_ms)
        self._printed(self._decoder.feed(payload))

    def reset(self) -> None:
        self._silence.stop()
        self._decoder = sitor.Decoder()
        self._printed(sitor.END)
