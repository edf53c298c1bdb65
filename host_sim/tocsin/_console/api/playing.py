"""What only a simulation allows: its speed, and faults."""

from fastapi import APIRouter, HTTPException
from pydantic import Field

from tocsin._console.api.desk import Anyone, Body, Desk, Done, Supervisor
from tocsin._console.rows import Fault
from tocsin._console.simulated import Simulated
from tocsin._system.scenario import FaultKind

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
    desk.did(f"set the speed to {body.speed:g}×" if body.speed else "paused the simulation")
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
