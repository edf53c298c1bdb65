"""The satellites and ground segment of a simulation: bursts go up, and located alerts come down."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from tocsin._beacon.records import of_message
from tocsin._beacon.vocabulary import MESSAGES
from tocsin._errors import InputError
from tocsin._geo import Position
from tocsin.locate._doppler import FEWEST_POINTS, Solution, resolve, solve
from tocsin.locate._orbits import DAY, Satellite, nominal_constellation, read_satellites, require_usable
from tocsin.locate._passes import LONGEST_PASS, find_passes
from tocsin.locate._uplink import Curve, Emitter, in_view, jammed, measure

if TYPE_CHECKING:
    from tocsin._sim.node import Node
    from tocsin._sim.propagation import Transmission
    from tocsin._sim.world import World

_NOWHERE_IN_PARTICULAR = (49.0, -7.0)  # for a beacon that was given no position
_PASSES_REMEMBERED = 4
_OSCILLATOR_HZ = 500.0


@dataclass
class _Watch:
    """One beacon, as the ground segment knows it."""

    node: "Node"
    rescue: "Node"
    satellites: Sequence[Satellite]
    interferers: Sequence[Emitter]
    random: np.random.Generator
    offset_hz: float
    bursts: dict[Satellite, list[tuple["Transmission", Position]]] = field(default_factory=dict)
    solutions: list[Solution] = field(default_factory=list)


class Sky:
    def __init__(self, world: "World") -> None:
        self._world = world
        self._watches: dict[str, _Watch] = {}
        self._fleets: dict[Path | None, Sequence[Satellite]] = {None: nominal_constellation()}
        self.curves: list[Curve] | None = None  # set to a list to keep what the satellites measure

    @classmethod
    def over(cls, world: "World") -> "Sky":
        """The one sky that all the beacons of a world share."""
        sky = next((tap for tap in world.medium.taps if isinstance(tap, cls)), None)
        if sky is None:
            world.medium.taps.append(sky := cls(world))
        return sky

    def watch(self, node: "Node", rescue: "Node", tle: Path | None, interferers: Sequence[Emitter]) -> None:
        if tle is not None and tle not in self._fleets:
            self._fleets[tle] = read_satellites(tle)
            for satellite in self._fleets[tle]:
                require_usable(satellite, self._world.start_utc)
        random = np.random.default_rng(self._world.chance(f"sky {node.name}").getrandbits(64))
        offset = random.normal(0, _OSCILLATOR_HZ)
        self._watches[node.name] = _Watch(node, rescue, self._fleets[tle], interferers, random, offset)

    def __call__(self, sent: "Transmission") -> None:
        watch = self._watches.get(sent.station or "")
        message = MESSAGES.read(sent.frame.payload) if watch and sent.frame else None
        if not watch or not message or message.self_test:
            return
        place, now = watch.node.position or _NOWHERE_IN_PARTICULAR, self._seconds(sent.start)
        for satellite in watch.satellites:
            if in_view(satellite, Emitter(*place, sent.hertz), np.array([now]))[0]:
                if satellite not in watch.bursts:
                    self._await_setting(watch, satellite, place, now)
                watch.bursts.setdefault(satellite, []).append((sent, place))

    def _seconds(self, milliseconds: int) -> float:
        return self._world.start_utc + milliseconds / 1000

    def _await_setting(self, watch: _Watch, satellite: Satellite, place: Position, now: float) -> None:
        setting = max((each.set for each in find_passes([satellite], *place, now - 1, now + 1)), default=now)
        self._world.clock.after(round(1000 * (setting - now + 1)), lambda: self._process(watch, satellite))

    def _process(self, watch: _Watch, satellite: Satellite) -> None:
        bursts = watch.bursts.pop(satellite)
        middle, place = bursts[len(bursts) // 2]
        emitter = Emitter(*place, middle.hertz + watch.offset_hz)
        times = np.array([self._seconds(sent.start) for sent, _ in bursts])
        heard = ~jammed(satellite, emitter, times, watch.interferers)
        heard &= [not (sent.rivals or sent.cut) for sent, _ in bursts]
        counts = {"satellite": satellite.name, "bursts": int(heard.sum()), "lost": int((~heard).sum())}
        if not heard.any():
            watch.node.report("bursts_lost", counts)
            return
        frame = bursts[np.flatnonzero(heard)[-1]][0].frame
        message = MESSAGES.read(frame.payload) if frame else None
        record = of_message(message) if message else {}
        alert = counts | {key: record[key] for key in ("hex_id", "country", "beacon")}
        if record.get("cancellation"):
            watch.solutions.clear()
            watch.rescue.report("beacon_cancelled", alert)
            return
        alert |= {f"encoded_{key}": record[key] and round(record[key], 5) for key in ("lat", "lon")}
        located = self._locate(watch, satellite, emitter, times[heard]) if heard.sum() >= FEWEST_POINTS else None
        watch.rescue.report("beacon_located" if located else "beacon_detected", alert | (located or {}))

    def _locate(self, watch: _Watch, satellite: Satellite, emitter: Emitter, times: Any) -> dict[str, Any] | None:
        curve = measure(satellite, emitter, times, watch.random)
        try:
            solution = solve(curve)
        except InputError:  # a few bursts at the horizon need not even fall in frequency
            return None
        if self.curves is not None:
            self.curves.append(curve)
        recent = [each for each in watch.solutions if times[0] - each.a.closest_approach < DAY / 4 + LONGEST_PASS]
        watch.solutions = [*recent, solution][-_PASSES_REMEMBERED:]
        fix = resolve(watch.solutions)
        settled = fix is not None and fix.sides[-1] != "-"
        best = fix if fix and settled else solution.a
        alert = {"lat": best.lat, "lon": best.lon, "radius_km": round(best.ellipse.semi_major_km, 1)}
        if not settled:
            alert |= {"probability": round(solution.a.probability, 3)}
            alert |= {"image_lat": solution.b.lat, "image_lon": solution.b.lon}
        return {key: round(value, 4) for key, value in alert.items()} | {"resolved": settled, "poor": solution.poor}
