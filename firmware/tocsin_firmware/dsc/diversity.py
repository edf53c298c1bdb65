"""From received bits to the symbols of a call, using both copies of each and the check symbol (M.493, 1.6 and 10).

Bits are soft: integers that give the log-odds of a 1, in quarters of a nat. They start at the first phasing slot.
The check symbol may choose among the few likeliest readings of a symbol, but never fills in one that was lost:
that would use the whole check up, and an error elsewhere could then name the wrong ship.
"""

from tocsin_firmware.dsc.calls import END, REPLY, REPLY_WANTED, SHORTEST
from tocsin_firmware.dsc.fields import LOST, NO_INFORMATION
from tocsin_firmware.dsc.timing import PHASING_SLOTS
from tocsin_firmware.dsc.wire import REPEAT_AFTER, WORD_BITS, span, word

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

NAT = 4
HARD_BIT = 5 * NAT  # the weight of a bit that comes without one
LONGEST, LONGEST_EXPANSION = 34, 44
_USUAL_LENGTHS = {102: (23, 25, 30), 112: (18,), 114: (23, 25, 30), 116: (18, 20, 25), 120: (23, 25, 30), 123: ()}
_FORMAT_SLOTS = [PHASING_SLOTS + after for after in (0, 2, REPEAT_AFTER, 2 + REPEAT_AFTER)]
_TO_EVERYONE = (112, 116)
_ENDS = (END, REPLY_WANTED, REPLY)
_READINGS = 4  # of one symbol, among which the check may choose
_DEAREST_REPAIR = 6 * NAT
_LEAD = 10 * NAT  # over the next reading of the call that also passes the check
_SURE = 4 * NAT  # the lead with which a symbol of a damaged call is still shown
_WORDS = [word(symbol) for symbol in range(128)]
_ONES = bytes(sum(bits[:7]) for bits in _WORDS)


class Reading:
    """`symbols` are as `calls` wants them, and took `slots` slots. `checked` says that the check symbol holds.

    `unfinished` says that an expansion seems to follow but could not be read, perhaps because the bits ran out.
    """

    def __init__(self, symbols: bytes, slots: int, checked: bool, unfinished: bool) -> None:
        self.symbols = symbols
        self.slots = slots
        self.checked = checked
        self.unfinished = unfinished


def soften(slots: bytes) -> "list[int]":
    """Soft bits for slots that are already decided. Anything above 127 is a lost slot."""
    return [(2 * bit - 1) * HARD_BIT * (symbol <= END) for symbol in slots for bit in word(symbol)]


def read(soft: "Sequence[int]") -> "Reading | None":
    """The call, or None if no format symbol stands where one belongs."""
    copies = _sum(soft, *_FORMAT_SLOTS)
    form = max(sorted(_USUAL_LENGTHS), key=lambda symbol: _fit(copies, symbol))
    if not _resembles(copies, form) or any(_contradicts(soft, slot, form) for slot in _FORMAT_SLOTS[:2]):
        return None
    sightings = sum(_resembles(_sum(soft, slot), form, 6) for slot in _FORMAT_SLOTS)
    lengths = _USUAL_LENGTHS[form] if form == 112 else range(SHORTEST, LONGEST + 1)
    endings = _endings(soft, PHASING_SLOTS, lengths, _USUAL_LENGTHS[form], (END,) if form == 112 else _ENDS)
    body, checked = _sequence(soft, PHASING_SLOTS, 2, endings, form)
    if not checked and form in _TO_EVERYONE and sightings < 2 + (body[-2] == LOST):
        return None  # too little to alarm anyone with
    head = bytes((form, form if sightings > 1 else LOST))
    used = PHASING_SLOTS + span(2 + len(body))
    items, follows = b"", checked and _resembles(_sum(soft, used + 1, used + 3), NO_INFORMATION)
    if follows:
        endings = _endings(soft, used, range(4, LONGEST_EXPANSION + 1), (), (body[-2],))
        items, sound = _sequence(soft, used, 0, endings, 0)
        items = items if sound and 100 <= items[0] <= 106 else b""
    return Reading(head + body + items, used + (span(len(items)) if items else 0), checked, follows and not items)


def _sum(soft: "Sequence[int]", *slots: int) -> "list[int]":
    total = [0] * WORD_BITS
    for slot in slots:
        for place, value in enumerate(soft[slot * WORD_BITS : (slot + 1) * WORD_BITS]):
            total[place] += value
    return total


def _fit(soft: "list[int]", symbol: int) -> int:
    return sum([value if bit else -value for value, bit in zip(soft, _WORDS[symbol])])


def _resembles(soft: "list[int]", symbol: int, tenths: int = 7) -> bool:
    return 10 * _fit(soft, symbol) > tenths * sum(abs(value) for value in soft) + 10 * _SURE


