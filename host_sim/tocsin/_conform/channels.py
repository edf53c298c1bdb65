"""Byte streams to a device. No call waits longer than it is told to."""

import contextlib
import os
import select
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Protocol

from tocsin._errors import InputError, require

_CHUNK = 1 << 16
_KEPT_COMPLAINT = 2000
_PARTING_SECONDS = 0.5


class DeviceFault(Exception):
    """The device broke the rules of the station port. The message follows the words "the device"."""


@contextlib.contextmanager
def exiting_on_signals() -> Iterator[None]:
    """A device has a session of its own, so only an orderly exit ends it with the tester."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    fatal = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in fatal:
        signal.signal(number, lambda received, _: sys.exit(128 + received))
    try:
        yield
    finally:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)


class Channel(Protocol):
    chatty: bool  # whether a start-up banner may come before the handshake

    def read(self, seconds: float) -> bytes:
        """What has come, or nothing if the time runs out first."""

    def write(self, data: bytes, seconds: float) -> None: ...

    def close(self) -> None: ...


class Process:
    chatty = False

    def __init__(self, command: Sequence[str], environment: Mapping[str, str] | None = None) -> None:
        if os.name != "posix":
            raise InputError("a device can be a program only on Linux and macOS: use tcp: or serial: here")
        pipe = subprocess.PIPE
        try:
            # A session of its own, so that whatever it starts can be ended with it.
            self._process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=pipe, env={**os.environ, **(environment or {})},
                start_new_session=True,
            )  # fmt: skip
        except OSError as error:
            raise InputError(f"cannot start '{command[0]}': {error.strerror or error}") from error
        self._pipes: list[Any] = [self._process.stdin, self._process.stdout, self._process.stderr]
        self._in, self._out, self._err = (pipe.fileno() for pipe in self._pipes)
        for descriptor in (self._in, self._out, self._err):
            os.set_blocking(descriptor, False)
        self._watched = [self._out, self._err]
        self._complaint = b""

    def read(self, seconds: float) -> bytes:
        deadline = time.monotonic() + seconds
        while True:
            ready = select.select(self._watched, [], [], max(deadline - time.monotonic(), 0))[0]
            if self._err in ready:
                self._drain_errors()
            if self._out in ready:
                if data := os.read(self._out, _CHUNK):
                    return data
                raise self._gone()
            if time.monotonic() >= deadline:
                return b""

    def write(self, data: bytes, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while data:
            try:
                data = data[os.write(self._in, data) :]
            except BlockingIOError:
                if not select.select([], [self._in], [], max(deadline - time.monotonic(), 0))[1]:
                    raise DeviceFault(f"read no input for {seconds:g} s") from None
            except BrokenPipeError:
                raise self._gone() from None

    def read_to_end(self, seconds: float, most: int) -> bytes:
        """All that a program writes with no input. It may exit with any status, but not by a signal."""
        self._pipes[0].close()
        deadline = time.monotonic() + seconds
        output = b""
        while len(output) <= most:
            try:
                output += self.read(deadline - time.monotonic())
            except DeviceFault:
                if (self._process.returncode or 0) < 0:
                    raise
                return output
            if time.monotonic() >= deadline:
                raise DeviceFault(f"did not finish within {seconds:g} s")
        raise DeviceFault(f"wrote more than {most} bytes")

    def _drain_errors(self) -> None:
        with contextlib.suppress(BlockingIOError):
            data = os.read(self._err, _CHUNK)
            self._complaint = (self._complaint + data)[-_KEPT_COMPLAINT:]
            if not data:
                self._watched = [self._out]

    def _gone(self) -> DeviceFault:
        try:
            status = self._process.wait(_PARTING_SECONDS)
            what = f"exited with status {status}" if status >= 0 else f"was ended by signal {-status}"
        except subprocess.TimeoutExpired:
            what = "closed its end of the port"
        self._drain_errors()
        last_words = self._complaint.decode(errors="replace").strip().splitlines()[-1:]
        return DeviceFault(": ".join([what, *(line[-200:] for line in last_words)]))

    def close(self) -> None:
        try:
            self._pipes[0].close()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(_PARTING_SECONDS)
        finally:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
            for pipe in self._pipes:
                pipe.close()


class Tcp:
    chatty = False

    def __init__(self, host: str, port: int, seconds: float) -> None:
        try:
            self._socket = socket.create_connection((host, port), seconds)
        except (OSError, UnicodeError) as error:
            raise InputError(f"cannot connect to {host}:{port}: {getattr(error, 'strerror', '') or error}") from error
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def read(self, seconds: float) -> bytes:
        self._socket.settimeout(max(seconds, 0))
        try:
            if data := self._socket.recv(_CHUNK):
                return data
        except (TimeoutError, BlockingIOError):
            return b""
        except OSError as error:
            raise DeviceFault(f"dropped the connection: {error.strerror or error}") from None
        raise DeviceFault("closed the connection")

    def write(self, data: bytes, seconds: float) -> None:
        self._socket.settimeout(seconds)
        try:
            self._socket.sendall(data)
        except TimeoutError:
            raise DeviceFault(f"read no input for {seconds:g} s") from None
        except OSError as error:
            raise DeviceFault(f"dropped the connection: {error.strerror or error}") from None

    def close(self) -> None:
        self._socket.close()


class Serial:
    chatty = True
    _POLL_SECONDS = 0.005  # fixed, since setting a timeout makes some drivers set up the port again

    def __init__(self, path: str, baud: int, seconds: float) -> None:
        serial = require("serial", "boards")
        try:
            self._port = serial.Serial(path, baud, timeout=self._POLL_SECONDS, write_timeout=seconds)
        except (OSError, ValueError, OverflowError) as error:
            cause = os.strerror(error.errno) if isinstance(error, OSError) and error.errno else error
            raise InputError(f"cannot open the serial port {path}: {cause}") from error

    def read(self, seconds: float) -> bytes:
        deadline = time.monotonic() + seconds
        try:
            while not (data := self._port.read(self._port.in_waiting or 1)) and time.monotonic() < deadline:
                pass
        except OSError as error:
            raise DeviceFault(f"left the serial port: {error}") from None
        return bytes(data)

    def write(self, data: bytes, seconds: float) -> None:
        try:
            self._port.write(data)
        except OSError as error:
            raise DeviceFault(f"took no input on the serial port: {error}") from None

    def close(self) -> None:
        self._port.close()
