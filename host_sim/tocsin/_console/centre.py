"""The heart of the console: events go to the records and the picture, and operators' lines go to stations.

It all runs on one event loop. Nothing waits between the arrival of an event and its commit, so no client can be shown
what is not yet written.
"""

import asyncio
import contextlib
import logging
import sqlite3
import time
from collections.abc import Callable

from tocsin import __version__
from tocsin._console.access import Operator
from tocsin._console.picture import KEPT, Picture
from tocsin._console.plant import Plant, Unreachable
from tocsin._console.records import Records
from tocsin._console.roster import Roster
from tocsin._console.simulated import Simulated
from tocsin._console.wording import CONSOLE
from tocsin._errors import InputError
from tocsin._report.figures import Event
from tocsin_firmware.console import BadLine, split

_PLOT_EVERY_MS = 5000
_QUEUE_CHECK_MS = 10_000
_MARK_EVERY_MS = 60_000  # so that a quiet system's reports know how long it was watched
_RETRY_S = 2

_log = logging.getLogger(__name__)


class Refused(Exception):
    """A station has answered a line with an error."""


class Centre:
    def __init__(self, plant: Plant, records: Records) -> None:
        self.plant = plant
        self.records = records
        self.roster = Roster(plant.system, plant.attached)
        self.picture = Picture(self.roster, {name: records.kept(name) for name in KEPT})
        self.simulated = plant if isinstance(plant, Simulated) else None
        self.mends: dict[int, Callable[[], None]] = {}  # of the injected faults
        self.closing = False
        self._settled = 0  # the picture's version at the last commit
        self._changed = asyncio.Event()
        self._plotted_at = self._asked_at = 0
        self._retry_at = 0.0
        self._asking: asyncio.Task[None] | None = None
        self._started = False

    def start(self) -> None:
        self.plant.start(self.records, self._take)
        self._begin_record()
        if self.simulated:
            self.picture.equipment.set("Simulation", "console")
        self.settle()

    def _begin_record(self) -> None:
        if not self._started:
            self._started = True
            self.note("console_started", version=__version__, simulated=bool(self.simulated))

    def _take(self, event: Event) -> Event:
        self._begin_record()
        entry = self.records.add(event, self.plant.now())
        self.picture.notice(entry)
        return entry

    def note(self, name: str, **fields: object) -> Event:
        """An event of the console's own."""
        now = self.simulated.sim.now if self.simulated else 0
        return self._take({"t": now, "station": CONSOLE, "event": name} | fields)

    def record_action(self, operator: Operator, action: str, **fields: object) -> Event:
        return self.note("action", operator=operator.name, action=action, **fields)

    def settle(self) -> None:
        """Commit, and wake the streams. Call it after any change, before the next `await`."""
        tables, before = self.picture.tables, (self.records.written, self._settled)
        patch = tables.since(self._settled)
        kept = {name: rows for name, rows in (tables.whole() if patch is None else patch).items() if name in KEPT}
        self.records.keep(kept)
        self.plant.save()
        self._settled = tables.version
        if time.monotonic() >= self._retry_at:
            self._commit(flush=bool(kept))
        if before != (self.records.written, tables.version):
            self.wake()

    def _commit(self, flush: bool) -> None:
        """With a full disk, dispatching goes on and the failure is an alarm like any other."""
        try:
            self.records.commit(flush)
        except sqlite3.Error as error:
            self._retry_at = time.monotonic() + _RETRY_S
            self.picture.equipment.set("Records", "console", "failed", str(error), self.plant.now())
        else:
            self.picture.equipment.set("Records", "console", at=self.plant.now())

    def wake(self) -> None:
        self._changed.set()
        self._changed = asyncio.Event()

    async def wait(self, seconds: float) -> None:
        """Until something has changed, or for this long."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self._changed.wait()

    async def run(self) -> None:
        while True:
            try:
                rest = self.plant.poll()
                self._keep_house()
            except Exception as error:
                _log.error("the stations have stopped: %s", error, exc_info=not isinstance(error, InputError))
                self.picture.equipment.set("Simulation", "console", "failed", f"stopped: {error}", self.plant.now())
                rest = _RETRY_S
            self.settle()
            await asyncio.sleep(rest)

    def _keep_house(self) -> None:
        now = self.plant.now()
        if self.simulated and now - self._plotted_at >= _PLOT_EVERY_MS:
            self._plotted_at = now
            self.picture.watch.plot(self.simulated.ships())
        if now - self.records.last_at >= _MARK_EVERY_MS:
            self.note("console_running")
        # A request that joins a call in progress leaves the queue without an event.
        oldest = min((waiting.since for waiting in self.picture.dispatch.queue), default=now)
        if self.roster.controller and now - max(oldest, self._asked_at) >= _QUEUE_CHECK_MS:
            self._asked_at, self._asking = now, asyncio.create_task(self._ask(self.roster.controller))

    async def _ask(self, controller: str) -> None:
        with contextlib.suppress(Unreachable):
            await self.plant.type(controller, "show")
        self.settle()

    async def order(self, operator: Operator, action: str, station: str, *lines: str) -> list[Event]:
        """Record an action, type its lines and return their answers. Stops at the first line that is refused."""
        for line in lines:
            _check(line)
        self.record_action(operator, action, to=station, lines=list(lines))
        answers: list[Event] = []
        try:
            for line in lines:
                self.settle()
                answers += await self.plant.type(station, line)
                for answer in answers:
                    if answer["event"] == "error" and "link" not in answer:
                        raise Refused(str(answer.get("message")))
        finally:
            self.settle()
        return answers

    def close(self) -> None:
        self.note("console_stopped")
        self._retry_at = 0
        self.settle()


def _check(line: str) -> None:
    """On a cable, a line end inside a message would start another command."""
    try:
        split(line)
    except BadLine as error:
        raise InputError(str(error)) from None
    if "\n" in line or "\r" in line:
        raise InputError("the line has a control character in it")
