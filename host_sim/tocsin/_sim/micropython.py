"""Runs stations under a real MicroPython: one process, with a station port for each."""

import os
import shutil
import subprocess
import sys
import weakref
from functools import partial
from pathlib import Path
from typing import Any

import tocsin_firmware
from tocsin._errors import InputError
from tocsin._sim.remote import RemoteStation

_HEAP_KB = 2048
_HEAP_KB_EACH = 96

# Each line from the host starts with the number of its station.
_SERVER = """
import sys
from tocsin_firmware.port import Port
ports = {}
while True:
    number, _, line = sys.stdin.readline().partition(" ")
    if not line:
        break
    if number not in ports:
        ports[number] = Port()
    sys.stdout.write("\\n".join(ports[number].answer(line)) + "\\n")
"""


def find_micropython() -> str:
    named = os.environ.get("TOCSIN_MICROPYTHON")
    beside = shutil.which("micropython", path=str(Path(sys.executable).parent))
    found = shutil.which(named) if named else beside or shutil.which("micropython")
    if not found:
        raise InputError(
            f"TOCSIN_MICROPYTHON names {named}, which is not a program"
            if named
            else "this needs MicroPython's unix port: put `micropython` on PATH, or name it in TOCSIN_MICROPYTHON"
        )
    return found


class MicroPython:
    """`library` is a folder that holds tocsin_firmware, as source or .mpy. `prelude` is code to run first."""

    def __init__(
        self, stations: int = 1, heap_kb: int | None = None, library: Path | None = None, prelude: str = ""
    ) -> None:
        heap = heap_kb or _HEAP_KB + _HEAP_KB_EACH * stations
        folder = library or Path(tocsin_firmware.__file__).parents[1]
        self._process = subprocess.Popen(
            [find_micropython(), "-X", f"heapsize={heap}K", "-c", prelude + _SERVER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=os.environ | {"MICROPYPATH": f".frozen:{folder}"},
            start_new_session=True,  # Ctrl-C is for the host, which then closes this
        )
        self._stations = 0
        self.close = weakref.finalize(self, _end, self._process)

    def station(self, settings: dict[str, Any]) -> RemoteStation:
        self._stations += 1
        return RemoteStation(settings, partial(self._exchange, self._stations, settings["name"]))

    def _exchange(self, number: int, name: str, line: str) -> list[str]:
        stdin, stdout = self._process.stdin, self._process.stdout
        assert stdin and stdout
        answers = []
        try:
            stdin.write(f"{number} {line}\n".encode(errors="replace"))
            stdin.flush()
        except BrokenPipeError:
            pass  # what it printed as it died is still to be read
        for answer in stdout:
            answers.append(answer.decode(errors="replace").rstrip("\r\n"))
            if answer.startswith(b"wake "):
                return answers
        raise RuntimeError(f"MicroPython stopped while running '{name}':\n" + "\n".join(answers))


def _end(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    process.communicate()
