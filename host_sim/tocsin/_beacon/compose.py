"""From what a user says about a beacon to the fields of its message."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from tocsin._beacon import vocabulary as words
from tocsin._beacon.vocabulary import MESSAGES, to_baudot
from tocsin._errors import InputError, suggest
from tocsin._geo import Position
from tocsin_firmware.beacon.position import DEGREE
from tocsin_protocol.beacon.messages import FIRST, SECOND
from tocsin_protocol.compiler.shapes import Member, shapes_of

Fields = dict[str, Any]

_SHAPES = {shape.name: shape for shape in shapes_of(FIRST)}
_TAILS = shapes_of(SECOND)
PROTOCOLS = {words.protocol_word(name): name for name in _SHAPES if not name.endswith(("SPARE", "RESERVED"))}

# What a user calls the fields that are not plain numbers.
_KEYS = {
    "ship_characters": ("mmsi", "call_sign"),
    "call_characters": ("call_sign",),
    "bcd": ("call_sign",),
    "number_character": ("number",),
    "registration_characters": ("registration",),
    "operator_characters": ("operator",),
    "operator_letters": ("operator",),
    "short_tac": ("tac",),
    "beacon_kind": ("beacon",),
    "internal_source": ("position_source",),
    "has_tac": (),
}
_NOT_TYPED = re.compile(r"long$|south|west|latitude|longitude|fix_age")
_NAMED = {
    "homer": words.HOMERS,
    "provider": words.PROVIDERS,
    "trigger": words.TRIGGERS,
    "internal_source": ("external", "internal"),
}


@dataclass(frozen=True)
class Beacon:
    """A PDF-1 layout, and values for it and for the rest of the message."""

    layout: str
    fields: Fields

    @property
    def hex_id(self) -> str:
        return f"{MESSAGES.identity(self.layout, self.fields):015X}"

    def frame(self, position: Position | None, self_test: bool) -> bytes:
        seconds = None if position is None else (round(position[0] * DEGREE), round(position[1] * DEGREE))
        try:
            return MESSAGES.build(self.layout, self.fields, seconds, self_test)
        except ValueError as error:
            raise InputError(str(error).replace(self.layout, words.protocol_word(self.layout))) from error


def compose(what: str, given: Mapping[str, object]) -> Beacon:
    """`what` is a protocol's name or a 15-hex ID. `given` has the keys that `decode` prints."""
    typed = {key.strip().lower().replace("-", "_"): str(value).strip().upper() for key, value in given.items()}
    if re.fullmatch("[0-9A-Fa-f]{15}", digits := what.replace(" ", "")):
        fields = MESSAGES.parse_identity(int(digits, 16))
        layout, identified = fields["name"], True
        fields = {key: value for key, value in fields.items() if key != "name" and not _NOT_TYPED.match(key)}
    else:
        word = what.strip().lower().replace("_", "-")
        if word not in PROTOCOLS:
            raise InputError(f"'{what[:40]}' is neither a protocol nor a 15-hex ID; {suggest(word, PROTOCOLS)}")
        layout, identified, fields = PROTOCOLS[word], False, {}
    known = keys_of(layout, identified)
    for key in sorted(typed.keys() - known):
        raise InputError(f"{words.protocol_word(layout)} has no field '{key[:40]}'; {suggest(key, known)}")
    if "mmsi" in typed:
        _take_country(typed)

    for member in _members(layout, identified):
        keys = [key for key in _KEYS.get(member.name, (member.name,)) if key in typed]
        if len(keys) > 1:
            raise InputError(f"give {' or '.join(keys)}, not both")
        if keys:
            fields[member.name] = _explained(keys[0], _value, member.name, member.width, typed[keys[0]], layout, fields)
        elif member.default is None:
            raise InputError(
                f"{words.protocol_word(layout)} needs {' or '.join(_KEYS.get(member.name, [member.name]))}"
            )
    if layout.startswith("USER") and "tac" in typed:
        fields["has_tac"] = 1
    for key, read in _extras(layout).items():
        if key in typed:
            _explained(key, read, typed[key], layout, fields)
    _refuse_unsent(layout, fields)
    return Beacon(layout, fields)


def _refuse_unsent(layout: str, fields: Fields) -> None:
    """A value that the message would leave out is an error, not a silence."""
    if layout.startswith("USER") and "internal_source" in fields and not fields.setdefault("long", 1):
        raise InputError("position_source: only a long message has room for it")
    in_the_tail = {"accepts_type_1", "accepts_type_2", "received_type_1", "received_type_2", "provider", "extra"}
    if fields.get("long") == 0 and (in_the_tail & fields.keys() or fields.get("cancellation")):
        raise InputError("long=no leaves out bits 113-144, which some of these fields need")


def keys_of(layout: str, identified: bool = False) -> list[str]:
    """What may be given for a protocol. A 15-hex ID has settled all of PDF-1 already."""
    keys = [key for member in _members(layout, identified) for key in _KEYS.get(member.name, (member.name,))]
    return list(dict.fromkeys([*keys, *_extras(layout)]))


