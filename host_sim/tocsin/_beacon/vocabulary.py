"""Words for the codes in a beacon message."""

from functools import cache
from importlib import resources

from tocsin_firmware.beacon.message import Messages

MESSAGES = Messages()

HOMERS = ("none", "121.5 MHz", "9 GHz SART", "other")
SEA_EMERGENCIES = (
    "unspecified", "fire", "flooding", "collision", "grounding", "listing", "sinking", "adrift", "abandoning",
)  # fmt: skip
OTHER_EMERGENCIES = {"fire": 8, "medical": 4, "disabled": 2}  # any of them together
TRIGGERS = ("manual", "automatic", "external", "spare")
PROVIDERS = ("spare", "Galileo", "GLONASS", "BeiDou")
FIX_AGES = (None, "over 60 s", "up to 60 s", "up to 2 s")
ALTITUDE_LIMITS = (400, 800, 1200, 1600, 2200, 2800, 3400, 4000, 4800, 5600, 6600, 7600, 8800, 10000)
RLS_KINDS = {"RLS": ("ELT", "EPIRB", "PLB", "test"), "RLS_MMSI": ("EPIRB", "EPIRB", "PLB", "test")}
RLS_TAC_SERIES = (2000, 1000, 3000, 0)

HAS_EMERGENCY, AUTOMATIC = 0x20, 0x10  # bits 107 and 108 of a short message
BCD_SPACE = 10

_BAUDOT: str = MESSAGES.codes.BAUDOT


@cache
def _countries() -> dict[int, str]:
    lines = resources.files(__package__).joinpath("countries.txt").read_text("utf-8").splitlines()[1:]
    return {int(code): line.partition(":")[0] for line in lines for code in line.partition(":")[2].split()}


def country_name(code: int) -> str | None:
    return _countries().get(code)


def beacon_type(layout: str, beacon_kind: int = 0) -> str | None:
    """EPIRB, ELT, PLB and so on, where the protocol says."""
    if layout in RLS_KINDS:
        return RLS_KINDS[layout][beacon_kind]
    marks = {"ELT_DT": "ELT(DT)", "ELT": "ELT", "AVIATION": "ELT", "PLB": "PLB", "SECURITY": "SSAS", "TEST": "test"}
    marks |= dict.fromkeys(("EPIRB", "MARITIME", "CALL_SIGN"), "EPIRB") | {"ORBITOGRAPHY": "orbitography"}
    return next((kind for mark, kind in marks.items() if mark in layout), None)


def protocol_word(layout: str) -> str:
    return layout.lower().replace("_", "-")


def from_baudot(value: int, count: int, width: int = 6) -> str:
    """Five-bit letters leave out the leading 1."""
    codes = (value >> width * place & (1 << width) - 1 for place in reversed(range(count)))
    return "".join(_BAUDOT[code if width == 6 else code | 0x20] for code in codes)


def to_baudot(text: str, width: int = 6) -> int:
    value = 0
    for character in text:
        code = -1 if character == "?" else _BAUDOT.find(character)
        if code < 0 or (width == 5 and code < 0x20):
            raise ValueError(f"'{character}' cannot be sent; use {'A-Z' if width == 5 else 'A-Z, 0-9, - and /'}")
        value = value << width | code & (1 << width) - 1
    return value
