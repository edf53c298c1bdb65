"""The station that a case starts with: its settings, and how its links behave."""

import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

from tocsin._system import plan

NOON = 1_767_268_800  # 2026-01-01 12:00:00 UTC


def _at_9600(frame: bytes) -> int:
    return -(-len(frame) * 8 * 1000 // 9600)


@dataclass(frozen=True)
class Link:
    """Times are in milliseconds. A wire needs no tuning, and carries both ways at once."""

    air_time: Callable[[bytes], int] = _at_9600
    retune: int = 10
    duplex: bool = False
    sense: bool = False
    wire: bool = False


@dataclass(frozen=True)
class Station:
    settings: Mapping[str, Any]
    links: Mapping[str, Link]


@dataclass(frozen=True, eq=False)
class Setup:
    """`label` tells apart the runs of one case on several setups. `needs` are features that all its cases need."""

    role: str
    make: Callable[[], Station]
    label: str = ""
    needs: str = ""
    utc: int | None = NOON
    changes: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def direct(
        cls, role: str, settings: Mapping[str, Any], links: Mapping[str, Link] | None = None, **options: Any
    ) -> "Setup":
        chosen = links or {"radio": Link()}
        whole = {"name": "device", "role": role, "links": list(chosen), **settings}
        return cls(role, lambda: Station(whole, chosen), **options)

    @classmethod
    def from_system(cls, role: str, text: str, station: str = "", **options: Any) -> "Setup":
        """The station of that name in a system file's text, or else the first with that role."""
        return cls(role, lambda: _planned(text, role, station), **options)

    def changed(self, label: str | None = None, needs: str = "", **settings: Any) -> "Setup":
        """The same station with other settings, and perhaps more needs."""
        return replace(
            self,
            make=lambda: self.station,
            label=self.label if label is None else label,
            needs=f"{self.needs} {needs}",
            changes=settings,
        )

    @cached_property
    def station(self) -> Station:
        made = self.make()
        return Station({**made.settings, **self.changes}, made.links)


@cache
def _plans(text: str) -> Mapping[str, plan.StationPlan]:
    from tocsin._system.system import System

    return System(tomllib.loads(text)).plans


def _planned(text: str, role: str, name: str) -> Station:
    plans = _plans(text)
    chosen = plans[name] if name else next(each for each in plans.values() if each.role == role)
    return Station(chosen.settings, {link.name: _link(link) for link in chosen.links})


def _link(planned: plan.Link) -> Link:
    radio = planned.radio

    def air_time(frame: bytes) -> int:
        return radio.lead(len(frame)) + radio.frame_ms(frame)

    return Link(air_time, radio.retune_ms, planned.duplex, planned.sense, wire=planned.bus is not None)