def _members(layout: str, identified: bool) -> list[Member]:
    shapes = [] if identified else [_SHAPES[layout]]
    shapes += [shape for shape in _TAILS if shape.name == MESSAGES.family(layout)]
    return [member for shape in shapes for member in shape.fields if not _NOT_TYPED.match(member.name)]


def _explained(key: str, read: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return read(*arguments)
    except ValueError as error:
        raise InputError(f"{key}: {error}") from error


def _take_country(typed: dict[str, str]) -> None:
    if not re.fullmatch("[0-9]{9}", typed["mmsi"]):
        raise InputError(f"mmsi: an MMSI is nine digits, not '{typed['mmsi'][:40]}'")
    country, typed["mmsi"] = typed["mmsi"][:3], typed["mmsi"][3:]
    if typed.setdefault("country", country) != country:
        raise InputError(f"country: the MMSI begins with its country, {country}; leave country out")


def _value(name: str, width: int, text: str, layout: str, fields: Fields) -> int:
    if name in ("call_characters", "bcd"):
        if not re.fullmatch(".{1,4}|.{4}[0-9]{1,3}", text):
            raise ValueError("this protocol takes up to four characters, then up to three digits")
        text = text.ljust(7)
        return int(text[4:].replace(" ", f"{words.BCD_SPACE:X}"), 16) if name == "bcd" else to_baudot(text[:4])
    if name.endswith(("_character", "_characters", "_letters")):
        size = 5 if name.endswith("_letters") else 6
        if not 0 < len(text) <= width // size:
            raise ValueError(f"'{text[:40]}' must have 1 to {width // size} characters")
        return to_baudot(text.rjust(width // size), size)
    if name == "beacon_kind":
        return _choice(text, words.RLS_KINDS[layout])
    if name in _NAMED:
        return _choice(text, _NAMED[name][: 1 << width])
    if name == "altitude":
        metres = _number(text.removesuffix("M").strip(), 0, 100_000)
        return sum(metres > limit for limit in words.ALTITUDE_LIMITS)
    if name == "short_tac":
        series = words.RLS_TAC_SERIES[fields.get("beacon_kind", 1)]
        return _number(text, series, series + 959) - series  # from 960 the bits would announce an MMSI
    if name in ("aircraft_address", "data"):
        if not re.fullmatch("(0X)?[0-9A-F]+", text) or int(text, 16) >> width:
            raise ValueError(f"'{text[:40]}' must be hexadecimal, up to {(1 << width) - 1:X}")
        return int(text, 16)
    return _flag(text) if width == 1 else _number(text, 0, (1 << width) - 1)


def _number(text: str, low: int, high: int) -> int:
    if not re.fullmatch("[0-9]{1,15}", text) or not low <= int(text) <= high:
        raise ValueError(f"must be a whole number from {low} to {high}, not '{text[:40]}'")
    return int(text)


def _flag(text: str) -> int:
    return _choice(text, ("no", "yes", "false", "true", "0", "1")) % 2


def _choice(text: str, names: tuple[str, ...]) -> int:
    for place, name in enumerate(names):
        if text.replace(" ", "") in (name.upper().replace(" ", ""), *name.split()[::2]):
            return place
    raise ValueError(f"cannot be '{text[:40].lower()}'; choose from {', '.join(dict.fromkeys(names))}")


def _extras(layout: str) -> dict[str, Callable[[str, str, Fields], None]]:
    """The settings that are not members of a layout."""
    extras: dict[str, Callable[[str, str, Fields], None]] = {"long": _set_long}
    if MESSAGES.family(layout) == "USER":
        extras |= {"activation": _set_activation, "emergency": _set_emergency}
    if MESSAGES.family(layout) == "ELT_DT":
        extras["cancellation"] = lambda text, _, fields: fields.update(cancellation=_flag(text))
    return extras


def _set_long(text: str, layout: str, fields: Fields) -> None:
    fields["long"] = _flag(text)


def _set_unprotected(bits: int, fields: Fields) -> None:
    if fields.setdefault("long", 0):
        raise ValueError("only a short message has room for it")
    fields["unprotected"] = fields.get("unprotected", 0) | bits


def _set_activation(text: str, layout: str, fields: Fields) -> None:
    _set_unprotected(words.AUTOMATIC * _choice(text, ("manual", "automatic")), fields)


def _set_emergency(text: str, layout: str, fields: Fields) -> None:
    if words.beacon_type(layout) == "EPIRB":
        code = _choice(text, words.SEA_EMERGENCIES)
    else:
        names, bits = ("unspecified", *words.OTHER_EMERGENCIES), (0, *words.OTHER_EMERGENCIES.values())
        code = sum({bits[_choice(part, names)] for part in text.split("+")})
    _set_unprotected(words.HAS_EMERGENCY | code, fields)
