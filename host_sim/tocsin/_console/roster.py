"""Who is in the system, from its file. Nothing here comes from a station's keys."""

from collections.abc import Collection
from typing import Any

from tocsin._errors import InputError, suggest
from tocsin._report.cast import Cast
from tocsin._system.system import System

UNIT_ROLES = ("mobile", "portable", "dispatcher", "gateway")
COAST_ROLES = ("coast", "coast_earth")


class Roster:
    """`attached` names the stations whose consoles can be reached. A neighbour's units are not dispatched from here."""

    def __init__(self, system: System, attached: Collection[str]) -> None:
        self.cast = Cast(system)
        self.plans = system.plans
        self._reachable = frozenset(attached)
        self.attached = [name for name in self.plans if name in self._reachable]
        own = [self.plans[name] for name in system.stations]
        self.units = {plan.settings["id"]: plan for plan in own if plan.role in UNIT_ROLES}
        controller = next((plan for plan in own if plan.role == "controller"), None)
        self.site: dict[str, Any] = controller.settings["system"] if controller else {}
        self.directory: dict[str, Any] = controller.settings["directory"] if controller else {}
        self.agencies: list[str] = list(self.directory.get("agencies", ()))
        self.controller = controller.name if controller and controller.name in attached else None
        self.positions = [name for name in self.with_role("dispatcher") if name in system.stations]
        # Where the controller's lines are typed and its events are believed. A position forwards and repeats them.
        self.authority = self.controller or self.find_position(None)

    def with_role(self, *roles: str) -> list[str]:
        return [name for name in self.attached if self.plans[name].role in roles]

    def listed(self, table: str, number: object) -> dict[str, Any]:
        """What the system file says of a unit or group."""
        return dict(self.directory.get(table, {}).get(str(number), {}))

    def agency_of(self, unit: int) -> str | None:
        agencies = self.directory.get("agencies", {})
        return next((name for name in agencies if _within(agencies[name]["units"], unit)), None)

    def has_terminal(self, unit: int) -> bool:
        return _within(self.directory.get("terminals", []), unit)

    def position_for(self, agency: str | None) -> str:
        """The dispatch position through which an operator talks."""
        position = self.find_position(agency)
        if position is None:
            raise InputError('this needs a dispatch position: add a station with role = "dispatcher", and attach it')
        return position

    def agency_served(self, position: object) -> str | None:
        """None for a position that serves them all."""
        return self.listed("units", position).get("position") or None

    def station(self, name: str) -> str:
        if name not in self.plans:
            raise InputError(f"there is no station '{name}'; {suggest(name, self.plans)}")
        if name not in self._reachable:
            raise InputError(f"'{name}' is not attached to this console; add --board {name}=PORT")
        return name

    def find_position(self, agency: str | None) -> str | None:
        """The agency's own, or else one for all agencies. Only an operator without an agency may borrow another's."""
        serves = {name: self.agency_served(self.cast.addresses[name]) for name in self.positions}
        found = [name for wanted in (agency, None) for name in serves if serves[name] == wanted]
        return next(iter(found or ([] if agency else self.positions)), None)


def _within(ranges: list[list[int]], number: int) -> bool:
    return any(low <= number <= high for low, high in ranges)
