"""The interference database: solutions with the columns of ITU-R SM.2258 Annex 3."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tocsin._errors import InputError
from tocsin._report.spreadsheet import as_csv
from tocsin.locate._dates import format_time
from tocsin.locate._doppler import Solution
from tocsin.locate._earth import Floats, Indices, vertical
from tocsin.locate._passes import LONGEST_PASS
from tocsin.locate._table import Table, read_table
from tocsin.locate._uplink import REFERENCE_HZ

_SIDE = {"Lat": ["Latitude"], "Lon": ["Long", "Longitude"], "TCA": ["Time"], "Freq_Bias": ["Frequency_Bias", "Bias"]}
_HEADINGS = {
    "Sat_ID": ["Sat", "Satellite", "Satellite_ID"],
    "Orbit_Number": ["Orbit", "Orbit_No"],
    "A_Prob": ["A_Probability"],
} | {f"{side}_{name}": [f"{side}_{other}" for other in others] for side in "AB" for name, others in _SIDE.items()}
_COLUMNS = (
    "Solution_Id", "Alert_Site_Number", "Sat_ID", "Orbit_Number", "LUT_ID", "A_Prob",
    "A_Lat", "A_Lon", "A_TCA", "A_CTA", "A_Freq_Bias", "B_Lat", "B_Lon", "B_Tca", "B_CTA", "B+FreqBias",
)  # fmt: skip
_ORBIT_SECONDS = (5000, 8000)


@dataclass(frozen=True, eq=False)
class Database:
    """Solutions, a row each. The second axis is the side, A then B; a B that is not given has NaN for its place."""

    satellites: NDArray[np.str_]
    orbits: Floats
    places: Floats
    times: Floats
    frequencies: Floats
    probabilities: Floats

    def __len__(self) -> int:
        return len(self.orbits)

    def select(self, rows: NDArray[np.bool_] | Indices) -> "Database":
        return Database(*(getattr(self, column.name)[rows] for column in fields(self)))

    def passes(self) -> Indices:
        """A number for each row's pass: by satellite and orbit or, with no orbit number, by nearness in time."""
        craft = np.unique(self.satellites, return_inverse=True)[1]
        labels, began, latest, last_craft, count = self.orbits.copy(), 0.0, 0.0, -1, 0
        unnumbered = np.flatnonzero(np.isnan(labels))
        for row in unnumbered[np.lexsort((self.times[unnumbered, 0], craft[unnumbered]))]:
            now = self.times[row, 0]
            if craft[row] != last_craft or now - latest > LONGEST_PASS / 3 or now - began > LONGEST_PASS:
                began, count = now, count + 1
            labels[row], latest, last_craft = -count, now, craft[row]
        return np.unique(craft + 1j * labels, return_inverse=True)[1]


def read_solutions(*paths: str | Path, dates: str | None = None) -> Database:
    """Read CSV or xlsx files. `dates` is "dmy" or "mdy", for a file that does not show which it uses.

    A row that is there twice, as in exports that overlap, counts once.
    """
    parts = [_read(read_table(path, _HEADINGS, ("A_Lat", "A_Lon", "A_TCA")), dates) for path in paths]
    if not sum(map(len, parts)):
        raise InputError(f"{', '.join(map(str, paths))}: there are no solutions below the headings")
    whole = Database(*(np.concatenate([getattr(part, column.name) for part in parts]) for column in fields(Database)))
    craft = np.unique(whole.satellites, return_inverse=True)[1]
    # Sorting also makes the sites independent of the order of the rows.
    key = np.column_stack([whole.times[:, 0], craft, whole.orbits, whole.frequencies, whole.places.reshape(-1, 6)])
    key = np.nan_to_num(key, nan=-2.0)
    order = np.lexsort(key.T[::-1])
    return whole.select(order[np.concatenate([[True], np.diff(key[order], axis=0).any(axis=1)])])


def _read(table: Table, dates: str | None) -> Database:
    satellites = np.array([name.upper().removesuffix(".0") for name in table.text("Sat_ID")], dtype="U40")
    orbits = table.numbers("Orbit_Number", 0)
    plausible = partial(_keeps_step, satellites, orbits)
    a_times = table.require("A_TCA", table.times("A_TCA", dates, plausible))
    b_times = table.times("B_TCA", dates, lambda times: not (np.abs(times - a_times) > LONGEST_PASS).any())

    places = []
    for side in "AB":
        lat, lon = table.angles(f"{side}_Lat", 90), table.angles(f"{side}_Lon", 180)
        if side == "A" or (np.isnan(lat) != np.isnan(lon)).any():
            for column, values, other in ((f"{side}_Lat", lat, lon), (f"{side}_Lon", lon, lat)):
                if column not in table.cells:
                    raise InputError(f"{table.source}: the column {column} is missing")
                table.require(column, values if side == "A" else np.where(np.isnan(other), 0, values))
        places.append(vertical(lat, lon))

    a_bias, b_bias = table.hertz("A_Freq_Bias")[0], table.hertz("B_Freq_Bias")[0]
    chance = table.numbers("A_Prob", 0, 100)
    if (chance > 1).any() or any(cell.endswith("%") for cell in table.text("A_Prob")):
        chance /= 100
    chance = np.nan_to_num(chance, nan=0.5)
    return Database(
        satellites,
        orbits,
        np.stack(places, axis=1),
        _both(a_times, b_times),
        REFERENCE_HZ + _both(a_bias, b_bias),
        np.column_stack([chance, 1 - chance]),
    )


def _both(a: Floats, b: Floats) -> Floats:
    """Each side stands in for the other where that is empty."""
    return np.column_stack([np.where(np.isnan(a), b, a), np.where(np.isnan(b), a, b)])


def _keeps_step(satellites: NDArray[np.str_], orbits: Floats, times: Floats) -> bool:
    """Whether the times advance as the orbit numbers do, which day and month taken the wrong way round do not."""
    order = np.lexsort((orbits, satellites))
    same = satellites[order][1:] == satellites[order][:-1]
    turns, elapsed = np.diff(orbits[order])[same], np.diff(times[order])[same]
    least, most = _ORBIT_SECONDS
    return not ((elapsed < least * (turns - 2)) | (elapsed > most * (turns + 2))).any()


def annex3_csv(solutions: Iterable[Solution]) -> str:
    rows = []
    for number, solution in enumerate(solutions, 1):
        row: list[object] = [number, "", solution.satellite, solution.orbit, "", round(solution.a.probability, 3)]
        for side in (solution.a, solution.b):
            row += [round(side.lat, 4), round(side.lon, 4), format_time(side.closest_approach)]
            row += [round(side.cross_track_angle, 2), round(side.frequency_bias_hz, 1)]
        rows.append(dict(zip(_COLUMNS, row, strict=True)))
    return as_csv(_COLUMNS, rows)
