"""Putting a bundle on a board through mpremote, so that being cut short at any point does no harm.

`main.py` is removed first and comes back last, by a rename. In between, the board starts at its prompt.
"""

import ast
import base64
import contextlib
import hashlib
import io
from collections.abc import Callable, Iterator
from pathlib import PurePosixPath
from typing import Any

from tocsin._boards.bundle import LIBRARY, MAIN, SETTINGS, is_ours
from tocsin._boards.profile import Profile
from tocsin._boards.serial_ports import open_port
from tocsin._errors import InputError, require

OLDEST = (1, 24)
_BYTECODE = 6
_CHUNK = 1536
_INSTALL = "Install it with --micropython IMAGE"

# These run on the board. `_sum` prints as it goes, since a long silence counts as a dead board.
_HELPERS = """
import os, sys, hashlib, binascii
def _kind(p):
    try:
        return os.stat(p)[0] & 0xC000
    except OSError:
        return 0
def _sum(p):
    if _kind(p) == 0x4000:
        for n in os.listdir(p):
            _sum(p + '/' + n)
    elif _kind(p):
        h = hashlib.sha256()
        with open(p, 'rb') as f:
            while d := f.read(512):
                h.update(d)
        print(binascii.hexlify(h.digest()).decode(), p)
def _w(t):
    d = binascii.a2b_base64(t)
    if _f.write(d) != len(d):
        raise OSError(28)
os.chdir('/')
"""
_IDENTIFY = (
    "import sys\n_i = sys.implementation\n"
    "print((_i.name, tuple(_i.version[:3]), getattr(_i, '_mpy', 0), getattr(_i, '_machine', '')))"
)


class Board:
    """One at its raw prompt."""

    def __init__(self, transport: Any, address: str) -> None:
        self.serial = transport.serial
        self._transport = transport
        self._address = address

    def run(self, code: str) -> str:
        return str(self._transport.exec(code).decode(errors="replace"))

    def check_version(self, profile: Profile) -> str:
        name, version, bytecode, machine = ast.literal_eval(self.run(_IDENTIFY).strip())
        shown = ".".join(map(str, version))
        if name != "micropython" or version < OLDEST:
            wanted = ".".join(map(str, OLDEST))
            raise InputError(f"{self._address} has {name} {shown}, and needs MicroPython {wanted} or later. {_INSTALL}")
        if bytecode & 0xFF != _BYTECODE:
            raise InputError(f"{self._address} has MicroPython {shown}, whose bytecode is new; install an older image")
        chip = "".join(filter(str.isalnum, machine.rpartition(" with ")[2].upper()))
        if not chip.startswith(profile.silicon.name) or (profile.chip == "esp32" and chip[5:6] in ("S", "C", "H", "P")):
            raise InputError(f"{self._address} is a {machine}, not a {profile.name}; choose its profile with --board")
        return f"{machine}, MicroPython {shown}"

    def install(self, files: dict[str, bytes], advance: Callable[[], object]) -> tuple[int, str | None]:
        """How many files had to be written, and the new name of a `main.py` that was not Tocsin's."""
        self.run(_HELPERS)
        kept = self._clear_the_way()
        staged = {(MAIN + ".new" if name == MAIN else name): content for name, content in files.items()}
        wanted = {name: hashlib.sha256(content).hexdigest() for name, content in staged.items()}
        present = self._sums()
        for name in sorted(present.keys() - wanted.keys()):
            self.run(f"os.remove({name!r})")
        for folder in sorted({str(parent) for name in staged for parent in PurePosixPath(name).parents} - {"."}):
            self.run(f"_kind({folder!r}) or os.mkdir({folder!r})")
        changed = [name for name in staged if present.get(name) != wanted[name]]
        for name, content in staged.items():
            if name in changed:
                self._write(name, content)
            advance()
        if (present := self._sums()) != wanted:
            wrong = min(name for name, _ in present.items() ^ wanted.items())
            raise InputError(f"{self._address}: {wrong} reads back wrong. Try another cable, and flash again")
        self.run(f"_kind('crash.txt') and os.remove('crash.txt')\nos.rename('{MAIN}.new', '{MAIN}')")
        return len(changed), kept

    def restart(self) -> None:
        """A soft reset, since a hard one would drop the USB connection."""
        self._transport.exit_raw_repl()
        self._transport.read_until(1, b">>> ")
        self.serial.write(b"\x04")

    def enter_boot_loader(self) -> None:
        with contextlib.suppress(OSError):
            self._transport.exec_raw_no_follow("import machine; machine.bootloader()")

    def _clear_the_way(self) -> str | None:
        """Another program's files are renamed, not lost."""
        if self.run(f"print(_kind('{MAIN}'))").strip() == "0":
            return None
        if is_ours(self.run(f"with open('{MAIN}', 'rb') as _f: print(_f.read(1000))").encode()):
            self.run(f"os.remove('{MAIN}')")
            return None
        taken = ast.literal_eval(self.run("print(os.listdir())").strip())
        ending = next(
            ending
            for ending in (f".old{number or ''}" for number in range(len(taken) + 1))
            if MAIN + ending not in taken and SETTINGS + ending not in taken
        )
        for name in (SETTINGS, MAIN):
            self.run(f"_kind('{name}') and os.rename('{name}', '{name}{ending}')")
        return MAIN + ending

    def _sums(self) -> dict[str, str]:
        lines = self.run(f"for _p in {(LIBRARY, SETTINGS, MAIN + '.new')}: _sum(_p)").splitlines()
        return {name: digest for digest, _, name in (line.partition(" ") for line in lines)}

    def _write(self, name: str, content: bytes) -> None:
        steps = [f"_w({base64.b64encode(content[at : at + _CHUNK])!r})" for at in range(0, len(content), _CHUNK)]
        steps[0] = f"_f = open({name!r}, 'wb')\n{steps[0]}"
        steps[-1] += "\n_f.close()"
        for step in steps:
            self.run(step)


