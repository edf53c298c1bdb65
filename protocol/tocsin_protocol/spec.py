"""The kinds of thing that the protocol declares. Every module-level instance is found and compiled."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


def _declaring_module() -> str:
    return str(sys._getframe(2).f_globals["__name__"])  # past this function and the dataclass's __init__


@dataclass(frozen=True, eq=False)
class Spec:
    """`name` is also the name of the generated module.

    With `on_board=False` there is no such module: the declaration is only documented and used by the host.
    """

    name: str
    on_board: bool = field(default=True, kw_only=True)
    origin: str = field(default_factory=_declaring_module, kw_only=True)


@dataclass(frozen=True, eq=False)
class Layout:
    """One flat message: a Construct `Struct` or `BitStruct`.

    Members are named unsigned big-endian integers, `Const`, `OneOf`, `Default`, `Padding`, `Bytes(n)` and, last,
    `GreedyBytes`. Inside a `BitStruct` the last two go in `Bytewise`.
    """

    name: str
    construct: Any
    doc: str = ""


@dataclass(frozen=True, eq=False)
class Format(Spec):
    """A family of messages. The first layout that matches the whole input wins."""

    doc: str
    layouts: Sequence[Layout]


@dataclass(frozen=True, eq=False)
class Check(Spec):
    """A `crcmod.Crc`."""

    crc: Any
    doc: str


@dataclass(frozen=True, eq=False)
class Chart(Spec):
    """A state machine in the dict notation of `transitions`.

    States may add `timeout` (a timer's name) and `doc`; transitions may add `clause`. Callbacks name methods of the
    model that take no arguments. Guards must return a bool, because `transitions` compares with True and False.
    """

    doc: str
    states: Sequence[str | Mapping[str, Any]]
    transitions: Sequence[Mapping[str, Any]]
    initial: str


def row(trigger: str, source: str | Sequence[str], dest: str | None, clause: str = "", **rest: Any) -> dict[str, Any]:
    """A short way to write one of a chart's transitions."""
    return {"trigger": trigger, "source": source, "dest": dest, "clause": clause, **rest}


@dataclass(frozen=True)
class Timer:
    """An empty `clause` marks one of Tocsin's own."""

    name: str
    milliseconds: int
    clause: str
    doc: str


@dataclass(frozen=True, eq=False)
class Timers(Spec):
    doc: str
    timers: Sequence[Timer]


@dataclass(frozen=True, eq=False)
class Table(Spec):
    """Named constants, copied into the generated module: integers, text, bytes, and tuples and dicts of those."""

    doc: str
    constants: Mapping[str, Any]


class SpecError(ValueError):
    """A declaration that is wrong, or that the compiler cannot translate. The message names it."""
