"""The seven-bit code of Rec. ITU-R M.476 and M.625, in which every character has four B and three Y."""

from tocsin_protocol.spec import Table

_UNPRINTED = "\0"  # who-are-you and the unassigned figures

# Letters case, figures case, and the elements in the order they are sent.
_CHARACTERS = [
    ("A", "-", "BBBYYYB"),
    ("B", "?", "YBYYBBB"),
    ("C", ":", "BYBBBYY"),
    ("D", _UNPRINTED, "BBYYBYB"),
    ("E", "3", "YBBYBYB"),
    ("F", _UNPRINTED, "BBYBBYY"),
    ("G", _UNPRINTED, "BYBYBBY"),
    ("H", _UNPRINTED, "BYYBYBB"),
    ("I", "8", "BYBBYYB"),
    ("J", "\a", "BBBYBYY"),
    ("K", "(", "YBBBBYY"),
    ("L", ")", "BYBYYBB"),
    ("M", ".", "BYYBBBY"),
    ("N", ",", "BYYBBYB"),
    ("O", "9", "BYYYBBB"),
    ("P", "0", "BYBBYBY"),
    ("Q", "1", "YBBBYBY"),
    ("R", "4", "BYBYBYB"),
    ("S", "'", "BBYBYYB"),
    ("T", "5", "YYBYBBB"),
    ("U", "7", "YBBBYYB"),
    ("V", "=", "YYBBBBY"),
    ("W", "2", "BBBYYBY"),
    ("X", "/", "YBYBBBY"),
    ("Y", "6", "BBYBYBY"),
    ("Z", "+", "BBYYYBB"),
    ("\r", "\r", "YYYBBBB"),
    ("\n", "\n", "YYBBYBB"),
    (" ", " ", "YYBBBYB"),
]
_SIGNALS = {
    "LETTERS_SHIFT": "YBYBBYB",
    "FIGURES_SHIFT": "YBBYBBY",
    "BLANK": "YBYBYBB",
    "ALPHA": "BBBBYYY",  # phasing signal 1, and idle
    "BETA": "BBYYBBY",
    "RQ": "YBBYYBB",  # phasing signal 2
}


def _value(elements: str) -> int:
    return sum(1 << place for place, element in enumerate(elements) if element == "B")


CODE = Table(
    "navtex_code",
    "The SITOR code. B is 1, and the first element sent is the least significant bit. "
    "CODES, LETTERS and FIGURES run in step.",
    {
        "CODES": bytes(_value(elements) for _, _, elements in _CHARACTERS),
        "LETTERS": "".join(letter for letter, _, _ in _CHARACTERS),
        "FIGURES": "".join(figure for _, figure, _ in _CHARACTERS),
        **{name: _value(elements) for name, elements in _SIGNALS.items()},
    },
)
