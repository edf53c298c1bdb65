"""The 406 MHz beacon in a system file."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from pydantic import Field

from tocsin._beacon.compose import Beacon, compose
from tocsin._beacon.signal import BIT_RATE, CARRIER_SECONDS
from tocsin._beacon.vocabulary import MESSAGES
from tocsin._errors import InputError
from tocsin._system.entry import Entry
from tocsin._system.plan import Link, Radio, StationPlan
from tocsin._system.station import Fleet, StationSpec, derive_seed
from tocsin._system.values import Hertz, Name, Place
from tocsin_firmware.beacon.position import DEGREE
from tocsin_firmware.link import OVERHEAD

if TYPE_CHECKING:
    from tocsin._sim.world import World
    from tocsin._system.system import System

_BAND = (406_000_000, 406_100_000)
_FIX_PERIOD_MS = 60_000
_RESCUE_ROLES = ("coast", "coast_earth", "dispatcher")


@dataclass(frozen=True)
class _Uplink(Radio):
    def air_ms(self, octets: int) -> int:
        return round(1000 * (CARRIER_SECONDS + 8 * (octets - OVERHEAD) / self.bit_rate))


class Interferer(Entry):
    position: Place
    frequency: Hertz
    bandwidth_khz: float = Field(0, ge=0, le=10_000)
    power_dbm: float = Field(37, ge=-100, le=100)


class BeaconSpec(StationSpec):
    protocol: str | None = None  # or a 15-hex ID
    fields: dict[str, str | int | bool] = Field(default_factory=dict)
    frequency: Hertz = Field(406_037_000, ge=_BAND[0], le=_BAND[1])
    active: bool = False
    gnss: bool = True  # whether its messages carry its position, where the protocol has room
    rescue: Name | None = None
    tle: str | None = None
    interferers: list[Interferer] = Field([], max_length=100)

    @classmethod
    def member(cls, fleet: Fleet, index: int) -> dict[str, Any]:
        number = (fleet.first_id or 1) + index
        return {} if "protocol" in (fleet.model_extra or {}) else {"fields": _made_up(number)}

    @cached_property
    def beacon(self) -> Beacon:
        fields = self.fields if self.protocol else _made_up(derive_seed(0, self.name) % (1 << 23)) | self.fields
        try:
            return compose(self.protocol or "standard-epirb", fields)
        except InputError as error:
            raise self.error(str(error), "protocol" if self.protocol else "fields") from error

    def identities(self) -> Iterable[tuple[str, object]]:
        return [("hex_id", self.beacon.hex_id)]

    def check(self, system: "System") -> None:
        if self.rescue is not None:
            system.station(self.rescue, self, "rescue")
        if self.tle is not None and not self.file(self.tle).is_file():
            raise self.error(f"there is no file {self.file(self.tle)}", "tle")
        if self.beacon.fields.get("cancellation"):
            raise self.error("a cancellation is sent by the console line cancel; leave it out", "fields")

    def _carries_position(self) -> bool:
        family = MESSAGES.family(self.beacon.layout)
        return self.gnss and family is not None and bool(family != "USER" or self.beacon.fields.get("long"))

    def plans(self, system: "System") -> list[StationPlan]:
        settings = {
            "layout": self.beacon.layout,
            "fields": self.beacon.fields,
            "frequency": self.frequency,
            "active": self.active,
            "carries_position": self._carries_position(),
            "position": self.position and [round(angle * DEGREE) for angle in self.position],
        }
        return [self.plan(system, settings, [Link("radio", _Uplink("406 MHz", BIT_RATE))])]

    def attach(self, system: "System", world: "World") -> None:
        from tocsin.locate._sky import Sky
        from tocsin.locate._uplink import Emitter

        node = world.nodes[self.name]
        if self.speed and self._carries_position():
            world.clock.every(_FIX_PERIOD_MS, lambda: node.type("position {:.5f} {:.5f}".format(*node.position or ())))
        if self.rescue is None:
            centres = (spec.name for spec in system.stations.values() if spec.role in _RESCUE_ROLES)
            rescue = next(centres, self.name)
        else:
            rescue = system.station(self.rescue, self, "rescue").name
        interferers = [
            Emitter(*each.position, each.frequency, each.power_dbm, 1000 * each.bandwidth_khz)
            for each in self.interferers
        ]
        Sky.over(world).watch(node, world.nodes[rescue], self.file(self.tle) if self.tle else None, interferers)


def _made_up(number: int) -> dict[str, str | int | bool]:
    """Country 200 is assigned to nobody."""
    tac, serial = divmod(number, 1 << 14)
    return {"country": 200, "tac": tac, "serial": serial}
