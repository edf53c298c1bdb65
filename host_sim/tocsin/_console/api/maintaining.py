"""Equipment, and the keyboard of APCO Project 16A, 3.4.6."""

from fastapi import APIRouter, HTTPException
from pydantic import BaseModel, Field

from tocsin._console.api.desk import Anyone, Body, Desk, Done, Staff, Supervisor
from tocsin._console.radios import Face
from tocsin._console.rows import Element, Note
from tocsin._console.wording import in_words
from tocsin_firmware.console import MAX_LINE

router = APIRouter(tags=["equipment"])


class Service(Body):
    in_service: bool


class Line(Body):
    line: str = Field(min_length=1, max_length=MAX_LINE)


class Station(BaseModel):
    name: str
    role: str
    unit: int | None = None
    groups: list[int] = []


class Radio(Station):
    """A station as its user sees it."""

    shows: str
    selected: int | None
    group: int | None
    channel: int | None
    emergency: bool
    recent: list[Note]


@router.get("/equipment")
async def list_equipment(desk: Anyone) -> list[Element]:
    return list(desk.centre.picture.equipment.elements)


@router.post("/equipment/{element}/acknowledge")
async def acknowledge_alarm(desk: Staff, element: int) -> Done:
    elements = desk.centre.picture.equipment.elements
    name = desk.find(elements, element, "element").name
    elements.change(element, alarm=False)
    desk.did(f"acknowledged the alarm of {name}")
    return Done()


@router.put("/channels/{channel}/service")
async def set_channel_service(desk: Supervisor, channel: int, body: Service) -> Done:
    desk.find(desk.centre.picture.dispatch.channels, channel, "channel")
    action, word = ("put channel {} in service", "on") if body.in_service else ("took channel {} out of service", "off")
    return await desk.tell_controller(action.format(channel), f"channel {channel} {word}")


@router.post("/channels/{channel}/control")
async def move_control(desk: Supervisor, channel: int) -> Done:
    desk.find(desk.centre.picture.dispatch.channels, channel, "channel")
    return await desk.tell_controller(f"made channel {channel} the control channel", f"control {channel}")


def attached(desk: Desk, name: str) -> Station:
    plan = desk.centre.roster.plans.get(name)
    if plan is None or name not in desk.centre.roster.attached:
        raise HTTPException(404, f"no station '{name}' is attached to this console")
    return _describe(desk, name)


def _describe(desk: Desk, name: str) -> Station:
    roster = desk.centre.roster
    unit, plan = roster.cast.addresses.get(name), roster.plans[name]
    return Station(name=name, role=plan.role, unit=unit, groups=plan.settings.get("groups", []) if unit else [])


@router.get("/stations")
async def list_stations(desk: Anyone) -> list[Station]:
    return [_describe(desk, name) for name in desk.centre.roster.attached]


@router.get("/stations/{name:path}/radio")
async def get_radio(desk: Anyone, name: str) -> Radio:
    station, face = attached(desk, name), desk.centre.picture.radios.faces.get(name, Face())
    recent = [in_words(event, desk.centre.roster.cast) for event in face.recent]
    return Radio.model_validate(vars(station) | vars(face) | {"recent": recent})


@router.post("/stations/{name:path}/lines")
async def type_line(desk: Supervisor, name: str, body: Line) -> Done:
    """Any line of the console language, at any attached station."""
    return await desk.order(f"typed at {attached(desk, name).name}: {body.line}", name, body.line)
