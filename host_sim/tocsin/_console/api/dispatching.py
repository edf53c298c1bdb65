"""Units, groups, calls and emergencies. Each action is a console line of the controller or of a dispatch position."""

from typing import Annotated, Literal

from fastapi import APIRouter, HTTPException, Query
from pydantic import Field

from tocsin._console.api.desk import Anyone, Body, Desk, Dispatcher, Done
from tocsin._console.rows import Channel, Emergency, Group, Message, Unit, Waiting

router = APIRouter(tags=["dispatch"])

_ASKED = {"check": "a radio check", "query": "a status query", "alert": "a call alert"}


class Text(Body):
    text: str = Field(min_length=1, max_length=160)


class Interrogation(Body):
    request: Literal["check", "query", "alert"] = "query"


class Regrouping(Body):
    group: int | None = Field(description="null gives the unit its own choice back")


class Priority(Body):
    level: int | None = Field(ge=1, le=5, description="1 is the highest; null is the default")


class Lock(Body):
    locked: bool


class Patch(Body):
    groups: list[int] = Field(min_length=1, max_length=7, description="the groups to join to this one")


class NewGroup(Body):
    id: int = Field(ge=1, le=0xFFFE)
    units: list[int] = Field([], max_length=50)


@router.get("/channels")
async def list_channels(desk: Anyone) -> list[Channel]:
    return list(desk.centre.picture.dispatch.channels)


@router.get("/queue")
async def list_queue(desk: Anyone) -> list[Waiting]:
    return sorted(desk.centre.picture.dispatch.queue, key=lambda waiting: (waiting.priority or 5, waiting.since))


@router.get("/messages")
async def list_messages(desk: Anyone) -> list[Message]:
    return list(desk.centre.picture.dispatch.messages)


@router.get("/emergencies")
async def list_emergencies(desk: Anyone) -> list[Emergency]:
    return list(desk.centre.picture.dispatch.emergencies)


@router.post("/emergencies/{unit}/acknowledge")
async def acknowledge_emergency(desk: Dispatcher, unit: int) -> Done:
    """Silences the alarm at every console. The emergency stays open."""
    name, emergencies = desk.unit(unit).name, desk.centre.picture.dispatch.emergencies
    desk.find(emergencies, unit, "open emergency of unit")
    done = await desk.tell_controller(f"acknowledged the emergency of {name}", f"ack {unit}")
    emergencies.change(unit, acknowledged=True, acknowledged_by=desk.operator.name)
    desk.centre.settle()
    return done


@router.post("/emergencies/{unit}/clear")
async def clear_emergency(desk: Dispatcher, unit: int) -> Done:
    """Ends the emergency, and the priority that goes with it."""
    name = desk.unit(unit).name
    desk.find(desk.centre.picture.dispatch.emergencies, unit, "open emergency of unit")
    done = await desk.tell_controller(f"cleared the emergency of {name}", f"clear {unit}")
    desk.centre.picture.dispatch.emergencies.drop(unit)  # a position tells nothing of one that was cleared already
    desk.centre.settle()
    return done


@router.get("/units")
async def list_units(
    desk: Anyone, search: Annotated[str, Query(description="part of a name or ID")] = "", agency: str | None = None
) -> list[Unit]:
    units = [unit for unit in desk.centre.picture.dispatch.units if agency in (None, unit.agency)]
    return [unit for unit in units if search.casefold() in f"{unit.name} {unit.id}".casefold()]


@router.get("/units/{unit}")
async def get_unit(desk: Anyone, unit: int) -> Unit:
    return desk.find(desk.centre.picture.dispatch.units, unit, "unit")


def _position(desk: Desk) -> str:
    return desk.centre.roster.position_for(desk.operator.agency)


@router.post("/units/{unit}/call")
async def call_unit(desk: Dispatcher, unit: int) -> Done:
    """Keys the operator's dispatch position, until `/calls/end`."""
    return await desk.order(f"called {desk.unit(unit).name}", _position(desk), f"call {unit}", "ptt on")


@router.post("/units/{unit}/message")
async def message_unit(desk: Dispatcher, unit: int, body: Text) -> Done:
    name, position, centre = desk.unit(unit).name, _position(desk), desk.centre
    done = await desk.order(f"sent a message to {name}", position, f"text {unit} {body.text}")
    entry = centre.note("message_posted", position=position, unit=unit)
    message = Message(entry["serial"], entry["at"], position, unit, body.text, "sending")
    centre.picture.dispatch.messages.put(message.id, message)
    centre.settle()
    return done


