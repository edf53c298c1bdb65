"""Reads Construct objects down to plain positions and widths, and refuses what has none."""

import inspect
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import construct as c

from tocsin_protocol.spec import Format, Layout, SpecError


@dataclass(frozen=True)
class Member:
    """`start` and `width` are in bits. Padding has no name and no constant, and a tail has no width."""

    name: str = ""
    start: int = 0
    width: int = 0
    is_octets: bool = False
    is_tail: bool = False
    constant: int | None = None
    choices: tuple[int, ...] | None = None
    default: int | bytes | None = None


class Key(NamedTuple):
    """The bits of one octet that tell most layouts of a format apart."""

    octet: int
    mask: int


@dataclass(frozen=True)
class Shape:
    """A layout. Its fixed-length part is `size` octets, read as one big-endian word."""

    name: str
    members: tuple[Member, ...]

    @property
    def size(self) -> int:
        return sum(member.width for member in self.members) // 8

    @property
    def fields(self) -> list[Member]:
        """The members that `parse` returns and `build` takes."""
        return [member for member in self.members if member.name and member.constant is None]

    def shift(self, member: Member) -> int:
        return self.size * 8 - member.start - member.width

    def pattern(self) -> tuple[int, int]:
        """The mask and value of the bits that are the same in every such message."""
        mask = value = 0
        for member in self.members:
            allowed = member.choices if member.constant is None else (member.constant,)
            if allowed:
                steady = steady_bits(allowed, member.width)
                mask |= steady << self.shift(member)
                value |= (allowed[0] & steady) << self.shift(member)
        return mask, value

    def octet_pattern(self, octet: int) -> tuple[int, int]:
        if octet >= self.size:
            return 0, 0
        mask, value = self.pattern()
        return mask.to_bytes(self.size)[octet], value.to_bytes(self.size)[octet]

    def key(self, key: Key) -> int | None:
        """What the key bits must be, or None if this layout leaves some of them free."""
        mask, value = self.octet_pattern(key.octet)
        return value & key.mask if key.mask and mask & key.mask == key.mask else None


def steady_bits(values: tuple[int, ...], width: int) -> int:
    """The bits in which all the values agree."""
    mask = (1 << width) - 1
    for value in values:
        mask &= ~(value ^ values[0])
    return mask


def choose_key(shapes: list[Shape]) -> Key:
    """The key that leaves the fewest layouts to try."""

    def attempts(key: Key) -> int:
        counts = Counter(shape.key(key) for shape in shapes)
        free = counts.pop(None, 0)
        return free * len(shapes) + sum(count * count for count in counts.values())

    keys = {Key(octet, shape.octet_pattern(octet)[0]) for shape in shapes for octet in range(min(shape.size, 4))}
    return min(sorted(keys | {Key(0, 0)}), key=attempts)


def shapes_of(spec: Format) -> list[Shape]:
    if not spec.layouts:
        raise SpecError(f"{spec.name}: a format needs at least one layout")
    _refuse_repeats(spec.name, [layout.name for layout in spec.layouts])
    return [shape_of(layout, f"{spec.name}: {layout.name}") for layout in spec.layouts]


def shape_of(layout: Layout, place: str) -> Shape:
    struct = layout.construct
    in_bits = _decoder(struct) is c.bytes2bits
    if in_bits:
        struct = struct.subcon
    if type(struct) is not c.Struct:
        raise SpecError(f"{place}: cannot translate {type(struct).__name__}; a layout is a Struct or BitStruct")

    members: list[Member] = []
    start = 0
    for number, subcon in enumerate(struct.subcons, 1):
        where = f"{place}: {subcon.name or f'member {number}'}"
        member = replace(_member(subcon, in_bits, where), start=start)
        if members and members[-1].is_tail:
            raise SpecError(f"{where}: nothing can follow GreedyBytes")
        if member.is_octets and start % 8:
            raise SpecError(f"{where}: octets must start on an octet boundary")
        if not subcon.name and member.constant is None and type(subcon) is not c.Padded:
            raise SpecError(f"{where}: a field needs a name")
        members.append(member)
        start += member.width
    if start % 8:
        raise SpecError(f"{place}: {start} bits are not a whole number of octets")

    shape = Shape(layout.name, tuple(members))
    _refuse_repeats(place, [member.name for member in members if member.name])
    for field in shape.fields:
        if field.name == "name" or field.name.startswith("_"):
            raise SpecError(f"{place}: '{field.name}' is reserved and cannot name a field")
    return shape


