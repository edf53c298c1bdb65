"""The TOML file of a spectrum study."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from tocsin._errors import suggest
from tocsin._quantities import parse_bandwidth
from tocsin._system.entry import Entry
from tocsin._system.source import read_toml
from tocsin._system.values import Kilometres, Name, Share, Time
from tocsin.plan._spectrum import Demand, Study
from tocsin.plan._typed import parse_bit_rate

_Width = Annotated[float, BeforeValidator(parse_bandwidth), Field(gt=0)]
_BitRate = Annotated[float, BeforeValidator(parse_bit_rate), Field(gt=0)]


class _Band(Entry):
    """What the net system capability follows from (Attachment C)."""

    width: _Width  # in one direction
    channel: _Width
    reserved: int = Field(0, ge=0)  # guard and interoperability channels
    slots: int = Field(1, ge=1, le=1000)
    slot_rate: _BitRate

    def capacity(self, group_size: int) -> float:
        carriers = self.width / self.channel - self.reserved
        return carriers * self.slots * self.slot_rate / 1000 / group_size / (self.width / 1e6)


class _Calls(Entry):
    """One user's traffic in the busy hour (step B5)."""

    erlangs: float | None = Field(None, ge=0, le=1)
    calls: float | None = Field(None, ge=0)
    length: Time | None = None
    activity: Share = 1


class _Service(Entry):
    name: Name
    bit_rate: _BitRate
    penetration: dict[str, Share]
    uplink: _Calls | None = None
    downlink: _Calls | None = None
    alpha: Share = 1
    cell_radius: Kilometres | None = None


class _Study(Entry):
    format: int = 1
    title: str = Field("", max_length=200)
    area_km2: float = Field(gt=0)
    cell_radius: Kilometres
    cell_shape: Literal["hexagon", "circle", "three-sector"] = "hexagon"
    group_size: int = Field(21, ge=1, le=100)
    grade_factor: float = Field(1.5, ge=1, le=20)
    blocking: Share | None = None
    beta: float = Field(1, ge=0.1, le=20)
    capacity: float | None = Field(None, ge=1, le=100_000)
    band: _Band | None = None
    population: dict[str, Annotated[int, Field(ge=0, le=10**9)]]
    service: list[_Service] = Field(min_length=1)

    def study(self) -> Study:
        if self.format != 1:
            raise self.error(f"this Tocsin reads studies of format 1, not {self.format}", "format")
        if self.capacity is None and self.band is not None:
            capacity = self.band.capacity(self.group_size)
        elif self.capacity is not None and self.band is None:
            capacity = self.capacity
        else:
            raise self.error("give either capacity, in kbit/s per MHz per cell, or a [band] table", "capacity")
        if capacity <= 0:
            raise self.error("the reserved channels fill the whole band", "band", "reserved")
        if self.blocking is not None and "grade_factor" in self.model_fields_set:
            raise self.error("give blocking or grade_factor, not both", "blocking")
        demands = tuple(self._demand(place, service) for place, service in enumerate(self.service))
        shared = self.model_dump(include={"cell_shape", "group_size", "grade_factor", "blocking", "beta", "title"})
        return Study(self.area_km2, self.cell_radius, capacity, demands, **shared)

    def _demand(self, place: int, service: _Service) -> Demand:
        population = {name.lower(): people for name, people in self.population.items()}
        if len(population) < len(self.population):
            raise self.error("two categories differ only in their capitals", "population")
        users = 0.0
        for name, share in service.penetration.items():
            if name.lower() not in population:
                problem = f"[population] has no '{name}'; {suggest(name, population)}"
                raise self.error(problem, "service", place, "penetration", name)
            users += share * population[name.lower()]
        if not service.uplink and not service.downlink:
            raise self.error(f"service '{service.name}' needs uplink or downlink traffic", "service", place)
        up, down = self._erlangs(service.uplink, place, "uplink"), self._erlangs(service.downlink, place, "downlink")
        return Demand(service.name, users, up, down, service.bit_rate, service.alpha, service.cell_radius)

    def _erlangs(self, traffic: _Calls | None, place: int, direction: str) -> float:
        match traffic:
            case None:
                return 0
            case _Calls(erlangs=float(erlangs), calls=None, length=None):
                return erlangs * traffic.activity
            case _Calls(erlangs=None, calls=float(calls), length=int(length)):
                return calls * length / 3_600_000 * traffic.activity
        raise self.error(f"{direction} needs either erlangs, or calls and length", "service", place, direction)


def load(path: str | Path) -> Study:
    document, source = read_toml(path)
    return _Study.read(document, source, (), "").study()
