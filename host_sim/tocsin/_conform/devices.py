"""The host's side of the station port: lines out and lines back, from our firmware or from someone else's."""

import os
import re
import shlex
import shutil
import time
import traceback
from collections import deque
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import tocsin_firmware
from tocsin._conform.channels import Channel, DeviceFault, Process, Serial, Tcp
from tocsin._errors import InputError
from tocsin._sim.micropython import find_micropython
from tocsin._sim.supplies import block_cipher, engine_named
from tocsin_firmware.engine import compiled
from tocsin_firmware.port import VERSION, Port

ANSWER_SECONDS = 5.0
MOST_LINES = 5000
LONGEST_LINE = 1 << 16
OUTPUTS = frozenset(("hello", "send", "tune", "event", "save", "refused", "wake"))
_BAUD = 115_200


class DeviceHung(DeviceFault):
    """A fault that took the whole time limit to show."""


def quoted(line: str) -> str:
    return ascii(line[:80]) + ("..." if len(line) > 80 else "")


class Device:
    """It connects at the first `hello`, and again at the one after a `close`."""

    name = ""

    def exchange(self, line: str) -> list[str]:
        """The answer to a line, ending with its `wake`."""
        raise NotImplementedError

    def listen(self, seconds: float) -> str | None:
        """A line that the device writes unasked within that time."""
        time.sleep(max(seconds, 0))
        return None

    def close(self) -> None:
        """Leave nothing running."""

    def hello(self) -> frozenset[str]:
        """Shake hands, and give the roles and features that the device declares."""
        answer = self.exchange(f"hello {VERSION}")
        words = answer[0].split()
        if len(answer) != 2 or words[0] != "hello" or len(words) < 2:
            raise DeviceFault(f"answered the handshake with {quoted(answer[0])}, not 'hello {VERSION} FEATURE...'")
        if words[1] != str(VERSION):
            raise DeviceFault(f"speaks version {quoted(words[1])} of the station port, and this tester {VERSION}")
        return frozenset(words[2:])


class InProcess(Device):
    """Our firmware, through the same lines as any other device."""

    name = "Tocsin's firmware on CPython"

    def __init__(self, engine: Callable[[Any], Any] = compiled) -> None:
        self._port = Port(engine, block_cipher if find_spec("cryptography") else None)

    def exchange(self, line: str) -> list[str]:
        try:
            return self._port.answer(line)
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            self._port.station = None
            raise DeviceFault(f"crashed at {Path(place.filename).name}:{place.lineno}: {error!r}") from error


class Remote(Device):
    def __init__(self, name: str, connect: Callable[[], Channel], seconds: float = ANSWER_SECONDS) -> None:
        self.name = name
        self._connect = connect
        self._seconds = seconds
        self._channel: Channel | None = None
        self._lines: deque[bytes] = deque()
        self._partial = b""

    def exchange(self, line: str) -> list[str]:
        in_banner = False
        if self._channel is None:
            self._channel = self._connect()
            in_banner = self._channel.chatty
        self._channel.write(line.encode() + b"\n", self._seconds)
        deadline = time.monotonic() + self._seconds
        answer: list[str] = []
        for _ in range(MOST_LINES):
            text = self._next_line(deadline)
            if text is None:
                raise DeviceHung(self._silence(line, answer))
            in_banner = in_banner and not text.startswith("hello ")
            if not in_banner and self._is_output(text):
                answer.append(text)
                if text.startswith("wake"):
                    return answer
        raise DeviceFault(f"flooded the port: {MOST_LINES} lines and no 'wake' in answer to {quoted(line)}")

    def listen(self, seconds: float) -> str | None:
        deadline = time.monotonic() + seconds
        while (text := self._next_line(deadline)) is not None:
            if self._is_output(text):
                return text
            if time.monotonic() >= deadline:
                break
        return None

    def _silence(self, line: str, answer: list[str]) -> str:
        if self._partial:
            return f"left the line {quoted(self._partial.decode(errors='replace'))} unfinished for {self._seconds:g} s"
        if answer:
            return f"did not end its answer to {quoted(line)} with 'wake' within {self._seconds:g} s"
        return f"did not answer {quoted(line)} within {self._seconds:g} s (it must flush its output after 'wake')"

    @staticmethod
    def _is_output(text: str) -> bool:
        if not text or text.startswith("#"):
            return False
        if text.partition(" ")[0] not in OUTPUTS:
            raise DeviceFault(f"wrote {quoted(text)}, which is not a line of the station port")
        return True

    def _next_line(self, deadline: float) -> str | None:
        assert self._channel
        while not self._lines:
            data = self._channel.read(deadline - time.monotonic())
            *whole, self._partial = (self._partial + data).split(b"\n")
            self._lines.extend(whole)
            if len(self._partial) > LONGEST_LINE:
                raise DeviceFault(f"flooded the port: a line of more than {LONGEST_LINE} bytes")
            if not whole and (not data or time.monotonic() >= deadline):
                return None
        return self._lines.popleft().decode(errors="replace").strip()

    def close(self) -> None:
        channel, self._channel = self._channel, None
        self._lines.clear()
        self._partial = b""
        if channel:
            channel.close()


def own_firmware(runtime: str = "cpython", engine: str = "compiled", seconds: float = ANSWER_SECONDS) -> Device:
    if runtime == "cpython":
        return InProcess(engine_named(engine))
    if engine != "compiled":
        raise InputError("MicroPython runs only the compiled engine")
    command = [find_micropython(), "-X", "heapsize=16M", "-m", "tocsin_firmware.serve"]
    environment = {"MICROPYPATH": f".frozen:{Path(tocsin_firmware.__file__).parents[1]}"}
    return Remote("Tocsin's firmware on MicroPython", lambda: Process(command, environment), seconds)


def open_device(address: str, seconds: float = ANSWER_SECONDS) -> Device:
    """`tcp:HOST:PORT`, `serial:PATH[@BAUD]` or a command line. Plain addresses and port names need no prefix."""
    address = address.strip()
    if found := re.fullmatch(r"(?:tcp:(?://)?)?\[?([\w.-]+|(?<=\[)[\da-fA-F:.]+)\]?:(\d{1,5})", address):
        host, port = found[1], int(found[2])
        if 0 < port < 1 << 16 and host not in ("tcp", "serial"):
            return Remote(address, lambda: Tcp(host, port, seconds), seconds)
    if address.startswith("tcp:") or (found and not address.startswith("serial:")):
        raise InputError(f"--device {address}: write tcp:HOST:PORT, with a port from 1 to 65535")
    if address.startswith("serial:") or re.fullmatch(r"(/dev/(?!shm/)\S+|COM\d+)(@\d+)?", address):
        path, _, baud = re.sub("^serial:(//)?", "", address).partition("@")
        if not path or not re.fullmatch(r"([1-9][0-9]{0,7})?", baud):
            raise InputError(f"--device {address}: write serial:PORT or serial:PORT@BAUD")
        return Remote(address, lambda: Serial(path, int(baud or _BAUD), seconds), seconds)
    try:
        command = [address] if os.path.isfile(address) else shlex.split(address)
    except ValueError as error:
        raise InputError(f"--device {address}: {str(error).lower()}") from error
    if not command:
        raise InputError("--device is empty: give a command, tcp:HOST:PORT or serial:PORT")
    if os.path.isfile(command[0]) and not shutil.which(command[0]):
        command[0] = os.path.abspath(command[0])
    return Remote(address, lambda: Process(command), seconds)