def _contradicts(soft: "Sequence[int]", slot: int, symbol: int) -> bool:
    """Whether both copies plainly hold another symbol, as they do when a call is read two slots out of step."""
    copies = _sum(soft, slot, slot + REPEAT_AFTER)
    return _fit(copies, _readings(copies)[0][1]) - _fit(copies, symbol) > 2 * (_DEAREST_REPAIR + _LEAD)


def _endings(
    soft: "Sequence[int]", start: int, lengths: "Sequence[int]", usual: "Sequence[int]", ends: "Sequence[int]"
) -> "list[tuple[int, int]]":
    """The two likeliest lengths, each with its end of sequence, which is found by its four copies.

    The check symbol is then known by its place, so it can have any value.
    """
    ranked = []
    for size in lengths:
        first = start + 2 * (size - 2)
        copies = _sum(soft, first, first + REPEAT_AFTER, first + 4, first + 6)
        fit, end = max((_fit(copies, end), end) for end in ends)
        fit = 2 * fit - sum(abs(value) for value in copies)  # so that a loud 126 does not pass for a faint 127
        ranked.append((-fit * (2 if size in usual else 1), size not in usual, size, end if fit > 0 else LOST))
    ranked.sort()
    if ranked[0][3] == LOST:
        return [(usual[0] if usual else ranked[0][2], LOST)]
    return [(size, end) for _, _, size, end in ranked[:2] if end != LOST]


def _readings(soft: "list[int]") -> "list[tuple[int, int]]":
    """The likeliest symbols, best first, each after its cost: how much less likely it is than the best."""
    plain = sum(1 << place for place in range(7) if soft[place] > 0)
    sizes = sorted([abs(value) for value in soft])
    if sizes[0] + sizes[1] >= _DEAREST_REPAIR + _LEAD and _fit(soft, plain) == sum(sizes):
        return [(0, plain)]  # words differ in two bits at least, so no other is worth a look
    data = [0]
    for value in soft[:7]:
        data += [total + value for total in data]
    counts = [(zeros >> 2) * soft[7] + (zeros >> 1 & 1) * soft[8] + (zeros & 1) * soft[9] for zeros in range(7, -1, -1)]
    ranked = sorted([(-data[symbol] - counts[_ONES[symbol]], symbol) for symbol in range(128)])[: 2 * _READINGS]
    return [(cost - ranked[0][0], symbol) for cost, symbol in ranked]


def _sequence(
    soft: "Sequence[int]", start: int, skip: int, endings: "list[tuple[int, int]]", check: int
) -> "tuple[bytes, bool]":
    """The symbols after the first `skip`, and whether they pass the check. If not, doubtful ones are LOST."""
    slots = range(start + 2 * skip, start + 2 * max(size for size, _ in endings), 2)
    heard = [_readings(_sum(soft, slot, slot + REPEAT_AFTER)) for slot in slots]
    damaged = b""
    for size, end in endings:
        readings = heard[: size - skip]
        readings[-2] = [(0, end)]
        odd = _USUAL_LENGTHS.get(check) and size not in _USUAL_LENGTHS[check]  # believed only as it stands
        symbols = end != LOST and _choose(readings, check, 0 if odd else _DEAREST_REPAIR)
        if symbols:
            return symbols, True
        damaged = damaged or _as_heard(readings, check)
    return damaged, False


def _as_heard(readings: "list[list[tuple[int, int]]]", check: int) -> bytes:
    leads = [each[1][0] if len(each) > 1 else _DEAREST_REPAIR for each in readings]
    symbols = bytearray(each[0][1] if lead >= _SURE else LOST for each, lead in zip(readings, leads))
    for symbol in symbols:
        check ^= symbol
    if not check:  # it passes, but so does another reading: do not let it look sound
        symbols[leads.index(min(leads))] = LOST
    return bytes(symbols)


def _choose(readings: "list[list[tuple[int, int]]]", check: int, dearest: int) -> bytes:
    """The cheapest reading whose symbols XOR to `check`, or nothing if it is dear or has a close rival."""
    # For each XOR so far: the least cost, the next least, and the symbols of the least.
    limit = dearest + _LEAD
    paths = {0: (0, limit, b"")}
    for each in readings:
        if len(each) > 1 and each[-1][0] < NAT:
            return b""
        longer: dict[int, tuple[int, int, bytes]] = {}
        for cost, symbol in each:
            for total, (least, rival, symbols) in paths.items():
                if least + cost < limit:
                    new = least + cost, rival + cost, symbols + bytes((symbol,))
                    old = longer.get(total ^ symbol, (limit, limit, b""))
                    best, other = (new, old) if new[0] < old[0] else (old, new)
                    longer[total ^ symbol] = best[0], min(best[1], other[0]), best[2]
        paths = longer
    least, rival, symbols = paths.get(check, (limit, limit, b""))
    likely = all(symbol in [one for _, one in each[:_READINGS]] for symbol, each in zip(symbols, readings))
    return symbols if likely and rival - least >= _LEAD else b""
