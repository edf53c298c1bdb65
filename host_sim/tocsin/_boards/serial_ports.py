"""Finding a board's port, and opening ports with a message that says what to do when that fails."""

import errno
import os
from typing import Any

from tocsin._errors import InputError, require

CONSOLE_BAUD = 115_200

_RASPBERRY_PI, _ESPRESSIF = 0x2E8A, 0x303A
_DEBUG_PROBES = (0x0004, 0x000C)
_BRIDGES = (0x10C4, 0x1A86, 0x0403)  # Silicon Labs, WCH and FTDI, as on ESP32 boards


def boards_present(chip: str | None = None) -> list[Any]:
    """USB ports that may be a board with this chip, or with any."""
    picos = () if chip and chip.startswith("esp") else (_RASPBERRY_PI,)
    esps = () if chip and chip.startswith("rp") else (_ESPRESSIF, *_BRIDGES)
    ports = require("serial.tools.list_ports", "boards").comports()
    found = [port for port in ports if port.vid in esps or (port.vid in picos and port.pid not in _DEBUG_PROBES)]
    return sorted(found, key=lambda port: str(port.device))


def find_port(given: str | None, chip: str | None = None, how: str = "--port PORT") -> str:
    """`given` may be a device, a pyserial URL, or `id:SERIAL` for a board by its serial number."""
    if given and given != "auto" and not given.startswith("id:"):
        return given
    found = boards_present(chip)
    if given and given.startswith("id:"):
        found = [port for port in found if port.serial_number == given[3:]]
    if not found:
        raise InputError(
            f"no board was found{f' with {given}' if given else ''}. Plug it in with a USB cable that carries data, "
            f"or name it with {how}. A new board needs MicroPython first: tocsin flash ... --micropython IMAGE"
        )
    if len(found) > 1:
        shown = ", ".join(f"{port.device} (id:{port.serial_number})" for port in found)
        raise InputError(f"there are {len(found)} boards: {shown}. Choose one with {how}, or unplug the others")
    return str(found[0].device)


def open_port(address: str, baud: int = CONSOLE_BAUD, timeout: float = 0) -> Any:
    serial = require("serial", "boards")
    try:
        return serial.serial_for_url(address, baudrate=baud, timeout=timeout, write_timeout=10, exclusive=True)
    except (OSError, ValueError, OverflowError) as error:
        raise InputError(f"{address}: {_explain(error, address)}") from error


def _explain(error: Exception, address: str) -> str:
    number = getattr(error, "errno", None)
    if number in (errno.EBUSY, errno.EAGAIN) or (os.name == "nt" and "PermissionError" in str(error)):
        return "the port is busy. Close the program that has it, such as tocsin monitor, Thonny or mpremote"
    if number == errno.EACCES:
        return "permission denied. Add yourself to the port's group (dialout or uucp), then log in again"
    if number == errno.ENOENT or "FileNotFoundError" in str(error):
        present = ", ".join(port.device for port in boards_present())
        return "there is no such port. " + (
            f"Try {present}" if present else "Plug it in, with a cable that carries data"
        )
    if "://" in address:
        return f"cannot connect ({str(error).rpartition(': ')[2]}). Check the address, and that its server is running"
    return "this is not a serial port. Name one such as /dev/ttyACM0 or COM3"
