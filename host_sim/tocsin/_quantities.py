"""Frequencies, powers, lengths and positions as people type them. What could mean two things is refused."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from tocsin._errors import InputError

_LONGEST_TEXT = 100
_LOOKALIKES = str.maketrans("−–—‐º˚′’‘´″”“", "----°°''''\"\"\"")
_QUANTITY = re.compile(r"([+-]?) ?([0-9.,][0-9.,' _]*?)(?:[eE]([+-]?[0-9]{1,2}))? ?([^\W\d_][\w/%]*|%)?")

_HERTZ = {"Hz": 1, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9, "k": 1e3, "M": 1e6, "G": 1e9}
_WATTS = {"W": 1, "mW": 1e-3, "kW": 1e3, "uW": 1e-6, "μW": 1e-6, "watt": 1, "watts": 1}
_DECIBEL_WATTS = {"dBW": 1, "dBm": 1e-3}
_METRES = {"m": 1, "cm": 0.01, "km": 1e3, "nm": 1852, "nmi": 1852, "mi": 1609.344, "ft": 0.3048}


@dataclass(frozen=True)
class _Reading:
    """A typed number with its unit. `2,182` has two values: as thousands, then with a decimal comma."""

    values: tuple[Decimal, ...]
    unit: str
    typed: str

    def value(self, factor: float, thousands: bool) -> float:
        """The number times its unit's factor. `thousands` says that a decimal comma would make no sense here."""
        if len(self.values) > 1 and not thousands:
            whole, fraction = (f"{value.normalize():f} {self.unit}" for value in self.values)
            raise InputError(f"'{self.typed}' is ambiguous: write {whole} or {fraction}")
        return float(self.values[0] * Decimal(str(factor)))


def _tidy(text: object) -> str:
    typed = str(text)
    if len(typed) > _LONGEST_TEXT:
        raise InputError(f"'{typed[:20]}...' is longer than {_LONGEST_TEXT} characters")
    return " ".join(unicodedata.normalize("NFKC", typed.translate(_LOOKALIKES)).split())


