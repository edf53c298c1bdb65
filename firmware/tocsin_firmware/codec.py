"""Runs the message tables in `generated/`.

The tables are built by calls, not written as literals: MicroPython frees a module's top-level code after the import
but keeps its constants, and a call can share one tuple among all the layouts that have the same field.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    # (name, shift, mask, default), or for octets (name, start, stop, default)
    Field: TypeAlias = tuple[Any, ...]
    # (name, size, fixed mask, fixed value, the fixed bits outside fields, integer fields, rare), where rare is None or
    # (octet fields, (name, shift, mask, choices) for some integers, whether there is a tail)
    Layout: TypeAlias = tuple[str, int, int, int, int, tuple[Field, ...], Any]

_INTEGERS = (int, bool)  # MicroPython's bool is not a kind of int
_OCTETS = (bytes, bytearray)
_from_bytes = int.from_bytes  # looking it up makes a bound method each time
_shared: "dict[Any, Any]" = {}


def bits(
    name: str, shift: int, width: int, default: int | None = None, choices: tuple[int, ...] | None = None
) -> "tuple[Field, Any]":
    """An unsigned integer, `shift` bits from the end of the layout's fixed-length part."""
    field = (name, shift, (1 << width) - 1, default)
    return _shared.setdefault(field, field), choices


def octets(name: str, start: int, stop: int | None, default: bytes | None = None) -> "tuple[Field, Any]":
    """A run of octets. One with no `stop` takes the rest of the message."""
    return (name, start, stop, default), bytes


def layout(
    name: str, size: int, *fields: "tuple[Field, Any]", fixed: tuple[int, int] = (0, 0), key: int | None = None
) -> "tuple[int | None, Layout]":
    """A message of `size` octets before any tail. `fixed` is the mask and value of the bits that identify it."""
    integers = tuple(field for field, kind in fields if kind is not bytes)
    runs = tuple(field for field, kind in fields if kind is bytes)
    choices = tuple((field[0], field[1], field[2], kind) for field, kind in fields if isinstance(kind, tuple))
    rare = (runs, choices, bool(runs) and runs[-1][2] is None) if runs or choices else None
    constants = fixed[1]
    for _, shift, mask, _ in integers:
        if constants >> shift & mask:
            constants &= ~(mask << shift)
    return key, (name, size, fixed[0], fixed[1], constants, integers, rare)


class Codec:
    """A family of layouts. The key, some bits of one octet, picks the few that are worth trying."""

    def __init__(self, *layouts: "tuple[int | None, Layout]", key_octet: int, key_mask: int) -> None:
        self._key_octet = key_octet
        self._key_mask = key_mask
        self._by_name = {entry[0]: entry for _, entry in layouts}
        self._unkeyed = tuple(entry for key, entry in layouts if key is None)
        self._by_key = {
            wanted: tuple(entry for key, entry in layouts if key is None or key == wanted)
            for wanted, _ in layouts
            if wanted is not None
        }
        _shared.clear()

    def parse(self, data: bytes) -> "dict[str, Any] | None":
        """The fields of the first layout that matches all of `data`, with its name under "name"."""
        length = len(data)
        candidates = self._unkeyed
        if length > self._key_octet:
            candidates = self._by_key.get(data[self._key_octet] & self._key_mask, candidates)
        for name, size, fixed_mask, fixed_value, _, integers, rare in candidates:
            if length != size and not (length > size and rare and rare[2]):
                continue
            word = _from_bytes(data if length == size else data[:size], "big")
            if word & fixed_mask != fixed_value:
                continue
            message: dict[str, Any] = {"name": name}
            for field, shift, mask, _ in integers:
                message[field] = word >> shift & mask
            if not rare:
                return message
            for field, _, _, allowed in rare[1]:
                if message[field] not in allowed:
                    break
            else:
                if type(data) is not bytes:  # a slice of a buffer would change with it
                    data = bytes(data)
                for field, start, stop, _ in rare[0]:
                    message[field] = data[start:stop]
                return message
        return None

    def build(self, name: str, fields: "dict[str, Any]") -> bytes:
        """The message as octets. Keys that the layout does not have are ignored."""
        entry = self._by_name.get(name)
        if entry is None:
            raise ValueError(f"no message is named {name}")
        _, size, fixed_mask, fixed_value, constants, integers, rare = entry
        word = 0
        for field, shift, mask, default in integers:
            value = fields.get(field)
            if value is None:
                value = default
            if not isinstance(value, _INTEGERS) or not 0 <= value <= mask:
                raise _unfit(name, field, value)
            word |= value << shift
        word |= constants
        if word & fixed_mask != fixed_value:
            for field, shift, mask, _ in integers:
                if ((word ^ fixed_value) & fixed_mask) >> shift & mask:
                    raise _unfit(name, field, word >> shift & mask)
        data = word.to_bytes(size, "big")
        if rare:
            for field, shift, mask, allowed in rare[1]:
                if word >> shift & mask not in allowed:
                    raise _unfit(name, field, word >> shift & mask)
            for field, start, stop, default in rare[0]:
                value = fields.get(field)
                if value is None:
                    value = default
                if not isinstance(value, _OCTETS) or (stop is not None and len(value) != stop - start):
                    raise _unfit(name, field, value)
                data = data + value if stop is None else data[:start] + value + data[stop:]
        return data


def _unfit(name: str, field: str, value: object) -> ValueError:
    return ValueError(f"{name}: {field} is missing" if value is None else f"{name}: {field} cannot be {value!r}")
