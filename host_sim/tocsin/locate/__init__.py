from tocsin.locate._doppler import Solution, solve
from tocsin.locate._orbits import nominal_constellation
from tocsin.locate._passes import find_passes
