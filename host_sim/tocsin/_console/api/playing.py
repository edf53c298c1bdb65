"""What only a simulation allows: its speed, faults, and users who speak."""

from pathlib import Path
from tempfile import TemporaryDirectory

from fastapi import APIRouter, HTTPException
from pydantic import Field

from tocsin._console.api.desk import Anyone, Body, Desk, Done, Supervisor
from tocsin._console.api.maintaining import attached
from tocsin._console.roster import UNIT_ROLES
from tocsin._console.rows import Fault
from tocsin._console.simulated import Simulated
from tocsin._errors import InputError
from tocsin._system.scenario import FaultKind
from tocsin._voice import speak

router = APIRouter(tags=["simulation"])

MOST_SPEED = 100
_MOST_FAULTS = 100


class Speed(Body):
    speed: float = Field(ge=0, le=MOST_SPEED, description="simulated seconds to a real one; 0 pauses")


class NewFault(Body):
    """With the keys of a [[fault]] table. It lasts until it is deleted."""

    kind: FaultKind
    station: str | None = None
    channel: int | None = None
    rate: float | None = Field(None, ge=0, le=1)


def _simulated(desk: Desk) -> Simulated:
    if desk.centre.simulated is None:
        raise HTTPException(409, "these stations are real, and this is only for a simulation")
    return desk.centre.simulated


@router.put("/simulation/speed")
async def set_speed(desk: Supervisor, body: Speed) -> Done:
    _simulated(desk).pacer.set_speed(body.speed)
    desk.centre.picture.equipment.set("Simulation", "console", at=desk.centre.plant.now())
    desk.did(f"set the speed to {body.speed:g}×" if body.speed else "paused the simulation")
    return Done()


_SOUND = {"requestBody": {"required": True, "content": {"audio/wav": {}}}}


@router.post("/stations/{name:path}/speech", openapi_extra=_SOUND)
async def say_recording(desk: Supervisor, name: str) -> Done:
    """The unit's user presses, says what is in the body, and lets go. Needs the voice extra."""
    world = _simulated(desk).world
    if attached(desk, name).role not in UNIT_ROLES:
        raise HTTPException(409, f"{name} is not a trunked radio")
    sound = await desk.request.body()
    with TemporaryDirectory() as folder:
        path = Path(folder) / "recording"
        path.write_bytes(sound)
        try:
            speak(world, world.node(name), path)
        except InputError as error:
            raise InputError(str(error).replace(str(path), "the recording")) from error
    desk.did(f"gave {name} a recording to say")
    return Done()


@router.get("/faults")
async def list_faults(desk: Anyone) -> list[Fault]:
    return list(desk.centre.picture.faults)


@router.post("/faults")
async def inject_fault(desk: Supervisor, body: NewFault) -> Fault:
    sim, centre = _simulated(desk).sim, desk.centre
    if len(centre.mends) >= _MOST_FAULTS:
        raise HTTPException(409, f"{_MOST_FAULTS} faults are in force already; mend some")
    mend = sim.fault(**body.model_dump(exclude_none=True))
    parts = (body.kind.replace("_", " "), body.rate and f"of {body.rate:.0%}", body.station and f"at {body.station}")
    description = " ".join(part for part in (*parts, body.channel and f"on channel {body.channel}") if part)
    entry = centre.record_action(desk.operator, f"injected a fault: {description}")
    fault = centre.picture.faults.put(entry["serial"], Fault(entry["serial"], description, entry["at"]))
    centre.mends[fault.id] = mend
    centre.settle()
    return fault


@router.delete("/faults/{fault}")
async def mend_fault(desk: Supervisor, fault: int) -> Done:
    centre = desk.centre
    centre.record_action(
        desk.operator, f"mended a fault: {desk.find(centre.picture.faults, fault, 'fault').description}"
    )
    centre.mends.pop(fault)()
    centre.picture.faults.drop(fault)
    centre.settle()
    return Done()
