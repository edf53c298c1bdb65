"""The three site estimators on seeded scatter: their error, their radius, and how often the radius holds the truth.

python benchmarks/locate_estimators.py [SITES]
"""

import sys
from dataclasses import dataclass

import numpy as np

from tocsin.locate._earth import LocalMap, distance, vertical
from tocsin.locate._estimators import basic, iterative, robust

ESTIMATORS = {
    "basic": lambda places, passes: basic(places),
    "iterative": lambda places, passes: iterative(places),
    "robust, 95 %": robust,
    "robust, 99.9 %": lambda places, passes: robust(places, passes, 0.999),
}


@dataclass
class Scatter:
    """A core of 5 km by 3 km, and outliers 15 to 50 km away, all within 30 degrees of one bearing."""

    passes: int
    outliers: float
    most_carriers: int = 1  # solutions from one pass, which share its error

    def draw(self, random):
        points = random.normal(0, [5, 3], (self.passes, 2))
        wild = random.random(self.passes) < self.outliers
        bearings = random.uniform(0, 2 * np.pi) + random.uniform(-np.pi / 6, np.pi / 6, self.passes)
        throws = random.uniform(15, 50, (self.passes, 1)) * np.column_stack([np.sin(bearings), np.cos(bearings)])
        points[wild] += throws[wild]
        carriers = np.exp(random.uniform(0, np.log(self.most_carriers), self.passes)).round().astype(int)
        passes = np.repeat(np.arange(self.passes), carriers)
        return points[passes] + random.normal(0, 1, (len(passes), 2)), passes


SCATTERS = {
    "29 passes, 20 % outliers": Scatter(29, 0.2),
    "8 passes, 20 % outliers": Scatter(8, 0.2),
    "8 passes of 1 to 40 carriers, 20 % outliers": Scatter(8, 0.2, 40),
    "100 passes, 30 % outliers": Scatter(100, 0.3),
    "29 passes, no outliers": Scatter(29, 0.0),
}


def study(scatter, sites, seed):
    """For each estimator, an array of (error, radius) in kilometres."""
    random = np.random.default_rng(seed)
    truths = vertical(random.uniform(-90, 90, sites), random.uniform(-180, 180, sites))
    points, passes = zip(*(scatter.draw(random) for _ in truths), strict=True)
    places = [LocalMap(truth).place(each) for truth, each in zip(truths, points, strict=True)]
    results = {}
    for name, estimator in ESTIMATORS.items():
        lats, lons, radii = np.transpose([(e.lat, e.lon, e.radius_km) for e in estimator(places, passes)])
        results[name] = np.column_stack([distance(vertical(lats, lons), truths), radii])
    return results


def main():
    sites = int(sys.argv[1]) if len(sys.argv) > 1 else 2000
    print("| Scatter | Estimator | Mean error | Median radius | Radius holds the truth | Holds it at equal radius |")
    print("|---" * 6 + "|")
    for title, scatter in SCATTERS.items():
        results = study(scatter, sites, seed=1)
        common = np.median(results["robust, 95 %"][:, 1])
        for name, rows in results.items():
            errors, radii = rows.T
            held, held_alike = np.mean(errors <= radii), np.mean(errors <= radii * common / np.median(radii))
            print(f"| {title} | {name} | {errors.mean():.2f} km | {np.median(radii):.1f} km | ", end="")
            print(f"{100 * held:.1f} % | {100 * held_alike:.1f} % |")
            title = ""


if __name__ == "__main__":
    main()
