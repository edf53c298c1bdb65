"""Telling interference from traffic, on a receiver that can sense a carrier (2.6.22)."""

from tocsin_firmware.timer import Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tocsin_firmware.role import Role


class CarrierWatch:
    """A channel is jammed after an unbroken carrier of some length, and clear after as long a time without that."""

    def __init__(self, role: "Role", milliseconds: int, changed: "Callable[[], None]") -> None:
        self._milliseconds = milliseconds
        self._changed = changed
        self._timer = Timer(role, self._turn)
        self.jammed = False
        self.bursts = 0  # modulo 256

    def carrier(self, busy: bool) -> None:
        self.bursts = (self.bursts + busy) & 0xFF
        if busy == self.jammed:
            self._timer.stop()
        else:
            self._timer.start(self._milliseconds)

    def _turn(self) -> None:
        self.jammed = not self.jammed
        self._changed()
