"""Builds a block or word from a name and `field=value` pairs."""

import re
from collections.abc import Sequence

from tocsin._errors import InputError, suggest
from tocsin._p25.families import LINK_CONTROL, Family, shown_name
from tocsin._p25.inputs import read_hex
from tocsin._p25.records import CHANNEL_FIELDS
from tocsin_firmware.p25 import physical
from tocsin_protocol.compiler.shapes import Member, Shape


def compose(name: str, pairs: Sequence[str], families: Sequence[Family]) -> tuple[Family, bytes]:
    """The message from the first family that has this name. A block comes with its CRC."""
    texts = _split(pairs)
    family, shape = _find(name, set(texts), families)
    fields = {field.name: field for field in shape.fields}
    name = shown_name(shape.name)
    for key in texts:
        if key not in fields:
            raise InputError(f"{name} has no field '{key}'; {suggest(key, fields)}")
    if missing := [key for key, field in fields.items() if field.default is None and key not in texts]:
        raise InputError(f"{name} needs " + " ".join(f"{key}=..." for key in missing))
    values = {key: _value(fields[key], text) for key, text in texts.items()}
    try:
        message: bytes = family.codec.build(shape.name, values)
    except ValueError as error:
        raise InputError(str(error)) from error
    return family, message if family is LINK_CONTROL else physical.seal(message)


def _split(pairs: Sequence[str]) -> dict[str, str]:
    texts: dict[str, str] = {}
    for pair in pairs:
        key, equals, text = pair.partition("=")
        key = key.strip().lower().replace("-", "_")
        if not equals:
            raise InputError(f"'{pair}' should be field=value, such as group=101")
        if key in texts:
            raise InputError(f"{key} is given twice")
        texts[key] = text.strip()
    return texts


def _find(name: str, keys: set[str], families: Sequence[Family]) -> tuple[Family, Shape]:
    wanted = name.upper().replace("-", "_")
    for family in families:
        if forms := [shape for shape in family.shapes if shown_name(shape.name) == wanted]:
            return family, max(forms, key=lambda shape: len(keys & {field.name for field in shape.fields}))
    known = [shown_name(shape.name).lower() for family in families for shape in family.shapes]
    advice = re.sub(r"\b[a-z]+(_[a-z]+)+\b", lambda match: match[0].upper(), suggest(wanted, known))
    kind = f"{families[0].kind.replace('_', ' ')} " if len(families) == 1 else ""
    raise InputError(f"no {kind}message is named '{name}'; {advice}")


def _value(field: Member, text: str) -> int | bytes:
    if field.is_octets:
        try:
            octets = read_hex(text)
        except InputError as error:
            raise InputError(f"{field.name}={text}: {error}") from error
        if not field.is_tail and len(octets) * 8 != field.width:
            raise InputError(f"{field.name}={text}: give {field.width // 8} octets in hexadecimal")
        return octets
    if field.name in CHANNEL_FIELDS and (parts := re.fullmatch("([0-9]{1,2})-([0-9]{1,4})", text)):
        if int(parts[1]) > 0xF or int(parts[2]) > 0xFFF:
            raise InputError(f"{field.name}={text}: a channel runs from 0-0 to 15-4095")
        return int(parts[1]) << 12 | int(parts[2])
    value = _number(field.name, text, field.width)
    if field.choices and value not in field.choices:
        raise InputError(f"{field.name}={text}: in this message it can only be {' or '.join(map(str, field.choices))}")
    return value


def _number(name: str, text: str, width: int) -> int:
    if re.fullmatch("[0-9]{1,30}|0x[0-9a-f]{1,30}", text, re.IGNORECASE):
        value = int(text, 16 if "x" in text.lower() else 10)
        if value >> width == 0:
            return value
    raise InputError(f"{name}={text}: give a whole number from 0 to {(1 << width) - 1}, in decimal or with 0x")


def read_nac(text: str) -> int:
    """Access codes are always quoted in hexadecimal, with or without a prefix."""
    digits = re.fullmatch(r"(?:0x|\$)?([0-9a-f]{1,3})", text.strip(), re.IGNORECASE)
    if not digits:
        raise InputError(f"--nac {text}: give up to three hexadecimal digits, such as {physical.DEFAULT_NAC:X}")
    return int(digits[1], 16)
