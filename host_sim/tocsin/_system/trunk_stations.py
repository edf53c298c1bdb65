"""The stations of a trunked system."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal

from pydantic import Field

from tocsin._system.plan import Link, StationPlan
from tocsin._system.radios import wire
from tocsin._system.station import StationSpec
from tocsin._system.trunk_site import Site, site_of
from tocsin._system.trunking import GroupId, Priority, UnitId, check_agency
from tocsin._system.values import Name

if TYPE_CHECKING:
    from tocsin._system.system import System

_SITE_WIRE_BIT_RATE = 1_000_000
_DISPATCH_BIT_RATE = 9600  # a modem on a voice-grade line (2.6.8)


def _wire(site: Site, name: str, controller: bool = False) -> Link:
    down, up = site.bus(f"{name} down"), site.bus(f"{name} up")
    rate = _SITE_WIRE_BIT_RATE if name == "wire" else _DISPATCH_BIT_RATE
    return wire(name, *((up, down) if controller else (down, up)), bit_rate=rate)


def _site_links(site: Site, duplex: bool = True, sense: bool = True) -> list[Link]:
    return [Link("radio", site.trunking.preset, duplex=duplex, sense=sense), _wire(site, "wire")]


class ControllerSpec(StationSpec):
    tester: bool = True  # whether a full site has a test radio

    def check(self, system: "System") -> None:
        if (first := system.of_kind(ControllerSpec)[0]) is not self:
            raise self.error(f"'{first.name}' is the controller already; a second system is a [[neighbour]]", "role")

    def plans(self, system: "System") -> list[StationPlan]:
        site = site_of(system)
        full = site.trunking.preset.full_site
        links = [Link("radio", site.trunking.preset, duplex=full, sense=full)]
        links += [_wire(site, "wire", True)] if full else []
        links += [_wire(site, "line", True)] if system.of_kind(DispatcherSpec) else []
        plans = [self.plan(system, site.shared | {"directory": site.directory} | site.controller_keys(), links)]
        if full:
            listed = {spec.channel for spec in system.of_kind(RepeaterSpec)}
            for channel in sorted(set(range(2, site.trunking.channels + 1)) - listed):
                settings, name = site.shared | {"channel": channel}, f"{self.name}/ch{channel}"
                plans.append(self.plan(system, settings, _site_links(site), name=name, role="repeater"))
            if self.tester:
                links = _site_links(site, duplex=False, sense=False)
                plans.append(self.plan(system, site.shared, links, name=f"{self.name}/tester", role="tester"))
        return plans


class _SiteRadio(StationSpec):
    channel: int | None = None

    def check(self, system: "System") -> None:
        if not system.trunking.preset.full_site:
            raise self.error(f'a {self.role} needs a full site: radio = "duplex-9600" under [system]', "role")
        if self.channel and self.channel > system.trunking.channels:
            raise self.error(f"the system has {system.trunking.channels} channels, not {self.channel}", "channel")


class RepeaterSpec(_SiteRadio):
    channel: int = Field(ge=2, le=20)  # channel 1's radio is the controller's own

    def identities(self) -> Iterable[tuple[str, object]]:
        return [("channel", self.channel)]

    def plans(self, system: "System") -> list[StationPlan]:
        site = site_of(system)
        return [self.plan(system, site.shared | {"channel": self.channel}, _site_links(site))]


class ReceiverSpec(_SiteRadio):
    channel: int | None = Field(None, ge=1, le=20)  # by default, one receiver for each

    def plans(self, system: "System") -> list[StationPlan]:
        site = site_of(system)
        channels = [self.channel] if self.channel else range(1, site.trunking.channels + 1)
        names = [self.name, *(f"{self.name}/ch{channel}" for channel in channels[1:])]
        return [
            self.plan(system, site.shared | {"channel": channel}, _site_links(site, sense=False), name=name)
            for channel, name in zip(channels, names, strict=True)
        ]


class MobileSpec(StationSpec):
    id: UnitId | None = None
    groups: list[GroupId] = Field([], max_length=256)
    agency: Name | None = None
    priority: Priority | None = None  # in place of its group's
    scan: list[GroupId] = Field([], max_length=16)  # the first has priority
    terminal: bool = False
    broadcast: bool = False  # whether it may call all units
    conventional: bool = False  # whether it starts on the conventional channel

    def identities(self) -> Iterable[tuple[str, object]]:
        return [("id", self.id)] if self.id else []

    def rights(self) -> dict[str, Any]:
        """Its entry in the controller's directory."""
        return {key: value for key in ("priority", "broadcast") if (value := getattr(self, key))}

    def check(self, system: "System") -> None:
        site = site_of(system)
        check_agency(self, self.agency, system)
        groups = site.groups_of(self)
        if not groups:
            raise self.error("no group is open to it; give it groups = [...]", "groups")
        for number in self.groups:
            members = site.groups[number].members
            if members is not None and site.ids[self.name] not in members:
                raise self.error(f"group {number} is restricted; add {site.ids[self.name]} to its members", "groups")
        for number in self.scan:
            if number not in groups:
                raise self.error(f"it cannot scan group {number}; add that to its groups", "scan")

    def _own(self, system: "System") -> tuple[dict[str, Any], list[Link]]:
        """The settings and links that its role adds to a mobile's."""
        return {}, []

    def plans(self, system: "System") -> list[StationPlan]:
        site = site_of(system)
        number, groups = site.ids[self.name], site.groups_of(self)
        levels = {str(group): level for group in groups if (level := site.groups[group].priority) < 5}
        settings, links = self._own(system)
        settings |= site.shared | {"id": number, "groups": groups, "levels": levels} | site.unit_keys(number, groups)
        for key in ("agency", "priority", "scan", "terminal", "conventional"):
            if value := getattr(self, key):
                settings[key] = value
        if system.hardware.voice and self.role in ("mobile", "portable"):
            settings["voice"] = system.hardware.voice_channels
            links.append(Link("voice", site.trunking.preset))
        return [self.plan(system, settings, [Link("radio", site.trunking.preset), *links])]


