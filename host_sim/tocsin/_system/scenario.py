"""The tables that make a system file a scenario: what happens, and what goes wrong."""

from typing import TYPE_CHECKING, Any, Literal

from pydantic import Field

from tocsin._system.entry import Entry
from tocsin._system.values import Hertz, Kilometres, Name, Place, Share, Time
from tocsin_firmware.console import MAX_LINE

if TYPE_CHECKING:
    from tocsin._system.system import System

FaultKind = Literal["loss", "bit_errors", "duplication", "jam", "power_cut", "cut_wire", "deaf", "mute", "out_of_range"]

# The keys that each kind of fault takes, beside its times.
_WHO = {"station", "fleet"}
_WHERE = {"channel", "frequency"}
_FAULT_KEYS = {
    **dict.fromkeys(("loss", "bit_errors", "duplication"), _WHO | _WHERE | {"link", "rate"}),
    **dict.fromkeys(("deaf", "mute"), _WHO | _WHERE | {"link"}),
    "jam": _WHERE | {"position", "range"},
    "power_cut": _WHO | {"tear"},
    "cut_wire": _WHO | {"link"},
    "out_of_range": _WHO,
}


class Aimed(Entry):
    """A table about one station or a whole fleet."""

    station: Name | None = None
    fleet: Name | None = None

    def targets(self, system: "System") -> list[str]:
        """The full names of the stations meant."""
        if self.station is not None and self.fleet is not None:
            raise self.error("give a station or a fleet, not both", "fleet")
        if self.station is not None:
            return [system.full_name(self.station, self, "station")]
        if self.fleet is not None:
            return system.fleet(self.fleet, self, "fleet")
        raise self.error('say who, with station = "NAME" or fleet = "NAME"')


class Event(Aimed):
    at: Time
    do: str | None = Field(None, max_length=MAX_LINE)
    speak: str | None = None  # a recording of speech
    every: Time | None = Field(None, gt=0)
    spread: Time = 0  # each station acts at a random moment within this time

    def check(self, system: "System") -> None:
        self.targets(system)
        if (self.do is None) == (self.speak is None):
            raise self.error('give either a console line, as in do = "ptt on", or speak = "FILE.wav"')
        if self.speak is not None and not self.file(self.speak).is_file():
            raise self.error(f"there is no file {self.file(self.speak)}", "speak")


class Traffic(Aimed):
    """Users who press at random, wait to be granted a channel, talk and release."""

    calls_per_hour: float = Field(gt=0, le=3600)  # by each station
    talk: Time = Field(7900, gt=0)  # on average
    lengths: Literal["exponential", "fixed"] = "exponential"
    patience: Time = Field(120_000, gt=0)  # how long a user waits for a channel
    emergencies: Share = 0  # of the calls
    clear_after: Time = 30_000  # how long each of those stays latched
    at: Time = 0
    until: Time | None = None

    def check(self, system: "System") -> None:
        for name in self.targets(system):
            if (role := system.root.plan(name).role) not in ("mobile", "portable"):
                raise self.error(f"traffic needs mobiles or portables, and '{name}' is a {role}")
        if self.until is not None and self.until <= self.at:
            raise self.error("until must be later than at", "until")


class Fault(Aimed):
    kind: FaultKind
    at: Time = 0
    until: Time | None = None
    lasts: Time | None = Field(None, gt=0)
    every: Time | None = Field(None, gt=0)  # it comes again at random, this long after its end on average
    rate: Share | None = None
    link: str | None = None
    channel: int | None = Field(None, ge=1)
    frequency: Hertz | None = None
    position: Place | None = None
    range: Kilometres | None = None
    tear: bool = False  # the cut waits for the next write to storage, and comes in the middle of it

    def check(self, system: "System") -> None:
        allowed = _FAULT_KEYS[self.kind]
        for key in sorted(self.model_fields_set - allowed - {"kind", "at", "until", "lasts", "every"}):
            raise self.error(f"{self.kind} takes no {key}; it takes {', '.join(sorted(allowed))}", key)
        if "rate" in allowed and self.rate is None:
            raise self.error(f'{self.kind} needs a rate, such as rate = "10%"')
        if self.until is not None and self.until <= self.at:
            raise self.error("until must be later than at", "until")
        if self.every and not self.lasts:
            raise self.error('a fault that comes again needs a length, such as lasts = "10s"', "every")
        if self.lasts and self.until is not None and not self.every:
            raise self.error("give until or lasts, not both", "lasts")
        if (self.position is None) != (self.range is None):
            raise self.error("a jammer needs both a position and a range, or neither")
        if not self.frequencies(system) and self.kind == "jam":
            raise self.error('say what is jammed, with channel = 2 or frequency = "156.525MHz"')
        if self.kind != "jam" and (self.aimed or "rate" not in allowed):
            self._check_links(system)

    @property
    def aimed(self) -> bool:
        return self.station is not None or self.fleet is not None

    def _check_links(self, system: "System") -> None:
        for name in self.targets(system):
            links = [link.name for link in system.root.plan(name).links if link.bus or self.kind != "cut_wire"]
            if self.kind == "cut_wire" and not links:
                raise self.error(f"'{name}' has no wire to cut; try out_of_range", "kind")
            if self.link is not None and self.link not in links:
                raise self.error(f"'{name}' has no such link '{self.link}'; choose from {', '.join(links)}", "link")

    def frequencies(self, system: "System") -> tuple[int, ...]:
        if self.channel is None:
            return () if self.frequency is None else (self.frequency,)
        if self.frequency is not None:
            raise self.error("give a channel or a frequency, not both", "frequency")
        if self.channel > system.trunking.channels:
            raise self.error(f"channel must be from 1 to {system.trunking.channels}, not {self.channel}", "channel")
        return tuple(dict.fromkeys(system.trunking.frequencies(self.channel)))


class Recording(Entry):
    """P25 dibits or DSC audio, played into the air."""

    path: str = Field(alias="file")
    at: Time = 0
    frequency: Hertz | None = None
    system: int | None = Field(None, ge=0, le=0xFFF)
    position: Place | None = None
    range: Kilometres = 50

    def check(self, system: "System") -> None:
        if not self.file(self.path).is_file():
            raise self.error(f"there is no file {self.file(self.path)}", "file")


class Neighbour(Entry):
    """Another system file in the same simulation. Its stations are named NAME/STATION."""

    name: Name
    path: str = Field(alias="file")
    set: dict[str, Any] = Field(default_factory=dict)  # settings to change in it
