"""What every role is built on. It lives from power-on to power-off, and knows the world only through its station."""

import sys

from tocsin_firmware.link import DIRECT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.link import Frame
    from tocsin_firmware.station import Station

# A station's outputs are tuples that start with one of these.
SEND = 0  # link, frame
TUNE = 1  # link, receive Hz, transmit Hz; 0 and 0 switch the radio off
EVENT = 2  # name, fields
SAVE = 3  # slot, record, whether it must be written before the outputs after it
FILTER = 4  # link, addresses or None; a host may ignore it


def unload(module: str) -> None:
    """Let a board collect a module's code once nothing uses it. Source is kept, since it is slow to compile again."""
    if __file__.endswith(".mpy") and module in sys.modules:
        package, _, name = module.rpartition(".")
        del sys.modules[module]
        delattr(sys.modules[package], name)


class Role:
    """The constructor is the power-on. The console line `word a b` calls `do_word(["a", "b"])` on one of `operated`."""

    def __init__(self, station: "Station") -> None:
        self.station = station
        self.settings = station.settings
        self.operated: list[object] = [self]

    def menu(self) -> object:
        """One more object with console lines, which is made only when `operated` has no such line."""
        return None

    # Inputs, for a role to override.

    def heard(self, link: str, frame: "Frame", strength: int) -> None:
        """A frame with a good CRC, of any kind and from any system. Its strength is in dBm."""

    def carrier(self, link: str, busy: bool) -> None:
        """Comes only from a link that can sense."""

    def done(self, link: str) -> None:
        """Every send and retune asked of the link has finished."""

    def clock_set(self) -> None:
        """UTC has been given or corrected."""

    def switching_off(self) -> None:
        """The last chance to send or save, on `power off`. A power cut gives none."""

    # Outputs.

    def report(self, event: str, **fields: "Any") -> None:
        """Values are JSON's. A float has five decimals at most, so that all runtimes print it alike."""
        self.station.out.append((EVENT, event, fields))

    def send(self, link: str, kind: int, payload: bytes, direction: int = DIRECT, system: int = 0) -> None:
        self.station.ask((SEND, link, self.station.framer.wrap(kind, payload, direction, system)))

    def tune(self, link: str, receive_hz: int, transmit_hz: int) -> None:
        self.station.ask((TUNE, link, receive_hz, transmit_hz))

    def save(self, key: str, value: "Any", urgent: bool = False) -> None:
        """Keep a JSON value through a restart. A board puts off all but urgent writes until a quiet moment."""
        written = self.station.storage.store(key, value)
        if written:
            self.station.out.append((SAVE, written[0], written[1], urgent))

    def saved(self, key: str) -> "Any":
        return self.station.storage.load(key)

    def durations(self, table: "Any") -> "dict[str, int]":
        """A generated timer table, with any values that the settings give under `timers`."""
        durations: dict[str, int] = self.station.engine(table).TIMERS
        changed = self.settings.get("timers")
        if changed:
            durations = dict(durations)
            durations.update(changed)
        return durations
