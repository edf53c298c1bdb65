"""Reads a `transitions` machine down to names, and refuses callbacks that are not names."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from tocsin_protocol.machine import build_machine
from tocsin_protocol.spec import Chart, SpecError


@dataclass(frozen=True)
class StateRow:
    name: str
    timeout: str | None
    on_enter: tuple[str, ...]
    on_exit: tuple[str, ...]
    doc: str


@dataclass(frozen=True)
class TransitionRow:
    """`dest` is a state, "=" to leave and re-enter the source, or None to stay put."""

    trigger: str
    sources: tuple[str, ...]
    dest: str | None
    conditions: tuple[str, ...]
    unless: tuple[str, ...]
    before: tuple[str, ...]
    after: tuple[str, ...]
    clause: str


def rows_of(chart: Chart) -> tuple[list[StateRow], list[TransitionRow]]:
    machine = build_machine(chart)
    states = [_state(state, f"{chart.name}: state {state.name}") for state in machine.states.values()]

    # The library makes a transition for each source. Putting them back together keeps the board's table small.
    expanded: dict[tuple[int, str], list[Any]] = defaultdict(list)
    for trigger, event in machine.events.items():
        for transitions in event.transitions.values():
            for transition in transitions:
                expanded[transition.row, trigger].append(transition)
    return states, [
        _transition(trigger, expanded[row, trigger], states, f"{chart.name}: transition {row + 1} ({trigger})")
        for row, trigger in sorted(expanded)
    ]


def _state(state: Any, place: str) -> StateRow:
    if not isinstance(state.timeout, str | None):
        raise SpecError(f"{place}: a timeout is the name of a timer, not {state.timeout!r}")
    return StateRow(state.name, state.timeout, _names(state.on_enter, place), _names(state.on_exit, place), state.doc)


def _transition(trigger: str, group: list[Any], states: list[StateRow], place: str) -> TransitionRow:
    first = group[0]
    sources = {transition.source for transition in group}
    return TransitionRow(
        trigger,
        tuple(state.name for state in states if state.name in sources),
        first.dest if all(transition.dest == first.dest for transition in group) else "=",
        _names((guard.func for guard in first.conditions if guard.target), place),
        _names((guard.func for guard in first.conditions if not guard.target), place),
        _names(first.before, place),
        _names(first.after, place),
        first.clause,
    )


def _names(callbacks: Iterable[object], place: str) -> tuple[str, ...]:
    names = []
    for callback in callbacks:
        if not isinstance(callback, str) or not callback.isidentifier():
            raise SpecError(f"{place}: cannot translate the callback {callback!r}; name a method of the model")
        names.append(callback)
    return tuple(names)
