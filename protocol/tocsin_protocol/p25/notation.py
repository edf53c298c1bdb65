"""One line for each message: `name:bits` is a field, `name:bits=value` one with a single value, `-:bits` reserved."""

from typing import Any

from construct import Bit, BitsInteger, BitStruct, Const, Default, Octet, OneOf, Padding

from tocsin_protocol.spec import Layout, SpecError

STANDARD = 0x00
MOTOROLA = 0x90
HARRIS = 0xA4


def block(name: str, opcode: int, arguments: str, doc: str, mfid: int = STANDARD) -> Layout:
    """A trunking signalling block: the ten octets before its CRC."""
    header = ["last_block" / Default(Bit, 1), _clear(), "opcode" / Const(opcode, BitsInteger(6)), _mfid(mfid)]
    return _layout(name, header, arguments, doc)


def word(name: str, opcode: int, arguments: str, doc: str, mfid: int | None = None) -> Layout:
    """A link control word: nine octets. Without an `mfid` it is implicitly standard, and has an octet more to use."""
    header = [_clear(), "implicit" / Const(int(mfid is None), Bit), "opcode" / Const(opcode, BitsInteger(6))]
    return _layout(name, header if mfid is None else [*header, _mfid(mfid)], arguments, doc, octets=9)


def _clear() -> Any:
    # What follows a set bit is encrypted, so it must match no layout that gives it a meaning.
    return "protected" / _only(Bit, 0)


def _mfid(mfid: int) -> Any:
    return "mfid" / (_only(Octet, 0x00, 0x01) if mfid == STANDARD else Const(mfid, Octet))


def _only(integer: Any, *values: int) -> Any:
    return Default(OneOf(integer, values), values[0])


def _layout(name: str, header: list[Any], arguments: str, doc: str, octets: int = 10) -> Layout:
    members = header + [_member(text) for text in arguments.split()]
    width = sum(member.sizeof() for member in members)
    if width != octets * 8:
        raise SpecError(f"{name}: the fields come to {width} bits with the header, not {octets * 8}")
    return Layout(name, BitStruct(*members), doc)


def _member(text: str) -> Any:
    name, _, size = text.partition(":")
    width, _, value = size.partition("=")
    if name == "-":
        return Padding(int(width))
    integer = BitsInteger(int(width))
    return name / (_only(integer, int(value, 0)) if value else integer)
