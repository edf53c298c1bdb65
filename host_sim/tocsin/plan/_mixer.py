"""Finding the sums of multiples of some bands that fall in another, by meeting in the middle.

Twelve transmitters have 14 million sums to the 9th order, but six have 75 thousand. So each half's sums are listed
and sorted, and a binary search pairs those of one half with the few of the other that bring them near a receiver.
"""

import functools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tocsin.plan._signals import Signal

_TICKS_PER_HZ = 100  # whole numbers keep the edges of bands exact
_CHUNK = 1 << 20

_Numbers = NDArray[np.int64]


class _Sums(NamedTuple):
    """Every sum of one order, sorted by its lower edge."""

    multiples: NDArray[np.int8]
    low: _Numbers
    high: _Numbers
    widest: int


class Pairs(NamedTuple):
    """Sums that fall in one receiver, as rows of a table from each half."""

    receiver: int
    tried: int
    left: _Sums
    right: _Sums
    left_rows: _Numbers
    right_rows: _Numbers

    def multiples(self) -> list[list[int]]:
        both = np.hstack([self.left.multiples[self.left_rows], self.right.multiples[self.right_rows]])
        return both.tolist()  # type: ignore[no-any-return]


def count_sums(transmitters: int, order: int) -> int:
    """How many sums there are up to an order, with the empty one and the negatives (a Delannoy number)."""
    return sum(math.comb(transmitters, used) * math.comb(order, used) << used for used in range(order + 1))


def _edges(signal: Signal) -> tuple[int, int]:
    return round(signal.low_hz * _TICKS_PER_HZ), round(signal.high_hz * _TICKS_PER_HZ)


def _multiples(transmitters: int, order: int) -> list[NDArray[np.int8]]:
    """For each order up to this one, every row of whole numbers whose sizes add up to it."""
    rows = [np.zeros((int(total == 0), 0), np.int8) for total in range(order + 1)]
    for _ in range(transmitters):
        rows = [
            np.vstack([_with_column(rows[total - abs(k)], k) for k in range(-total, total + 1)])
            for total in range(order + 1)
        ]
    return rows


def _with_column(rows: NDArray[np.int8], value: int) -> NDArray[np.int8]:
    return np.hstack([rows, np.full((len(rows), 1), value, np.int8)])


_small_multiples = functools.lru_cache(maxsize=16)(_multiples)  # the search for a clean set asks again and again


def _half(signals: Sequence[Signal], order: int) -> list[_Sums]:
    small = count_sums(len(signals), order) < 200_000
    tables = []
    for multiples in (_small_multiples if small else _multiples)(len(signals), order):
        low, width = np.zeros(len(multiples), np.int64), np.zeros(len(multiples), np.int64)
        for column, (bottom, top) in enumerate(map(_edges, signals)):
            times = multiples[:, column].astype(np.int64)
            low += times * np.where(times > 0, bottom, top)  # subtracting a band turns it over
            width += np.abs(times) * (top - bottom)
        rank = np.argsort(low, kind="stable")
        tables.append(_Sums(multiples[rank], low[rank], (low + width)[rank], int(width.max(initial=0))))
    return tables


class Mixer:
    def __init__(self, transmitters: Sequence[Signal], receivers: Sequence[Signal], order: int) -> None:
        middle = len(transmitters) // 2
        self._left, self._right = _half(transmitters[:middle], order), _half(transmitters[middle:], order)
        self._passbands = [_edges(receiver) for receiver in receivers]

    def near_misses(self, order: int) -> int:
        """How many sums of this order `hits` must look at one by one."""
        return sum(int(counts.sum()) for *_, counts in self._windows(order))

    def hits(self, order: int) -> Iterator[Pairs]:
        for receiver, short, long, swapped, starts, counts in self._windows(order):
            bottom = self._passbands[receiver][0]
            ends = np.cumsum(counts)
            total = int(ends[-1])
            for first in range(0, total, _CHUNK):
                serials = np.arange(first, min(first + _CHUNK, total))
                rows = np.searchsorted(ends, serials, side="right")
                partners = serials + (starts + counts - ends)[rows]
                inside = short.high[rows] + long.high[partners] >= bottom
                rows, partners = rows[inside], partners[inside]
                if swapped:
                    yield Pairs(receiver, len(serials), long, short, partners, rows)
                else:
                    yield Pairs(receiver, len(serials), short, long, rows, partners)

    def _windows(self, order: int) -> Iterator[tuple[int, _Sums, _Sums, bool, _Numbers, _Numbers]]:
        """For each row of the shorter table, the run of the longer that does not overshoot and may reach the band."""
        for share in range(order + 1):
            left, right = self._left[share], self._right[order - share]
            swapped = len(left.low) > len(right.low)
            short, long = (right, left) if swapped else (left, right)
            if len(short.low):
                for receiver, (bottom, top) in enumerate(self._passbands):
                    starts = long.low.searchsorted(bottom - long.widest - short.high)
                    stops = long.low.searchsorted(top - short.low, side="right")
                    yield receiver, short, long, swapped, starts, stops - starts
