"""A simulation that remembers its last exchanges."""

from collections import deque
from collections.abc import Iterator
from typing import Any

from tocsin._conform.frames import messages_in
from tocsin._conform.patterns import describe
from tocsin._sim import Simulation
from tocsin._sim.propagation import Transmission
from tocsin._sim.world import World

_KEPT = 20


class RecordedSimulation(Simulation):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        # Apart, or a control channel's broadcasts would push every event out.
        self._last_events: deque[dict[str, Any]] = deque(maxlen=_KEPT)
        self._last_frames: deque[Transmission] = deque(maxlen=_KEPT)
        super().__init__(*arguments, **options)
        self.watch(self._last_events.append)

    def type(self, station: str, line: str) -> None:
        self._running()
        self._last_events.append({"t": self.now, "station": station, "event": f"< {line}"})
        super().type(station, line)

    def _world(self) -> World:
        is_new = self._built is None
        world = super()._world()
        if is_new:
            world.medium.taps.append(self._last_frames.append)
        return world

    def account(self) -> str:
        if self._built is None:
            return "It never started."
        opening = f"seed {self.seed} (repeat with --tocsin-seed={self.seed}), at {self.now / 1000:.3f} s"
        return "\n".join([opening, "last frames:", *self._frame_lines(), "last events:", *self._event_lines()])

    def _frame_lines(self) -> Iterator[str]:
        for sent in self._last_frames:
            for name, fields in messages_in(sent.data)[1] or [("noise", {})]:
                yield f"{sent.start / 1000:10.3f}  {sent.station}  {describe(name, fields)}"

    def _event_lines(self) -> Iterator[str]:
        for event in self._last_events:
            fields = {key: value for key, value in event.items() if key not in ("t", "station", "event")}
            yield f"{event['t'] / 1000:10.3f}  {event['station']}  {describe(event['event'], fields)}"
