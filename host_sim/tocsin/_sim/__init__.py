"""The simulator: the real firmware of every station, in virtual time, on a model of the air."""

from tocsin._sim.simulation import Simulation

__all__ = ["Simulation"]
