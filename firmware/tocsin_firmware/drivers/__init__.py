"""Drivers for serial radio modules. None of them blocks or reads a clock."""

# Imported by name, so that a board holds only the drivers it uses.
DRIVERS = {
    "e22": "drivers.ebyte:E22",
    "e220": "drivers.ebyte:E220",
    "rylr998": "drivers.reyax:Rylr998",
    "rylr896": "drivers.reyax:Rylr896",
    "hc12": "drivers.hc12:Hc12",
    "kiss": "drivers.kiss:Kiss",
    "wire": "drivers.wire:Wire",
    "sa818": "drivers.sa818:Sa818",
}

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tocsin_firmware.drivers.base import Driver


def driver_class(name: str) -> "type[Driver]":
    module, _, attribute = DRIVERS[name].partition(":")
    found: type[Driver] = getattr(__import__("tocsin_firmware." + module, None, None, (attribute,)), attribute)
    return found
