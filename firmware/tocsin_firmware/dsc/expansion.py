"""The expansion sequence that may follow a DSC call (Rec. ITU-R M.821). `calls` describes its keys."""

from tocsin_firmware.dsc.fields import MINUTE, digits, pairs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

ITEMS = ("position", "source", "speed", "course", "station", "area", "persons")  # specifiers 100 to 106
ALPHABET = "0123456789?ABCDEFGHIJKLMNOPQRSTUVWXYZ.,-/ "
_FIRST_SPECIFIER = 100
_LONGEST_NAME = 10


def split(symbols: bytes) -> "list[bytes]":
    """The items, each of which starts with its specifier."""
    starts = [at for at, symbol in enumerate(symbols) if 0 <= symbol - _FIRST_SPECIFIER < len(ITEMS)]
    return [symbols[start:end] for start, end in zip(starts, starts[1:] + [len(symbols)])]


def read(layouts: "Any", symbols: bytes) -> "dict[str, Any]":
    """The items that can be read. The position comes as its two fractions of a minute."""
    found: dict[str, Any] = {}
    for item in split(symbols):
        fields = layouts.parse(item)
        name = fields and fields.pop("name")
        if name in ("requested", "unavailable"):
            found.setdefault(name, []).append(ITEMS[item[0] - _FIRST_SPECIFIER])
        elif name == "area":
            found[name] = digits(fields[name])
        elif not name or max(item[1:] or b"\xff") > 99:
            continue
        elif name == "position":
            found[name] = int(digits(fields["lat"])), int(digits(fields["lon"]))
        elif name == "source":
            found.update(fields)
        elif name == "station":
            found[name] = "".join(ALPHABET[symbol : symbol + 1] or "?" for symbol in fields[name])
        else:
            found[name] = int(digits(fields[name]))
    return found


def write(layouts: "Any", items: "dict[str, Any]", position: "tuple[int, int] | None") -> bytes:
    symbols = b""
    for specifier, name in enumerate(ITEMS, _FIRST_SPECIFIER):
        for command in ("requested", "unavailable"):
            if name in items.get(command, ()):
                symbols += layouts.build(command, {"item": specifier, "filler": b""})
        if items.get(name) is not None and (name != "position" or (items[name] and position)):
            symbols += layouts.build(name, _fields(name, items, position))
    return symbols


def _fields(name: str, items: "dict[str, Any]", position: "Any") -> "dict[str, Any]":
    value = items[name]
    if name == "position":
        lat, lon = (pairs(f"{abs(part) % MINUTE:04}", 2) for part in position)
        return {"lat": lat, "lon": lon}
    if name == "source":
        return {name: value, "dop": min(items.get("dop", 0), 99), "datum": items.get("datum", 0)}
    if name == "station":
        if not 0 < len(value) <= _LONGEST_NAME or any(letter == "?" or letter not in ALPHABET for letter in value):
            raise ValueError("a station's name is 1 to 10 capitals, digits, spaces and . , - /")
        return {name: bytes(ALPHABET.index(letter) for letter in value)}
    if name == "area":
        return {name: bytes(126 if value[at] == "?" else int(value[at : at + 2]) for at in range(0, len(value), 2))}
    return {name: pairs(f"{value:04}", 2)}
