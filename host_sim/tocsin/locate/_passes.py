"""When a satellite is in view of a place."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from tocsin.locate._earth import Floats, elevation, length, vertical
from tocsin.locate._orbits import Satellite, require_usable

MASK_DEGREES = 5.0  # ITU-R SM.2258 Annex 2, note 5
LONGEST_PASS = 1500.0

_STEP = 20.0
_FOOTPRINT_COSINE = 0.7  # no low satellite is seen from more than 45 degrees away


@dataclass(frozen=True)
class Pass:
    """One pass over a place. Times are POSIX seconds; `peak` is the greatest elevation, in degrees."""

    satellite: Satellite
    rise: float
    set: float
    peak: float


class Ephemeris:
    """A satellite's track over a period, worked out once to serve any number of places."""

    def __init__(self, satellite: Satellite, start: float, end: float) -> None:
        require_usable(satellite, start)
        require_usable(satellite, end)
        self.satellite, self._start, self._end = satellite, start, end
        self._times = np.arange(start - LONGEST_PASS, end + LONGEST_PASS, _STEP)
        days = np.array_split(self._times, 1 + len(self._times) // 4320)  # each day takes its nearest elements
        self._positions = np.concatenate([satellite.state(day)[0] for day in days])
        self._directions = self._positions / length(self._positions)[:, None]

    def passes(self, up: Floats, mask: float = MASK_DEGREES) -> list[Pass]:
        """Whole passes that overlap the period."""
        near = self._directions @ up > _FOOTPRINT_COSINE
        above = np.full(len(self._times), -90.0)
        above[near] = elevation(up, self._positions[near]) - mask
        above[[0, -1]] = -90.0
        before = np.flatnonzero((above[:-1] >= 0) != (above[1:] >= 0))
        crossings = self._times[before] + _STEP * above[before] / (above[before] - above[before + 1])
        return [
            Pass(self.satellite, float(rise), float(setting), float(above[first : last + 1].max() + mask))
            for (first, last), (rise, setting) in zip(before.reshape(-1, 2), crossings.reshape(-1, 2), strict=True)
            if setting > self._start and rise < self._end
        ]


def find_passes(
    satellites: Iterable[Satellite], lat: float, lon: float, start: float, end: float, mask: float = MASK_DEGREES
) -> list[Pass]:
    """The passes at least `mask` degrees above a place between two POSIX times, in order."""
    up = vertical(lat, lon)
    found = [each for satellite in satellites for each in Ephemeris(satellite, start, end).passes(up, mask)]
    return sorted(found, key=lambda each: each.rise)
