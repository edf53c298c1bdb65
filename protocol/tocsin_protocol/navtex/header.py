"""The preamble of a NAVTEX message (Rec. ITU-R M.540, Annex II)."""

from string import ascii_uppercase, digits

from construct import Const, Int8ub, OneOf, Struct

from tocsin_protocol.spec import Format, Layout, Table

_LETTER = OneOf(Int8ub, list(ascii_uppercase.encode()))
_DIGIT = OneOf(Int8ub, list(digits.encode()))

HEADER = Format(
    "navtex_header",
    "The preamble of a NAVTEX message (Rec. ITU-R M.540), as ASCII.",
    layouts=[
        Layout(
            "header",
            Struct(Const(b"ZCZC "), "station" / _LETTER, "subject" / _LETTER, "tens" / _DIGIT, "units" / _DIGIT),
            "B1 names the transmitter and B2 the subject; B3 and B4 are the serial number.",
        )
    ],
)

SUBJECTS = Table(
    "navtex_subjects",
    "What the subject letter B2 of a NAVTEX message means.",
    {
        "SUBJECTS": {
            "A": "navigational warning",
            "B": "weather warning",
            "C": "ice report",
            "D": "search and rescue",
            "E": "weather forecast",
            "F": "pilot and traffic services",
            "G": "AIS",
            "H": "LORAN",
            "J": "satellite navigation",
            "K": "other electronic aids",
            "L": "navigational warning",
            "V": "special service",
            "W": "special service",
            "X": "special service",
            "Y": "special service",
            "Z": "no messages on hand",
        },
        "COMPULSORY": "ABDL",
    },
)