def _spellings(digits: str) -> list[str]:
    """What the digits could mean, without grouping marks and with a decimal point."""
    if re.fullmatch(r"\d+\.?\d*|\.\d+", digits):
        return [digits]
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        return [digits.replace(",", ""), digits.replace(",", ".")]
    if re.fullmatch(r"\d*,\d+", digits):
        return [digits.replace(",", ".")]
    grouped = re.fullmatch(r"([1-9]\d{0,2}([,. '_])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", digits)
    return [f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"] if grouped else []


def _read(text: object, what: str, example: str, units: Mapping[str, float], default_unit: str | None) -> _Reading:
    typed = _tidy(text)
    match = _QUANTITY.fullmatch(typed)
    spellings = _spellings(match[2]) if match else []
    if not match or not spellings:
        raise InputError(f"'{typed}' is not a {what}; write it like {example}")
    unit = match[4] or default_unit
    if unit is None:
        raise InputError(f"'{typed}' is ambiguous without a unit; write a {what} like {example}")
    known = next((name for name in units if name.lower() == unit.lower()), None)
    if known is None:
        raise InputError(f"'{typed}': '{unit}' is not a unit of {what}; write it like {example}")
    return _Reading(tuple(Decimal(f"{match[1]}{number}e{match[3] or 0}") for number in spellings), known, typed)


def _above_zero(value: float, reading: _Reading, what: str) -> float:
    if value <= 0:
        raise InputError(f"'{reading.typed}': a {what} must be above zero")
    return value


def parse_quantity(
    text: str | float, what: str, example: str, units: Mapping[str, float], default_unit: str | None = None
) -> float:
    """Any number with a unit, times that unit's factor in `units`."""
    reading = _read(text, what, example, units, default_unit)
    return reading.value(units[reading.unit], thousands=units[reading.unit] == 1)


def parse_frequency(text: str | float, default_unit: str | None = None) -> float:
    """Hertz, from `2187.5kHz`, `2,182 kHz` or `156,8 MHz`. A bare number needs `default_unit`."""
    reading = _read(text, "frequency", "2187.5kHz or 156.8MHz", _HERTZ, default_unit)
    factor = _HERTZ[reading.unit]
    # No service that Tocsin knows is below 100 kHz, so 2,182 kHz is never 2.182 kHz.
    thousands = float(reading.values[-1]) * factor < 100e3
    return _above_zero(reading.value(factor, thousands), reading, "frequency")


def parse_bandwidth(text: str | float, default_unit: str | None = None) -> float:
    """Hertz, for a width or an offset. Unlike a frequency, `12,500 kHz` is ambiguous here."""
    hertz = parse_quantity(text, "bandwidth", "2.7kHz or 300Hz", _HERTZ, default_unit)
    if hertz < 0:
        raise InputError(f"'{_tidy(text)}': a bandwidth cannot be negative")
    return hertz


def parse_power(text: str | float, default_unit: str | None = None) -> float:
    """Watts, from `1kW`, `1,000 W`, `100 mW`, `30dBm` or `-3 dBW`. A bare number needs `default_unit`."""
    reading = _read(text, "power", "60W, 1kW or 30dBm", _WATTS | _DECIBEL_WATTS, default_unit)
    if reading.typed.endswith(("MW", "Mw")):
        raise InputError(f"'{reading.typed}' is ambiguous: write mW for milliwatts, or give megawatts in kW")
    if reading.unit in _DECIBEL_WATTS:
        decibels = reading.value(1, thousands=False)
        if abs(decibels) > 300:
            raise InputError(f"'{reading.typed}': a power must be from -300 to 300 {reading.unit}")
        return _DECIBEL_WATTS[reading.unit] * math.pow(10, decibels / 10)
    factor = _WATTS[reading.unit]
    return _above_zero(reading.value(factor, thousands=factor == 1), reading, "power")


def parse_length(text: str | float, default_unit: str | None = None) -> float:
    """Metres, from `450m`, `30 km` or `100 NM`. `nm` is nautical miles."""
    metres = parse_quantity(text, "length", "450m, 30km or 100nm", _METRES, default_unit)
    if metres < 0:
        raise InputError(f"'{_tidy(text)}': a length cannot be negative")
    return metres


def format_frequency(hertz: float) -> str:
    """As frequency lists print it: kHz up to 30 MHz, then MHz, and GHz from 3 GHz."""
    size = abs(hertz)
    unit = "Hz" if size < 1e3 else "kHz" if size < 30e6 else "MHz" if size < 3e9 else "GHz"
    return f"{hertz / _HERTZ[unit]:.10g} {unit}"


@dataclass(frozen=True)
class _Axis:
    name: str
    letters: str  # the positive hemisphere, then the negative
    limit: int
    degree_digits: int
    example: str


_LATITUDE = _Axis("latitude", "NS", 90, 2, "50.45 or 50°27'N")
_LONGITUDE = _Axis("longitude", "EW", 180, 3, "-3.52 or 3°31'W")

_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(rf"""([+-]?){_PART}(?:(?: ?[°:] ?|[ -]){_PART}(?:(?: ?[':] ?|[ -]){_PART})?)? ?(?:°|''|'|")?""")
_WORDS = re.compile(r"(NORTH|SOUTH|EAST|WEST)|DEG(?:REES?)?")
_DECIMAL_PAIRS = (
    r"([^;/]+)[;/]([^;/]+)",
    r"(.*[°'\"]|[^,]*\.\d+) ?,([^,]+)",
    r"([^,]+),( ?[+-].+| .+|[^,]*\.[^,]*)",
    r"([+-]?[\d.,]+°?) ([+-]?[\d.,]+°?)",
    r"([^°]+°[^°]*) ([+-]?\d+ ?°[^°]*)",
)


def _tidy_angles(text: object) -> str:
    return _WORDS.sub(lambda word: word[1][0] if word[1] else "°", _tidy(text).upper())


def _unpack(parts: list[str], axis: _Axis) -> list[str]:
    """Degrees and minutes that were run together, as in 5027.5N or 00331W."""
    packed = re.fullmatch(rf"(\d{{{axis.degree_digits}}})(\d\d)(\d\d)?(\.\d+)?", parts[0])
    if len(parts) > 1 or not packed:
        return parts
    *whole, last = (part for part in packed.groups()[:3] if part)
    return [*whole, last + (packed[4] or "")]


def _parse_angle(text: str | float, axis: _Axis) -> float:
    typed = f"{text:.10f}".rstrip("0").rstrip(".") if isinstance(text, float) else _tidy(text)
    body = _tidy_angles(typed)
    letters = re.findall("[NSEW]", body)
    match = _ANGLE.fullmatch(body.strip("NSEW, "))
    if not match or len(letters) > 1:
        raise InputError(f"'{typed}' is not a {axis.name}; write it like {axis.example}")
    if letters and letters[0] not in axis.letters:
        raise InputError(f"'{typed}' is not a {axis.name}, which is {' or '.join(axis.letters)}")
    if letters and match[1]:
        raise InputError(f"'{typed}' is ambiguous: give a sign or {'/'.join(axis.letters)}, not both")
    parts = [part.replace(",", ".") for part in match.groups()[1:] if part]
    if letters:
        parts = _unpack(parts, axis)
    if any("." in part for part in parts[:-1]) or (len(parts) == 1 and body.strip("NSEW, ").endswith(("'", '"'))):
        raise InputError(f"'{typed}' is ambiguous; write a {axis.name} like {axis.example}")
    if any(float(part) >= 60 for part in parts[1:]):
        raise InputError(f"'{typed}': minutes and seconds must be below 60")
    degrees = math.fsum(float(part) / 60**place for place, part in enumerate(parts))
    if degrees > axis.limit:
        raise InputError(f"'{typed}': a {axis.name} must be from -{axis.limit} to {axis.limit} degrees")
    return -degrees if degrees and (match[1] == "-" or letters == [axis.letters[1]]) else degrees


def parse_latitude(text: str | float) -> float:
    """Degrees north, from `50.45`, `50°27'N`, `50 27 00 N`, `50-27N` or `5027.0N`."""
    return _parse_angle(text, _LATITUDE)


def parse_longitude(text: str | float) -> float:
    """Degrees east, from `-3.52`, `3°31.2'W`, `W 3 31 12` or `00331.2W`."""
    return _parse_angle(text, _LONGITUDE)


def parse_position(text: str) -> tuple[float, float]:
    """Latitude and longitude in degrees. Latitude comes first, unless the hemispheres say otherwise."""
    body = _tidy_angles(text).strip("()[] ")
    if re.search("[NSEW]", body):
        patterns: tuple[str, ...] = (r"([^NSEW]+[NSEW])([^NSEW]+[NSEW])", r"([NSEW][^NSEW]+)([NSEW][^NSEW]+)")
    elif re.fullmatch(r"[+-]?\d+,\d+", body):
        raise InputError(f"'{body}' is ambiguous: one number or two? Write a position like 50.0,3.0 or 50N 3E")
    else:
        patterns = _DECIMAL_PAIRS
    pair = next(filter(None, (re.fullmatch(pattern, body) for pattern in patterns)), None)
    if not pair:
        raise InputError(f"'{_tidy(text)}' is not a position; write it like 50.45,-3.52 or 50°27'N 3°31'W")
    first, second = (half.strip(" ,;/") for half in pair.groups())
    if re.search("[EW]", first) and re.search("[NS]", second):
        first, second = second, first
    return parse_latitude(first), parse_longitude(second)


def _format_angle(degrees: float, axis: _Axis) -> str:
    whole, hundredths = divmod(round(abs(degrees) * 6000), 6000)
    letter = axis.letters[degrees < 0 and whole + hundredths > 0]
    return f"{whole:0{axis.degree_digits}}°{hundredths / 100:05.2f}'{letter}"


def format_position(lat: float, lon: float) -> str:
    """Degrees and decimal minutes, as on a chart: 50°27.00'N 003°31.20'W."""
    return f"{_format_angle(lat, _LATITUDE)} {_format_angle(lon, _LONGITUDE)}"
