"""`[system]`, `[[agency]]`, `[[group]]` and `[[line]]`."""

import re
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BeforeValidator, Field, field_validator

from tocsin._errors import suggest
from tocsin._system.entry import Entry
from tocsin._system.plan import Radio
from tocsin._system.radios import RADIOS
from tocsin._system.values import DAY_MS, Hertz, Kilometres, Name, Time
from tocsin.plan._link import LINK_NAMES, rate_and_delay
from tocsin.plan._presets import CHANNEL_PLANS
from tocsin_firmware.drivers.limits import is_distress, megahertz
from tocsin_firmware.generated.trunk_timers import TIMERS
from tocsin_firmware.trunk.codes import MAX_UNIT

if TYPE_CHECKING:
    from tocsin._system.system import System

UnitId = Annotated[int, Field(ge=1, le=MAX_UNIT)]
GroupId = Annotated[int, Field(ge=1, le=0xFFFE)]
Priority = Annotated[int, Field(ge=1, le=5)]
_Pair = Annotated[
    list[Hertz],
    BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value, value]),
    Field(min_length=2, max_length=2),
]

# Channel 1, the step between channels, and uplink minus downlink. With no step, all channels share one frequency.
_FULL_SITE = (851_012_500, 25_000, -45_000_000)
_KITS = {
    "e22": (433_125_000, 1_000_000, 0),
    "e220": (433_125_000, 1_000_000, 0),
    "rylr998": (915_000_000, 600_000, 0),
    "rylr896": (915_000_000, 0, 0),
}
_OTHER_KITS = (433_400_000, 0, 0)
_STATUSES = ["available", "en-route", "on-scene", "busy", "returning", "out-of-service"]
_CHANNEL_HZ = 12_500


class Trunking(Entry):
    id: int = Field(1, ge=1, le=0xFFE)
    wacn: int = Field(1, ge=1, le=0xFFFFE)
    site: int = Field(1, ge=1, le=254)
    channels: int = Field(6, ge=2, le=20)
    radio: str = "duplex-9600"
    frequency: Hertz | None = None  # channel 1's downlink
    spacing: Hertz | None = None
    single_frequency: bool | None = None
    listed: list[_Pair] = Field([], alias="frequencies", max_length=20)
    channel_plan: str | None = None
    conventional: _Pair | None = None
    control_channels: int = Field(4, ge=1, le=20)
    preempt: int = Field(4, ge=0, le=4)  # the lowest level that may pre-empt
    statuses: list[Name] = Field(_STATUSES, min_length=1, max_length=32)
    timers: dict[str, Time] = Field({})
    key: str | None = Field(None, repr=False)

    @field_validator("radio", "channel_plan")
    @classmethod
    def _known_name(cls, name: str, info: Any) -> str:
        known = RADIOS if info.field_name == "radio" else CHANNEL_PLANS
        if name.strip().lower() not in known:
            raise ValueError(f"there is no '{name:.40}'; {suggest(name, known)}")
        return name.strip().lower()

    @field_validator("statuses")
    @classmethod
    def _words(cls, names: list[str]) -> list[str]:
        words = ["-".join(name.lower().split()) for name in names]
        if len(set(words)) < len(words) or any(word.isdigit() for word in words):
            raise ValueError("each status needs a name of its own, which is not a number")
        return words

    @field_validator("timers")
    @classmethod
    def _known_timers(cls, timers: dict[str, int]) -> dict[str, int]:
        for name, length in timers.items():
            if name.lower() not in TIMERS:
                raise ValueError(f"there is no timer '{name:.40}'; {suggest(name, TIMERS)}")
            if not (0 if name.lower() == "hang" else 100) <= length <= DAY_MS:
                raise ValueError(f"{name} must be from 100 ms to a day")
        return {name.lower(): length for name, length in timers.items()}

    @field_validator("key")
    @classmethod
    def _hex_key(cls, key: str) -> str:
        digits = re.sub(r"[\s:]", "", key).lower()
        if not re.fullmatch(r"([0-9a-f]{2}){16,32}", digits):
            raise ValueError("write 32 to 64 hex digits, as tocsin init does")
        return digits

    @property
    def preset(self) -> Radio:
        return RADIOS[self.radio]

    @cached_property
    def _raster(self) -> tuple[int, int, int]:
        first, step, offset = _FULL_SITE if self.preset.full_site else _KITS.get(self.radio, _OTHER_KITS)
        if self.single_frequency is False and not step:
            step = 800_000
        return self.frequency or first, 0 if self.single_frequency else self.spacing or step, offset

    @cached_property
    def pairs(self) -> list[tuple[int, int]]:
        """Downlink and uplink of each channel."""
        given = [(down, up) for down, up in self.listed] or CHANNEL_PLANS.get(self.channel_plan or "")
        if given:
            return given[: self.channels]
        first, step, offset = self._raster
        return [(first + place * step, first + place * step + offset) for place in range(self.channels)]

    def frequencies(self, channel: int) -> tuple[int, int]:
        return self.pairs[channel - 1]

    @property
    def conventional_pair(self) -> list[int]:
        """By default simplex, one step past the last channel of a raster, or else on the last channel."""
        step = 0 if self.listed or self.channel_plan else self._raster[1]
        return self.conventional or [self.pairs[-1][0] + step] * 2

    def model_post_init(self, context: Any) -> None:
        given = self.listed or CHANNEL_PLANS.get(self.channel_plan or "")
        if given and "channels" not in self.model_fields_set:
            self.channels = max(2, len(given))

    def check(self, system: "System") -> None:
        ways = [key for key in ("listed", "channel_plan") if getattr(self, key)]
        ways += [key for key in ("frequency", "spacing", "single_frequency") if getattr(self, key)][:1]
        place = next(iter(ways), "radio").replace("listed", "frequencies")
        if len(ways) > 1:
            raise self.error("give only one of frequencies, channel_plan, and frequency with its spacing", place)
        if len(self.pairs) < self.channels:
            raise self.error(f"there are {len(self.pairs)} frequencies for {self.channels} channels", place)
        everything = [hertz for pair in self.pairs for hertz in pair]
        if self.preset.full_site and len(set(everything)) < len(everything):
            raise self.error("a full site needs a downlink and an uplink of its own for each channel", place)
        if not self.preset.full_site and any(down != up for down, up in self.pairs):
            raise self.error("a field kit has no repeaters: give each channel one frequency", place)
        for key, frequencies in ((place, everything), ("conventional", self.conventional_pair)):
            for hertz in frequencies:
                if not 25_000_000 <= hertz < 1_000_000_000:
                    raise self.error(f"{hertz / 1e6:g} MHz is outside 25 to 1,000 MHz", key)
                if is_distress(hertz, _CHANNEL_HZ):
                    raise self.error(f"{megahertz(hertz)} is a distress frequency; choose another", key)


