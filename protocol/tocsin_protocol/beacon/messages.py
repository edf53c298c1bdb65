"""The beacon message, in three layers: the frame, and the two fields that its BCH codes protect."""

from typing import Any

from construct import BitsInteger, BitStruct, Const, Default, OneOf, Padding

from tocsin_protocol.spec import Format, Layout, Table

_NORMAL, _SELF_TEST = 0b000101111, 0b011010000


def _field(name: str, width: int, default: int | None = None) -> Any:
    return name / (BitsInteger(width) if default is None else Default(BitsInteger(width), default))


def _fixed(width: int, value: int) -> Any:
    return Const(value, BitsInteger(width))


def _frame(*tail: Any) -> Any:
    sync = "sync" / OneOf(BitsInteger(9), (_NORMAL, _SELF_TEST))
    return BitStruct(_fixed(15, 0x7FFF), sync, _field("first", 61), _field("bch1", 21), *tail)


FRAME = Format(
    "beacon_frame",
    "A burst from bit 1. `first` is PDF-1 (bits 25-85) and `second` is PDF-2 (bits 107-132).",
    [
        Layout("SHORT", _frame(_field("unprotected", 6)), "112 bits."),
        Layout("LONG", _frame(_field("second", 26), _field("bch2", 12)), "144 bits."),
    ],
)


def _first(name: str, user: int, code: str, doc: str, *members: Any) -> Layout:
    """`code` is written out in bits, so that its width cannot part from its value."""
    head = _field("long", 1), _fixed(1, user), _field("country", 10), _fixed(len(code), int(code, 2))
    return Layout(name, BitStruct(Padding(3), *head, *members), doc)


def _user(name: str, code: str, doc: str, *identity: Any) -> Layout:
    return _first(name, 1, code, doc, *identity, _field("homer", 2, 1))


def _serial_user(name: str, kind: str, doc: str, *identity: Any) -> Layout:
    return _user(name, "011" + kind, doc, _field("has_tac", 1, 0), *identity, _field("tac", 10, 0))


def _coarse(latitude_bits: int, no_latitude: int, no_longitude: int) -> list[Any]:
    return [
        _field("south", 1, 0),
        _field("latitude", latitude_bits, no_latitude),
        _field("west", 1, 0),
        _field("longitude", latitude_bits + 1, no_longitude),
    ]


def _standard(name: str, code: str, doc: str, *identity: Any) -> Layout:
    return _first("STANDARD_" + name, 0, code, doc, *identity, *_coarse(9, 0x1FF, 0x3FF))


def _national(name: str, code: str, doc: str) -> Layout:
    return _first("NATIONAL_" + name, 0, code, doc, _field("serial", 18), *_coarse(12, 0x7F << 5, 0xFF << 5))


def _half_degree(name: str, code: str, doc: str, *identity: Any) -> Layout:
    return _first(name, 0, code, doc, *identity, *_coarse(8, 0xFF, 0x1FF))


_NUMBER = _field("number_character", 6, 0b001101), Padding(2)
_SERIAL = _field("serial", 20), _field("national", 10, 0)
_SPARE_SERIAL = _field("has_tac", 1), _field("data", 30), _field("tac", 10)
_APPROVED = _field("tac", 10), _field("serial", 14)
_MMSI = _field("mmsi", 20)
_ADDRESS = _field("aircraft_address", 24)
_OPERATOR = _field("operator_letters", 15), _field("serial", 9)
_KIND = _field("beacon_kind", 2, 1)

FIRST = Format(
    "beacon_first",
    "PDF-1, bits 25-85, after three bits of padding that are not sent. A protocol code has three bits in a user "
    "protocol and four in a location protocol. Names ending in `characters` hold modified Baudot, six bits each, and "
    "in `letters` five. `latitude` and `longitude` are coarse, and their defaults mean that there is no fix.",
    [
        _user("USER_MARITIME", "010", "MMSI or call sign.", _field("ship_characters", 36), *_NUMBER),
        _user("USER_CALL_SIGN", "110", "Radio call sign.", _field("call_characters", 24), _field("bcd", 12), *_NUMBER),
        _user("USER_AVIATION", "001", "Registration.", _field("registration_characters", 42), _field("number", 2, 0)),
        _serial_user("USER_ELT", "000", "Serial number.", *_SERIAL),
        _serial_user("USER_EPIRB_FLOAT_FREE", "010", "Serial number.", *_SERIAL),
        _serial_user("USER_EPIRB", "100", "Serial number; not float-free.", *_SERIAL),
        _serial_user("USER_PLB", "110", "Serial number.", *_SERIAL),
        _serial_user("USER_ELT_ADDRESS", "011", "Aircraft address.", _ADDRESS, _field("number", 6, 0)),
        _serial_user("USER_ELT_OPERATOR", "001", "Operator.", _field("operator_characters", 18), _field("serial", 12)),
        _user("USER_SERIAL_SPARE", "011", "Serial types 101 and 111.", _field("spare", 3), *_SPARE_SERIAL),
        _first("USER_TEST", 1, "111", "Test.", _field("data", 46, 0)),
        _first("USER_NATIONAL", 1, "100", "Defined by the country.", _field("data", 46)),
        _first("USER_ORBITOGRAPHY", 1, "000", "A system beacon.", _field("data", 46)),
        _first("USER_RESERVED", 1, "101", "Marks a second-generation ID.", _field("data", 46)),
        _standard("EPIRB_MMSI", "0010", "The last six digits of the MMSI.", _MMSI, _field("number", 4, 0)),
        _standard("ELT_ADDRESS", "0011", "Aircraft address.", _ADDRESS),
        _standard("ELT", "0100", "Serial number.", *_APPROVED),
        _standard("ELT_OPERATOR", "0101", "Operator.", *_OPERATOR),
        _standard("EPIRB", "0110", "Serial number.", *_APPROVED),
        _standard("PLB", "0111", "Serial number.", *_APPROVED),
        _standard("SHIP_SECURITY", "1100", "The last six digits of the MMSI.", _MMSI, _field("spare", 4, 0)),
        _standard("TEST", "1110", "Test.", _field("data", 24, 0)),
        _national("ELT", "1000", "National serial number."),
        _national("EPIRB", "1010", "National serial number."),
        _national("PLB", "1011", "National serial number."),
        _national("TEST", "1111", "Test."),
        _half_degree("RLS_MMSI", "1101", "Return link, by MMSI.", _field("beacon_kind", 2, 0), _fixed(4, 15), _MMSI),
        _half_degree("RLS", "1101", "Return link.", _KIND, _field("short_tac", 10), _field("serial", 14)),
        _half_degree("ELT_DT_ADDRESS", "100100", "Distress tracking, by aircraft address.", _ADDRESS),
        _half_degree("ELT_DT_OPERATOR", "100101", "Distress tracking, by operator.", *_OPERATOR),
        _half_degree("ELT_DT", "100110", "Distress tracking, by serial number.", *_APPROVED),
        _half_degree("ELT_DT_RESERVED", "100111", "Reserved.", _field("data", 24)),
        _first("SPARE", 0, "000", "Location codes 0000 and 0001.", _field("data", 46)),
    ],
)

