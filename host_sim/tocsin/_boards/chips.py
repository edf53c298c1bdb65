"""What each chip allows, so that a wrong pin is found before it reaches a board."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Chip:
    name: str  # as MicroPython gives it in `sys.implementation._machine`
    prefix: str  # of its pins' names
    pins: Collection[int]
    uarts: Mapping[int, tuple[Collection[int], Collection[int]] | None]  # TX pins and RX pins, or None for any
    inputs_only: Collection[int] = ()  # they have no pull-up either
    watchdog_register: int | None = None
    uf2_families: Collection[int] = ()
    image_offset: int | None = None  # for esptool

    def label(self, pin: int | str) -> str:
        return f"{self.prefix}{pin}" if isinstance(pin, int) else pin


_RP2_UARTS = {0: ((0, 12, 16, 28), (1, 13, 17, 29)), 1: ((4, 8, 20, 24), (5, 9, 21, 25))}
_ESP_UARTS = {1: None, 2: None}  # UART 0 is the console

CHIPS = {
    "rp2040": Chip("RP2040", "GP", range(30), _RP2_UARTS, watchdog_register=0x40058000, uf2_families=(0xE48BFF56,)),
    "rp2350": Chip(
        "RP2350", "GP", range(30), _RP2_UARTS, watchdog_register=0x400D8000, uf2_families=(0xE48BFF59, 0xE48BFF5A)
    ),
    "esp32": Chip(
        "ESP32",
        "GPIO",
        (0, 2, 4, 5, *range(12, 20), 21, 22, 23, 25, 26, 27, *range(32, 40)),
        _ESP_UARTS,
        inputs_only=range(34, 40),
        image_offset=0x1000,
    ),
    "esp32s3": Chip("ESP32S3", "GPIO", (*range(19), 21, *range(33, 43), *range(45, 49)), _ESP_UARTS, image_offset=0),
}
