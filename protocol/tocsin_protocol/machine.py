"""A chart as a real `transitions` machine. The reference engine runs it and the compiler walks it."""

from collections.abc import Mapping
from typing import Any

from transitions import EventData, Machine, State, Transition

from tocsin_protocol.spec import Chart, SpecError

_STATE_KEYS = ("name", "on_enter", "on_exit", "timeout", "doc")
_TRANSITION_KEYS = ("trigger", "source", "dest", "conditions", "unless", "before", "after", "clause")


class TimedState(State):
    """A state that keeps the model's timer running for as long as it lasts."""

    def __init__(self, name: str, timeout: str | None = None, doc: str = "", **options: Any) -> None:
        super().__init__(name, **options)
        self.timeout = timeout
        self.doc = doc

    def enter(self, event_data: EventData) -> None:
        model: Any = event_data.model
        if self.timeout:
            model.arm(self.timeout)
        super().enter(event_data)

    def exit(self, event_data: EventData) -> None:
        model: Any = event_data.model
        if self.timeout:
            model.disarm()
        super().exit(event_data)


class CitedTransition(Transition):
    """A transition that knows its clause, and which row of the chart it was expanded from."""

    def __init__(self, *arguments: Any, row: int, clause: str = "") -> None:
        super().__init__(*arguments)
        self.row = row
        self.clause = clause


class _ChartMachine(Machine):
    state_cls = TimedState
    transition_cls = CitedTransition


def build_machine(chart: Chart) -> Any:
    """One machine serves any number of models. None is registered with it, so it keeps none alive."""
    states = [{"name": state} if isinstance(state, str) else dict(state) for state in chart.states]
    for state in states:
        _check_keys(f"{chart.name}: state {state.get('name')}", state, _STATE_KEYS, required=1)
    names = [state["name"] for state in states]
    for name in names:
        if not isinstance(name, str) or name in ("", "*", "=") or names.count(name) > 1:
            raise SpecError(f"{chart.name}: state {name!r} needs a name of its own")
    if chart.initial not in names:
        raise SpecError(f"{chart.name}: the initial state {chart.initial!r} is not declared")

    machine = _ChartMachine(model=None, states=states, initial=chart.initial, auto_transitions=False)
    for row, transition in enumerate(chart.transitions):
        place = f"{chart.name}: transition {row + 1} ({transition.get('trigger')})"
        _check_keys(place, transition, _TRANSITION_KEYS, required=3)
        source, dest = transition["source"], transition["dest"]
        sources = [] if source == "*" else [source] if isinstance(source, str) else list(source)
        for name in sources + ([] if dest in ("=", None) else [dest]):
            if name not in names:
                raise SpecError(f"{place}: the state {name!r} is not declared")
        if len(set(sources)) < len(sources):
            raise SpecError(f"{place}: a source is listed twice")
        if transition["trigger"] == "state":
            raise SpecError(f"{place}: 'state' cannot be a trigger")
        machine.add_transition(**{**transition, "source": source if source == "*" else sources}, row=row)
    return machine


def _check_keys(place: str, entry: Mapping[str, Any], known: tuple[str, ...], required: int) -> None:
    for key in entry:
        if key not in known:
            raise SpecError(f"{place}: cannot translate '{key}'; the keys are {', '.join(known)}")
    for key in known[:required]:
        if key not in entry:
            raise SpecError(f"{place}: '{key}' is missing")
