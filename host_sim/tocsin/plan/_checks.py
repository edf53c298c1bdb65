"""Refusing input that a model does not cover, with the range that it does."""

from collections.abc import Mapping
from typing import TypeVar

from tocsin._errors import InputError, suggest
from tocsin._geo import Position

_Choice = TypeVar("_Choice")


def within(name: str, value: float, low: float, high: float, unit: str = "") -> None:
    if not low <= value <= high:  # also true of NaN
        unit = f" {unit}" if unit else ""
        raise InputError(f"{name} must be from {low:.10g} to {high:.10g}{unit}, not {value:.10g}{unit}")


def on_earth(site: Position) -> None:
    within("latitude", site[0], -90, 90, "degrees")
    within("longitude", site[1], -180, 180, "degrees")


def choice(kind: str, word: str, known: Mapping[str, object]) -> str:
    """The key of `known` that `word` names, whatever its case and whether it has spaces or hyphens."""
    key = "-".join(word.lower().replace("_", " ").split())
    if key not in known:
        raise InputError(f"unknown {kind} '{word}'; {suggest(key, known)}")
    return key


def look_up(kind: str, word: str, known: Mapping[str, _Choice]) -> _Choice:
    return known[choice(kind, word, known)]
