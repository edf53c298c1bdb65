"""Intermodulation products in a site's own receivers (M.1467 §4.2, APCO 16A 3.1.5), and sets that have none."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from tocsin._errors import InputError
from tocsin.plan._checks import within
from tocsin.plan._signals import Signal

MAX_ORDER = 25
MAX_HALF_TABLE = 4_000_000  # about 300 MB
MAX_NEAR_MISSES = 1_000_000_000
MAX_SIGNALS = 200
SEARCH_EFFORT = 30_000_000  # in rows of tables: a few seconds

_EFFORT_PER_LOOKUP = 60

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Product:
    """A sum of `multiples` of the transmitters, in their given order. It spreads from `low_hz` to `high_hz`."""

    order: int
    multiples: tuple[int, ...]
    frequency_hz: float
    low_hz: float
    high_hz: float
    receiver_hz: float


class Intermodulation:
    """The products of the 2nd to the given order that touch a receiver's passband, with every transmitter on.

    `counts` has their number by order, one for each receiver touched. `examined` is how many products there are in all.
    `progress` is called with the work done and the work to do.
    """

    def __init__(
        self,
        transmitters: Sequence[Signal],
        receivers: Sequence[Signal],
        order: int = 9,
        progress: Progress | None = None,
    ) -> None:
        from tocsin.plan._mixer import Mixer, count_sums

        _check(transmitters, receivers, order)
        self.transmitters, self.receivers, self.order = tuple(transmitters), tuple(dict.fromkeys(receivers)), order
        self.examined = (count_sums(len(transmitters), order) - count_sums(len(transmitters), 1)) // 2
        size = f"{len(transmitters)} transmitters have {self.examined:,} products to order {order}"
        if not _fits(len(transmitters), order):
            highest = max(lower for lower in range(order) if _fits(len(transmitters), lower))
            raise InputError(f"{size}, which is too many; the highest order for so many is {highest}")
        self._mixer = Mixer(self.transmitters, self.receivers, order)
        work = 0
        for each in range(2, order + 1):
            work += self._mixer.near_misses(each)
            if work > MAX_NEAR_MISSES:
                raise InputError(
                    f"{size}, and by order {each} {work:,} come near a receiver; "
                    f"the limit is {MAX_NEAR_MISSES:,}, so stop at order {each - 1}"
                )
        self.counts = dict.fromkeys(range(2, order + 1), 0)
        done = 0
        for each in self.counts:
            for pairs in self._mixer.hits(each):
                self.counts[each] += len(pairs.left_rows)
                done += pairs.tried
                if progress:
                    progress(done, work)

    @property
    def clean(self) -> bool:
        return not any(self.counts.values())

    def products(self) -> Iterator[Product]:
        """Lowest order first, since those are the strongest. There may be millions, so they are made as asked for."""
        for order in (order for order, count in self.counts.items() if count):
            for pairs in self._mixer.hits(order):
                for multiples in pairs.multiples():
                    yield self._product(order, multiples, self.receivers[pairs.receiver])

    def _product(self, order: int, multiples: list[int], receiver: Signal) -> Product:
        frequency = low = high = 0.0
        for times, signal in zip(multiples, self.transmitters, strict=True):
            if times:
                frequency += times * signal.frequency_hz
                low += times * (signal.low_hz if times > 0 else signal.high_hz)
                high += times * (signal.high_hz if times > 0 else signal.low_hz)
        return Product(order, tuple(multiples), frequency, low, high, receiver.frequency_hz)


@dataclass(frozen=True)
class CleanSet:
    """`found` is whether `chosen` is as large as was asked. `exhaustive` is false if the search gave up first."""

    chosen: tuple[Signal, ...]
    found: bool
    exhaustive: bool
    sets_tried: int


def _check(transmitters: Sequence[Signal], receivers: Sequence[Signal], order: int) -> None:
    within("order", order, 2, MAX_ORDER)
    within("the number of transmitters", len(transmitters), 1, MAX_SIGNALS)
    within("the number of receivers", len(receivers), 1, MAX_SIGNALS)
    frequencies = [signal.frequency_hz for signal in transmitters]
    for signal in transmitters:
        if frequencies.count(signal.frequency_hz) > 1:
            raise InputError(f"{signal} is given twice as a transmitter")


def _fits(transmitters: int, order: int) -> bool:
    from tocsin.plan._mixer import count_sums

    half = (transmitters + 1) // 2
    return count_sums(half, order) * max(half, 10) <= MAX_HALF_TABLE * 10


class _Search:
    """Depth first. A set with a product stays dirty whatever joins it, so each choice weeds out the candidates left."""

    def __init__(
        self, fixed: Sequence[Signal], receivers: Sequence[Signal], order: int, offset_hz: float | None, effort: int
    ) -> None:
        self._fixed, self._receivers, self._order, self._offset_hz = fixed, receivers, order, offset_hz
        self.effort, self.spent, self.tried = effort, 0, 0
        self.gave_up = False
        self.best: list[Signal] = []
        self.progress: Progress | None = None

    def extend(self, chosen: list[Signal], candidates: Sequence[Signal], wanted: int) -> None:
        usable = [signal for signal in candidates if self._may_join(chosen, signal)]
        for place, signal in enumerate(usable):
            if len(chosen) >= len(self.best):
                self.best = [*chosen, signal]
            if len(self.best) >= wanted or len(chosen) + len(usable) - place <= len(self.best):
                return
            self.extend([*chosen, signal], usable[place + 1 :], wanted)

    def _may_join(self, chosen: list[Signal], signal: Signal) -> bool:
        from tocsin.plan._mixer import Mixer, count_sums

        others = [*self._fixed, *chosen]
        if self.spent >= self.effort or not _fits(len(others) + 1, self._order):
            self.gave_up = True
            return False
        paired = [] if self._offset_hz is None else [each.moved(self._offset_hz) for each in (*chosen, signal)]
        receivers = [*self._receivers, *paired]
        if any(map(signal.overlaps, others + receivers)) or (paired and any(map(paired[-1].overlaps, others))):
            return False
        self.tried += 1
        self.spent += 2 * count_sums(len(others) // 2 + 1, self._order)
        self.spent += _EFFORT_PER_LOOKUP * self._order**2 * (len(receivers) + 2)
        if self.progress:
            self.progress(min(self.spent, self.effort), self.effort)
        mixer = Mixer([*others, signal], receivers, self._order)
        return not any(len(pairs.left_rows) for order in range(2, self._order + 1) for pairs in mixer.hits(order))


def clean_set(
    candidates: Sequence[Signal],
    receivers: Sequence[Signal] = (),
    *,
    count: int | None = None,
    fixed: Sequence[Signal] = (),
    order: int = 9,
    receive_offset_hz: float | None = None,
    progress: Progress | None = None,
) -> CleanSet:
    """Choose `count` candidates, or as many as can be, that give no product in any receiver. Earlier ones come first.

    `fixed` transmitters are on the air already. With `receive_offset_hz` each candidate is a repeater, whose own
    receiver is protected too.
    """
    candidates = list(dict.fromkeys(candidates))
    within("the number of candidates", len(candidates), 1, MAX_SIGNALS)
    within("order", order, 2, MAX_ORDER)
    if count is not None:
        within("the number to choose", count, 1, len(candidates))
    if not receivers and receive_offset_hz is None:
        raise InputError("there is no receiver to protect")
    if fixed and receivers and not Intermodulation(fixed, receivers, order).clean:
        raise InputError("the fixed transmitters already have products in a receiver; make some of them candidates")
    search = _Search(fixed, receivers, order, receive_offset_hz, SEARCH_EFFORT)
    search.progress = progress
    search.extend([], candidates, count or len(candidates))
    return CleanSet(tuple(search.best), len(search.best) >= (count or 1), not search.gave_up, search.tried)
