"""The host's side of the station port, which lets a process or a board stand in for a station."""

import json
from collections.abc import Callable
from typing import Any

from tocsin._errors import InputError
from tocsin_firmware.link import Frame
from tocsin_firmware.port import VERSION
from tocsin_firmware.role import EVENT, SAVE, SEND, TUNE

Exchange = Callable[[str], list[str]]  # sends a line, and returns its answers up to and including `wake`


class RemoteStation:
    def __init__(self, settings: dict[str, Any], exchange: Exchange) -> None:
        self.out: list[tuple[Any, ...]] = []
        self._settings = settings
        self._exchange = exchange
        self._wake: int | None = None
        self._greeted = False

    def start(self, now: int, slots: dict[str, str] | None = None) -> None:
        if not self._greeted:
            self._greeted = True
            self._tell(f"hello {VERSION}")
        self._tell("setup " + json.dumps(self._settings))
        for slot, record in (slots or {}).items():
            self._tell(f"stored {slot} {record}")
        self._tell(f"{now} start")

    def heard(self, now: int, link: str, frame: Frame, strength: int) -> None:
        self._tell(f"{now} heard {link} {frame.data.hex()} {strength}")

    def carrier(self, now: int, link: str, busy: bool) -> None:
        self._tell(f"{now} carrier {link} {busy:d}")

    def done(self, now: int, link: str) -> None:
        self._tell(f"{now} done {link}")

    def set_utc(self, now: int, seconds: int) -> None:
        self._tell(f"{now} utc {seconds}")

    def tick(self, now: int) -> None:
        self._tell(f"{now} tick")

    def line(self, now: int, text: str) -> None:
        # The port cannot carry a line end. Inside a line it is a control character, and is refused like any other.
        self._tell(f"{now} line " + text.rstrip("\r\n").replace("\n", "\x0b").replace("\r", "\x0b"))

    def wake(self) -> int | None:
        return self._wake

    def _tell(self, line: str) -> None:
        for answer in self._exchange(line):
            try:
                self._read(answer)
            except (ValueError, RecursionError) as error:
                cause = answer[:200] if answer.startswith("refused") else f"answered '{answer[:60]}' ({error})"
                raise InputError(f"the device in the place of '{self._settings['name']}' {cause}") from None

    def _read(self, answer: str) -> None:
        word, _, rest = answer.partition(" ")
        if word == "wake":
            self._wake = None if rest == "never" else int(rest)
        elif word == "send":
            link, octets = rest.split(" ")
            self.out.append((SEND, self._known(link), bytes.fromhex(octets)))
        elif word == "tune":
            link, receive_hz, transmit_hz = rest.split(" ")
            self.out.append((TUNE, self._known(link), int(receive_hz), int(transmit_hz)))
        elif word == "event":
            name, _, text = rest.partition(" ")
            fields = json.loads(text or "{}")
            if not isinstance(fields, dict):
                raise ValueError("an event's fields are a JSON object")
            self.out.append((EVENT, name, fields))
        elif word == "save":
            slot, urgent, record = rest.split(" ", 2)
            self.out.append((SAVE, slot, record, urgent == "1"))
        elif word != "hello":
            raise ValueError("not a line of the station port")
        elif rest.partition(" ")[0] != str(VERSION):
            raise ValueError(f"this Tocsin speaks version {VERSION}")

    def _known(self, link: str) -> str:
        if link not in self._settings["links"]:
            raise ValueError("it has no such link")
        return link
