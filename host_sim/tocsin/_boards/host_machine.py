"""A stand-in for MicroPython's `machine` on a computer: serial ports, their modem lines, and a Raspberry Pi's pins."""

import contextlib
import os
import re
import time
from pathlib import Path
from typing import Any

from tocsin._boards.serial_ports import open_port
from tocsin._errors import InputError, require

OUTPUTS, INPUTS = ("rts", "dtr"), ("cts", "dsr", "cd", "ri")
_REOPEN_S = 2


class Pty:
    """A new pseudo-terminal, which other programs open by the link at `path`. It has the few methods of a port."""

    baudrate = 0

    def __init__(self, path: str) -> None:
        if os.name != "posix":
            raise InputError(f"pty:{path}: this system has no pseudo-terminals; use a pair of virtual COM ports")
        import tty

        self._link = Path(path)
        self._near, self._far = os.openpty()  # the far end is held open, so that its users may come and go
        tty.setraw(self._far)
        os.set_blocking(self._near, False)
        try:
            if self._link.is_symlink() and self._is_stale():
                self._link.unlink()
            self._link.symlink_to(os.ttyname(self._far))
        except OSError as error:
            raise InputError(f"pty:{path}: {error.strerror}; give a new path in a folder that you can write") from error

    def _is_stale(self) -> bool:
        target = os.readlink(self._link)
        return target == os.ttyname(self._far) or (target.startswith("/dev/") and not self._link.exists())

    def fileno(self) -> int:
        return self._near

    def read(self, count: int) -> bytes:
        with contextlib.suppress(BlockingIOError):
            return os.read(self._near, count)
        return b""

    def write(self, data: bytes) -> None:
        with contextlib.suppress(BlockingIOError):  # nobody is reading, as on a cable with nothing at its end
            os.write(self._near, data)

    def close(self) -> None:
        self._link.unlink(missing_ok=True)
        os.close(self._near)
        os.close(self._far)


class SerialUart:
    """As `machine.UART`. A port that is unplugged takes no data until it can be opened again."""

    def __init__(self, address: str, baud: int) -> None:
        self.address = address
        self._baud = baud
        self._received = b""
        self._sent_at = self._failed_at = 0.0
        self.port: Any = Pty(address[4:]) if address.startswith("pty:") else open_port(address, baud)

    def init(self, baudrate: int, **_: object) -> None:
        self._baud = baudrate
        if self.port:
            self.port.baudrate = baudrate

    def any(self) -> int:
        if not self.port and time.monotonic() > self._failed_at + _REOPEN_S:
            self._failed_at = time.monotonic()
            with contextlib.suppress(InputError):
                self.port = open_port(self.address, self._baud)
        if self.port and not self._received:
            try:
                self._received = self.port.read(512)
            except OSError:
                self.close()
        return len(self._received)

    def read(self, count: int) -> bytes | None:
        data, self._received = self._received[:count], self._received[count:]
        return data or None

    def write(self, data: bytes) -> int | None:
        if not self.port:
            return None
        try:
            self.port.write(data)
        except OSError:
            self.close()
            return None
        # An adapter does not say when its own buffer is empty, so the time is worked out.
        self._sent_at = max(self._sent_at, time.monotonic()) + 10 * len(data) / self._baud
        return len(data)

    def txdone(self) -> bool:
        return time.monotonic() >= self._sent_at

    def close(self) -> None:
        port, self.port, self._failed_at = self.port, None, time.monotonic()
        if port:
            with contextlib.suppress(OSError):
                port.close()


class ModemLine:
    """On an adapter with logic levels these are active low, so the pin is low while the line is asserted."""

    def __init__(self, uart: SerialUart, name: str) -> None:
        self._uart = uart
        self._name = name
        try:
            uart.port.cts  # noqa: B018 (it fails on a port without modem lines)
        except (OSError, AttributeError) as error:
            raise InputError(
                f"{uart.address} has no {name.upper()} line for the module's control pins; use a USB serial adapter "
                "that has one, or name a Raspberry Pi's pins, as in PORT,m0=gpio22"
            ) from error

    def value(self, level: int | None = None) -> int:
        if self._uart.port:
            with contextlib.suppress(OSError):
                if level is not None:
                    setattr(self._uart.port, self._name, not level)
                return int(not getattr(self._uart.port, self._name))
        return 1


class GpioLine:
    def __init__(self, number: int, output: bool) -> None:
        try:
            gpiozero = require("gpiozero", "boards")
        except InputError as error:
            raise InputError("a Raspberry Pi's pins need gpiozero: run pip install gpiozero lgpio") from error
        try:
            self._device = (
                gpiozero.OutputDevice(number, initial_value=None)
                if output
                else gpiozero.InputDevice(number, pull_up=True)
            )
        except gpiozero.GPIOZeroError as error:
            raise InputError(f"gpio{number}: {error}; is this a Raspberry Pi, and is the pin free?") from error

    def value(self, level: int | None = None) -> int:
        if level is not None:
            self._device.value = level
        return int(self._device.pin.state)


def control_line(uart: SerialUart, pin: str, line: str, output: bool) -> ModemLine | GpioLine:
    """What a module's `pin` is joined to: `line` is a modem line of its port, or `gpioN`."""
    if found := re.fullmatch(r"gpio(\d\d?)", line):
        return GpioLine(int(found[1]), output)
    if line not in (OUTPUTS if output else INPUTS):
        choices = ", ".join(OUTPUTS if output else INPUTS)
        raise InputError(f"{pin} cannot be on '{line}'; choose from {choices}, or a Raspberry Pi's pin such as gpio22")
    return ModemLine(uart, line)


class _Pins(dict[str, Any]):
    """Called as `machine.Pin` is, with the keys of this table for numbers."""

    IN, OUT, PULL_UP = 0, 1, 1

    def __call__(self, name: str, mode: int | None = None, pull: int | None = None, value: int = 0) -> Any:
        if mode == self.OUT:
            self[name].value(value)
        return self.get(name)


class HostMachine:
    def __init__(self) -> None:
        self.uarts: list[SerialUart] = []
        self.Pin = _Pins()

    def UART(self, number: int, **_: object) -> SerialUart:
        return self.uarts[number]

    def close(self) -> None:
        for uart in self.uarts:
            uart.close()
