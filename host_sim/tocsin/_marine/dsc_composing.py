"""Builds a DSC call from FIELD=VALUE words."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from tocsin._errors import InputError, suggest
from tocsin._marine.dsc_reading import CODEC
from tocsin._quantities import parse_frequency, parse_position
from tocsin_firmware.dsc import expansion
from tocsin_firmware.dsc.fields import DEGREE
from tocsin_firmware.generated.dsc_names import CATEGORIES, MODES, NATURES, REMARKS

KINDS = (
    *("distress_alert", "distress_ack", "distress_cancel", "distress_relay", "distress_relay_ack"),
    *("all_ships", "area", "group", "individual", "individual_ack", "unable", "test", "test_ack"),
    *("polling", "polling_ack", "position_request", "position_reply", "automatic", "automatic_ack"),
)
_Reader = Callable[[str], Any]


def _named(names: Iterable[str]) -> _Reader:
    def read(text: str) -> str:
        name = re.sub("[- ]", "_", text.lower())
        if name not in names:
            raise InputError(f"'{text}' is not known; {suggest(name, names)}")
        return name

    return read


def _number(most: float, scale: int = 1) -> _Reader:
    def read(text: str) -> int:
        if not re.fullmatch("[0-9]{1,9}" + r"([.,][0-9])?" * (scale > 1), text) or float(text.replace(",", ".")) > most:
            raise InputError(f"'{text}' is not a {'' if scale > 1 else 'whole '}number from 0 to {most:g}")
        return round(float(text.replace(",", ".")) * scale)

    return read


def _mmsi(text: str) -> str:
    if not re.fullmatch("[0-9]{9}", text):
        raise InputError(f"an MMSI is nine digits, not '{text}'")
    return text


def _time(text: str) -> int:
    match = re.fullmatch("([01]?[0-9]|2[0-3]):?([0-5][0-9])", text)
    if not match:
        raise InputError(f"'{text}' is not a time of day in UTC, such as 14:05")
    return int(match[1]) * 60 + int(match[2])


def _area(text: str) -> tuple[int, ...]:
    if not re.fullmatch(r"(-?[0-9]{1,3}, ?){3}[0-9]{1,3}", text):
        raise InputError("give the north-west corner, then the height and width, in whole degrees: 55,-4,6,10")
    return tuple(map(int, text.split(",")))


def _items(text: str) -> list[str]:
    return sorted({_named(expansion.ITEMS)(name) for name in text.split(",")}, key=expansion.ITEMS.index)


def _yes(text: str) -> bool:
    return bool(_named(("yes", "no"))(text) == "yes")


_FIELDS: dict[str, _Reader] = {
    **dict.fromkeys(("sender", "address", "casualty"), _mmsi),
    **dict.fromkeys(("channel", "channel_tx"), _number(2999)),
    **dict.fromkeys(("frequency", "frequency_tx"), lambda text: round(parse_frequency(text, "kHz"))),
    "area": _area,
    "category": _named(CATEGORIES.values()),
    "nature": _named(NATURES.values()),
    "position": lambda text: tuple(round(part * DEGREE) for part in parse_position(text)),
    "time": _time,
    "mode": lambda text: None if text.lower() == "none" else _named(MODES.values())(text),
    "remark": _named(REMARKS.values()),
    "remaining": _number(5),
    "number": str,
    "duration": _number(359_999),
    "reply_wanted": _yes,
}
_EXPANSION: dict[str, _Reader] = {
    "precise": _yes,
    "source": _number(8),
    "dop": _number(9.9, 10),
    "datum": _number(2),
    "speed": _number(999.9, 10),
    "course": _number(359.9, 10),
    "station": str.upper,
    "persons": _number(9999),
    "requested": _items,
    "unavailable": _items,
}


def compose(kind: str, words: Sequence[str], band: str) -> bytes:
    """The symbols of a call. A field that the call would not carry is refused, not dropped."""
    try:
        kind = _named(KINDS)(kind)
    except InputError as error:
        raise InputError(f"the kind of call {error}") from error
    given = _read_words(words)
    needed = ["sender", *(["casualty"] if kind == "distress_ack" else [])]
    if missing := [name for name in needed if name not in given]:
        raise InputError(f"{kind} needs {missing[0]}=MMSI")
    wrong_band = "frequency" if band == "vhf" else "channel"
    if {wrong_band, f"{wrong_band}_tx"} & given.keys():
        raise InputError("a VHF call names a channel, and one with --band hf names a frequency")
    items = {"position" if name == "precise" else name: given[name] for name in _EXPANSION if name in given}
    call = {name: given[name] for name in _FIELDS if name in given}
    try:
        symbols = CODEC.encode(call | {"kind": kind, "expansion": items}, band)
    except ValueError as error:
        raise InputError(f"{kind}: {error}") from error
    sent = CODEC.decode(symbols) or {}
    for name, value in given.items():
        if not _carries(sent, name, value):
            raise InputError(f"this {kind} call cannot carry {name}={value if isinstance(value, str) else '...'}")
    return symbols


def _read_words(words: Sequence[str]) -> dict[str, Any]:
    readers = _FIELDS | _EXPANSION
    given: dict[str, Any] = {}
    for word in words:
        name, equals, text = word.partition("=")
        name = name.strip().lower().replace("-", "_")
        if not equals:
            raise InputError(f"'{word}' is not FIELD=VALUE, such as sender=232000001")
        if name not in readers:
            raise InputError(f"a call has no field '{name}'; {suggest(name, readers)}")
        if name in given:
            raise InputError(f"{name} is given twice")
        try:
            given[name] = readers[name](text.strip())
        except InputError as error:
            raise InputError(f"{name}: {error}") from error
    return given


def _carries(sent: dict[str, Any], name: str, value: object) -> bool:
    if name == "precise":
        return bool(value == sent.get("expansion", {}).get("position", False))
    if name in _EXPANSION:
        return bool(sent.get("expansion", {}).get(name) == value)
    if name == "position":  # the minutes are cut to whole ones
        return sent.get(name) is not None
    return name in sent and (sent[name] == value or (value, sent[name]) == ("voice", "ssb"))
