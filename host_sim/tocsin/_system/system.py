"""A system file, read and checked as a whole."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from pydantic import Field, field_validator

from tocsin._errors import InputError, suggest
from tocsin._system.changes import changed
from tocsin._system.entry import Entry
from tocsin._system.plan import StationPlan
from tocsin._system.scenario import Event, Fault, Neighbour, Recording, Traffic
from tocsin._system.source import Keys, Source, plain_key, read_toml
from tocsin._system.station import MAX_STATIONS, SPECS, Fleet, StationSpec, named_class
from tocsin._system.values import Time, Utc

FORMAT = 1
MAX_ENTRIES = 200_000
MAX_NEIGHBOURS = 50

# The [[tables]] beside stations and fleets, each with its class or "module:Class" within this package.
TABLES: dict[str, str | type[Entry]] = {
    "agency": "trunking:Agency",
    "group": "trunking:Group",
    "line": "trunking:Line",
    "neighbour": Neighbour,
    "event": Event,
    "traffic": Traffic,
    "fault": Fault,
    "recording": Recording,
}
_TRUNKING = "trunking:Trunking"

_Spec = TypeVar("_Spec", bound=StationSpec)


class Header(Entry):
    """The keys above the first table."""

    format: int = FORMAT
    title: str = Field("", max_length=200)
    duration: Time | None = Field(None, gt=0)
    warm_up: Time = 0  # left out of the figures
    seed: int = Field(1, ge=0, lt=1 << 63)
    start: Utc = 1_748_779_200  # noon on 1 June 2025
    drivers: bool = False

    @field_validator("format")
    @classmethod
    def _known_format(cls, number: int) -> int:
        if number != FORMAT:
            raise ValueError(f"this Tocsin reads format {FORMAT}, not {number}; write format = {FORMAT} or upgrade")
        return number


def load(path: str | Path, changes: Mapping[str, Any] | None = None) -> "System":
    """Read a system file. `changes` are dotted names with new values, such as {"seed": 3, "system.channels": 8}."""
    document, source = read_toml(path)
    return System(changed(document, changes) if changes else document, source)


class System:
    """Making one checks everything, and raises InputError at the first fault."""

    def __init__(
        self,
        document: Mapping[str, Any],
        source: Source = Source(),  # noqa: B008 (it is frozen)
        parent: "System | None" = None,
        name: str = "",
    ) -> None:
        self.source = source
        self.parent = parent
        self.root: System = parent or self
        self.name = name  # under which its parent knows it
        self.prefix = f"{name}/" if parent else ""
        self._document = self._sorted_out(document)
        header = {key: value for key, value in self._document.items() if key in Header.model_fields}
        self.header = Header.read(header, source, (), "")
        self.seed: int = (parent or self).header.seed
        self.tables = {
            table: [named_class(kind).read(keys, source, place, label) for keys, place, label in self._listed(table)]
            for table, kind in TABLES.items()
        }
        self.groups: list[Any] = self.tables["group"]
        self.agencies: list[Any] = self.tables["agency"]
        self.lines: list[Any] = self.tables["line"]
        self.stations: dict[str, StationSpec] = {}  # by full name, in the order of the file, then the fleets
        self.fleets: dict[str, list[str]] = {}
        self._read_stations()
        self.neighbours: dict[str, System] = {}
        for neighbour in self.tables["neighbour"]:
            self._read_neighbour(neighbour)
        if not parent:
            self._check()

    @cached_property
    def trunking(self) -> Any:
        """The `[system]` table, or its defaults."""
        return named_class(_TRUNKING).read(self._document.get("system", {}), self.source, ("system",), "[system]")

    @cached_property
    def hardware(self) -> Any:
        """The `[hardware]` table, or its defaults."""
        table = self._document.get("hardware", {})
        return named_class("hardware:Hardware").read(table, self.source, ("hardware",), "[hardware]")

    def family(self) -> list["System"]:
        return [self, *self.neighbours.values()]

    def files(self) -> Iterator[Path]:
        """Every file that a run reads."""
        for system in self.family():
            yield Path(system.source.name)
            yield from (entry.file(entry.path) for entry in system.tables["recording"])
            yield from (entry.file(entry.speak) for entry in system.tables["event"] if entry.speak)

    def of_kind(self, kind: type[_Spec]) -> list[_Spec]:
        """This system's stations of one class. It scans them all, so do not call it for each of a fleet."""
        return [spec for spec in self.stations.values() if isinstance(spec, kind)]

    def station(self, name: str, asker: Entry, *keys: str | int) -> StationSpec:
        """The listed station that one of `asker`'s keys names: NAME here, or NEIGHBOUR/NAME."""
        for system in self.family():
            if spec := system.stations.get(self.prefix + name):
                return spec
        raise self._unknown(name, [known for system in self.family() for known in system.stations], asker, keys)

    def full_name(self, name: str, asker: Entry, *keys: str | int) -> str:
        """Like `station`, but it also knows unlisted stations, so it cannot be used while plans are made."""
        if self.prefix + name not in self.root.plans:
            raise self._unknown(name, list(self.root.plans), asker, keys)
        return self.prefix + name

    def fleet(self, name: str, asker: Entry, *keys: str | int) -> list[str]:
        fleets = {
            (system.prefix + known).removeprefix(self.prefix): members
            for system in self.family()
            for known, members in system.fleets.items()
        }
        if name not in fleets:
            raise asker.error(f"there is no fleet '{name}'; {suggest(name, fleets)}", *keys)
        return fleets[name]

    def plan(self, name: str) -> StationPlan:
        if name not in self.plans:
            raise InputError(f"{self.source.name}: there is no station '{name}'; {suggest(name, self.plans)}")
        return self.plans[name]

    @cached_property
    def plans(self) -> dict[str, StationPlan]:
        """Of every station by full name, unlisted ones and the neighbours' included."""
        plans: dict[str, StationPlan] = {}
        for system in self.family():
            for spec in system.stations.values():
                for plan in spec.plans(system):
                    if plans.setdefault(plan.name, plan) is not plan:
                        raise spec.error(f"another station is named '{plan.name}'; choose another name", "name")
        return plans

    def entries(self) -> Iterator[Entry]:
        """Every table of this file, in the order in which they are checked and attached."""
        if "system" in self._document:
            yield self.trunking
        if "hardware" in self._document:
            yield self.hardware
        for table in ("agency", "group", "line"):
            yield from self.tables[table]
        yield from self.stations.values()
        for table in list(TABLES)[3:]:
            yield from self.tables[table]

    def _unknown(self, name: str, known: list[str], asker: Entry, keys: Keys) -> InputError:
        if name in self.fleets:
            return asker.error(f"'{name}' is a fleet; name one of it, such as '{name}-1', or use fleet =", *keys)
        choices = [other.removeprefix(self.prefix) for other in known if other.startswith(self.prefix)]
        return asker.error(f"there is no station '{name}'; {suggest(name, choices[:5000])}", *keys)

    def _sorted_out(self, document: Mapping[str, Any]) -> dict[str, Any]:
        known = [*Header.model_fields, "system", "hardware", "station", "fleet", *TABLES]
        tidy: dict[str, Any] = {}
        for typed, value in document.items():
            key = plain_key(typed).replace("neighbor", "neighbour")
            if key not in known:
                raise self.source.error((key,), f"there is no key or table '{typed[:40]}'; {suggest(key, known)}")
            if key in tidy:
                raise self.source.error((key,), f"{key} is spelt in two ways; write it in small letters throughout")
            tidy[key] = value
        return tidy

    def _listed(self, table: str) -> Iterator[tuple[dict[str, Any], Keys, str]]:
        """The keys of each [[table]], its place, and what to call it in a message."""
        entries = self._document.get(table, [])
        if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
            raise self.source.error((table,), f"write each {table} under a line [[{table}]], with double brackets")
        if len(entries) > MAX_ENTRIES:
            raise self.source.error((table,), f"the limit is {MAX_ENTRIES:,} [[{table}]] tables")
        for index, entry in enumerate(entries):
            known_as = _value(entry, "name") or _value(entry, "id")
            label = f"{table} {known_as!r:.70}" if isinstance(known_as, str | int) else f"[[{table}]] {index + 1}"
            yield entry, (table, index), label

    def _spec_class(self, keys: dict[str, Any], place: Keys, label: str) -> tuple[str, type[StationSpec]]:
        typed = _value(keys, "role")
        if typed is None:
            stray = next((key for key in keys if suggest(key, ["role"]).startswith("did")), None)
            if stray:
                raise self.source.error((*place, stray), f"{label}: there is no key '{stray}'; did you mean 'role'?")
            raise self.source.error(place, f"{label}: role is missing; {suggest('', SPECS)}")
        role = plain_key(str(typed))
        if role not in SPECS:
            raise self.source.error((*place, "role"), f"{label}: there is no role '{role:.40}'; {suggest(role, SPECS)}")
        return role, named_class(SPECS[role])

    def _read_stations(self) -> None:
        owners: dict[tuple[str, object], str] = {}

        def add(spec: StationSpec, role: str, fleet: bool) -> str:
            spec.role, spec.name = role, self.prefix + spec.name
            if self.stations.setdefault(spec.name, spec) is not spec:
                raise spec.error(f"another station is named '{spec.name}'; choose another name", "name")
            for key, value in spec.identities():
                if (owner := owners.setdefault((key, value), spec.name)) != spec.name:
                    cure = "choose another first_id" if fleet else "give each station its own"
                    raise spec.error(
                        f"{key} {value} already belongs to '{owner}'; {cure}", "first_id" if fleet else key
                    )
            spec.check_movement()
            return spec.name

        for keys, place, label in self._listed("station"):
            role, kind = self._spec_class(keys, place, label)
            add(kind.read(keys, self.source, place, label), role, False)
        for keys, place, label in self._listed("fleet"):
            role, kind = self._spec_class(keys, place, label)
            for key in map(plain_key, keys):
                if key not in (known := Fleet.model_fields | kind.model_fields):
                    raise self.source.error((*place, key), f"{label}: there is no key '{key}'; {suggest(key, known)}")
            fleet = Fleet.read(keys, self.source, place, label)
            if len(self.stations) + fleet.count > MAX_STATIONS:
                raise fleet.error(f"the limit is {MAX_STATIONS:,} stations", "count")
            members = [kind.read(member, self.source, place, label) for member in fleet.members(kind, self.seed)]
            self.fleets[fleet.name] = [add(member, role, True) for member in members]
            self._imply_groups(members, place, label)
        if len(self.stations) > MAX_STATIONS:
            raise self.source.error(("station", MAX_STATIONS), f"the limit is {MAX_STATIONS:,} stations")

    def _imply_groups(self, members: list[StationSpec], place: Keys, label: str) -> None:
        """A fleet's groups need not be listed."""
        wanted = {number for member in members for number in getattr(member, "groups", ())}
        for number in sorted(wanted - {group.id for group in self.groups}):
            self.groups.append(named_class(TABLES["group"]).read({"id": number}, self.source, place, label))

    def _read_neighbour(self, neighbour: Neighbour) -> None:
        if self.parent:
            raise neighbour.error("a neighbour cannot have neighbours of its own; list them all in the first file")
        if "/" in neighbour.name:
            raise neighbour.error("its name cannot have a / in it, which parts it from its stations' names", "name")
        if neighbour.name in self.neighbours:
            raise neighbour.error("another neighbour has this name; choose another", "name")
        if not neighbour.file(neighbour.path).is_file():
            raise neighbour.error(f"there is no file {neighbour.file(neighbour.path)}", "file")
        document, source = read_toml(neighbour.file(neighbour.path))
        self.neighbours[neighbour.name] = System(changed(document, neighbour.set), source, self, neighbour.name)
        if len(self.neighbours) > MAX_NEIGHBOURS or sum(len(each.stations) for each in self.family()) > MAX_STATIONS:
            raise neighbour.error(f"the limit is {MAX_NEIGHBOURS} neighbours and {MAX_STATIONS:,} stations in all")

    def _check(self) -> None:
        # Scenario tables look at the plans, which can be made only of a system that is sound.
        for scenario in (False, True):
            for system in self.family():
                for entry in system.entries():
                    if isinstance(entry, Event | Traffic | Fault | Recording) == scenario:
                        entry.check(system)
            if not self.plans:
                raise InputError(f"{self.source.name}: there are no stations; add a [[station]] with a name and a role")


def _value(table: dict[str, Any], key: str) -> Any:
    return table[key] if key in table else next((table[typed] for typed in table if plain_key(typed) == key), None)