class Agency(Entry):
    name: Name
    reserved: int = Field(0, ge=0, le=19)  # channels

    def check(self, system: "System") -> None:
        earlier = system.agencies[: [id(agency) for agency in system.agencies].index(id(self))]
        if any(agency.name.lower() == self.name.lower() for agency in earlier):
            raise self.error("another agency has this name; choose another", "name")
        reserved, traffic = self.reserved + sum(each.reserved for each in earlier), system.trunking.channels - 1
        if reserved > traffic:
            raise self.error(f"{reserved} channels are reserved, of {traffic} traffic channels", "reserved")


def check_agency(entry: Entry, name: str | None, system: "System") -> None:
    known = [agency.name for agency in system.agencies]
    if name is not None and name not in known:
        cure = suggest(name, known) if known else "list it in an [[agency]] table"
        raise entry.error(f"there is no agency '{name}'; {cure}", "agency")


class Group(Entry):
    id: GroupId
    name: Name | None = None
    priority: Priority = 5
    agency: Name | None = None
    members: list[UnitId] | None = Field(None, max_length=4100)  # it is restricted to these
    includes: list[GroupId] = Field([], max_length=16)  # they hear its calls too
    rebroadcast: bool = True
    encrypted: bool = False

    def check(self, system: "System") -> None:
        from tocsin._system.trunk_site import site_of

        groups = site_of(system).groups
        if groups[self.id] is not self:
            raise self.error(f"group {self.id} is listed twice; give each group its own id", "id")
        check_agency(self, self.agency, system)
        for number in self.includes:
            if number not in groups or number == self.id:
                raise self.error(f"{number} is not another group; {suggest(str(number), map(str, groups))}", "includes")
            if self.encrypted or groups[number].encrypted:
                raise self.error("an encrypted group cannot share a call with another", "includes")
        if self.encrypted and not system.trunking.key:
            raise self.error("encryption needs a key under [system]; tocsin init makes one", "encrypted")
        if not self.rebroadcast and not system.trunking.preset.full_site:
            raise self.error("units of a field kit hear each other directly; this needs a full site", "rebroadcast")


class Line(Entry):
    """A tie between two dispatch positions, each of which bridges its group to it (2.6.3)."""

    between: list[Name] = Field(min_length=2, max_length=2)
    link: str | None = None
    distance: Kilometres | None = None
    bit_rate: int = Field(9600, ge=1200, le=100_000_000)  # a modem on a voice-grade circuit
    delay: Time = Field(20, le=10_000)

    @field_validator("link")
    @classmethod
    def _known_link(cls, name: str) -> str:
        if name.strip().lower() not in LINK_NAMES:
            raise ValueError(f"there is no '{name:.40}'; {suggest(name, LINK_NAMES)}")
        return name.strip().lower()

    def timing(self) -> tuple[int, int]:
        return rate_and_delay(self.link, self.distance) if self.link else (self.bit_rate, self.delay)

    def check(self, system: "System") -> None:
        ends = [system.station(name, self, "between") for name in self.between]
        tied = [each.prefix + name for each in system.root.family() for line in each.lines for name in line.between]
        for end in ends:
            if end.role != "dispatcher":
                raise self.error(f"a line joins two dispatchers, and '{end.name}' is a {end.role}", "between")
            if tied.count(end.name) > 1:
                raise self.error(f"'{end.name}' is on two line ends; add a dispatcher for each", "between")
