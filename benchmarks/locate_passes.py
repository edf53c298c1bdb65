"""How near Doppler solutions come to the truth, and whether their ellipses and probabilities can be believed.

python benchmarks/locate_passes.py [PASSES]
"""

import sys
import time
from dataclasses import dataclass

import numpy as np

from tocsin.locate import Solution, find_passes, nominal_constellation, solve
from tocsin.locate._doppler import ellipse_axes
from tocsin.locate._earth import LocalMap, vertical
from tocsin.locate._uplink import Emitter, measure

START = 1_780_000_000
BURSTS_MISSED = 0.1


@dataclass
class Trial:
    solution: Solution
    a_is_real: bool
    error_km: float
    ellipse_radii: float  # 1 on the edge of the 95 % ellipse


def simulate_pass(random):
    """A beacon anywhere on Earth, and the next pass of any satellite. One in five is switched on during the pass."""
    lat, lon = np.degrees(np.arcsin(random.uniform(-1, 1))), random.uniform(-180, 180)
    beacon = Emitter(lat, lon, 406.037e6 + random.uniform(-1000, 1000))
    satellite = random.choice(nominal_constellation())
    start = START + random.uniform(0, 3e7)
    overhead = random.choice(find_passes([satellite], lat, lon, start, start + 86400))
    times = overhead.rise - 50 + np.cumsum(random.uniform(47.5, 52.5, 25)) + random.uniform(0, 50)
    switched_on = random.uniform(overhead.rise, overhead.set) if random.random() < 0.2 else overhead.rise
    times = times[(times > switched_on) & (times < overhead.set) & (random.random(len(times)) > BURSTS_MISSED)]
    return (beacon, measure(satellite, beacon, times, random)) if len(times) >= 3 else simulate_pass(random)


def study(passes, seed):
    random = np.random.default_rng(seed)
    trials = []
    for _ in range(passes):
        beacon, curve = simulate_pass(random)
        solution = solve(curve)
        truth = vertical(beacon.lat, beacon.lon)
        misses = {side: LocalMap(vertical(side.lat, side.lon)).project(truth) for side in (solution.a, solution.b)}
        real = min(misses, key=lambda side: np.hypot(*misses[side]))
        radii = np.hypot(*np.linalg.solve(ellipse_axes(real.ellipse).T, misses[real]))
        trials.append(Trial(solution, real == solution.a, np.hypot(*misses[real]), radii))
    return trials


def main():
    began = time.process_time()
    trials = study(int(sys.argv[1]) if len(sys.argv) > 1 else 1000, seed=1)
    half_ellipse = np.sqrt(np.log(0.5) / np.log(0.05))
    print(
        "| Geometry | Passes | Median error | 95th percentile | Within 5 km | In 95 % ellipse | In 50 % ellipse ",
        end="",
    )
    print("| A is real | Claimed for A |\n" + "|---" * 9 + "|")
    for name, poor in (("good", False), ("poor", True)):
        group = [trial for trial in trials if trial.solution.poor == poor]
        errors = np.array([trial.error_km for trial in group])
        radii = np.array([trial.ellipse_radii for trial in group])
        shares = (
            errors < 5,
            radii < 1,
            radii < half_ellipse,
            [trial.a_is_real for trial in group],
            [trial.solution.a.probability for trial in group],
        )
        print(f"| {name} | {len(group)} | {np.median(errors):.1f} km | {np.quantile(errors, 0.95):.1f} km | ", end="")
        print(" | ".join(f"{100 * np.mean(share):.1f} %" for share in shares), "|")
    print(f"\n{time.process_time() - began:.1f} s of CPU")


if __name__ == "__main__":
    main()
