"""A station's saved slots and its crash record, as files. Flashing leaves the folder `state` alone."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_FOLDER = "state"
_CRASH = "crash.txt"
_NAMES = "lib/tocsin_firmware/names.txt"  # a shrunk bundle's functions: "\nSHORT LONG" for each
_LONGEST_CRASH = 1500


class Flash:
    """`owner` starts the name of each file, so that a board flashed as another station starts afresh."""

    def __init__(self, owner: str, os: "Any", open_file: "Callable[..., Any]") -> None:
        self.waiting: list[tuple[str, str]] = []  # oldest first, one for each slot
        self.problem = ""
        self._prefix = owner + "-"
        self._os = os
        self._open = open_file

    def slots(self) -> "dict[str, str]":
        try:
            names = self._os.listdir(_FOLDER)
        except OSError:
            return {}
        start = len(self._prefix)
        return {name[start:]: self._read(f"{_FOLDER}/{name}") or "" for name in names if name[:start] == self._prefix}

    def put(self, slot: str, record: str, urgent: bool) -> None:
        self.waiting = [entry for entry in self.waiting if entry[0] != slot]
        self.waiting.insert(0 if urgent else len(self.waiting), (slot, record))
        if urgent:
            self.write_next()

    def write_next(self) -> None:
        slot, record = self.waiting.pop(0)
        path = f"{_FOLDER}/{self._prefix}{slot}"
        try:
            try:
                self._write(path, record)
            except OSError:
                self._os.mkdir(_FOLDER)
                self._write(path, record)
            self.problem = ""
        except OSError:  # a radio that forgets is better than one that stops
            self.problem = "the state cannot be saved: delete other files from the board"

    def last_crash(self) -> "str | None":
        return self._read(_CRASH)

    def record_crash(self, text: str) -> str:
        """The same crash again is not written again, or a board that cannot start would wear out its flash."""
        names = self._read(_NAMES) or ""
        lines = text[-_LONGEST_CRASH:].split("\n")
        for place, line in enumerate(lines):
            head, _, short = line.rpartition(", line 1, in ")
            if head and names:
                lines[place] = head + ", in " + (names.partition(f"\n{short} ")[2].partition("\n")[0] or short)
        text = "\n".join(lines)
        try:
            if text != self.last_crash():
                self._write(_CRASH, text)
        except OSError:
            pass
        return text

    def _read(self, path: str) -> "str | None":
        try:
            with self._open(path) as file:
                return str(file.read())
        except (OSError, UnicodeError):
            return None

    def _write(self, path: str, text: str) -> None:
        with self._open(path, "w") as file:
            file.write(text)
