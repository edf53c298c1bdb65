"""Doppler location of 406 MHz beacons and interferers, after Report ITU-R SM.2258. Needs the `locate` extra.

Times are POSIX seconds, positions degrees north and east, and frequencies hertz.
"""

from tocsin.locate._database import Database, read_solutions
from tocsin.locate._doppler import Ellipse, Fix, Side, Solution, resolve, solve
from tocsin.locate._estimators import Estimate
from tocsin.locate._orbits import Satellite, nominal_constellation, read_satellites
from tocsin.locate._passes import Pass, find_passes
from tocsin.locate._sites import Site, find_sites
from tocsin.locate._uplink import Curve, Noise

__all__ = [
    "Curve",
    "Database",
    "Ellipse",
    "Estimate",
    "Fix",
    "Noise",
    "Pass",
    "Satellite",
    "Side",
    "Site",
    "Solution",
    "find_passes",
    "find_sites",
    "nominal_constellation",
    "read_satellites",
    "read_solutions",
    "resolve",
    "solve",
]
