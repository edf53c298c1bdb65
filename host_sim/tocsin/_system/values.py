"""Field types for system files, which take values as people type them."""

import re
import unicodedata
from datetime import UTC, date, datetime, timedelta
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from tocsin._errors import InputError
from tocsin._geo import KM_PER_NM, Position
from tocsin._quantities import (
    parse_frequency,
    parse_latitude,
    parse_length,
    parse_longitude,
    parse_position,
    parse_quantity,
)

DAY_MS = 86_400_000
MAX_TIME_MS = 400 * DAY_MS
MAX_NAME = 64

_MILLISECONDS = {
    name: size
    for names, size in (
        ("ms msec", 1),
        ("s sec secs second seconds", 1000),
        ("min mins minute minutes", 60_000),
        ("h hr hrs hour hours", 3_600_000),
        ("d day days", DAY_MS),
    )
    for name in names.split()
}
_JOINERS = dict.fromkeys((0x200C, 0x200D))  # unseen, but a part of Persian words and of emoji
_KM_PER_HOUR = {"km/h": 1, "kph": 1, "m/s": 3.6, "mph": 1.609344} | dict.fromkeys(("kn", "kt", "knots"), KM_PER_NM)


def parse_time(text: object) -> int:
    """Milliseconds, from `2.5s`, `3min` or `1h 30min`. A bare number other than 0 is ambiguous."""
    if isinstance(text, timedelta):
        text = f"{text / timedelta(milliseconds=1):.0f}ms"
    if str(text).strip() in ("0", "0.0"):
        return 0
    parts = re.split(r"(?<=[A-Za-z]) *(?=\d)", str(text).strip(), maxsplit=4)
    total = sum(parse_quantity(part, "time", '"500ms", "2.5s", "3min" or "1h"', _MILLISECONDS) for part in parts)
    if total < 0 or str(text).strip().startswith("-"):
        raise InputError(f"'{text}': a time cannot be negative")
    if total > MAX_TIME_MS:
        raise InputError(f"'{text}' is beyond the limit of {MAX_TIME_MS // DAY_MS} days")
    return round(total)


def format_time(milliseconds: float) -> str:
    """As short as it can be said: 250 ms, 7.9 s, 3 min, 1.5 h."""
    for unit, size, least in (("d", DAY_MS, 2), ("h", 3_600_000, 1), ("min", 60_000, 2), ("s", 1000, 1)):
        if milliseconds >= least * size:
            return f"{round(milliseconds / size, 1):g} {unit}"
    return f"{milliseconds:.0f} ms"


def _position(value: Any) -> Position:
    if isinstance(value, str):
        return parse_position(value)
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise InputError("write a position as [50.45, -3.52] or \"50°27'N 3°31'W\"")
    return parse_latitude(value[0]), parse_longitude(value[1])


def _share(value: Any) -> Any:
    if isinstance(value, str) and value.strip().endswith("%"):
        return parse_quantity(value, "share", '0.3 or "30%"', {"%": 0.01})
    if isinstance(value, int | float) and 1 < value <= 100:
        raise InputError(f'a share is from 0 to 1: did you mean "{value:g}%"?')
    return value


def _utc(value: Any) -> int:
    if isinstance(value, str):
        try:
            value = datetime.fromisoformat(value.strip().upper().removesuffix("UTC").strip())
        except ValueError:
            value = None
    if not isinstance(value, date):
        raise InputError("write a date and time as 2025-06-01T12:00:00Z")
    moment = value if isinstance(value, datetime) else datetime(value.year, value.month, value.day)
    if not 1971 <= moment.year <= 2099:
        raise InputError("the year must be from 1971 to 2099")
    return int((moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp())


def _name(value: Any) -> Any:
    if isinstance(value, int):
        return str(value)
    if not isinstance(value, str):
        return value
    name = unicodedata.normalize("NFC", value).strip().replace("\xa0", " ")
    if not 0 < len(name) <= MAX_NAME or not name.translate(_JOINERS).isprintable():
        raise InputError(f"a name has 1 to {MAX_NAME} characters, none of them a control character")
    return name


def _speed(value: Any) -> float:
    return parse_quantity(value, "speed", '"50km/h" or "12kn"', _KM_PER_HOUR)


Time = Annotated[int, BeforeValidator(parse_time)]  # milliseconds
Hertz = Annotated[int, BeforeValidator(lambda value: round(parse_frequency(value, _bare_hertz(value))))]
Kilometres = Annotated[float, BeforeValidator(lambda value: parse_length(value) / 1000), Field(gt=0, le=40_000)]
Speed = Annotated[float, BeforeValidator(_speed), Field(ge=0, le=30_000)]  # km/h
Place = Annotated[Position, BeforeValidator(_position)]
Share = Annotated[float, Field(ge=0, le=1), BeforeValidator(_share)]
Utc = Annotated[int, BeforeValidator(_utc)]  # seconds since 1970
Name = Annotated[str, BeforeValidator(_name)]


def _bare_hertz(value: Any) -> str | None:
    """A whole number this large can only be hertz."""
    return "Hz" if isinstance(value, int) and value >= 100_000 else None
