"""Ground wave over a smooth, uniform Earth: NTIA's LF/MF model, or a table computed with it for sea paths."""

import bisect
import functools
import importlib
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from tocsin._errors import InputError
from tocsin.plan._checks import choice, within
from tocsin.plan._decibels import decibels

# Relative permittivity, and conductivity in S/m.
GROUNDS = {
    "sea": (70, 5.0),
    "marsh": (40, 3e-2),
    "wet": (30, 1e-2),
    "fresh-water": (80, 3e-3),
    "land": (22, 3e-3),
    "medium-dry": (15, 1e-3),
    "dry": (7, 3e-4),
    "very-dry": (3, 1e-4),
}
NEAREST_KM = 0.3  # M.1467 §3.6; the model has no near field
CMF_OF_1_KW = 300.0  # volts, M.1467 §2.5.1

_REFRACTIVITY = 315
_VERTICAL = 1
_TABLE_FILE = Path(__file__).with_name("_sea_path.csv")
_TABLE_KHZ = (300, 400, 490, 518, 700, 1000, 1300, 1600, 1900, 2182, 2600, 3000, 3400, 3800, 4209.5, 4600, 5000)
_TABLE_KM = (NEAREST_KM, 10, 25, *range(50, 500, 50), *range(500, 1000, 100), *range(1000, 4001, 250))


def unattenuated_field(km: float) -> float:
    """dBµV/m from 1 kW e.m.r.p. over a flat, perfect conductor."""
    return 20 * math.log10(CMF_OF_1_KW * 1000 / km)


@dataclass(frozen=True)
class GroundWave:
    """One frequency over one kind of ground."""

    model: str
    ground: str
    farthest_km: float
    field_of_1_kw: Callable[[float], float]

    @property
    def description(self) -> str:
        return "NTIA's LF/MF model" if self.model == "lfmf" else "the sea-path table, for want of proplib-lfmf"

    def field(self, km: float, emrp_w: float) -> float:
        """dBµV/m at a distance."""
        within("distance", km, NEAREST_KM, self.farthest_km, "km")
        return self.field_of_1_kw(km) + decibels(emrp_w / 1000)

    def reach_km(self, field_dbuv_m: float, emrp_w: float) -> float:
        """Where the field has fallen to this level, held within the distances that the model covers."""
        near, far = NEAREST_KM, self.farthest_km
        if self.field(near, emrp_w) <= field_dbuv_m:
            return near
        for _ in range(36):
            middle = (near + far) / 2
            if self.field(middle, emrp_w) > field_dbuv_m:
                near = middle
            else:
                far = middle
        return far


@functools.cache
def lfmf() -> ModuleType | None:
    """NTIA's model, if it is installed and has a binary for this machine."""
    try:
        return importlib.import_module("ITS.Propagation.LFMF")
    except (ImportError, OSError, RuntimeError):
        return None


def _constants(ground: str) -> tuple[str, float, float]:
    """A named ground, or one written as permittivity and conductivity: `15/0.005`."""
    numbers = re.fullmatch(r"(\d+(?:\.\d+)?) */ *(\d*\.?\d+(?:e-\d)?)(?: *S/m)?", ground.strip())
    if not numbers:
        name = choice("ground", ground, GROUNDS)
        return name, *GROUNDS[name]
    permittivity, conductivity = float(numbers[1]), float(numbers[2])
    within("permittivity", permittivity, 1, 100)
    within("conductivity", conductivity, 1e-5, 10, "S/m")
    return f"{numbers[1]}/{numbers[2]}", permittivity, conductivity


def ground_wave(frequency_hz: float, ground: str = "sea") -> GroundWave:
    """The best model that this machine has."""
    ground, permittivity, conductivity = _constants(ground)
    model = lfmf()
    if model is None:
        if ground != "sea":
            raise InputError(
                f"'{ground}' ground needs proplib-lfmf, from Tocsin's 'plan' extra, which is missing or has no "
                "binary for this machine; only 'sea' works without it"
            )
        return sea_table(frequency_hz)
    within("frequency", frequency_hz / 1e3, 10, 30_000, "kHz")

    def field(km: float) -> float:
        result = model.LFMF(0, 0, frequency_hz / 1e6, 1000, _REFRACTIVITY, km, permittivity, conductivity, _VERTICAL)
        return float(result.E__dBuVm)

    return GroundWave("lfmf", ground, 10_000, field)


def sea_table(frequency_hz: float) -> GroundWave:
    """A sea path from the bundled table, which needs no library and is the same on every machine."""
    khz = frequency_hz / 1e3
    within("for the sea-path table, frequency", khz, _TABLE_KHZ[0], _TABLE_KHZ[-1], "kHz")
    losses = [_interpolate(khz, _TABLE_KHZ, row) for row in _table_rows()]
    return GroundWave(
        "sea-table", "sea", _TABLE_KM[-1], lambda km: unattenuated_field(km) - _interpolate(km, _TABLE_KM, losses)
    )


def _interpolate(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    after = max(1, bisect.bisect_left(xs, x))
    share = (x - xs[after - 1]) / (xs[after] - xs[after - 1])
    return ys[after - 1] + share * (ys[after] - ys[after - 1])


@functools.cache
def _table_rows() -> list[list[float]]:
    rows = _TABLE_FILE.read_text(encoding="ascii").splitlines()[2:]
    return [[float(cell) for cell in row.split(",")[1:]] for row in rows]


def write_sea_table(path: Path = _TABLE_FILE) -> None:
    """Compute the table again. It holds loss, not field, because loss is nearly straight and interpolates well."""
    if lfmf() is None:
        raise InputError("the sea-path table can only be computed where proplib-lfmf runs")
    waves = [ground_wave(khz * 1e3) for khz in _TABLE_KHZ]
    lines = [
        "# dB below the inverse-distance field over sea, by km and kHz. From NTIA's LFMF 1.1, by write_sea_table().",
        ",".join(["km", *map(str, _TABLE_KHZ)]),
    ]
    for km in _TABLE_KM:
        lines.append(",".join([str(km), *(f"{unattenuated_field(km) - wave.field_of_1_kw(km):.2f}" for wave in waves)]))
    path.write_text("\n".join(lines) + "\n", encoding="ascii")
