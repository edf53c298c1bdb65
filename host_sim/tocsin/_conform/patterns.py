"""What a device was seen to do, and the patterns that cases look for in it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from tocsin._conform.frames import Frame

FRAME, EVENT, TUNE = "frame", "event", "tune"
_ABSENT: Any = object()


@dataclass(slots=True, eq=False)
class Seen:
    """One message on the air, one event or one retune. It lasts from `t` to `end`, in milliseconds."""

    kind: str
    name: str
    fields: Mapping[str, Any]
    t: int
    end: int
    frame: Frame | None = None
    number: int = 0  # its place among all that the device did
    claimed: bool = False

    def __getitem__(self, key: str) -> Any:
        """A field, or None: one that a device leaves out must fail a check, not break the case."""
        return self.fields.get(key)

    def __str__(self) -> str:
        return describe(self.name, self.fields)


def show(value: object) -> str:
    if isinstance(value, bytes):
        return value.hex() or "''"
    if isinstance(value, range):
        return f"{value.start}..{value.stop - 1}"
    if isinstance(value, set | frozenset):
        return "|".join(sorted(map(show, value)))
    if callable(value):
        name = getattr(value, "__name__", "<lambda>")
        return "<checked>" if name == "<lambda>" else f"<{name.strip('_').replace('_', ' ')}>"
    return repr(value) if isinstance(value, str) and (" " in value or not value) else str(value)


def describe(name: str, fields: Mapping[str, Any]) -> str:
    return " ".join([name, *(f"{key}={show(value)}" for key, value in fields.items())])


def _fits(wanted: Any, actual: Any) -> bool:
    if actual is _ABSENT:
        return wanted is None
    try:
        if callable(wanted):
            return bool(wanted(actual))
        if isinstance(wanted, range | set | frozenset):
            return actual in wanted
    except (TypeError, ValueError, LookupError, AttributeError):  # the device gave a value of another type
        return False
    return bool(actual == wanted)


@dataclass(frozen=True)
class Pattern:
    """No `names` means any. Fields that it does not mention do not matter. `a | b` matches what either does."""

    kind: str
    names: tuple[str, ...]
    fields: Mapping[str, Any]
    otherwise: "Pattern | None" = None

    def __or__(self, other: "Pattern") -> "Pattern":
        return Pattern(self.kind, self.names, self.fields, self.otherwise | other if self.otherwise else other)

    def __str__(self) -> str:
        text = f"{self.kind} {describe('|'.join(self.names), self.fields).strip()}" if self.names else ""
        text = text or describe(f"any {self.kind}", self.fields)
        return f"{text}, or {self.otherwise}" if self.otherwise else text

    def _names(self, seen: Seen) -> bool:
        return seen.kind == self.kind and (not self.names or seen.name in self.names)

    def _differing(self, seen: Seen) -> list[str]:
        return [key for key, wanted in self.fields.items() if not _fits(wanted, seen.fields.get(key, _ABSENT))]

    def matches(self, seen: Seen) -> bool:
        if self._names(seen) and not self._differing(seen):
            return True
        return self.otherwise is not None and self.otherwise.matches(seen)

    def near_miss(self, seen: Seen) -> str:
        """How something of the right name differs, or nothing."""
        if not self._names(seen):
            return self.otherwise.near_miss(seen) if self.otherwise else ""
        return ", ".join(
            f"{key}={show(seen.fields[key])}" if key in seen.fields else f"no {key}" for key in self._differing(seen)
        )


def frame(*names: str, **fields: Any) -> Pattern:
    """A message that the device sends. Besides its own fields it has `link` and `hz`."""
    return Pattern(FRAME, names, fields)


def event(*names: str, **fields: Any) -> Pattern:
    """Something that the device shows its operator."""
    return Pattern(EVENT, names, fields)


def tuned(receive: Any, link: str = "radio", **fields: Any) -> Pattern:
    """A retune. It has `receive` and `transmit` in Hz, both 0 for a radio switched off."""
    return Pattern(TUNE, (link,), {"receive": receive, **fields})