class PortableSpec(MobileSpec):
    battery_saver: bool = False

    def check(self, system: "System") -> None:
        super().check(system)
        if self.battery_saver and not system.trunking.preset.full_site:
            raise self.error("this needs a full site: on a field kit the portable would miss calls", "battery_saver")

    def _own(self, system: "System") -> tuple[dict[str, Any], list[Link]]:
        return {"battery_saver": self.battery_saver}, []


class DispatcherSpec(MobileSpec):
    """Without an agency it is a supervisor."""

    terminal: bool = True
    bridge: Literal["conventional", "tie", "outside"] | None = None

    def rights(self) -> dict[str, Any]:
        return super().rights() | {"position": self.agency or ""}

    def _ties(self, system: "System") -> list[Link]:
        links = []
        for owner in system.root.family():
            for line in owner.lines:
                ends = [owner.prefix + name for name in line.between]
                if self.name in ends:
                    other = ends[ends[0] == self.name]
                    links.append(wire("tie", f"tie {other}", f"tie {self.name}", *line.timing()))
        return links

    def check(self, system: "System") -> None:
        super().check(system)
        if self.bridge == "tie" and not self._ties(system):
            raise self.error("no [[line]] ends at this position; add one", "bridge")

    def _own(self, system: "System") -> tuple[dict[str, Any], list[Link]]:
        site, ties = site_of(system), self._ties(system)
        links = [_wire(site, "line"), *ties]
        if self.bridge == "conventional":
            links.append(Link("conventional", site.trunking.preset))
        return {"bridge": self.bridge or ("tie" if ties else None)}, links


class GatewaySpec(MobileSpec):
    """It calls its first group."""

    priority: Priority | None = 2
    coast: Name | None = None  # by default, the only one

    def _coast(self, system: "System") -> str:
        ashore = ("coast", "coast_earth")
        if self.coast:
            coast = system.station(self.coast, self, "coast")
            if coast.role not in ashore:
                raise self.error(f"'{self.coast}' is a {coast.role}, not a coast station", "coast")
            return coast.name
        coasts = [spec.name for spec in system.stations.values() if spec.role in ashore]
        if len(coasts) != 1:
            raise self.error('name the coast station whose alerts it takes: coast = "NAME"')
        return coasts[0]

    def _own(self, system: "System") -> tuple[dict[str, Any], list[Link]]:
        bus = f"rescue {self._coast(system)}"
        return {}, [wire("rescue", bus, f"{bus} back")]