def _refuse_repeats(place: str, names: list[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise SpecError(f"{place}: the name {name} is used {count} times")


def _decoder(subcon: Any) -> Any:
    """What `Bitwise` or `Bytewise` does to the stream, if this is one of them."""
    if type(subcon) is c.Transformed:
        return subcon.decodefunc
    return subcon.decoder if type(subcon) is c.Restreamed else None


def _member(subcon: Any, in_bits: bool, place: str) -> Member:
    kind = type(subcon)
    if subcon.parsed is not None:
        raise SpecError(f"{place}: cannot translate a parsing hook")
    if kind is c.Renamed:
        inner = _member(subcon.subcon, in_bits, place)
        if type(subcon.subcon) is c.Padded:
            raise SpecError(f"{place}: padding takes no name")
        return replace(inner, name=subcon.name or "")
    if kind is c.Default:
        inner = _member(subcon.subcon, in_bits, place)
        _check_value(subcon.value, inner, place)
        return replace(inner, default=subcon.value)
    if kind is c.Const:
        inner = _member(subcon.subcon, in_bits, place)
        _check_value(subcon.value, inner, place)
        if inner.is_tail:
            raise SpecError(f"{place}: a constant needs a fixed size")
        return Member(width=inner.width, constant=int.from_bytes(subcon.value) if inner.is_octets else subcon.value)
    if kind is c.ExprValidator:
        return _one_of(subcon, _member(subcon.subcon, in_bits, place), place)
    if kind is c.Padded and subcon.subcon is c.Pass and subcon.pattern == b"\0":
        return Member(width=_length(subcon, place) * (1 if in_bits else 8))
    if in_bits and _decoder(subcon) is c.bits2bytes:
        return _member(subcon.subcon, False, place)
    return _leaf(subcon, in_bits, place)


def _leaf(subcon: Any, in_bits: bool, place: str) -> Member:
    kind = type(subcon)
    if kind not in (c.BitsInteger, c.BytesInteger, c.FormatField, c.Bytes) and subcon is not c.GreedyBytes:
        raise SpecError(f"{place}: cannot translate {kind.__name__}")
    if in_bits != (kind is c.BitsInteger):
        advice = "inside a BitStruct needs Bytewise" if in_bits else "needs a BitStruct"
        raise SpecError(f"{place}: {kind.__name__} {advice}")
    if subcon is c.GreedyBytes:
        return Member(is_octets=True, is_tail=True)
    if kind is c.FormatField:
        plain = subcon.fmtstr in (">B", ">H", ">L", ">Q")
    else:
        plain = kind is c.Bytes or not (subcon.signed or subcon.swapped)
    if not plain:
        raise SpecError(f"{place}: cannot translate a {kind.__name__} that is not an unsigned big-endian integer")
    return Member(width=_length(subcon, place) * (1 if in_bits else 8), is_octets=kind is c.Bytes)


def _length(subcon: Any, place: str) -> int:
    if not isinstance(subcon.length, int) or subcon.length < 1:
        raise SpecError(f"{place}: cannot translate a length that is not a fixed positive number")
    return subcon.length


def _one_of(validator: Any, inner: Member, place: str) -> Member:
    # Construct keeps the values of a OneOf only in the closure of its test.
    test = inspect.getclosurevars(validator._validate).nonlocals["validator"]
    if not getattr(test, "__qualname__", "").startswith("OneOf.") or inner != Member(width=inner.width):
        raise SpecError(f"{place}: cannot translate a validator other than OneOf around a plain integer")
    choices = set(inspect.getclosurevars(test).nonlocals["valids"])
    if not choices:
        raise SpecError(f"{place}: OneOf allows nothing")
    for choice in choices:
        _check_value(choice, inner, place)
    return replace(inner, choices=tuple(sorted(choices)))


def _check_value(value: object, member: Member, place: str) -> None:
    if callable(value):
        raise SpecError(f"{place}: cannot translate a computed value")
    if member.is_octets:
        fits = isinstance(value, bytes) and (member.is_tail or len(value) * 8 == member.width)
    else:
        fits = type(value) is int and 0 <= value < 1 << member.width and value in (member.choices or (value,))
    if not fits:
        raise SpecError(f"{place}: {value!r} does not fit")
