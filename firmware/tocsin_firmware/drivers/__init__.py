"""Drivers for serial radio modules. None of them blocks or reads a clock."""

# Imported by name, so that a board holds only the drivers it uses.
DRIVERS = {
    "e22": "ebyte:E22",
    "e220": "ebyte:E220",
    "rylr998": "reyax:Rylr998",
    "rylr896": "reyax:Rylr896",
    "hc12": "hc12:Hc12",
    "kiss": "kiss:Kiss",
    "wire": "wire:Wire",
    "sa818": "sa818:Sa818",
}

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tocsin_firmware.drivers.base import Driver


def driver_class(name: str) -> "type[Driver]":
    module, _, attribute = DRIVERS[name].partition(":")
    found: type[Driver] = getattr(__import__(__name__ + "." + module, None, None, (attribute,)), attribute)
    return found
