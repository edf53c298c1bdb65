"""Runs the state tables in `generated/`, calling the model in the same order as `transitions` does."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    Names: TypeAlias = tuple[str, ...]
    State: TypeAlias = tuple[str | None, Names, Names]
    Transition: TypeAlias = tuple[Names | None, str | None, Names, Names, Names, Names]


def state(name: str, timeout: str | None = None, on_enter: "Names" = (), on_exit: "Names" = ()) -> "tuple[str, State]":
    return name, (timeout, on_enter, on_exit)


def on(
    trigger: str,
    sources: "Names | None",
    dest: str | None,
    conditions: "Names" = (),
    unless: "Names" = (),
    before: "Names" = (),
    after: "Names" = (),
) -> "tuple[str, Transition]":
    """No `sources` means any state. A `dest` of "=" leaves and re-enters the state, and None stays in it."""
    return trigger, (sources, dest, conditions, unless, before, after)


class Chart:
    """One table serves any number of models: each keeps its own `state`."""

    def __init__(
        self, initial: str, states: "list[tuple[str, State]]", transitions: "list[tuple[str, Transition]]"
    ) -> None:
        self._initial = initial
        self._states = dict(states)
        self._transitions: dict[str, tuple[Transition, ...]] = {}
        for trigger, transition in transitions:
            self._transitions[trigger] = self._transitions.get(trigger, ()) + (transition,)

    def start(self, model: "Any") -> None:
        model.state = self._initial

    def fire(self, model: "Any", trigger: str) -> bool:
        """Take the first transition whose guards allow it, and say whether there was one."""
        source = model.state
        for sources, dest, conditions, unless, before, after in self._transitions.get(trigger, ()):
            if sources and source not in sources:
                continue
            if (conditions and not _all_are(True, model, conditions)) or (
                unless and not _all_are(False, model, unless)
            ):
                continue
            for action in before:
                getattr(model, action)()
            if dest:
                timeout, _, on_exit = self._states[source]
                if timeout:
                    model.disarm()
                for action in on_exit:
                    getattr(model, action)()
                model.state = entered = source if dest == "=" else dest
                timeout, on_enter, _ = self._states[entered]
                if timeout:
                    model.arm(timeout)
                for action in on_enter:
                    getattr(model, action)()
            for action in after:
                getattr(model, action)()
            return True
        return False


def _all_are(wanted: bool, model: "Any", guards: "Names") -> bool:
    for guard in guards:  # noqa: SIM110 (a generator would allocate on every trigger)
        if getattr(model, guard)() != wanted:
            return False
    return True
