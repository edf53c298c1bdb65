"""Rewriting a generated format or chart so that a board holds its tables as octets. See `board.packed`."""

import ast
import contextlib
import importlib
from collections import Counter
from collections.abc import Iterator
from typing import Any

from tocsin._boards.shrink import Program
from tocsin_firmware.board import packed
from tocsin_firmware.chart import Chart
from tocsin_firmware.codec import Codec

_SMALL = 1 << 30  # a board keeps smaller integers in the list itself
_SHARED = 4  # a tuple that occurs this often is cheaper to keep whole than to build each time
_FEWEST_ROWS = 4  # packing a smaller table would only slow it down


def packed_source(module: str) -> str | None:
    """None for a module that is not a format or a chart."""
    if ".generated." not in module:
        return None
    names = vars(importlib.import_module(module))
    table = names.get("_CODEC") or names.get("_CHART")
    if not isinstance(table, Codec | Chart):
        return None
    fields = {name: _spelt(value) for name, value in vars(table).items()}
    kind, lines = type(table), []
    mappings = {name: value for name, value in vars(table).items() if isinstance(value, dict)}
    if max(map(len, mappings.values())) >= _FEWEST_ROWS:
        packer = _Packer([value for mapping in mappings.values() for value in mapping.values()])
        with contextlib.suppress(OverflowError):
            fields |= {name: f"Rows(_ATOMS, _OCTETS, *{packer.index(rows)})" for name, rows in mappings.items()}
            lines = [
                f"from {packed.__name__} import Rows",
                f"_ATOMS = [{', '.join(map(_spelt, packer.atoms))}]",
                f"_OCTETS = {bytes(packer.octets)!r}",
            ]
    lines += [
        f"from {kind.__module__} import {kind.__name__}",
        f"_TABLE = object.__new__({kind.__name__})",
        *(f"_TABLE.{name} = {value}" for name, value in fields.items()),
        *(f"{name} = _TABLE.{name}" for name, value in names.items() if getattr(value, "__self__", None) is table),
    ]
    return "\n".join(lines) + "\n"


def pack_tables(program: Program) -> None:
    """The tables come ready made, so the constructors that would have built them go too."""
    for name in program:
        if source := packed_source(name):
            program[name] = ast.parse(source)
    for kind in (Codec, Chart):
        for statement in program[kind.__module__].body if kind.__module__ in program else ():
            if isinstance(statement, ast.ClassDef):
                statement.body = [node for node in statement.body if getattr(node, "name", "") != "__init__"]


def _spelt(value: Any) -> str:
    """A constant tuple would hold copies of its strings, where one that is built shares them."""
    if isinstance(value, tuple) and value:
        return f"tuple([{', '.join(map(_spelt, value))}])"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key!r}: {_spelt(entry)}" for key, entry in value.items()) + "}"
    return repr(value)


def _tuples(value: Any, seen: set[int]) -> Iterator[tuple[Any, ...]]:
    if isinstance(value, tuple):
        yield value
        if id(value) not in seen:
            seen.add(id(value))
            for item in value:
                yield from _tuples(item, seen)


class _Packer:
    def __init__(self, rows: list[Any]) -> None:
        self.atoms: list[Any] = []
        self.octets = bytearray()
        seen: set[int] = set()
        self._uses = Counter(repr(part) for row in rows for part in _tuples(row, seen))
        self._atom_numbers: dict[str, int] = {}
        self._places: dict[str, int] = {}

    def index(self, mapping: dict[Any, Any]) -> tuple[bytes, bytes]:
        return bytes(map(self._atom, mapping)), b"".join(self._row(value).to_bytes(2) for value in mapping.values())

    def _atom(self, value: Any) -> int:
        if repr(value) not in self._atom_numbers:
            if len(self.atoms) == packed.TUPLE:
                raise OverflowError("too many atoms")
            self._atom_numbers[repr(value)] = len(self.atoms)
            self.atoms.append(value)
        return self._atom_numbers[repr(value)]

    def _row(self, value: Any) -> int:
        if repr(value) not in self._places:
            code = self._code(value)
            self._places[repr(value)] = len(self.octets)
            self.octets += code + bytes([packed.END])
        return self._places[repr(value)]

    def _code(self, value: Any) -> bytes:
        if isinstance(value, int) and value >= _SMALL:
            octets = value.to_bytes((value.bit_length() + 7) // 8)
            return bytes([packed.INTEGER, len(octets)]) + octets
        if not isinstance(value, tuple) or not value or self._uses[repr(value)] >= _SHARED:
            return bytes([self._atom(value)])
        if repr(value) in self._places:
            return bytes([packed.ROW]) + self._places[repr(value)].to_bytes(2)
        if packed.TUPLE + len(value) >= packed.INTEGER:
            raise OverflowError("too long a tuple")
        return b"".join(map(self._code, value)) + bytes([packed.TUPLE + len(value)])
