"""Which solutions belong together, and which side of each is real.

Real positions pile up from pass to pass, while images land wherever each ground track puts them. So the place that
most passes agree on is taken first, with every solution that has a side there; their other sides are images and leave
the map, so that they cannot make a site of their own. Then the next place, and so on.
"""

import heapq
from collections.abc import Iterator

import numpy as np

from tocsin._errors import require
from tocsin.locate._database import Database
from tocsin.locate._earth import MEAN_RADIUS_KM, Floats, Indices, dot

_CELLS_ACROSS = 4  # one trial centre serves a cell this much smaller than the grouping distance
_INNER_WEIGHT = 3  # passes within half the distance count extra, or a point between two emitters would take both


def group(database: Database, distance_km: float, bandwidth_hz: float) -> list[Indices]:
    """The real points of each site. A point is twice its solution's row, plus 1 for side B."""
    return list(_Grouping(database, distance_km, bandwidth_hz).sites())


class _Grouping:
    def __init__(self, database: Database, distance_km: float, bandwidth_hz: float) -> None:
        self._reach = 2 * np.sin(distance_km / MEAN_RADIUS_KM / 2)  # as a chord
        self._bandwidth = bandwidth_hz
        self._places = database.places.reshape(-1, 3)
        self._hertz = database.frequencies.ravel()
        self._chances = database.probabilities.ravel()
        self._passes = database.passes().repeat(2)
        self._free = ~np.isnan(self._places[:, 0])

    def sites(self) -> Iterator[Indices]:
        while self._free.any():  # again for the points whose cell's trial centre went to a site without them
            self._points = np.flatnonzero(self._free)
            self._tree = require("scipy.spatial", "locate").cKDTree(self._places[self._points])
            queue = self._trial_centres()
            while queue:
                _, doubt, seed = heapq.heappop(queue)
                if not self._free[seed]:
                    continue
                near = self._within(self._places[seed], self._hertz[seed])
                inner = near[self._apart(near, self._places[seed]) <= self._reach**2 / 4]
                entry = (-self._count(near) - _INNER_WEIGHT * self._count(inner), doubt, seed)
                if queue and entry > queue[0]:
                    heapq.heappush(queue, entry)
                else:
                    yield self._claim(seed, near, inner)

    def _trial_centres(self) -> list[tuple[int, float, int]]:
        """A heap, by a score that can only fall when it is worked out properly."""
        points = self._points[np.argsort(-self._chances[self._points], kind="stable")]
        scaled = self._places[points] * _CELLS_ACROSS / self._reach
        cells = np.floor(np.column_stack([scaled, np.nan_to_num(self._hertz[points]) / self._bandwidth]))
        order = np.lexsort(cells.T)
        seeds = points[order[np.concatenate([[True], np.diff(cells[order], axis=0).any(axis=1)])]]
        near, inner = (
            self._tree.query_ball_point(self._places[seeds], radius, return_length=True)
            for radius in (self._reach, self._reach / 2)
        )
        scores = -near - _INNER_WEIGHT * inner
        queue = list(zip(scores.tolist(), (-self._chances[seeds]).tolist(), seeds.tolist(), strict=True))
        heapq.heapify(queue)
        return queue

    def _within(self, centre: Floats, hertz: float) -> Indices:
        found = self._points[self._tree.query_ball_point(centre, self._reach)]
        return np.asarray(found[self._free[found] & ~(np.abs(self._hertz[found] - hertz) > self._bandwidth)])

    def _apart(self, points: Indices, centre: Floats) -> Floats:
        offsets = self._places[points] - centre
        return dot(offsets, offsets)

    def _count(self, points: Indices) -> int:
        return len(set(self._passes[points].tolist()))

    def _claim(self, seed: int, near: Indices, inner: Indices) -> Indices:
        centre = self._places[seed]
        if len(inner) > 1:
            centre = self._places[inner].sum(axis=0) / len(inner)
            near = self._within(centre, np.sort(self._hertz[inner])[len(inner) // 2])
        if len(set((near >> 1).tolist())) < len(near):  # under the track both sides are near, and the nearer is real
            near = near[np.argsort(self._apart(near, centre), kind="stable")]
            near = near[np.unique(near >> 1, return_index=True)[1]]
        self._free[near] = self._free[near ^ 1] = False
        return np.sort(near)
