"""A dispatch position: a unit for talking, and a line to the controller for alarms and commands (2.6.8)."""

import binascii
import json

from tocsin_firmware import console
from tocsin_firmware.console import BadLine
from tocsin_firmware.link import INBOUND, TRAFFIC
from tocsin_firmware.role import EVENT
from tocsin_firmware.timer import Timer
from tocsin_firmware.trunk import codes
from tocsin_firmware.trunk.air import classify
from tocsin_firmware.trunk.dispatch.bridge import Bridge
from tocsin_firmware.trunk.dispatch.speaker import Speaker
from tocsin_firmware.trunk.unit.mobile import Mobile
from tocsin_firmware.trunk.wiring import MAX_TEXT, Wiring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tocsin_firmware.link import Frame
    from tocsin_firmware.station import Station

_MAX_NOTICE = 4096
_ALARMS = ("emergency", "urgent")
_NAME = "abcdefghijklmnopqrstuvwxyz_"


def _is_plain(value: "Any") -> bool:
    """Whether the controller could have sent it. Nothing else may get into an event."""
    if isinstance(value, list):
        return all(isinstance(item, int) for item in value)
    if isinstance(value, str):
        return console.readable(value.encode()) is not None
    return value is None or isinstance(value, (int, bool))  # MicroPython's bool is not a kind of int


def _forwarded(command: str) -> "Callable[[Dispatcher, list[str]], None]":
    return lambda position, words: position.order(command, words)


class Dispatcher(Mobile):
    # The controller's own lines: it checks them, and this position's right to them.
    do_priority, do_lock, do_restore = _forwarded("priority"), _forwarded("lock"), _forwarded("restore")
    do_regroup, do_create, do_dissolve = _forwarded("regroup"), _forwarded("create"), _forwarded("dissolve")
    do_patch, do_unpatch, do_restrict = _forwarded("patch"), _forwarded("unpatch"), _forwarded("restrict")
    do_rebroadcast, do_broadcast = _forwarded("rebroadcast"), _forwarded("broadcast")
    do_position, do_reserve = _forwarded("position"), _forwarded("reserve")
    do_channel, do_control = _forwarded("channel"), _forwarded("control")
    do_ack, do_clear, do_latch = _forwarded("ack"), _forwarded("clear"), _forwarded("latch")
    do_check, do_query, do_alert = _forwarded("check"), _forwarded("query"), _forwarded("alert")

    def __init__(self, station: "Station") -> None:
        super().__init__(station)
        self._wiring = Wiring(self, INBOUND)
        self._patience = Timer(self, self._lose_controller)
        self._patience.start(self.timers["silence"])
        self._sequence = -1
        self._behind = True  # it may have missed an alarm
        self._parts = b""
        self._open: dict[int, str] = {}  # the alarms that it has shown, by unit
        self._monitored: list[int] = self.saved("monitored") or []
        self.speaker = Speaker(self)
        self.bridge = Bridge(self)
        self.operated.append(self.bridge)

    def order(self, command: str, words: "list[str]") -> None:
        text = " ".join([command] + words).encode()
        if not self._patience.running:
            raise BadLine("the controller does not answer on the line")
        if len(text) > MAX_TEXT:
            raise BadLine(f"a command for the controller may have {MAX_TEXT} characters at most")
        if self.station.unfinished.get("line", 0) > 250:
            raise BadLine("the line to the controller is full: wait a moment")
        self._wiring.send("line", "ORDER", position=self.id, text=text)

    def do_monitor(self, words: "list[str]") -> None:
        console.expect(words, 2, 2, "monitor GROUP on|off")
        group, on = console.number(words[0], 1, 0xFFFE, "the group"), console.switch(words[1:], "monitor GROUP")
        self.order("monitor", words)
        self._monitored = [other for other in self._monitored[-15:] if other != group] + ([group] if on else [])
        self.save("monitored", self._monitored, True)

    def do_announce(self, words: "list[str]") -> None:
        console.expect(words, 1, console.MAX_LINE, "announce WORDS")
        self.speaker.announce(" ".join(words))

    def do_voice(self, words: "list[str]") -> None:
        if self.bridge.side == "outside" and len(words) == 1:
            self.bridge.from_outside(console.octets(words[0], codes.MAX_PAYLOAD, "a voice frame"))
        else:
            self.panel.do_voice(words)

    def overhear(self, message: "dict[str, Any]") -> None:
        self.bridge.from_group(message)

    def heard(self, link: str, frame: "Frame", strength: int) -> None:
        if link == "radio":
            super().heard(link, frame, strength)
        elif link != "line":
            self.bridge.from_far(link, frame)
        elif frame.kind == TRAFFIC:
            self._on_speech(classify(frame, self.station.engine))
        else:
            message = self._wiring.read(frame)
            if message and message["name"] in ("POLL", "NOTICE"):
                self._on_line(message)

    def _on_speech(self, messages: "list[dict[str, Any]]") -> None:
        """Of a monitored group (3.1.6), or of one whose speech only dispatchers may hear (4.3.1)."""
        for message in messages:
            if message["name"] == "TALK" and message["address"] in self._monitored + [self.group]:
                data, secret = binascii.hexlify(message["payload"]).decode(), message["content"] == codes.SECRET_VOICE
                fields = {key: message[key] for key in ("source", "channel", "sequence")}
                self.report("monitored", group=message["address"], data=data, encrypted=secret, **fields)

    def _lose_controller(self) -> None:
        self._behind = True
        self.report("controller_lost")

    def _on_line(self, message: "dict[str, Any]") -> None:
        polled = message["name"] == "POLL"
        if message["sequence"] != (self._sequence + (0 if polled else 1)) & 0xFFFF:
            self._behind, self._parts = True, b""
        self._sequence = message["sequence"]
        if not self._patience.running:
            self.report("controller_restored")
        self._patience.start(self.timers["silence"])
        if polled:
            self._wiring.send("line", "HELLO", position=self.id, behind=int(self._behind))
        elif message["position"] in (0, self.id):
            text, self._parts = self._parts + message["text"], b""
            if not message["more"]:
                self._on_notice(text)
            elif len(text) < _MAX_NOTICE:
                self._parts = text

    def _on_notice(self, text: bytes) -> None:
        try:
            event, fields = json.loads(console.readable(text) or "")
            if not event or event.strip(_NAME) or not all(_is_plain(key) and _is_plain(fields[key]) for key in fields):
                return
            unit = int(fields.get("unit", 0))
            listed = [int(each) for each in fields.get("units", ())]
        except (ValueError, TypeError, LookupError, AttributeError, RuntimeError):
            return
        agency = self.settings.get("agency")
        if event == "emergency_list":
            self._behind = False
            for unit in sorted(self._open):
                if unit not in listed:
                    del self._open[unit]
                    self.report("emergency_cleared", unit=unit)
            return
        if event in _ALARMS:
            if fields.pop("repeated", False) and self._open.get(unit) == event:
                return
            if len(self._open) < 512:
                self._open[unit] = event
        elif event == "emergency_cleared":
            self._open.pop(unit, None)
        elif agency and unit and fields.get("agency") != agency and event != "emergency_seen":
            return
        self.station.out.append((EVENT, event, fields))
