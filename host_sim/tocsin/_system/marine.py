"""`[[station]]` for the roles at sea."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field

from tocsin._errors import InputError, suggest
from tocsin._geo import Position
from tocsin._system.plan import Link, StationPlan
from tocsin._system.radios import wire
from tocsin._system.sea_radios import MF_HF, SATELLITE, VHF, dsc_link, rescue_link
from tocsin._system.station import Fleet, StationSpec
from tocsin._system.values import Hertz, Name, Time
from tocsin_firmware.dsc import nmea
from tocsin_firmware.dsc.fields import DEGREE, MINUTE
from tocsin_firmware.generated.gmdss_frequencies import BANDS, BROADCAST
from tocsin_firmware.generated.navtex_subjects import COMPULSORY

if TYPE_CHECKING:
    from tocsin._sim.world import World
    from tocsin._system.system import System

_FIX_EVERY_MS = 10_000
_MEANS = {band: [band] for band in BANDS} | {"hf": ["hf8", "mf", "hf4", "hf6", "hf12", "hf16"]}


def _mmsi(value: Any) -> str:
    text = f"{value:09}" if type(value) is int and value >= 1_000_000 else str(value).replace(" ", "")
    if not re.fullmatch(r"[0-9]{9}", text) or text in ("0" * 9, "9" * 9):
        raise InputError(f'an MMSI is nine digits, such as "232000001", not {value!r:.40}')
    return text


def _bands(value: Any) -> list[str]:
    bands: list[str] = []
    for typed in value if isinstance(value, list) and value else [value]:
        if (name := str(typed).strip().lower()) not in _MEANS:
            raise InputError(f"there is no band {typed!r:.40}; {suggest(name, _MEANS)}")
        bands += _MEANS[name]
    return list(dict.fromkeys(bands))


def _call_sign(value: Any) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9 ./-]{0,29}", str(value).strip()):
        raise InputError("give up to 30 letters A to Z, digits, spaces and . / -")
    return str(value).strip().upper()


def _letters(value: Any) -> str:
    letters = re.sub(r"[ ,]", "", "".join(map(str, value)) if isinstance(value, list) else str(value))
    if not isinstance(value, str | list) or not re.fullmatch(r"[A-Za-z]*", letters):
        raise InputError(f'give letters from A to Z, such as "EK", not {value!r:.40}')
    return letters.upper()


Mmsi = Annotated[str, BeforeValidator(_mmsi)]
Bands = Annotated[list[str], BeforeValidator(_bands)]
CallSign = Annotated[str, BeforeValidator(_call_sign)]
Letters = Annotated[str, BeforeValidator(_letters)]


def _in_minutes(position: Position) -> list[int]:
    return [round(degrees * DEGREE) for degrees in position]


def _fix(position: Position, utc: int) -> str:
    fields = ["GLL"]
    for angle, width, sides in zip(_in_minutes(position), (2, 3), ("NS", "EW"), strict=True):
        degrees, rest = divmod(abs(angle), DEGREE)
        fields += [f"{degrees:0{width}}{rest / MINUTE:07.4f}", sides[angle < 0]]
    return nmea.join([*fields, f"{utc // 3600 % 24:02}{utc // 60 % 60:02}{utc % 60:02}", "A"], "GP")


class _Identified(StationSpec):
    """A station that gives no MMSI gets a made-up one, by its place in the file."""

    ashore: ClassVar[bool] = False

    mmsi: Mmsi | None = None

    def identities(self) -> Iterable[tuple[str, object]]:
        # A ship's radio, EPIRB and earth station may share her MMSI.
        return [("mmsi" if self.role in ("ship", "coast") else f"{self.role} mmsi", self.mmsi)] if self.mmsi else []

    @classmethod
    def member(cls, fleet: Fleet, index: int) -> dict[str, Any]:
        return {"mmsi": f"{(fleet.first_id or (2_321_001 if cls.ashore else 232_100_001)) + index:09}"}

    def check(self, system: "System") -> None:
        if self.mmsi and self.mmsi.startswith("0") and not self.ashore:
            raise self.error("an MMSI that starts with 0 is a coast station's or a group's; try 232000001", "mmsi")

    def identity(self, system: "System") -> str:
        if self.mmsi:
            return self.mmsi
        names = [name for each in system.root.family() for name in each.stations]
        return f"{(2_329_001 if self.ashore else 232_900_001) + names.index(self.name):09}"

    def common(self, system: "System") -> dict[str, Any]:
        return {"mmsi": self.identity(system)} | ({"position": _in_minutes(self.position)} if self.position else {})

    def attach(self, system: "System", world: "World") -> None:
        """One that moves has a GPS on its console (No. 32.5B)."""
        node = world.nodes[self.name]

        def give_fix() -> None:
            if node.position and getattr(node.station, "role", True):
                node.type(_fix(node.position, world.utc()))

        if self.speed and not self.ashore:
            world.clock.every(_FIX_EVERY_MS, give_fix)


class _Watchkeeper(_Identified):
    band: Bands = ["vhf"]  # noqa: RUF012 (pydantic copies it)
    call_sign: CallSign | None = None
    group_mmsis: list[Mmsi] = Field([], max_length=20)
    telex: bool = False
    nmea: bool = False

    def check(self, system: "System") -> None:
        super().check(system)
        if self.telex and self.band == ["vhf"]:
            raise self.error('there is no direct printing on VHF; add band = "mf"', "telex")
        for group in self.group_mmsis:
            if not re.match("0[1-9]", group):
                raise self.error(f"a group's MMSI starts with one 0, such as 023200001, not {group}", "group_mmsis")

    def watchkeeper(self, system: "System", settings: dict[str, Any], *more: Link) -> list[StationPlan]:
        links = [dsc_link("radio" if band == self.band[0] else band, band) for band in self.band]
        links += [dsc_link(f"{band}_routine", band) for band in self.band if band != "vhf"]
        links += [Link("telex", MF_HF, sense=True)] * self.telex
        chosen = {"bands": self.band, "call_sign": self.call_sign, "groups": self.group_mmsis, "nmea": self.nmea}
        settings = self.common(system) | {key: value for key, value in chosen.items() if value} | settings
        return [self.plan(system, settings, [*links, *more], knows_utc=True)]


class ShipSpec(_Watchkeeper):
    coast: Mmsi | None = None
    coastal: bool = True
    auto_relay: bool = True
    relay_after: Time | None = Field(None, ge=1000, le=3_600_000)
    position_replies: bool = True

    def plans(self, system: "System") -> list[StationPlan]:
        settings = self.model_dump(include={"coast", "coastal", "auto_relay", "position_replies"}, exclude_unset=True)
        return self.watchkeeper(
            system, settings | ({"timers": {"coast_wait": self.relay_after}} if self.relay_after else {})
        )


class CoastSpec(_Watchkeeper):
    ashore = True

    band: Bands = list(BANDS)  # noqa: RUF012
    auto_ack: bool = False
    incidents: int = Field(32, ge=1, le=1000)

    def plans(self, system: "System") -> list[StationPlan]:
        return self.watchkeeper(
            system, {"auto_ack": self.auto_ack, "incidents": self.incidents}, rescue_link(self.name)
        )


class EpirbSpec(_Identified):
    band: Literal["vhf"] = "vhf"
    active: bool = False

    def plans(self, system: "System") -> list[StationPlan]:
        return [self.plan(system, self.common(system) | {"active": self.active}, [Link("radio", VHF)], knows_utc=True)]


class _Navtex(StationSpec):
    frequency: Hertz = BROADCAST[0]

    def check(self, system: "System") -> None:
        if self.frequency not in BROADCAST:
            known = ", ".join(f"{hertz / 1000:g}kHz" for hertz in BROADCAST)
            raise self.error(f"safety information is broadcast on {known}; choose one", "frequency")


class NavtexSpec(_Navtex):
    stations: Letters = ""
    refuse: Letters = ""

    def check(self, system: "System") -> None:
        super().check(system)
        for subject in sorted(set(self.refuse) & set(COMPULSORY)):
            raise self.error(f"subjects {', '.join(COMPULSORY)} cannot be refused; leave out {subject}", "refuse")

    def plans(self, system: "System") -> list[StationPlan]:
        settings = self.model_dump(include={"frequency", "stations", "refuse"})
        return [self.plan(system, settings, [Link("radio", MF_HF)])]


class NavtexTransmitterSpec(_Navtex):
    letter: Letters = "A"

    def check(self, system: "System") -> None:
        super().check(system)
        if len(self.letter) != 1 or self.letter > "X":
            raise self.error('a transmitter has one letter from A to X, such as letter = "E"', "letter")

    def plans(self, system: "System") -> list[StationPlan]:
        settings = self.model_dump(include={"frequency", "letter"})
        return [self.plan(system, settings, [Link("radio", MF_HF, sense=True)], knows_utc=True)]


class CoastEarthSpec(_Identified):
    ashore = True

    number: int = Field(1, ge=1, le=255)
    channels: int = Field(4, ge=1, le=64)
    via: Name | None = None

    def identities(self) -> Iterable[tuple[str, object]]:
        return [*super().identities(), ("number", self.number)]

    @classmethod
    def member(cls, fleet: Fleet, index: int) -> dict[str, Any]:
        return super().member(fleet, index) | {"number": index + 1}

    def check(self, system: "System") -> None:
        if self.via is not None:
            other = system.station(self.via, self, "via")
            if not isinstance(other, CoastEarthSpec) or other.via is not None:
                raise self.error("via must name another coast_earth station, which has no via of its own", "via")

    def plans(self, system: "System") -> list[StationPlan]:
        settings = self.common(system) | {"number": self.number, "channels": self.channels, "forwards": bool(self.via)}
        onward = f"intersystem {system.prefix}{self.via}" if self.via else "intersystem nobody"
        tie = wire("tie", f"intersystem {self.name}", onward)
        links = [Link("radio", SATELLITE, duplex=True), rescue_link(self.name), tie]
        return [self.plan(system, settings, links, knows_utc=True)]


class ShipEarthSpec(_Identified):
    coast_earth: list[Annotated[int, Field(ge=1, le=255)]] = Field([], max_length=8)

    def plans(self, system: "System") -> list[StationPlan]:
        numbers = self.coast_earth or [spec.number for spec in system.of_kind(CoastEarthSpec)][:8] or [1]
        settings = self.common(system) | {"coast_earth": numbers}
        return [self.plan(system, settings, [Link("radio", SATELLITE, duplex=True)], knows_utc=True)]
