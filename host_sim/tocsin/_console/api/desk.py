"""One operator's place at the console: what each route is given, once the operator's role has been checked."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Annotated, Any, NoReturn, TypeVar

from fastapi import Depends, HTTPException, Request
from pydantic import BaseModel, ConfigDict

from tocsin._console.access import Operator, Role
from tocsin._console.centre import Centre
from tocsin._console.rows import Group, Unit
from tocsin._console.tables import Row, Table
from tocsin._report.figures import Event

_Owned = TypeVar("_Owned", Unit, Group)


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Done(BaseModel):
    """The station has taken the line. What comes of it on the air follows as events."""

    events: list[dict[str, Any]] = []


@dataclass
class Desk:
    centre: Centre
    operator: Operator
    request: Request

    def refuse(self, cause: str) -> NoReturn:
        route = f"{self.request.method} {self.request.url.path[:200]}"
        self.centre.note("action_refused", operator=self.operator.name, route=route, cause=cause)
        self.centre.settle()
        raise HTTPException(403, cause)

    def find(self, table: Table[Row], key: object, what: str) -> Row:
        row = table.get(key)
        if row is None:
            raise HTTPException(404, f"there is no {what} {key}")
        return row

    def unit(self, number: int) -> Unit:
        """One that is the operator's to command."""
        return self._own(self.find(self.centre.picture.dispatch.units, number, "unit"))

    def group(self, number: int) -> Group:
        return self._own(self.find(self.centre.picture.dispatch.groups, number, "group"))

    def _own(self, row: _Owned) -> _Owned:
        if not self.operator.commands(row.agency):
            self.refuse(f"{row.name} does not belong to {self.operator.agency}")
        return row

    async def order(self, action: str, station: str, *lines: str) -> Done:
        answers: list[Event] = await self.centre.order(self.operator, action, station, *lines)
        return Done(events=answers)

    async def tell_controller(self, action: str, line: str) -> Done:
        if self.centre.roster.authority is None:
            raise HTTPException(409, "no controller or dispatch position is attached to this console")
        return await self.order(action, self.centre.roster.authority, line)

    def did(self, action: str) -> Event:
        """Record an action that needs no station."""
        entry = self.centre.record_action(self.operator, action)
        self.centre.settle()
        return entry


def _for(*roles: Role) -> Callable[[Request], Awaitable[Desk]]:
    async def seat(request: Request) -> Desk:
        desk = Desk(request.app.state.centre, request.scope["operator"], request)
        if roles and desk.operator.role not in roles:
            desk.refuse(f"this needs the role {' or '.join(roles)}, and {desk.operator.name} has {desk.operator.role}")
        return desk

    return seat


Anyone = Annotated[Desk, Depends(_for())]
Staff = Annotated[Desk, Depends(_for("supervisor", "dispatcher", "watch"))]
Dispatcher = Annotated[Desk, Depends(_for("supervisor", "dispatcher"))]
WatchOfficer = Annotated[Desk, Depends(_for("supervisor", "watch"))]
Supervisor = Annotated[Desk, Depends(_for("supervisor"))]