@router.post("/units/{unit}/interrogate")
async def interrogate_unit(desk: Dispatcher, unit: int, body: Interrogation) -> Done:
    """The outcome is the event `answered` or `unanswered`."""
    action = f"sent {_ASKED[body.request]} to {desk.unit(unit).name}"
    desk.centre.picture.dispatch.units.change(unit, answer=None)
    return await desk.tell_controller(action, f"{body.request} {unit}")


@router.put("/units/{unit}/regroup")
async def regroup_unit(desk: Dispatcher, unit: int, body: Regrouping) -> Done:
    name = desk.unit(unit).name
    if body.group is None:
        return await desk.tell_controller(f"ended the regrouping of {name}", f"regroup {unit} off")
    action = f"regrouped {name} to {desk.group(body.group).name}"
    return await desk.tell_controller(action, f"regroup {unit} {body.group}")


async def _set_priority(desk: Desk, kind: str, row: Unit | Group, body: Priority) -> Done:
    level = body.level or "default"
    return await desk.tell_controller(f"set the priority of {row.name} to {level}", f"priority {kind} {row.id} {level}")


@router.put("/units/{unit}/priority")
async def set_unit_priority(desk: Dispatcher, unit: int, body: Priority) -> Done:
    return await _set_priority(desk, "unit", desk.unit(unit), body)


@router.put("/units/{unit}/lock")
async def lock_unit(desk: Dispatcher, unit: int, body: Lock) -> Done:
    did, word = ("locked out", "lock") if body.locked else ("restored", "restore")
    return await desk.tell_controller(f"{did} {desk.unit(unit).name}", f"{word} {unit}")


@router.get("/groups")
async def list_groups(desk: Anyone) -> list[Group]:
    return list(desk.centre.picture.dispatch.groups)


@router.post("/groups")
async def create_group(desk: Dispatcher, body: NewGroup) -> Done:
    """A temporary group, with these units moved into it. An agency's dispatcher needs a position of that agency."""
    members = " ".join(str(desk.unit(unit).id) for unit in body.units)
    action, line = f"created group {body.id}", f"create {body.id} {members}".strip()
    roster, agency = desk.centre.roster, desk.operator.agency
    if agency is None:
        return await desk.tell_controller(action, line)
    # The controller gives the group to the agency of the position that asks.
    if roster.agency_served(roster.cast.addresses[_position(desk)]) != agency:
        raise HTTPException(409, f"{agency} has no dispatch position of its own, so ask a supervisor")
    return await desk.order(action, _position(desk), line)


@router.delete("/groups/{group}")
async def dissolve_group(desk: Dispatcher, group: int) -> Done:
    return await desk.tell_controller(f"dissolved {desk.group(group).name}", f"dissolve {group}")


@router.post("/groups/{group}/call")
async def call_group(desk: Dispatcher, group: int) -> Done:
    """Keys the operator's dispatch position, until `/calls/end`."""
    return await desk.order(f"called {desk.group(group).name}", _position(desk), f"call group {group}", "ptt on")


@router.put("/groups/{group}/priority")
async def set_group_priority(desk: Dispatcher, group: int, body: Priority) -> Done:
    return await _set_priority(desk, "group", desk.group(group), body)


@router.put("/groups/{group}/patch")
async def patch_group(desk: Dispatcher, group: int, body: Patch) -> Done:
    groups = [desk.group(number) for number in (group, *body.groups)]
    action = "patched " + " and ".join(each.name for each in groups)
    return await desk.tell_controller(action, "patch " + " ".join(str(each.id) for each in groups))


@router.delete("/groups/{group}/patch")
async def unpatch_group(desk: Dispatcher, group: int) -> Done:
    """Undoing a patch changes all its groups, so they must all be the operator's."""
    row = desk.group(group)
    for member in row.patch or ():
        desk.group(member)
    return await desk.tell_controller(f"ended the patch of {row.name}", f"unpatch {group}")


@router.post("/calls/end")
async def end_call(desk: Dispatcher) -> Done:
    """Unkeys the operator's dispatch position, or takes its request out of the queue."""
    return await desk.order("ended a call", _position(desk), "ptt off", "cancel")
