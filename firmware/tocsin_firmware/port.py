"""The station's side of the station port: its inputs and outputs as lines of text. See docs/station-port.md."""

import binascii
import json

from tocsin_firmware.engine import compiled
from tocsin_firmware.role import EVENT, SAVE, SEND, TUNE
from tocsin_firmware.station import Station
from tocsin_firmware.ticks import MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tocsin_firmware.engine import Engine

VERSION = 1


class Port:
    """`block_cipher` stands in for `cryptolib`, as in `Station`."""

    def __init__(
        self, engine: "Engine" = compiled, block_cipher: "Callable[[bytes], Callable[[bytes], bytes]] | None" = None
    ) -> None:
        self._engine = engine
        self._block_cipher = block_cipher
        self._slots: dict[str, str] = {}
        self.station: Station | None = None

    def answer(self, line: str) -> "list[str]":
        """The lines that answer one from the host. The last is always `wake`."""
        try:
            lines = self._obey(line.strip("\r\n"))
        except _Refused as refusal:
            lines = ["refused " + str(refusal)]
        wake = None
        if self.station:
            lines += [_as_line(output) for output in self.station.out if output[0] <= SAVE]
            del self.station.out[:]
            wake = self.station.wake()
        return lines + [f"wake {'never' if wake is None else wake}"]

    def _obey(self, line: str) -> "list[str]":
        word, _, rest = line.partition(" ")
        if word == "hello":
            return [f"hello {VERSION} all" + ("" if self._block_cipher or _has_cryptolib() else " -cipher")]
        if word == "setup":
            self._slots = {}
            self.station = None
            self.station = _checked(lambda: Station(json.loads(rest), self._engine), "the settings are not a station's")
            self.station.block_cipher = self._block_cipher
        elif word == "stored":
            slot, _, record = rest.partition(" ")
            if len(self._slots) < 64:
                self._slots[slot] = record
        elif self.station:
            self._input(self.station, _checked(lambda: int(word) & MASK, "unknown line"), rest)
        else:
            raise _Refused("setup comes first")
        return []

    def _input(self, station: Station, now: int, rest: str) -> None:
        word, _, rest = rest.partition(" ")
        words = rest.split(" ")
        if word == "tick":
            station.tick(now)
        elif word == "line":
            station.line(now, rest)
        elif word == "done":
            station.done(now, rest)
        elif word == "heard" and len(words) == 3:
            data, strength = _checked(lambda: (binascii.unhexlify(words[1]), int(words[2])), "bad hex or strength")
            frame = station.framer.read(data)
            if frame:
                station.heard(now, words[0], frame, strength)
        elif word == "carrier" and len(words) == 2:
            station.carrier(now, words[0], words[1] == "1")
        elif word == "utc":
            station.set_utc(now, _checked(lambda: int(rest) & 0xFFFFFFFF, "bad time"))
        elif word == "start":
            slots, self._slots, self.station = self._slots, {}, None
            _checked(lambda: station.start(now, slots), "the settings do not suit the role")
            self.station = station
        else:
            raise _Refused("unknown input")


class _Refused(Exception):
    pass


def _has_cryptolib() -> bool:
    try:
        import cryptolib  # noqa: F401
    except ImportError:
        return False
    return True


def _checked(action: "Callable[[], Any]", complaint: str) -> "Any":
    try:
        return action()
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError, ImportError) as error:
        raise _Refused(f"{complaint} ({error!r})")


def _as_line(output: "tuple[Any, ...]") -> str:
    if output[0] == SEND:
        return f"send {output[1]} {binascii.hexlify(output[2]).decode()}"
    if output[0] == TUNE:
        return f"tune {output[1]} {output[2]} {output[3]}"
    if output[0] == EVENT:
        return f"event {output[1]} {json.dumps(output[2])}"
    return f"save {output[1]} {int(output[3])} {output[2]}"
