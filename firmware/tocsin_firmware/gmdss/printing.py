"""Distress, urgency and safety messages by direct printing (Nos. 32.43, 33.17, 33.37)."""

from tocsin_firmware import console
from tocsin_firmware.console import BadLine
from tocsin_firmware.gmdss.sea import first
from tocsin_firmware.gmdss.words import identity
from tocsin_firmware.navtex import circuit, sitor
from tocsin_firmware.timer import Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tocsin_firmware.gmdss.watchkeeper import Watchkeeper

QUEUE = 4  # when it is full, an operator's message is refused and a distress form displaces the newest
LONGEST = 1000  # characters received; a longer message is shown in parts
_PHASING_PAIRS = 16
_LISTEN_MS = 500, 2500
_SIGNALS = (("MAYDAY", "distress"), ("PAN PAN", "urgency"), ("SECURITE", "safety"))


class Teleprinter:
    def __init__(self, role: "Watchkeeper") -> None:
        self._role = role
        self._hertz = role.printing_home()
        self._queue: list[tuple[int, str, bool]] = []  # the first is being sent
        self._text = ""
        self._sender = circuit.Sender(role, "telex", self._sent)
        self._listening = Timer(role, self._listened)
        self.listener = circuit.Listener(role, self._take)

    def watch(self, hertz: int) -> None:
        self._tune(hertz)
        self._role.report("watch", frequency=hertz, mode="fec")

    def _tune(self, hertz: int) -> None:
        if hertz != self._hertz:
            self._hertz = hertz
            self.listener.reset()
            self._role.tune("telex", hertz, hertz)

    def command(self, words: "list[str]") -> None:
        """Part of the distress traffic, if we have a part in any, and so prefixed MAYDAY."""
        console.expect(words, 1, console.MAX_LINE, "print TEXT")
        role, text = self._role, " ".join(words)
        circuit.check(text)
        if len(self._queue) >= QUEUE:
            raise BadLine("too many messages are waiting to be printed")
        if role.is_silenced(self._hertz):
            raise BadLine("distress traffic holds this frequency until SILENCE FINI (No. 32.49)")
        distress = bool(role.own_traffic()) or any(each.taking_part for each in role.incidents)
        self.send(self._hertz, f"{'MAYDAY ' * distress}DE {identity(role)} {text}", distress)

    def send(self, hertz: int, text: str, distress: bool) -> None:
        """Distress traffic goes ahead of all else, and cuts short whatever else is being sent."""
        place = sum(1 for waiting in self._queue if waiting[2] or not distress)
        self._queue.insert(place, (hertz, text, distress))
        if self._queue[QUEUE:]:
            self._role.report("print_abandoned", text=self._queue.pop()[1])
        if not place:
            self._start()

    def cease(self, hertz: int) -> None:
        """An alert has come for this frequency (No. 32.4)."""
        before = self._queue
        self._queue = [waiting for waiting in before if waiting[0] != hertz or waiting[2]]
        for waiting in before:
            if waiting not in self._queue:
                self._role.report("print_abandoned", text=waiting[1])
        if before[:1] != self._queue[:1]:
            self._start()

    def _start(self) -> None:
        """The ship in distress goes first (No. 32.44), and the others listen before they send."""
        self._sender.stop()
        self._listening.stop()
        if self._queue:
            self._tune(self._queue[0][0])
            self._listening.start(0 if self._role.own_traffic() else self._role.station.chance.between(*_LISTEN_MS))

    def _listened(self) -> None:
        if "telex" in self._role.busy and not self._role.own_traffic():
            self._start()
        else:
            self._sender.start(circuit.slots("\n" + self._queue[0][1] + "\n", _PHASING_PAIRS, True))

    def _sent(self) -> None:
        hertz, text, _ = self._queue.pop(0)
        self._role.report("print_sent", text=text.upper(), frequency=hertz)
        self._start()

    def _take(self, characters: str) -> None:
        for character in characters:
            if character == sitor.END or len(self._text) >= LONGEST:
                text, self._text = self._text.strip(), ""
                if text.strip(sitor.ERROR):
                    self._show(text)
            if character >= " " or character == "\n":
                self._text += character

    def _show(self, text: str) -> None:
        role = self._role
        category = first([name for signal, name in _SIGNALS if text.startswith(signal)], "routine")
        role.report("printed", text=text, category=category, frequency=self._hertz)
        if category == "distress" and text.endswith("SILENCE FINI"):
            named = text.split()[-3]
            if named == role.mmsi or role.about(named):
                role.finished(named)
