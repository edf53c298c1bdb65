"""Options of `tocsin plan` that take a quantity as people type it."""

from collections.abc import Callable
from typing import Any

import typer

from tocsin._errors import InputError


def typed(flag: str, metavar: str, text: str) -> Any:
    """An option whose value is read as its `metavar` says."""

    def read(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return [_read(flag, metavar, each) for each in value] or None
        return None if value is None else _read(flag, metavar, value)

    # A parser's InputError would be reworded by Typer as any ValueError is, so the reading is done in a callback.
    return typer.Option(flag, metavar=metavar, help=text, parser=str, callback=read)


def given(**options: Any) -> dict[str, Any]:
    """The options that the user gave, so that the defaults stay with the functions."""
    return {name: value for name, value in options.items() if value is not None}


def refuse_unused(reason: str, options: dict[str, Any]) -> None:
    """An option that would change nothing is a misunderstanding, so it is not passed over."""
    for flag, value in options.items():
        if value is not None and value is not False:
            raise InputError(f"{flag} has no effect {reason}")


def _seconds(text: str) -> float:
    from tocsin._system.values import parse_time

    return parse_time(text) / 1000


def _read(flag: str, metavar: str, text: str) -> Any:
    from tocsin import _quantities
    from tocsin.plan import Signal, _typed

    readers: dict[str, Callable[[str], Any]] = {
        "AVAILABILITY": _typed.parse_availability,
        "DB": _typed.parse_decibels,
        "FREQUENCY": _quantities.parse_frequency,
        "LENGTH": _quantities.parse_length,
        "NOISE": _typed.parse_environment,
        "OFFSET": _typed.parse_offset,
        "POSITION": _quantities.parse_position,
        "POWER": _quantities.parse_power,
        "RATE": _typed.parse_bit_rate,
        "SHARE": _typed.parse_share,
        "SIGNAL": Signal.parse,
        "TIME": _seconds,
    }
    try:
        return readers[metavar](text)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None
