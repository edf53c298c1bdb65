"""Server-sent events. A client reads at its own pace from the records or the picture, so nothing queues up for it."""

import asyncio
import json
import time
from collections.abc import AsyncIterator
from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, Header, HTTPException, Query
from fastapi.responses import StreamingResponse
from pydantic import BaseModel

from tocsin import __version__
from tocsin._console.api.desk import Anyone
from tocsin._console.centre import Centre
from tocsin_firmware.generated.navtex_subjects import SUBJECTS

router = APIRouter(tags=["streams"])

_BATCH = 500
_KEEP_ALIVE_S = 10
_CLOCK_EVERY_S = 1
_PATCH_GAP_S = 0.04  # changes within this time go out together


class EventStream(StreamingResponse):
    media_type = "text/event-stream"


class Session(BaseModel):
    operator: str
    role: str
    agency: str | None
    position: int | None
    version: str
    title: str
    simulated: bool
    agencies: list[str]
    statuses: list[str]
    control_channels: int
    coasts: list[str]
    navtex_subjects: dict[str, str]


@router.get("/session")
async def get_session(desk: Anyone) -> Session:
    """Who the token stands for, and what does not change about the system."""
    centre, operator, roster = desk.centre, desk.operator, desk.centre.roster
    system = centre.plant.system
    return Session(
        operator=operator.name,
        role=operator.role,
        agency=operator.agency,
        position=roster.cast.addresses.get(roster.find_position(operator.agency) or ""),
        version=__version__,
        title=system.header.title or Path(system.source.name).stem,
        simulated=bool(centre.simulated),
        agencies=roster.agencies,
        statuses=roster.site.get("statuses", []),
        control_channels=roster.site.get("control_channels", 0),
        coasts=list(centre.picture.watch.coasts),
        navtex_subjects=SUBJECTS if roster.with_role("navtex_transmitter") else {},
    )


@router.get("/events/stream", response_class=EventStream, status_code=200)
async def stream_events(
    desk: Anyone,
    after: Annotated[int | None, Query(ge=0, description="a serial; by default, the latest")] = None,
    event: Annotated[list[str] | None, Query(description="only events of these names")] = None,
    last_event_id: Annotated[int | None, Header(ge=0)] = None,
) -> EventStream:
    """Every event, with its serial as its `id`. `Last-Event-ID` resumes without a gap, even after a restart."""
    written = desk.centre.records.written
    start = next(serial for serial in (last_event_id, after, written) if serial is not None)
    if start > written:
        raise HTTPException(409, f"the last event is {written}, so {start} is from other records")
    return EventStream(_events(desk.centre, start, frozenset(event or ())))


async def _events(centre: Centre, serial: int, names: frozenset[str]) -> AsyncIterator[str]:
    yield f"retry: 1000\nid: {serial}\n\n"
    sent_at = time.monotonic()
    while not centre.closing:
        rows = centre.records.after(serial, _BATCH) if serial < centre.records.written else []
        serial = rows[-1][0] if rows else serial
        text = "".join(f"id: {number}\ndata: {data}\n\n" for number, name, data in rows if not names or name in names)
        if text or time.monotonic() - sent_at > _KEEP_ALIVE_S:
            yield text or f"id: {serial}\n\n"
            sent_at = time.monotonic()
        if serial < centre.records.written:
            await asyncio.sleep(0)
        else:
            await centre.wait(_KEEP_ALIVE_S)


@router.get("/picture/stream", response_class=EventStream, status_code=200)
async def stream_picture(desk: Anyone) -> EventStream:
    """All tables (`whole` is true), then the rows that change, by table and key. A row that has gone is null."""
    return EventStream(_picture(desk.centre))


async def _picture(centre: Centre) -> AsyncIterator[str]:
    tables, version, sent_at = centre.picture.tables, -1, 0.0
    while not centre.closing:
        if version == tables.version and time.monotonic() - sent_at < _CLOCK_EVERY_S:
            await centre.wait(_CLOCK_EVERY_S - (time.monotonic() - sent_at))
            continue
        patch = tables.since(version)
        update: dict[str, Any] = {"whole": patch is None, "tables": tables.whole() if patch is None else patch}
        update |= {"now": centre.plant.now(), "speed": centre.simulated.pacer.speed if centre.simulated else 1}
        version, sent_at = tables.version, time.monotonic()
        yield f"data: {json.dumps(update, separators=(',', ':'))}\n\n"
        await asyncio.sleep(_PATCH_GAP_S)