@contextlib.contextmanager
def connected(address: str, patience: float) -> Iterator[Board]:
    """Stop the board's program and take its prompt. `patience` is how many seconds it may be silent."""
    errors = require("mpremote.transport", "boards")
    try:
        transport = require("mpremote.transport_serial", "boards").SerialTransport(address)
    except (errors.TransportError, OSError, ValueError) as error:
        open_port(address).close()  # mpremote does not say why, and this does
        raise InputError(f"{address}: the port comes and goes. Wait a moment, and try again") from error
    transport.serial.timeout = min(patience, 1) if getattr(transport, "is_pty", False) else patience
    transport.serial.write_timeout = patience
    read_until = transport.read_until
    transport.read_until = lambda least, ending, data_consumer=None, **_: read_until(
        least, ending, patience, data_consumer, 4 * patience
    )
    try:
        _take_prompt(transport, address, errors.TransportError)
        yield Board(transport, address)
    except errors.TransportExecError as error:
        cause = error.error_output.strip().splitlines()[-1]
        if "28" in cause or "ENOSPC" in cause:
            raise InputError(f"{address}: the board is full. Delete files with mpremote rm, and flash again") from error
        raise InputError(f"{address}: the board says '{cause}'. Restart it, and flash again") from error
    except BrokenPipeError:
        raise
    except (errors.TransportError, OSError) as error:
        raise InputError(
            f"{address}: the board stopped answering. Plug it in and flash again; its stored state is safe"
        ) from error
    finally:
        transport.serial.close()


def _take_prompt(transport: Any, address: str, failure: type[Exception]) -> None:
    """The second try serves a board that restarts when its port is opened, or that was left in mid-upload."""
    for _ in range(2):
        with contextlib.suppress(failure), contextlib.redirect_stdout(io.StringIO()):
            transport.enter_raw_repl(soft_reset=True)
            return
    raise InputError(
        f"{address}: MicroPython does not answer there. Is it the right port? If so, add --micropython IMAGE"
    )
