"""The controller's end of the line to its dispatch positions (2.6.8)."""

import json

from tocsin_firmware import console
from tocsin_firmware.link import OUTBOUND, TRAFFIC
from tocsin_firmware.ticks import diff
from tocsin_firmware.trunk.wiring import MAX_TEXT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.link import Frame
    from tocsin_firmware.trunk.site.controller import Controller

MAX_POSITIONS = 128  # supervised at once; others still get notices
MAX_MONITORED = 6
_BACKLOG = 4  # frames on their way down the line, past which speech and routine news give way


def _canonical(value: "Any") -> str:
    """JSON with its keys in order and its text in UTF-8, so that it is as long on every runtime."""
    if isinstance(value, dict):
        return "{" + ",".join(_canonical(key) + ":" + _canonical(value[key]) for key in sorted(value)) + "}"
    if isinstance(value, str):
        return '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'
    return json.dumps(value, separators=(",", ":"))


class Desk:
    def __init__(self, site: "Controller") -> None:
        self._site = site
        self._wired = "line" in site.settings["links"]
        self._sequence = 0
        self._alive: dict[int, int | None] = {}  # when each position was last heard; None once it has failed
        self._routine: list[tuple[int, bytes]] = []
        self.monitored: list[list[int]] = site.saved("monitored") or []  # each a position and a group

    def notice(self, position: int, event: str, fields: "dict[str, Any]") -> None:
        """Alarms go at once. Up to 256 other notices wait their turn, and then the oldest are dropped."""
        if self._wired:
            text = ('["' + event + '",' + _canonical(fields) + "]").encode()
            if event.startswith("emergency") or event == "urgent":
                self._send(position, text)
            else:
                self._routine = self._routine[-255:] + [(position, text)]
                self.flush()

    def flush(self) -> None:
        if self._routine and not self._site.station.unfinished.get("line"):
            self._send(*self._routine.pop(0))

    def _send(self, position: int, text: bytes) -> None:
        for start in range(0, len(text), MAX_TEXT):
            self._sequence = (self._sequence + 1) & 0xFFFF
            more, part = int(start + MAX_TEXT < len(text)), text[start : start + MAX_TEXT]
            self._site.wiring.send("line", "NOTICE", position=position, sequence=self._sequence, more=more, text=part)

    def pass_speech(self, groups: "list[int]", frame: "Frame", withheld: bool) -> None:
        site = self._site
        if self._wired and site.station.unfinished.get("line", 0) < _BACKLOG:
            if withheld or any(entry[1] in groups for entry in self.monitored):
                site.send("line", TRAFFIC, frame.payload, OUTBOUND, frame.system)

    def poll(self) -> None:
        site = self._site
        site.wiring.send("line", "POLL", sequence=self._sequence)
        for position, heard in sorted(self._alive.items()):
            if heard is not None and diff(site.station.now, heard) > site.timers["silence"]:
                self._alive[position] = None
                site.announce("position_failed", position=position)

    def on_line(self, message: "dict[str, Any]") -> None:
        site = self._site
        if message["name"] == "ORDER":
            site.commands.obey(message["position"], console.readable(message["text"]) or "")
        elif message["name"] == "HELLO":
            position = message["position"]
            if self._alive.get(position, 0) is None:
                site.announce("position_restored", position=position)
            if position in self._alive or len(self._alive) < MAX_POSITIONS:
                self._alive[position] = site.station.now
            if message["behind"] and position and site.station.unfinished.get("line", 0) < _BACKLOG:
                site.alarms.repeat(position)
