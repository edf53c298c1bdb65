"""The simulator's public face."""

import os
from bisect import bisect_left
from collections.abc import Callable, Mapping
from datetime import timedelta
from operator import itemgetter
from typing import Any, Literal, Self

from tocsin._errors import InputError
from tocsin._sim.faults import Faults
from tocsin._sim.node import Event
from tocsin._sim.script import stage
from tocsin._sim.world import StandIn, World
from tocsin._system.changes import changed
from tocsin._system.scenario import Fault, FaultKind
from tocsin._system.source import Source, read_toml
from tocsin._system.system import System
from tocsin._system.values import format_time, parse_time
from tocsin_firmware.ticks import MASK

Span = int | str | timedelta


def _milliseconds(span: Span) -> int:
    if isinstance(span, float):
        raise InputError(f'{span} is ambiguous: give whole milliseconds, or text such as "{span:g}s"')
    return parse_time(f"{span}ms" if isinstance(span, int) else span)


def _matches(event: Event, name: str | None, station: str | None, fields: Mapping[str, object]) -> bool:
    return (
        name in (None, event["event"])
        and station in (None, event["station"])
        and all(key in event and event[key] == value for key, value in fields.items())
    )


class Simulation:
    """A system of stations in virtual time, from a system file or built with the `add` methods.

    A time is whole milliseconds, text such as "2.5s", or a timedelta. An event is a dict, as in a line of a trace.
    The stations are switched on at the first call that needs them, and none can be added after that.

    `settings` changes any setting by its dotted name, as in {"system.channels": 8}. `wrap_after` starts the stations'
    millisecond counters that long before they wrap. With `keep_events` off, events only go to `watch`.
    """

    def __init__(
        self,
        file: str | os.PathLike[str] | None = None,
        *,
        seed: int | None = None,
        settings: Mapping[str, Any] | None = None,
        engine: Literal["compiled", "reference"] = "compiled",
        runtime: Literal["cpython", "micropython"] = "cpython",
        filters: bool = True,
        wrap_after: Span | None = None,
        keep_events: bool = True,
    ) -> None:
        self._document, self._source = ({}, Source()) if file is None else read_toml(os.fspath(file))
        self._changes = dict(settings or {}) | ({} if seed is None else {"seed": seed})
        self._first_tick = 0 if wrap_after is None else -_milliseconds(wrap_after) & MASK
        self._engine, self._runtime, self._filters = engine, runtime, filters
        self._events: list[Event] = []
        self._keep_events = keep_events
        self._watchers: list[Callable[[Event], object]] = [self._events.append] if keep_events else []
        self._unread = 0  # where `run_until` starts to look
        self._returned: set[int] = set()
        self._stand_ins: dict[str, StandIn] = {}
        self._loaded: System | None = None
        self._built: tuple[World, Faults] | None = None
        self._started = False
        if file is not None and self._document.keys() & {"station", "fleet"}:
            self._system()

    # Building.

    def add(self, table: str, /, **keys: Any) -> None:
        """Add any [[table]] of a system file, such as a fleet or its traffic."""
        if self._built:
            raise InputError(f"the simulation has started; add each {table} before the first step")
        self._document.setdefault(table, []).append(keys)
        self._loaded = None

    def add_group(self, id: int, **keys: Any) -> None:
        self.add("group", id=id, **keys)

    def add_station(self, name: str, role: str, **keys: Any) -> None:
        self.add("station", name=name, role=role, **keys)

    def watch(self, watcher: Callable[[Event], object]) -> None:
        """Call `watcher` with each event from now on."""
        self._watchers.append(watcher)

    # Acting.

    def type(self, station: str, line: str) -> None:
        """Type a line at a station's console, now."""
        world = self._running()
        self._unread = len(self._events)
        world.node(station).type(line)

    def move(self, station: str, lat: float, lon: float) -> None:
        if not (-90 <= lat <= 90 and -180 <= lon <= 180):
            raise InputError(f"{lat}, {lon} is not a latitude and a longitude in degrees")
        self._running().node(station).move((lat, lon))

    def fault(self, kind: FaultKind, station: str | None = None, **keys: Any) -> Callable[[], None]:
        """Start a fault with the keys of a [[fault]] table, whose times count from now. Returns what ends it."""
        self._running()
        assert self._built
        for key in keys.keys() & {"at", "until", "lasts", "every"}:
            keys[key] = f"{_milliseconds(keys[key])}ms"
        fault = Fault.read({"kind": kind, **keys} | ({"station": station} if station else {}), Source(), (), "fault")
        fault.check(self._system())
        self._unread = len(self._events)
        return self._built[1].add(fault, self._system(), at_once=True)

    def advance(self, time: Span) -> list[Event]:
        """Run for this long, and return the events of that time."""
        before = len(self._events)
        self._run_to(self.now + _milliseconds(time))
        return self._events[before:]

    def run(self) -> list[Event]:
        """Run to the end of the file's duration, and return the events on the way."""
        return self.advance(max(0, self._length() - self.now))

    def run_until(self, event: str, station: str | None = None, *, within: Span = "60s", **fields: object) -> Event:
        """Run until such an event comes, and return it. Raises TimeoutError if it does not.

        An event counts once, if it came after the last `type` or `fault`, and no earlier than the last one returned.
        """
        world, limit = self._running(), _milliseconds(within)
        if station is not None:
            world.node(station)
        unread = (each for each in self._events[self._unread :] if id(each) not in self._returned)
        found = [each for each in unread if _matches(each, event, station, fields)]

        def look(each: Event) -> None:
            if _matches(each, event, station, fields):
                found.append(each)
                world.clock.stop()

        if not found:
            self._watchers.append(look)
            try:
                self._run_to(self.now + limit)
            finally:
                self._watchers.remove(look)
        if not found:
            last = "".join(f"\n  {each}" for each in self._events[-2000:] if station in (None, each["station"]))
            raise TimeoutError(
                f"no {event}{f' with {fields}' if fields else ''} from {station or 'any station'} within "
                f"{format_time(limit)} (seed {self.seed})" + "\n".join(["", *last.split("\n")[1:][-8:]])
            )
        if self._keep_events:
            self._returned.add(id(found[0]))
            self._unread = bisect_left(self._events, found[0]["t"], self._unread, key=itemgetter("t"))
        return found[0]

    # Looking.

    def events(self, event: str | None = None, station: str | None = None, **fields: object) -> list[Event]:
        """The events so far that have this name, station and fields."""
        world = self._running()
        if station is not None:
            world.node(station)
        return [each for each in self._events if _matches(each, event, station, fields)]

    @property
    def now(self) -> int:
        """Milliseconds since the start."""
        return self._built[0].clock.now if self._built else 0

    @property
    def seed(self) -> int:
        return self._system().seed

    @property
    def duration(self) -> int | None:
        return self._system().header.duration

    @property
    def stations(self) -> dict[str, str]:
        """The role of each station, by name."""
        return {name: plan.role for name, plan in self._system().plans.items()}

    def close(self) -> None:
        """End any process that runs its stations. Its events can still be read."""
        if self._built:
            self._built[0].close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    # For the rest of Tocsin.

    @classmethod
    def _of(cls, document: dict[str, Any], source: Source, **options: Any) -> Self:
        """From a file that has been read already."""
        sim = cls(**options)
        sim._document, sim._source = document, source
        return sim

    def _length(self) -> int:
        if self.duration is None:
            raise InputError(f'{self._source.name}: there is no duration; add duration = "90s", say, at the top')
        return self.duration

    def _system(self) -> System:
        if self._loaded is None:
            self._loaded = System(changed(self._document, self._changes), self._source)
        return self._loaded

    def _world(self) -> World:
        """Built but perhaps not started, so that taps miss nothing."""
        if self._built is None:
            system = self._system()
            world = World(
                system.plans.values(),
                system.seed,
                start_utc=system.header.start,
                engine=self._engine,
                runtime=self._runtime,
                filters=self._filters,
                first_tick=self._first_tick,
                stand_ins=self._stand_ins,
            )
            world.watchers = self._watchers
            faults = Faults(world)
            stage(system, world, faults)
            self._built = world, faults
        return self._built[0]

    def _running(self) -> World:
        world = self._world()
        if not self._started:
            self._started = True
            world.start()
            world.clock.run_to(0)
        return world

    def _run_to(self, time: int) -> None:
        try:
            self._running().clock.run_to(time)
        except Exception as error:
            if not isinstance(error, InputError):
                error.add_note(f"at {self.now} ms of {self._source.name}, with seed {self.seed}")
            raise
