"""Emergency-radio firmware with its own test bench. Only the names in `__all__` are public."""

from typing import TYPE_CHECKING

from tocsin._errors import InputError
from tocsin_firmware import __version__

if TYPE_CHECKING:
    from tocsin._sim import Simulation
else:

    def __getattr__(name: str) -> type:
        """The simulator is imported on first use, so that commands without it start quickly."""
        if name != "Simulation":
            raise AttributeError(f"module 'tocsin' has no attribute '{name}'")
        from tocsin._sim import Simulation

        return Simulation


__all__ = ["InputError", "Simulation", "__version__"]
