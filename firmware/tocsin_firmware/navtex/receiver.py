"""A NAVTEX receiver: it shows each message once, from the stations and on the subjects that the operator wants."""

from tocsin_firmware import console
from tocsin_firmware.console import BadLine
from tocsin_firmware.generated import gmdss_navtex_timers
from tocsin_firmware.generated.navtex_subjects import COMPULSORY, SUBJECTS
from tocsin_firmware.gmdss.sea import SeaRole, first
from tocsin_firmware.link import PRINTING
from tocsin_firmware.navtex import circuit
from tocsin_firmware.navtex.messages import Framer
from tocsin_firmware.ticks import add, diff
from tocsin_firmware.timer import Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.link import Frame
    from tocsin_firmware.station import Station

IDENTITIES = 200  # the oldest gives way
STORED_CHARACTERS = 20_000  # of messages kept to be read again; the oldest gives way
LONGEST = 10_000
SATISFACTORY, HOPELESS = 40, 330  # characters lost in a thousand
_UNFINISHED = 1000  # added to the error rate, so that any whole copy is better


def _letters(words: "list[str]", empty: str, usage: str) -> str:
    letters = console.lower("".join(words)).replace(",", "")
    if not letters or letters.strip("abcdefghijklmnopqrstuvwxyz"):
        raise BadLine("usage: " + usage)
    return "" if letters == empty else "".join(sorted(set(letters.upper())))


class NavtexReceiver(SeaRole):
    """The operator's choice of stations and subjects is saved."""

    def __init__(self, station: "Station") -> None:
        super().__init__(station)
        settings = self.settings
        filters = self.saved("filters") or [settings.get("stations", ""), settings.get("refuse", "")]
        self._stations: str = filters[0]
        self._refused: str = filters[1]
        self._memory = self.durations(gmdss_navtex_timers)["identity"]
        self._known: list[tuple[str, int, int]] = []  # identity, its best copy's faults, and when it is forgotten
        self._stored: list[dict[str, Any]] = []
        self._forgetting = Timer(self, self._forget)
        self._framer = Framer(station.engine, LONGEST)
        self._listener = circuit.Listener(self, self._printed)
        hertz = settings.get("frequency", 518_000)
        self.tune("radio", hertz, hertz)

    def heard(self, link: str, frame: "Frame", strength: int) -> None:
        if frame.kind == PRINTING:
            self._listener.heard(frame.payload)

    def _printed(self, text: str) -> None:
        for message in self._framer.feed(text):
            identity = message["id"]
            faults = message["error_rate"] + _UNFINISHED * (not message["complete"])
            best = first([known[1] for known in self._known if known[0] == identity])
            reason = self._objection(message, faults, best)
            if reason:
                self.report("navtex_ignored", id=identity, reason=reason)
                continue
            if identity[2:] != "00":
                others = [known for known in self._known if known[0] != identity]
                self._known = others[1 - IDENTITIES :] + [(identity, faults, add(self.station.now, self._memory))]
                self._forget()
            self._store(message, best is not None)
            self._show("navtex_message", message)
            if identity[1] == "D" and best is None:
                self.sound("distress")

    def _objection(self, message: "dict[str, Any]", faults: int, best: "int | None") -> "str | None":
        identity = message["id"]
        if not identity:
            return "no_header"
        if self._stations and identity[0] not in self._stations:
            return "station"
        if message["error_rate"] > HOPELESS:
            return "errors"
        if identity[2:] == "00":
            return None
        if identity[1] in self._refused and identity[1] not in COMPULSORY:
            return "subject"
        return "duplicate" if best is not None and (best < SATISFACTORY or best <= faults) else None

    def _forget(self) -> None:
        now = self.station.now
        self._known = [known for known in self._known if diff(known[2], now) > 0]
        if self._known:
            self._forgetting.start(diff(self._known[0][2], now))

    def _store(self, message: "dict[str, Any]", replaces: bool) -> None:
        stored = [old for old in self._stored if not (replaces and old["id"] == message["id"])] + [message]
        while sum(len(each["text"]) + 200 for each in stored) > STORED_CHARACTERS:
            stored.pop(0)
        self._stored = stored

    def _show(self, event: str, message: "dict[str, Any]") -> None:
        self.report(event, subject=SUBJECTS.get(message["id"][1]), **message)

    def _filters_changed(self) -> None:
        self.save("filters", [self._stations, self._refused])
        self.report("filters", stations=self._stations, refuse=self._refused)

    def do_stations(self, words: "list[str]") -> None:
        self._stations = _letters(words, "all", "stations LETTERS|all")
        self._filters_changed()

    def do_refuse(self, words: "list[str]") -> None:
        letters = _letters(words, "none", "refuse LETTERS|none")
        if any(subject in COMPULSORY for subject in letters):
            raise BadLine(f"subjects {', '.join(COMPULSORY)} cannot be refused")
        self._refused = letters
        self._filters_changed()

    def do_messages(self, words: "list[str]") -> None:
        console.expect(words, 0, 0, "messages")
        for message in self._stored:
            self._show("navtex_stored", message)
        self.report("messages", count=len(self._stored))
