"""Distress incidents and NAVTEX. Each action is a console line of a coast station or a NAVTEX transmitter."""

from typing import Literal

from fastapi import APIRouter, HTTPException
from pydantic import Field

from tocsin._console.api.desk import Anyone, Body, Desk, Done, WatchOfficer
from tocsin._console.rows import Incident, Navtex, Words

router = APIRouter(tags=["watch"])


class Broadcast(Body):
    text: str = Field(min_length=1, max_length=360)
    subject: str = Field("A", pattern="^[A-Za-z]$")
    priority: Literal["vital", "important", "routine"] = "important"
    station: str | None = Field(None, description="the transmitter, if there are several")


@router.get("/incidents")
async def list_incidents(desk: Anyone) -> list[Incident]:
    return list(desk.centre.picture.watch.incidents)


@router.get("/words")
async def list_words(desk: Anyone) -> list[Words]:
    """What to say by radiotelephone after an action."""
    return list(desk.centre.picture.watch.words)


def _incident(desk: Desk, number: int) -> Incident:
    return desk.find(desk.centre.picture.watch.incidents, number, "open incident")


def _is_identified(incident: Incident) -> bool:
    return (incident.casualty or "").isdecimal()


async def _order(desk: Desk, incident: Incident, action: str, command: str) -> Done:
    """A line that names no MMSI could fall on another casualty, so it is typed only when there is no other."""
    if _is_identified(incident):
        command += f" {incident.casualty}"
    elif any(each.station == incident.station and each is not incident for each in desk.centre.picture.watch.incidents):
        raise HTTPException(
            409, "this casualty has no sound MMSI: answer by voice, or first finish the other incidents"
        )
    station = desk.centre.roster.station(incident.station)
    return await desk.order(f"{action} {incident.name}", station, command)


@router.post("/incidents/{incident}/acknowledge")
async def acknowledge_incident(desk: WatchOfficer, incident: int) -> Done:
    """Silences the alarm, and answers by DSC unless that has been done or the casualty's MMSI is damaged."""
    row, done = _incident(desk, incident), Done()
    if row.acknowledged or "?" in (row.casualty or ""):
        desk.did(f"saw the distress of {row.name}")
    else:
        done = await _order(desk, row, "acknowledged the distress of", "ack")
    desk.centre.picture.watch.incidents.change(incident, seen=True)
    desk.centre.settle()
    return done


@router.post("/incidents/{incident}/relay")
async def relay_incident(desk: WatchOfficer, incident: int) -> Done:
    return await _order(desk, _incident(desk, incident), "relayed the distress of", "relay")


@router.post("/incidents/{incident}/silence")
async def impose_silence(desk: WatchOfficer, incident: int) -> Done:
    row = _incident(desk, incident)
    return await desk.order(f"imposed silence for {row.name}", desk.centre.roster.station(row.station), "silence")


@router.post("/incidents/{incident}/finish")
async def finish_incident(desk: WatchOfficer, incident: int) -> Done:
    """Ends the silence, and closes the incident."""
    row, centre = _incident(desk, incident), desk.centre
    if row.station in centre.roster.attached:
        centre.picture.watch.incidents.change(incident, seen=True)
        await centre.plant.type(row.station, "incidents")  # which drops one that the station has forgotten
        if centre.picture.watch.incidents.get(incident):
            return await _order(desk, row, "ended the distress traffic of", "finish")
    centre.picture.watch.incidents.drop(incident)
    desk.did(f"closed the incident of {row.name}, which its station no longer has")
    return Done()


@router.get("/navtex")
async def list_navtex(desk: Anyone) -> list[Navtex]:
    return list(desk.centre.picture.watch.navtex)


@router.post("/navtex")
async def broadcast_navtex(desk: WatchOfficer, body: Broadcast) -> Done:
    transmitters = desk.centre.roster.with_role("navtex_transmitter")
    station = body.station or next(iter(transmitters), None)
    if station is None or station not in transmitters:
        raise HTTPException(409, "no such NAVTEX transmitter is attached to this console")
    text = "|".join(body.text.splitlines())
    done = await desk.order("broadcast by NAVTEX", station, f"broadcast {body.priority} {body.subject} {text}")
    for event in done.events:
        if event["event"] == "navtex_queued":
            desk.centre.picture.watch.navtex.change(event.get("id"), text=body.text.upper())
    desk.centre.settle()
    return done
