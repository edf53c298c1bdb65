"""A station's host in the simulator: its power supply, storage, links and place."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Protocol

from tocsin._geo import Position
from tocsin._sim.propagation import Transmission
from tocsin._sim.transceiver import Transceiver
from tocsin._system.plan import StationPlan
from tocsin_firmware.link import Frame
from tocsin_firmware.role import EVENT, FILTER, SAVE, SEND, TUNE
from tocsin_firmware.station import Station
from tocsin_firmware.ticks import HALF, MASK

if TYPE_CHECKING:
    from tocsin._sim.world import World

Event = dict[str, Any]

_PLAIN = frozenset((int, str, bool, float, type(None)))


class StationLike(Protocol):
    """What a node needs of `tocsin_firmware.station.Station`, or of anything put in its place."""

    out: list[tuple[Any, ...]]

    def start(self, now: int, slots: dict[str, str] | None = None) -> None: ...
    def heard(self, now: int, link: str, frame: Frame, strength: int) -> None: ...
    def carrier(self, now: int, link: str, busy: bool) -> None: ...
    def done(self, now: int, link: str) -> None: ...
    def set_utc(self, now: int, seconds: int) -> None: ...
    def tick(self, now: int) -> None: ...
    def line(self, now: int, text: str) -> None: ...
    def wake(self) -> int | None: ...


class Node:
    station: StationLike

    def __init__(self, world: "World", plan: StationPlan, number: int) -> None:
        self.world = world
        self.plan = plan
        self.name = plan.name
        self.number = number
        self.position = plan.position
        self.links = {link.name: Transceiver(self, link) for link in plan.links}
        self.slots: dict[str, str] = {}  # what it has saved
        self.watchers: list[Callable[[Event], object]] = []  # of its events; act on them through `clock.after`
        self.on_power: list[Callable[[bool], object]] = []  # told when the supply comes and goes
        self.powered = False
        self.obeys_filters = False
        self.tear: Callable[[], object] | None = None  # if set, the next write is cut short and this is called
        self._clock = world.clock
        self._alarms: list[int] = []  # the wake-ups it has on the agenda, soonest last
        self._wake: int | None = None

    # For the host.

    def type(self, line: str) -> None:
        """Type a line at its console. Without power nothing happens."""
        if self.powered:
            self.station.line(self._clock.ticks, line)
            self.collect()

    def move(self, position: Position | None) -> None:
        for link in self.links.values():
            link.take_stock()
        self.position = position

    def power_on(self) -> None:
        if self.powered:
            return
        self.powered = True
        for link in self.links.values():
            link.power_on()
        for listener in self.on_power:
            listener(True)
        self.station.start(self._clock.ticks, dict(self.slots))
        if self.plan.knows_utc:
            self.station.set_utc(self._clock.ticks, self.world.utc())
        self.collect()

    def power_cut(self) -> None:
        if self.powered:
            self.powered = False
            self._wake = None
            for link in self.links.values():
                link.power_cut()
            for listener in self.on_power:
                listener(False)

    def report(self, name: str, fields: dict[str, Any]) -> None:
        """Add an event to the trace in this station's name."""
        event = {"t": self._clock.now, "station": self.name, "event": name}
        for key in sorted(fields):
            if key not in event:
                value = fields[key]
                event[key] = value if type(value) in _PLAIN else _as_json(value)
        for watcher in self.world.watchers:
            watcher(event)
        for watcher in self.watchers:
            watcher(event)

    # For its links.

    def heard(self, link: str, sent: Transmission, frame: Frame | None, strength: int) -> None:
        if frame and self.powered:
            self.station.heard(self._clock.ticks, link, frame, strength)
            self.collect()

    def carrier(self, link: str, busy: bool) -> None:
        self.station.carrier(self._clock.ticks, link, busy)
        self.collect()

    def done(self, link: str) -> None:
        self.station.done(self._clock.ticks, link)
        self.collect()

    def last_outbound(self, link: str) -> int | None:
        return self.links[link].last_outbound()

    def vouch(self, station: Station, link: str, patience: int, resume: Callable[[], object]) -> bool:
        def rouse() -> None:
            station.now = self._clock.ticks
            resume()
            self.collect()

        return self.links[link].vouch(patience, rouse)

    def collect(self) -> None:
        """Carry out the station's outputs. This must follow each input."""
        station = self.station
        if station.out:
            outputs = station.out[:]
            station.out.clear()
            for output in outputs:
                self._carry_out(output)
                if not self.powered:
                    return
        wake = station.wake()
        if wake != self._wake:
            self._wake = wake
            self._set_alarm()

    def _carry_out(self, output: tuple[Any, ...]) -> None:
        kind = output[0]
        if kind == EVENT:
            if output[1] == "power":
                for link in self.links.values():
                    link.forget()
            self.report(output[1], output[2])
        elif kind == TUNE:
            self.links[output[1]].tune(output[2], output[3])
        elif kind == SEND:
            self.links[output[1]].send(output[2])
        elif kind == FILTER:
            if self.obeys_filters:
                self.links[output[1]].filter(output[2])
        elif kind == SAVE:
            tear, self.tear = self.tear, None
            self.slots[output[1]] = output[2][: len(output[2]) // 2] if tear else output[2]
            if tear:
                tear()

    def _set_alarm(self) -> None:
        """An alarm that has become too early is left to ring, which is cheaper than finding it on the agenda."""
        if self._wake is not None:
            clock = self._clock
            delay = (self._wake - clock.ticks) & MASK
            time = clock.now + delay if delay < HALF else clock.now
            if not self._alarms or time < self._alarms[-1]:
                self._alarms.append(time)
                clock.timer(time, self.number, self._ring)

    def _ring(self) -> None:
        self._alarms.pop()
        ticks = self._clock.ticks
        if self._wake is not None and (ticks - self._wake) & MASK < HALF:
            self._wake = None
            self.station.tick(ticks)
            self.collect()
        else:
            self._set_alarm()


def _as_json(value: Any) -> Any:
    """A copy, as it would come through the station port, with its keys in order."""
    if isinstance(value, dict):
        return {str(key): _as_json(value[key]) for key in sorted(value, key=str)}
    return [_as_json(item) for item in value] if isinstance(value, list | tuple) else value
