"""The records: events, reports and recorded calls. These routes run in threads, on connections of their own."""

import asyncio
import json
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Query, Response
from pydantic import BaseModel

from tocsin._console import reports
from tocsin._console.api.desk import Anyone, Desk, Dispatcher
from tocsin._console.rows import Note
from tocsin._console.wording import in_words
from tocsin._report.spreadsheet import as_csv
from tocsin._voice import heard_wav

router = APIRouter(tags=["records"])

_LATEST = 1 << 62

Number = Annotated[int | None, Query(ge=0, le=_LATEST)]
Time = Annotated[int | None, Query(ge=0, le=_LATEST, description="milliseconds since 1970")]
Limit = Annotated[int, Query(ge=1, le=10_000)]


class ReportRow(BaseModel):
    table: str
    name: str
    count: int
    seconds: float
    fraction: float | None
    from_utc: str | None
    to_utc: str | None


class Report(BaseModel):
    watched_s: float
    rows: list[ReportRow]


@dataclass
class Call:
    id: int
    site: str
    channel: int | None
    group: int | None
    target: int | None
    source: int | None
    priority: int | None
    started: int
    ended: int | None
    frames: int  # of recorded speech


def _select(desk: Desk, query: str, conditions: dict[str, object], ending: str) -> list[Any]:
    """A condition whose value is None is left out."""
    given = {condition: value for condition, value in conditions.items() if value is not None}
    with desk.centre.records.reading() as db:
        return db.execute(f"{query} WHERE {' AND '.join(given) or 1} {ending}", list(given.values())).fetchall()


@router.get("/events", response_model=list[dict[str, Any]])
def list_events(
    desk: Anyone, after: Number = 0, station: str | None = None, event: str | None = None, limit: Limit = 1000
) -> Response:
    """Oldest first. Each is a line of a trace, with `serial` and the time `at`. Operators' actions are among them."""
    conditions: dict[str, object] = {"serial > ?": after, "station = ?": station, "event = ?": event}
    rows = _select(desk, "SELECT json FROM events", conditions, f"ORDER BY serial LIMIT {limit}")
    return Response(f"[{','.join(text for (text,) in rows)}]", media_type="application/json")


@router.get("/log", response_model=list[Note])
def list_log(
    desk: Anyone, before: Number = None, station: str | None = None, event: str | None = None, limit: Limit = 100
) -> Response:
    """Events in words, newest first."""
    conditions: dict[str, object] = {"serial < ?": before, "station = ?": station, "event = ?": event}
    rows = _select(desk, "SELECT json FROM events", conditions, f"ORDER BY serial DESC LIMIT {limit}")
    notes = [vars(in_words(json.loads(text), desk.centre.roster.cast)) for (text,) in rows]
    return Response(json.dumps(notes), media_type="application/json")


@router.get("/report")
def get_report(desk: Anyone, since: Time = None, until: Time = None) -> Report:
    """Up-time, failures, and use by channel, group and user."""
    centre = desk.centre
    with centre.records.reading() as db:
        period = since or 0, _LATEST if until is None else until
        watched, rows = reports.report(db, centre.roster.cast, *period, centre.plant.now())
    return Report(watched_s=watched, rows=[ReportRow(**row) for row in rows])


@router.get("/report.csv", response_class=Response, responses={200: {"content": {"text/csv": {}}}})
def get_report_csv(desk: Anyone, since: Time = None, until: Time = None) -> Response:
    rows = map(vars, get_report(desk, since, until).rows)
    return Response(as_csv(reports.COLUMNS, rows), media_type="text/csv")


def _calls(desk: Desk, conditions: dict[str, object], limit: int) -> list[Call]:
    query = "SELECT *, (SELECT count(*) FROM speech WHERE call = id) AS frames FROM calls"
    return [Call(*row) for row in _select(desk, query, conditions, f"ORDER BY id DESC LIMIT {limit}")]


@router.get("/calls")
def list_calls(
    desk: Anyone,
    group: Number = None,
    channel: Number = None,
    before: Number = None,
    with_speech: bool = False,
    limit: Limit = 100,
) -> list[Call]:
    """Newest first."""
    conditions: dict[str, object] = {"talk_group = ?": group, "channel = ?": channel, "id < ?": before}
    return _calls(desk, conditions | {"frames > ?": 0 if with_speech else None}, limit)


@router.get("/calls/{call}/audio", response_class=Response, responses={200: {"content": {"audio/wav": {}}}})
async def get_call_audio(desk: Dispatcher, call: int) -> Response:
    """Needs the voice extra. A dispatcher hears only the calls of their own agency. Listening is recorded."""
    found = await asyncio.to_thread(_calls, desk, {"id = ?": call}, 1) if 0 <= call <= _LATEST else []
    if not found:
        raise HTTPException(404, f"there is no call {call}")
    if not _may_hear(desk, found[0]):
        desk.refuse(f"call {call} does not belong to {desk.operator.agency}")
    query = "SELECT encrypted, data, json FROM speech JOIN events USING (serial)"
    frames = await asyncio.to_thread(_select, desk, query, {"call = ?": call}, "ORDER BY serial")
    clear = [json.loads(text) | {"data": data.hex()} for encrypted, data, text in frames if not encrypted]
    if not clear:
        raise HTTPException(409, "this call is encrypted" if frames else "this call carried no speech")
    sound = await asyncio.to_thread(heard_wav, clear)
    desk.did(f"played call {call}")
    return Response(sound, media_type="audio/wav")


def _may_hear(desk: Desk, call: Call) -> bool:
    roster, group = desk.centre.roster, desk.centre.picture.dispatch.groups.get(call.group)
    if call.site != roster.controller:
        return desk.operator.commands(None)
    if call.group is not None:
        return desk.operator.commands(group.agency if group else None)
    return any(desk.operator.commands(roster.agency_of(unit or 0)) for unit in (call.source, call.target))