# The first word of a PDF-1 layout names its family.
_FAMILIES = ("USER", "STANDARD", "NATIONAL", "RLS", "ELT_DT")


def _second(name: str, family: str, doc: str, *members: Any) -> Layout:
    return Layout(name, BitStruct(_fixed(6, _FAMILIES.index(family)), *members), doc)


def _offsets(minute_bits: int) -> list[Any]:
    parts = ("plus", 1, 1), ("minutes", minute_bits, 0), ("seconds", 4, 15)
    return [_field(f"{axis}_{part}", width, none) for axis in ("latitude", "longitude") for part, width, none in parts]


_SOURCE = _field("internal_source", 1, 1)
_FITTED = _SOURCE, _field("homer", 1, 1)
_FLIGHT = _field("trigger", 2, 0), _field("altitude", 4, 15)
_RETURN_LINK = (
    _field("accepts_type_1", 1, 1),
    _field("accepts_type_2", 1, 0),
    _field("received_type_1", 1, 0),
    _field("received_type_2", 1, 0),
    _field("provider", 2, 1),
)
_AGE = "fix_age" / Default(OneOf(BitsInteger(2), (1, 2, 3)), 1)

SECOND = Format(
    "beacon_second",
    "PDF-2, bits 107-132, after six bits that are not sent: they number the family that PDF-1 named, so that no "
    "protocol is read with another's layout. `seconds` counts in fours, and 15 means that there is no offset.",
    [
        _second("USER", "USER", "The position, to 4 minutes.", _SOURCE, *_coarse(11, 0x7F << 4, 0xFF << 4)),
        _second("STANDARD", "STANDARD", "Offsets.", _fixed(4, 0b1101), *_FITTED, *_offsets(5)),
        _second("NATIONAL", "NATIONAL", "Offsets.", _fixed(4, 0b1101), *_FITTED, *_offsets(2), _field("extra", 6, 0)),
        _second("NATIONAL_DATA", "NATIONAL", "No offsets.", _fixed(4, 0b1100), *_FITTED, _field("extra", 20)),
        _second("RLS", "RLS", "Offsets.", *_FITTED, *_RETURN_LINK, *_offsets(4)),
        _second("CANCELLATION", "ELT_DT", "The distress is over.", _fixed(26, 0b00111100_011110000_011110000)),
        _second("ELT_DT", "ELT_DT", "Offsets.", *_FLIGHT, _AGE, *_offsets(4)),
        _second("OPERATOR", "ELT_DT", "Who flies it.", *_FLIGHT, _fixed(5, 0), _field("operator_letters", 15)),
        _second("ROTATING", "ELT_DT", "Other rotating fields.", *_FLIGHT, _fixed(2, 0), _field("extra", 18)),
    ],
)

CODES = Table(
    "beacon_codes",
    "The constants of the beacon message.",
    {
        "NORMAL": _NORMAL,
        "SELF_TEST": _SELF_TEST,
        # Generator, length and errors corrected.
        "BCH_1": (0x26D9E3, 82, 3),
        "BCH_2": (0x1539, 38, 2),
        "FAMILIES": _FAMILIES,
        # Seconds of arc in a coarse step; the bits that count steps within a degree; the most minutes in an offset.
        "GRIDS": {
            "USER": (240, 4, 0),
            "STANDARD": (900, 2, 30),
            "NATIONAL": (120, 5, 3),
            "RLS": (1800, 1, 15),
            "ELT_DT": (1800, 1, 15),
        },
        # Bits 67-85 of a cancellation: south, latitude, west, longitude.
        "CANCELLED": (1, 0b11111010, 1, 0b111111010),
        # Modified Baudot, by code. A question mark is a code with no character.
        "BAUDOT": "?5?9??????4?80??3????6?/-2??71???T?O HNM?LRGIPCVEZDBSYFXAWJ?UQK?",
    },
)
