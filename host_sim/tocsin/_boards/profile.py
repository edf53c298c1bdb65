"""A board's profile: which pin does what."""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from pydantic import Field

from tocsin._boards.chips import CHIPS, Chip
from tocsin._errors import InputError, suggest
from tocsin._files import bundled
from tocsin._system.entry import Entry
from tocsin._system.source import Keys, read_toml

FORMAT = 1


class Port(Entry):
    """A UART, and the pins for a module's control lines in the order of its driver's `PINS`."""

    uart: int
    tx: int
    rx: int
    control: list[int] = Field([], max_length=3)


class Profile(Entry):
    format: int = FORMAT
    name: str = Field("board", max_length=60)
    chip: Literal["rp2040", "rp2350", "esp32", "esp32s3"]
    led: int | Literal["LED"] | None = None
    buzzer: int | None = None
    ptt: int | None = None
    emergency: int | None = None
    selector: list[int] = Field([], max_length=6)  # starting with the pin worth 1
    watchdog: bool = True
    port: list[Port] = Field(min_length=1, max_length=3)

    @property
    def silicon(self) -> Chip:
        return CHIPS[self.chip]

    def check_pins(self) -> None:
        if self.format != FORMAT:
            raise self.error(f"this Tocsin reads format {FORMAT}, not {self.format}", "format")
        chip = self.silicon
        owners: dict[int, str] = {}
        for pin, job, keys in self._uses():
            label = chip.label(pin)
            if pin not in chip.pins:
                raise self.error(f"the {chip.name} has no free pin {label} for {job}; use {_runs(chip)}", *keys)
            if pin in chip.inputs_only and keys[-1] != "rx":
                raise self.error(f"{label} is an input with no pull-up, good only for rx; move {job}", *keys)
            if owners.setdefault(pin, job) != job:
                raise self.error(f"{label} is given to both {owners[pin]} and {job}; move one of them", *keys)
        for index, port in enumerate(self.port):
            self._check_uart(index, port)

    def _check_uart(self, index: int, port: Port) -> None:
        chip = self.silicon
        if port.uart not in chip.uarts or any(other.uart == port.uart for other in self.port[:index]):
            numbers = " and ".join(map(str, chip.uarts))
            raise self.error(f"the {chip.name} has the UARTs {numbers}, each for one port", "port", index, "uart")
        for key, allowed in zip(("tx", "rx"), chip.uarts[port.uart] or (), strict=False):
            if getattr(port, key) not in allowed:
                choices = ", ".join(map(chip.label, allowed))
                wrong = chip.label(getattr(port, key))
                raise self.error(f"{wrong} cannot be {key} of UART {port.uart}; use {choices}", "port", index, key)

    def _uses(self) -> Iterator[tuple[int, str, Keys]]:
        for key in ("led", "buzzer", "ptt", "emergency"):
            if isinstance(pin := getattr(self, key), int):
                yield pin, key, (key,)
        for place, pin in enumerate(self.selector, start=1):
            yield pin, f"selector pin {place}", ("selector",)
        for index, port in enumerate(self.port):
            yield port.tx, f"tx of port {index + 1}", ("port", index, "tx")
            yield port.rx, f"rx of port {index + 1}", ("port", index, "rx")
            for place, pin in enumerate(port.control, start=1):
                yield pin, f"control pin {place} of port {index + 1}", ("port", index, "control")


def _runs(chip: Chip) -> str:
    starts = [pin for pin in chip.pins if pin - 1 not in chip.pins]
    ends = [pin for pin in chip.pins if pin + 1 not in chip.pins]
    return ", ".join(str(low) if low == high else f"{low}-{high}" for low, high in zip(starts, ends, strict=True))


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))


def bundled_profiles() -> dict[str, Path]:
    return {path.parent.name: path for path in sorted(bundled("boards").glob("*/profile.toml"))}


def load_profile(board: str) -> Profile:
    """By the name of a bundled board, or from a file or a folder that holds profile.toml."""
    known = bundled_profiles()
    path = next((known[name] for name in known if _plain(name) == _plain(board) and "/" not in board), Path(board))
    if path.is_dir():
        path /= "profile.toml"
    elif not path.exists() and not path.suffix:
        raise InputError(f"there is no board or profile file '{board}'; {suggest(board, known)}")
    document, source = read_toml(path)
    profile = Profile.read(document, source, (), "")
    profile.check_pins()
    return profile
