"""`[[station]]` and `[[fleet]]`. Each family of roles subclasses `StationSpec` in a module of its own."""

import hashlib
import importlib
import math
import random
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from pydantic import ConfigDict, Field

from tocsin._geo import destination
from tocsin._system.entry import Entry
from tocsin._system.plan import Link, StationPlan
from tocsin._system.values import Kilometres, Name, Place, Speed

if TYPE_CHECKING:
    from tocsin._system.system import System

MAX_STATIONS = 50_000

# The class for each role, as "module:Class" within this package. It is imported when a file names the role.
SPECS: dict[str, "str | type[StationSpec]"] = {
    "controller": "trunk_stations:ControllerSpec",
    "repeater": "trunk_stations:RepeaterSpec",
    "receiver": "trunk_stations:ReceiverSpec",
    "mobile": "trunk_stations:MobileSpec",
    "portable": "trunk_stations:PortableSpec",
    "dispatcher": "trunk_stations:DispatcherSpec",
    "gateway": "trunk_stations:GatewaySpec",
    "ship": "marine:ShipSpec",
    "coast": "marine:CoastSpec",
    "epirb": "marine:EpirbSpec",
    "navtex": "marine:NavtexSpec",
    "navtex_transmitter": "marine:NavtexTransmitterSpec",
    "ship_earth": "marine:ShipEarthSpec",
    "coast_earth": "marine:CoastEarthSpec",
    "beacon": "beacon:BeaconSpec",
}


def named_class(name: "str | type[Entry]") -> Any:
    if not isinstance(name, str):
        return name
    module, _, attribute = name.partition(":")
    return getattr(importlib.import_module(f"{__package__}.{module}"), attribute)


def derive_seed(seed: int, purpose: str) -> int:
    """A seed of its own for each purpose, so that adding a station leaves the others' luck alone."""
    return int.from_bytes(hashlib.sha256(f"{seed} {purpose}".encode()).digest()[:4]) >> 2


class StationSpec(Entry):
    name: Name
    role: str
    power: bool = True  # whether it starts switched on
    position: Place | None = None
    range: Kilometres | None = None
    speed: Speed = 0
    course: float | None = Field(None, ge=0, le=360)
    route: list[Place] = Field([], max_length=10_000)

    def identities(self) -> Iterable[tuple[str, object]]:
        """(key, value) pairs that no other station of the system may share, such as ("id", 1001)."""
        return ()

    def plans(self, system: "System") -> list[StationPlan]:
        """This station's plan, then those of any unlisted stations that come with it."""
        raise NotImplementedError

    def plan(
        self, system: "System", settings: dict[str, Any], links: Iterable[Link], knows_utc: bool = False, **other: Any
    ) -> StationPlan:
        """A plan with the settings that all roles share filled in. `other` may give another name, role or position."""
        fields = {"name": self.name, "role": self.role, "position": self.position, "range_km": self.range} | other
        name, role, links = str(fields["name"]), fields["role"], tuple(links)
        shared = {"name": name, "role": role, "seed": derive_seed(system.seed, name)}
        shared["links"] = [link.name for link in links]
        if not self.power and name == self.name:
            shared["power"] = False
        return StationPlan(settings=shared | settings, links=links, knows_utc=knows_utc, **fields)  # type: ignore[arg-type]

    @classmethod
    def member(cls, fleet: "Fleet", index: int) -> dict[str, Any]:
        """The keys that tell one station of a fleet from the next."""
        keys: dict[str, Any] = {}
        if "mmsi" in cls.model_fields:
            keys["mmsi"] = f"{(fleet.first_id or 232_100_001) + index:09d}"
        elif "id" in cls.model_fields:
            keys["id"] = (fleet.first_id or 1001) + index
        if fleet.groups or "groups" in cls.model_fields:
            keys["groups"] = [fleet.first_group + index % (fleet.groups or 1)]
        return keys

    def check_movement(self) -> None:
        if self.position is None and (self.speed or self.route):
            raise self.error("a station that moves needs a position to start from", "speed")
        if self.route and self.course is not None:
            raise self.error("give a course or a route, not both", "course")
        if not self.speed and self.route:
            raise self.error('a route needs a speed, such as speed = "50km/h"', "route")
        if self.speed and not self.route and self.course is None:
            raise self.error("a speed needs a course or a route", "speed")


class Fleet(Entry):
    """Many stations alike, named NAME-1, NAME-2 and so on. Keys that are not the fleet's own go to each of them."""

    model_config = ConfigDict(extra="allow")

    name: Name
    role: str
    count: int = Field(ge=1, le=MAX_STATIONS)
    first_id: int | None = Field(None, ge=1)
    groups: int | None = Field(None, ge=1, le=MAX_STATIONS)  # how many; members are dealt to them in turn
    first_group: int = Field(101, ge=1)
    position: Place | None = None
    radius: Kilometres | None = None  # members are scattered evenly within it

    def members(self, spec: type[StationSpec], seed: int) -> Iterable[dict[str, Any]]:
        if self.radius and self.position is None:
            raise self.error("a radius needs a position at its centre", "radius")
        chance = random.Random(derive_seed(seed, f"fleet {self.name}"))
        shared = self.model_extra or {}
        roams = self.radius and "speed" in shared and not {"course", "route"} & set(shared)
        for index in range(self.count):
            keys = {"name": f"{self.name}-{index + 1}", "role": self.role} | spec.member(self, index) | shared
            if self.position:
                keys["position"] = self._somewhere(self.position, chance)
                if roams:
                    keys["route"] = [*(self._somewhere(self.position, chance) for _ in range(4)), keys["position"]]
            yield keys

    def _somewhere(self, centre: Place, chance: random.Random) -> Place:
        if not self.radius:
            return centre
        lat, lon = destination(centre, 360 * chance.random(), self.radius * math.sqrt(chance.random()))
        return round(lat, 5), round(lon, 5)
