"""The base of every table in a system file, and pydantic's complaints put into one plain sentence."""

import typing
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, PrivateAttr, ValidationError, model_validator

from tocsin._errors import InputError, suggest
from tocsin._system.source import Keys, Source, plain_key

if TYPE_CHECKING:
    from tocsin._sim.world import World
    from tocsin._system.system import System

_SECRET_WORDS = ("key", "secret", "token", "password")
_WANTED = {
    "int": "a whole number",
    "float": "a number",
    "finite": "a number",
    "bool": "true or false",
    "string": "text in quotation marks",
    "list": "a list in [brackets]",
    "tuple": "a list in [brackets]",
    "dict": "a table",
    "model": "a table",
}
_BOUNDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}


class Entry(BaseModel):
    """One table. A validator raises ValueError or InputError with the cause; the place is added for it."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, hide_input_in_errors=True, defer_build=True)

    _origin: tuple[Source, Keys, str] = PrivateAttr((Source(), (), ""))

    def check(self, system: "System") -> None:
        """Hold this against the rest of the file, and `raise self.error(...)` at what does not fit."""

    def attach(self, system: "System", world: "World") -> None:
        """Add host-side behaviour to a simulation. Its nodes exist, and have not been started."""

    def error(self, message: str, *keys: str | int) -> InputError:
        """An error at the line of one of this table's keys, or of the table."""
        source, place, label = self._origin
        return source.error(place + keys, f"{label}: {message}" if label else message)

    def file(self, name: str) -> Path:
        """A path given in this table, which is relative to its file."""
        return self._origin[0].folder / name.replace("\\", "/")

    @classmethod
    def read(cls, table: object, source: Source, place: Keys, label: str) -> Self:
        try:
            entry = cls.model_validate(table)
        except ValidationError as invalid:
            # A misspelt key also shows as a missing one, and is the better thing to report.
            fault = min(invalid.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
            message = _explain(cls, fault)
            raise source.error(place + fault["loc"], f"{label}: {message}" if label else message) from None
        entry._origin = source, place, label
        return entry

    @model_validator(mode="before")
    @classmethod
    def _as_typed(cls, table: Any) -> Any:
        """Letter case does not matter in keys or in fixed words, and true is not a number."""
        if not isinstance(table, dict):
            return table
        words, numbers = _kinds_of_field(cls)
        tidy = {}
        for typed, value in table.items():
            key = plain_key(str(typed))
            if key in tidy:
                raise ValueError(f"{key} is given twice; remove one")
            if isinstance(value, str) and key in words:
                value = words[key].get(value.strip().lower(), value)
            tidy[key] = str(value).lower() if isinstance(value, bool) and key in numbers else value
        return tidy


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    if typing.get_origin(annotation) is not Literal:
        for part in typing.get_args(annotation):
            yield from _parts(part)


def _choices(annotation: Any) -> list[str]:
    literals = (part for part in _parts(annotation) if typing.get_origin(part) is Literal)
    return [str(choice) for literal in literals for choice in typing.get_args(literal)]


def _fields(model: type[BaseModel]) -> dict[str, Any]:
    return {field.alias or name: field for name, field in model.model_fields.items()}


@cache
def _kinds_of_field(model: type[BaseModel]) -> tuple[dict[str, dict[str, str]], set[str]]:
    annotations = {key: field.annotation for key, field in _fields(model).items()}
    words = {key: {word.lower(): word for word in _choices(kind)} for key, kind in annotations.items()}
    numbers = {key for key, kind in annotations.items() if not any(part in (bool, Any) for part in _parts(kind))}
    return {key: known for key, known in words.items() if known}, numbers


def _locate(model: type[BaseModel], keys: Keys) -> tuple[type[BaseModel], list[str], Any]:
    """The innermost model on the way to a fault, the keys that lead there, and the field if there is one."""
    names, field = [], None
    for key in keys:
        if field is not None and isinstance(key, str):
            inner = [
                part for part in _parts(field.annotation) if isinstance(part, type) and issubclass(part, BaseModel)
            ]
            if not inner:
                break
            model = inner[0]
        if isinstance(key, str):
            names.append(key)
            field = _fields(model).get(key)
    return model, names, field


def _explain(model: type[BaseModel], fault: Mapping[str, Any]) -> str:
    model, names, field = _locate(model, fault["loc"])
    key, kind, context = ".".join(names), fault["type"], fault.get("ctx", {})
    if kind == "extra_forbidden":
        return f"there is no key '{key[:40]}'; {suggest(names[-1], _fields(model))}"
    if kind == "missing":
        return f"{key} is missing; add a line {names[-1]} = ..."
    if kind in ("value_error", "assertion_error"):
        return f"{key}: {context['error']}" if key else str(context["error"])

    value = fault["input"]
    hidden = any(word in key for word in _SECRET_WORDS) or not isinstance(value, str | int | float)
    given = "" if hidden else f", not {repr(value)[:40]}"
    if kind == "literal_error" and field:
        shown = "that" if hidden else repr(value)[:40]
        return f"{key} cannot be {shown}; {suggest(str(value), _choices(field.annotation))}"
    if bounds := {name: context[name] for name in _BOUNDS if name in context}:
        for limit in field.metadata if field else ():
            bounds |= {name: getattr(limit, name) for name in _BOUNDS if getattr(limit, name, None) is not None}
        if set(bounds) == {"ge", "le"}:
            return f"{key} must be from {bounds['ge']:.15g} to {bounds['le']:.15g}{given}"
        return f"{key} must be {' and '.join(f'{_BOUNDS[name]} {at:.15g}' for name, at in bounds.items())}{given}"
    if kind.endswith(("_type", "_parsing", "_from_float", "_number")) and kind.split("_")[0] in _WANTED:
        return f"{key or 'this'} must be {_WANTED[kind.split('_')[0]]}{given}"
    return f"{key}: {fault['msg'][:1].lower()}{fault['msg'][1:].replace(' after validation', '')}"
