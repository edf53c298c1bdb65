"""Real stations. A thread reads each one's cable, and opens it again whenever it is lost."""

import asyncio
import contextlib
import json
import queue
import threading
import time
from collections.abc import Callable, Mapping

from tocsin._boards.terminal import Lines, as_event
from tocsin._cli.output import printable, warn
from tocsin._console.cables import Cable
from tocsin._console.plant import Unreachable, catching_up
from tocsin._console.records import Records
from tocsin._errors import InputError
from tocsin._report.figures import Event
from tocsin._system.system import System

_POLL_S = 0.01
_PATIENCE_S = 4.0
_ROLL_CALL_S = 10.0
_RETRY_S = 2.0
_MOST_REASONS = 5
_LOST = (OSError, InputError, ValueError, TypeError, AttributeError)  # pyserial raises the last three once it is closed


class _Station:
    """One console. It answers lines in order, so the answer to a harmless second line ends that to the first."""

    def __init__(self, name: str, role: str, connect: Callable[[], Cable]) -> None:
        self.name = name
        self.reachable = False
        self.deliver: Callable[[Event], object] = print
        self._role = role
        self._connect = connect
        self._cable: Cable | None = connect()
        self._inbox: queue.SimpleQueue[Event | str] = queue.SimpleQueue()  # text is why the cable was lost
        self._closing = threading.Event()
        self._turn = asyncio.Lock()
        self._answers: list[Event] | None = None
        self._marker = "help"
        self._answered = asyncio.Event()
        self._roll_call: asyncio.Task[None] | None = None
        self._due = 0.0
        self._reasons: list[str] = []  # since it last answered
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self) -> None:
        while not self._closing.is_set():
            try:
                cable = self._cable = self._cable or self._connect()
                lines = Lines()
                while not self._closing.is_set():
                    for event in filter(None, map(as_event, lines.feed(cable.read()))):
                        self._inbox.put(event)
            except _LOST as error:
                self._inbox.put(str(error))
                self._hang_up()
                self._closing.wait(_RETRY_S)
        self._hang_up()

    def _hang_up(self) -> None:
        cable, self._cable = self._cable, None
        if cable:
            with contextlib.suppress(*_LOST):
                cable.close()

    def poll(self) -> None:
        while not self._inbox.empty():
            item = self._inbox.get()
            if isinstance(item, str):
                self._lose(item)
            elif item["station"] != self.name:
                self._lose(f"the station on its port is '{printable(item['station'][:60])}'")
            else:
                self._take(item)
        if time.monotonic() >= self._due and (self._roll_call is None or self._roll_call.done()):
            self._roll_call = asyncio.create_task(self._call_roll())

    def _take(self, event: Event) -> None:
        try:
            json.dumps(event, allow_nan=False)
        except ValueError:
            return
        event["event"] = printable(event["event"])
        if event["event"] == self._marker and self._answers is not None:
            self._answered.set()
            return
        if self._answers is not None and not self._answered.is_set():
            self._answers.append(event)
        self.deliver(event)

    def _lose(self, reason: str) -> None:
        """Each reason is told once, however many attempts fail."""
        self.reachable = False
        if reason not in self._reasons and len(self._reasons) < _MOST_REASONS:
            self._reasons.append(reason)
            self._due = 0
            warn(f"{self.name} cannot be reached: {reason}")
            self.deliver({"t": 0, "station": self.name, "event": "console_lost", "reason": reason})

    async def _call_roll(self) -> None:
        with contextlib.suppress(Unreachable):
            await self._exchange("")
            if not self.reachable:
                self.reachable, self._reasons = True, []
                self.deliver({"t": 0, "station": self.name, "event": "console_restored"})
                for line in ("selftest", *catching_up(self._role)):
                    await self._exchange(line)
        self._due = time.monotonic() + (_ROLL_CALL_S if self.reachable else _RETRY_S)

    async def type(self, line: str) -> list[Event]:
        """Nothing is typed until the roll call has shown that the right station is on the port."""
        if not self.reachable:
            raise Unreachable(f"{self.name} cannot be reached")
        return await self._exchange(line)

    async def _exchange(self, line: str) -> list[Event]:
        async with self._turn:
            marker_line, self._marker = ("mem", "memory") if line.lower().split()[:1] == ["help"] else ("help", "help")
            answers = self._answers = []
            self._answered.clear()
            try:
                if self._cable is None:
                    raise OSError("its port is closed")
                await asyncio.to_thread(self._cable.write, f"{line}\n{marker_line}\n".encode())
                await asyncio.wait_for(self._answered.wait(), _PATIENCE_S)
            except _LOST as error:
                if not self._reasons:  # the reader knows the cause better
                    self._lose("it does not answer")
                raise Unreachable(f"{self.name} does not answer; the line may or may not have been obeyed") from error
            finally:
                self._answers = None
            return answers

    def close(self) -> None:
        self._closing.set()
        self._hang_up()


class Wired:
    def __init__(self, system: System, cables: Mapping[str, Callable[[], Cable]]) -> None:
        self.system = system
        self.attached = list(cables)
        self._stations: dict[str, _Station] = {}
        try:
            for name, connect in cables.items():
                self._stations[name] = _Station(name, system.plans[name].role, connect)
        except BaseException:
            self.close()
            raise

    def start(self, records: Records, deliver: Callable[[Event], object]) -> None:
        for station in self._stations.values():
            station.deliver = deliver

    def now(self) -> int:
        return time.time_ns() // 1_000_000

    def poll(self) -> float:
        for station in self._stations.values():
            station.poll()
        return _POLL_S

    def save(self) -> None:
        """Real stations keep their own state."""

    async def type(self, station: str, line: str) -> list[Event]:
        return await self._stations[station].type(line)

    def close(self) -> None:
        for station in self._stations.values():
            station.close()
