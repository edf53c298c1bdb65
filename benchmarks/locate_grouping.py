"""CPU time to read a CSV of solutions, to group them, and to do that and estimate every site.

python benchmarks/locate_grouping.py
"""

import tempfile
import time
from pathlib import Path

import numpy as np

from tocsin.locate import find_sites, read_solutions
from tocsin.locate._earth import LocalMap, coordinates, unit
from tocsin.locate._grouping import group

CASES = [(12_500, 50), (25_000, 50), (50_000, 50), (100_000, 50), (200_000, 50)]
CASES += [(100_000, 100_000), (100_000, 10), (100_000, 1)]


def table(solutions, each, random):
    """Emitters anywhere on Earth, 5 km of scatter, and images 200 to 3000 km away."""
    emitters = LocalMap(unit(random.normal(size=(solutions // each, 3))).repeat(each, axis=0))
    real = emitters.place(random.normal(0, 5, (solutions, 2)))
    image = emitters.place(unit(random.normal(size=(solutions, 2))) * random.uniform(200, 3000, (solutions, 1)))
    swapped = random.random((solutions, 1)) < 0.4
    a, b = coordinates(np.where(swapped, image, real)), coordinates(np.where(swapped, real, image))
    orbits = random.integers(0, 400, solutions)
    times = (np.datetime64("2024-07-01T00:00:00") + orbits * 6100).astype(str)
    lines = ["Sat_ID,Orbit_Number,A_Prob,A_Lat,A_Lon,A_TCA,A_Freq_Bias,B_Lat,B_Lon,B_Tca,B+FreqBias"]
    for row in zip(random.integers(1, 6, solutions), orbits, times, *a, *b, strict=True):
        lines.append("S{0},{1},0.6,{3:.4f},{4:.4f},{2},1200,{5:.4f},{6:.4f},{2},1200".format(*row))
    return "\n".join(lines)


def timed(job, *arguments):
    began = time.process_time()
    return job(*arguments), f"{time.process_time() - began:.1f} s"


def main():
    print("| Solutions | Emitters | Sites | Reading | Grouping | Grouping and estimates |\n" + "|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for solutions, each in CASES:
            path = Path(folder, "solutions.csv")
            path.write_text(table(solutions, each, np.random.default_rng(1)))
            database, reading = timed(read_solutions, path)
            sites, whole = timed(find_sites, database)
            grouping = timed(group, database, 50, 100e3)[1]
            print(f"| {solutions:,} | {solutions // each:,} | {len(sites):,} | {reading} | {grouping} | {whole} |")


if __name__ == "__main__":
    main()
