"""A board's raw prompt on a loopback socket, with a folder for its flash. CPython runs what it is sent."""

import builtins
import contextlib
import io
import json
import os
import socket
import threading
from types import SimpleNamespace

_BANNER = b"raw REPL; CTRL-B to exit\r\n>"
_LINK = {"link": "radio", "module": "E22", "frequency": 433_125_000, "overruns": 0, "dropped": 0, "writes": 0}


class MockBoard:
    def __init__(self, folder):
        self.folder = folder
        self.version, self.machine = (1, 24, 1), "Raspberry Pi Pico with RP2040"
        self.cut_after = None  # commands
        self.problem = None  # its radio's
        self.spoils = self.full = False
        folder.mkdir()
        self._server = socket.create_server(("127.0.0.1", 0))
        self.url = f"socket://127.0.0.1:{self._server.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        with contextlib.suppress(OSError):
            self._server.shutdown(socket.SHUT_RDWR)
        self._server.close()

    def files(self):
        paths = (path for path in self.folder.rglob("*") if path.is_file())
        return {path.relative_to(self.folder).as_posix(): path.read_bytes() for path in paths}

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                with self._server.accept()[0] as client, contextlib.suppress(ConnectionError):
                    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    self._talk(client)

    def _talk(self, client):
        names, raw = self._names(), False
        with client.makefile("rb") as typed:
            while key := typed.read(1):
                if key in b"\x01\x02":
                    raw = key == b"\x01"
                    client.sendall(_BANNER if raw else b"\r\n>>> ")
                elif key == b"\x04":
                    client.sendall(b"soft reboot\r\n" + (_BANNER if raw else self._start()))
                elif key == b"\x05" and typed.read(2) == b"A\x01":
                    client.sendall(b"R\x01\xff\x7f")
                    code = b"".join(iter(lambda: typed.read(1) or b"\x04", b"\x04"))
                    if self.cut_after is not None:
                        self.cut_after -= 1
                        if self.cut_after < 0:
                            self.cut_after = None
                            return
                    client.sendall(b"\x04" + self._run(code, names) + b"\x04>")

    def _start(self):
        station = json.loads((self.folder / "settings.json").read_text())["station"]
        event = {"t": 250, "station": station["name"], "event": "self_test", "role": station["role"], "version": "0"}
        event |= {"python": "mock", "free": 150_000, "storage": None, "crash": None, "ok": not self.problem}
        return (
            json.dumps(event | {"links": [_LINK | {"ok": not self.problem, "problem": self.problem}]}).encode() + b"\n"
        )

    def _run(self, code, names):
        printed = io.StringIO()
        names["print"] = lambda *words: print(*words, file=printed)
        try:
            exec(code, names)
        except OSError as error:
            return f"\x04Traceback\r\nOSError: {error.errno}\r\n".encode()
        return printed.getvalue().encode() + b"\x04"

    def _open(self, name, mode):
        if self.full and "w" in mode:
            raise OSError(28, "full")
        file = open(self.folder / name, mode, buffering=0)  # noqa: SIM115
        if self.spoils and "w" in mode:
            file.write(b"?")
        return file

    def _names(self):
        inside = {
            name: lambda *paths, name=name: getattr(os, name)(*(self.folder / path for path in paths or ["."]))
            for name in ("stat", "listdir", "remove", "rename", "mkdir")
        }
        implementation = SimpleNamespace(name="micropython", version=self.version, _mpy=0x1306, _machine=self.machine)
        modules = {"os": SimpleNamespace(chdir=len, **inside), "sys": SimpleNamespace(implementation=implementation)}
        load = {"__import__": lambda name, *_: modules.get(name) or __import__(name), "open": self._open}
        return {"__builtins__": vars(builtins) | load}
