"""Small faults to plant in the firmware's charts and timers, and a record of which cases could notice each."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from types import ModuleType
from typing import Any

from tocsin_protocol.compiler.modules import compile_spec
from tocsin_protocol.reference import ReferenceChart
from tocsin_protocol.spec import Chart, Spec, Timers

Engine = Callable[[ModuleType], Any]
Row = Mapping[str, Any]
Place = tuple[str, int | str]  # a chart and the number of a row, or a table and the name of a timer


@dataclass(frozen=True)
class Mutant:
    """`tried` says that it shows whenever its row is tried, and not only when the row is taken."""

    name: str
    spec: Spec
    place: Place
    clauses: str
    tried: bool = False

    def engine(self) -> Engine:
        """The firmware with one generated module compiled afresh from the faulty declaration."""
        faulty = ModuleType(self.spec.name)
        exec(compile_spec(self.spec), vars(faulty))
        return lambda module: faulty if _spec_name(module) == self.spec.name else module


def _spec_name(module: ModuleType) -> str:
    return module.__name__.rpartition(".")[2]


def _listed(value: Any) -> list[str]:
    return [value] if isinstance(value, str) else list(value or ())


def row_name(chart: Chart, row: Row) -> str:
    guards = [*_listed(row.get("conditions")), *(f"!{guard}" for guard in _listed(row.get("unless")))]
    trigger = row["trigger"] + (f"[{','.join(guards)}]" if guards else "")
    return f"{chart.name} {','.join(_listed(row['source']))} {trigger} -> {row['dest'] or 'stays'}"


def mutants_of(spec: Spec) -> Iterator[Mutant]:
    if isinstance(spec, Chart):
        for number, row in enumerate(spec.transitions):
            for fault, rows, tried in _faults(spec, row):
                changed = replace(
                    spec, transitions=[*spec.transitions[:number], *rows, *spec.transitions[number + 1 :]]
                )
                name = f"{row_name(spec, row)}: {fault}"
                yield Mutant(name, changed, (spec.name, number), row.get("clause", ""), tried)
    elif isinstance(spec, Timers):
        for timer in spec.timers:
            for fault, value in (("halved", timer.milliseconds // 2), ("doubled", timer.milliseconds * 2)):
                timers = [replace(each, milliseconds=value) if each is timer else each for each in spec.timers]
                name = f"{spec.name} {timer.name}: {fault}"
                yield Mutant(name, replace(spec, timers=timers), (spec.name, timer.name), timer.clause)


def _faults(chart: Chart, row: Row) -> Iterator[tuple[str, list[Row], bool]]:
    yield "dropped", [], False
    states = [state if isinstance(state, str) else state["name"] for state in chart.states]
    if len(states) > 1:
        right = row["dest"] if row["dest"] in states else _listed(row["source"])[-1]
        wrong = states[(states.index(right) + 1) % len(states) if right in states else 0]
        yield f"misdirected to {wrong}", [{**row, "dest": wrong}], False
    for side, other in (("conditions", "unless"), ("unless", "conditions")):
        for guard in _listed(row.get(side)):
            kept = [each for each in _listed(row[side]) if each != guard]
            yield f"{guard} negated", [{**row, side: kept, other: [*_listed(row.get(other)), guard]}], True


class Footprint:
    """An engine that notes which rows are tried and taken, and which timers are read."""

    def __init__(self, specs: Mapping[str, Spec]) -> None:
        self.tried: set[Place] = set()
        self.used: set[Place] = set()
        self._stand_ins: dict[str, object] = {}
        for name, spec in specs.items():
            if isinstance(spec, Chart):
                self._stand_ins[name] = _WatchedChart(spec, self)
            elif isinstance(spec, Timers):
                self._stand_ins[name] = _WatchedTimers(spec, self)

    def __call__(self, module: ModuleType) -> Any:
        return self._stand_ins.get(_spec_name(module), module)


class _WatchedChart(ReferenceChart):
    def __init__(self, spec: Chart, footprint: Footprint) -> None:
        super().__init__(spec)
        for event in self._machine.events.values():
            for transitions in event.transitions.values():
                for transition in transitions:
                    place = (spec.name, transition.row)
                    transition.prepare = [partial(footprint.tried.add, place)]
                    transition.before = [partial(footprint.used.add, place), *transition.before]


class _WatchedTimers(Mapping[str, int]):
    def __init__(self, spec: Timers, footprint: Footprint) -> None:
        self.TIMERS = self
        self._table = spec.name
        self._values = {timer.name: timer.milliseconds for timer in spec.timers}
        self._used = footprint.used

    def __getitem__(self, name: str) -> int:
        self._used.add((self._table, name))
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)
