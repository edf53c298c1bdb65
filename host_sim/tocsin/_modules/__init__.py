"""Models of radio modules at their pins, and of a board to run the real drivers and `main.py` on."""

from tocsin._modules.node import fit_drivers

__all__ = ["fit_drivers"]
