"""Low satellites: where they are, from two-line elements or from the nominal constellation.

Times are POSIX seconds, UTC.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tocsin._errors import InputError, require
from tocsin._files import read_text
from tocsin.locate._earth import Floats

DAY = 86400.0
FRESH_DAYS = 14  # older elements misplace a satellite by kilometres
USABLE_DAYS = 60

_JULIAN_DATE_OF_1970 = 2440587.5
_EARTH_RATE = 7.292115146706979e-5  # radians a second
_LONGEST_LOW_ORBIT_MINUTES = 130
_LARGEST_FILE = 16 << 20

# Ours, and like no craft in orbit: circular and sun-synchronous, about 850 km up, in evenly spread planes.
_NOMINAL_EPOCH = 1767225600.0  # 2026-01-01
_NOMINAL_INCLINATION = 98.8
_NOMINAL_ORBITS = ((14.13, 0, 0), (14.16, 36, 144), (14.11, 72, 288), (14.19, 108, 72), (14.08, 144, 216))


@dataclass(frozen=True, eq=False)
class Satellite:
    """A satellite in low orbit. Get one from `read_satellites` or `nominal_constellation`."""

    name: str
    _element_sets: tuple[Any, ...]
    _nominal: bool = False

    def state(self, times: ArrayLike, lead: float = 0.0) -> tuple[Floats, Floats]:
        """Earth-fixed positions (km) and velocities (km/s), for a craft `lead` seconds ahead of its elements."""
        times = np.atleast_1d(np.asarray(times, dtype=float))
        elements = self._elements(float(times[len(times) // 2]))
        days, seconds = np.divmod(times + lead, DAY)
        faults, position, velocity = elements.sgp4_array(days + _JULIAN_DATE_OF_1970, seconds / DAY)
        if faults.any() or not np.isfinite(position).all():
            raise InputError(f"{self.name}: its elements give no orbit at that date; use elements from nearer to it")
        turn = _sidereal_angle(times)
        position, velocity = _rotate(position, turn), _rotate(velocity, turn)
        velocity[:, 0] += _EARTH_RATE * position[:, 1]
        velocity[:, 1] -= _EARTH_RATE * position[:, 0]
        return position, velocity

    def age_days(self, time: float) -> float:
        """How far `time` is from the nearest elements. Nominal orbits are exact by definition, and never age."""
        return 0.0 if self._nominal else abs(time - _epoch(self._elements(time))) / DAY

    def orbit_number(self, time: float) -> int:
        """Revolutions since launch, counted at the ascending node."""
        elements = self._elements(time)
        at_epoch = math.remainder(elements.argpo + elements.mo, math.tau)  # elements are usually dated at a node
        travelled = (elements.mdot + elements.argpdot) * (time - _epoch(elements)) / 60
        return int(elements.revnum + (at_epoch + travelled) // math.tau)

    def _elements(self, time: float) -> Any:
        return min(self._element_sets, key=lambda elements: abs(_epoch(elements) - time))


def require_usable(satellite: Satellite, time: float) -> None:
    age = satellite.age_days(time)
    if age > USABLE_DAYS:
        raise InputError(
            f"{satellite.name}: its elements are {age:.0f} days from the time asked for; "
            f"use elements from within {FRESH_DAYS} days of it"
        )


@cache
def nominal_constellation() -> tuple[Satellite, ...]:
    """Five made-up satellites, N1 to N5, for simulation at any date. They cannot locate a real signal."""
    sgp4 = require("sgp4.api", "locate")
    days_since_1949 = _NOMINAL_EPOCH / DAY + 7306
    satellites = []
    for number, (orbits_a_day, node, anomaly) in enumerate(_NOMINAL_ORBITS, start=1):
        elements = sgp4.Satrec()
        drag, eccentricity, perigee = (0.0, 0.0, 0.0), 0.001, 0.0
        angles = math.radians(_NOMINAL_INCLINATION), math.radians(anomaly)
        motion = orbits_a_day * math.tau / 1440
        elements.sgp4init(
            sgp4.WGS72, "i", 0, days_since_1949, *drag, eccentricity, perigee, *angles, motion, math.radians(node)
        )
        elements.revnum = 50_000  # so that orbit numbers stay positive years before the epoch
        satellites.append(Satellite(f"N{number}", (elements,), _nominal=True))
    return tuple(satellites)


def read_satellites(path: str | Path) -> tuple[Satellite, ...]:
    """The low satellites in a file of two-line elements. Of several sets for one craft, the nearest in time is used."""
    sgp4 = require("sgp4.api", "locate")
    text = read_text(path, _LARGEST_FILE).replace("\xa0", " ")
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), start=1) if line.strip()]
    names: dict[int, str] = {}
    sets: dict[int, list[Any]] = {}
    name = ""
    remaining = iter(lines)
    for number, line in remaining:
        if not re.match(r"[12] [ \dA-Z]\s*\d+", line):
            name = line.removeprefix("0 ")
            continue
        second_number, second = next(remaining, (number + 1, ""))
        _check_line(line, "1", f"{path}, line {number}")
        _check_line(second, "2", f"{path}, line {second_number}")
        if line[2:7] != second[2:7]:
            raise InputError(f"{path}, line {second_number}: belongs to another satellite than the line before")
        elements = sgp4.Satrec.twoline2rv(line, second)
        if elements.no_kozai > math.tau / _LONGEST_LOW_ORBIT_MINUTES:
            names.setdefault(elements.satnum, name or str(elements.satnum))
            sets.setdefault(elements.satnum, []).append(elements)
        name = ""
    if not sets:
        raise InputError(f"{path}: holds no two-line elements of a satellite in low orbit")
    return tuple(Satellite(names[number], tuple(sets[number])) for number in sets)


def find_satellite(satellites: Sequence[Satellite], wanted: str) -> Satellite | None:
    """Look one up by name, catalogue number or designator: "SARSAT 10 (NOAA 18)" is also NOAA-18, 28654, S10 and 10."""
    return next((satellite for satellite in satellites if _plain(wanted) in _aliases(satellite)), None)


def _aliases(satellite: Satellite) -> set[str]:
    aliases = {_plain(part) for part in (satellite.name, *re.split(r"[()]", satellite.name))}
    if designator := re.match(r"(SARSAT|COSPAS)\W*(\d+)", satellite.name.upper()):
        aliases |= {_plain(designator[1][0] + designator[2]), _plain(designator[2])}
    if not satellite._nominal:
        aliases.add(str(satellite._element_sets[0].satnum))
    return aliases - {""}


def _plain(name: str) -> str:
    return re.sub(r"(?<!\d)0+(?=\d)", "", re.sub(r"[\W_]", "", name.upper()))


def _check_line(line: str, kind: str, place: str) -> None:
    if not line.startswith(kind + " ") or len(line) < 69 or not line.isascii():
        raise InputError(f"{place}: expected line {kind} of an element set, 69 characters long")
    checksum = sum(int(mark) if mark.isdigit() else mark == "-" for mark in line[:68]) % 10
    if line[68] != str(checksum):
        raise InputError(f"{place}: the checksum is {line[68]} but the line adds up to {checksum}")


def _epoch(elements: Any) -> float:
    return float(elements.jdsatepoch - _JULIAN_DATE_OF_1970 + elements.jdsatepochF) * DAY


def _sidereal_angle(times: Floats) -> Floats:
    """Greenwich mean sidereal time (IAU 1982), in radians. Taking UTC for UT1 costs at most 0.4 km."""
    since_2000 = times - 946728000.0
    centuries = since_2000 / (36525 * DAY)
    seconds = 67310.54841 + since_2000 % DAY + (8640184.812866 + 0.093104 * centuries) * centuries
    return seconds % DAY * (math.tau / DAY)


def _rotate(vectors: Floats, turn: Floats) -> Floats:
    x, y, z = vectors.T
    cos, sin = np.cos(turn), np.sin(turn)
    return np.stack([cos * x + sin * y, cos * y - sin * x, z], axis=-1)
