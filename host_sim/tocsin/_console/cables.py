"""The two ways to a real station's console: a board's serial port, and `tocsin live` as a child process."""

import contextlib
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Protocol, cast

from tocsin._boards.monitor import set_clock
from tocsin._boards.serial_ports import find_port, open_port


class Cable(Protocol):
    """Making one opens it. Any of this may raise OSError or InputError."""

    def read(self) -> bytes:
        """Waits for a while, or until something comes."""

    def write(self, data: bytes) -> None: ...
    def close(self) -> None: ...


class Board:
    def __init__(self, address: str) -> None:
        self._port = open_port(find_port(address, how="--board STATION=PORT"), timeout=0.1)
        set_clock(self._port)

    def read(self) -> bytes:
        return bytes(self._port.read(self._port.in_waiting or 1))

    def write(self, data: bytes) -> None:
        self._port.write(data)

    def close(self) -> None:
        self._port.close()


class Radios:
    """A station that runs on this computer, with its modules on serial ports."""

    def __init__(self, system_file: str, station: str, ports: Sequence[str], state: Path) -> None:
        options = [*(f"--port={port}" for port in ports), f"--state={state}", "--json"]
        self._child = subprocess.Popen(
            [sys.executable, "-m", "tocsin", "live", *options, "--", system_file, station],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        self._input, self._output = cast(IO[bytes], self._child.stdin), cast(IO[bytes], self._child.stdout)
        self._last = b""

    def read(self) -> bytes:
        if not (data := self._output.read(4096)):
            last = self._last.decode(errors="replace").strip().rpartition("\n")[2]
            raise OSError(last.removeprefix("tocsin: ") if last.startswith("tocsin: ") else "its process has ended")
        self._last = (self._last + data)[-1000:]
        return data

    def write(self, data: bytes) -> None:
        self._input.write(data)

    def close(self) -> None:
        self._child.terminate()  # it unkeys its transmitters and writes its state
        try:
            self._child.wait(5)
        except subprocess.TimeoutExpired:
            self._child.kill()
            self._child.wait()
        for pipe in (self._input, self._output):
            with contextlib.suppress(OSError):
                pipe.close()
