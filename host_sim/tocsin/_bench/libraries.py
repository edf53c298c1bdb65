"""The generated modules against the libraries that they were compiled from, on the same work."""

import importlib
import random
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from tocsin_protocol.catalogue import discover
from tocsin_protocol.compiler.rows import rows_of
from tocsin_protocol.compiler.samples import sample_fields
from tocsin_protocol.compiler.shapes import shapes_of
from tocsin_protocol.machine import build_machine
from tocsin_protocol.spec import Chart, Format

_CALLS = 2000  # in one round
_ROUNDS = 5

Work = Callable[[], None]


@dataclass(frozen=True)
class Comparison:
    """CPU microseconds for one call. `operation` is parse, build or fire."""

    name: str
    operation: str
    compiled_us: float
    library_us: float

    @property
    def ratio(self) -> float:
        return self.library_us / self.compiled_us


def compare_all() -> Iterator[Comparison]:
    """Every format and chart that the firmware has."""
    for spec in discover().everything():
        if spec.on_board and isinstance(spec, Format | Chart):
            module = importlib.import_module(f"tocsin_firmware.generated.{spec.name}")
            yield from _codec(spec, module) if isinstance(spec, Format) else _chart(spec, module)


def summarise(comparisons: Sequence[Comparison]) -> list[Comparison]:
    """The mean times of the codecs, and of the charts."""
    groups = {
        ("codecs", "parse, build"): [entry for entry in comparisons if entry.operation != "fire"],
        ("charts", "fire"): [entry for entry in comparisons if entry.operation == "fire"],
    }
    return [
        Comparison(
            *label,
            sum(entry.compiled_us for entry in group) / len(group),
            sum(entry.library_us for entry in group) / len(group),
        )
        for label, group in groups.items()
    ]


def _codec(spec: Format, module: Any) -> Iterator[Comparison]:
    """Every layout equally often. Construct is handed the right layout, while the compiled parser has to find it."""
    rng = random.Random(1)
    layouts = list(zip(spec.layouts, shapes_of(spec), strict=True)) * max(1, _CALLS // 10 // len(spec.layouts))
    messages = [(layout.name, layout.construct, sample_fields(shape, rng)) for layout, shape in layouts]
    encoded = [(construct, construct.build(fields)) for _, construct, fields in messages]
    parse, build = module.parse, module.build

    def parse_compiled() -> None:
        for _, data in encoded:
            parse(data)

    def parse_library() -> None:
        for construct, data in encoded:
            construct.parse(data)

    def build_compiled() -> None:
        for name, _, fields in messages:
            build(name, fields)

    def build_library() -> None:
        for _, construct, fields in messages:
            construct.build(fields)

    yield Comparison(spec.name, "parse", *_race(parse_compiled, parse_library, len(messages)))
    yield Comparison(spec.name, "build", *_race(build_compiled, build_library, len(messages)))


def _chart(spec: Chart, module: Any) -> Iterator[Comparison]:
    """Every row equally often, from each of its sources, on a model whose methods do nothing."""
    machine, model, fire = build_machine(spec), _idle_model(spec), module.fire
    rows = rows_of(spec)[1]
    steps = [
        (row.sources[turn % len(row.sources)], row.trigger, machine.events[row.trigger].trigger)
        for turn in range(_CALLS // len(rows))
        for row in rows
    ]

    def fire_compiled() -> None:
        for model.state, trigger, _ in steps:
            fire(model, trigger)

    def fire_library() -> None:
        for model.state, _, trigger in steps:
            trigger(model)

    yield Comparison(spec.name, "fire", *_race(fire_compiled, fire_library, len(steps)))


def _idle_model(spec: Chart) -> Any:
    states, rows = rows_of(spec)
    agreeing = [name for state in states for name in state.on_enter + state.on_exit]
    agreeing += [name for row in rows for name in row.conditions + row.before + row.after]
    methods: dict[str, Any] = {"arm": lambda self, timer: None, "disarm": lambda self: None}
    methods |= {name: lambda self: False for row in rows for name in row.unless}
    methods |= {name: lambda self: True for name in agreeing}
    return type("Idle", (), methods)()


def _race(compiled: Work, library: Work, calls: int) -> tuple[float, float]:
    """The best round of each. They take turns, so that a busy machine slows both alike."""
    rounds = [(_seconds(compiled), _seconds(library)) for _ in range(_ROUNDS)]
    return min(ours for ours, _ in rounds) * 1e6 / calls, min(theirs for _, theirs in rounds) * 1e6 / calls


def _seconds(work: Work) -> float:
    """Repeats the work until even a coarse clock has moved."""
    start, repeats = time.process_time(), 0
    while (spent := time.process_time() - start) < 0.005 or not repeats:
        work()
        repeats += 1
    return spent / repeats
