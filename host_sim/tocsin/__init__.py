"""Emergency-radio firmware with its own test bench. Only the names in `__all__` are public."""

from tocsin._errors import InputError
from tocsin_firmware import __version__

__all__ = ["InputError", "__version__"]
