"""The boards' own `main.py` on CPython, with stand-ins for the modules that only MicroPython has."""

import builtins
import copy
from collections.abc import Callable, Iterator
from functools import cache
from types import CodeType, SimpleNamespace
from typing import TYPE_CHECKING, Any

from tocsin._files import bundled
from tocsin._sim.supplies import block_cipher, heap_used
from tocsin_firmware.board.flash import Flash
from tocsin_firmware.board.runner import Runner
from tocsin_firmware.console import BadLine
from tocsin_firmware.engine import compiled

if TYPE_CHECKING:
    from tocsin_firmware.engine import Engine

_MOST_PASSES = 100


@cache
def _main() -> CodeType:
    path = bundled("boards") / "main.py"
    return compile(path.read_text(encoding="utf-8"), str(path), "exec")


def _no_port(words: list[str]) -> None:
    raise BadLine("only a real board has a station port on its console")


class Program:
    """It starts at the first `step`. `printed` is given each line that it writes on its console."""

    def __init__(
        self,
        settings: dict[str, Any],
        machine: object,
        flash: Flash,
        ticks: Callable[[], int],
        entropy: Callable[[int], bytes],
        printed: Callable[[str], object],
        engine: "Engine" = compiled,
    ) -> None:
        self._keys = bytearray()
        keyboard = SimpleNamespace(register=lambda *_: None, ipoll=lambda _: self._keys[:1])
        stdin = SimpleNamespace(buffer=SimpleNamespace(read=lambda _: bytes([self._keys.pop(0)])))
        stand_ins = {
            "machine": machine,
            "os": SimpleNamespace(urandom=entropy),
            "select": SimpleNamespace(poll=lambda: keyboard, POLLIN=1),
            "sys": SimpleNamespace(stdin=stdin, stdout=SimpleNamespace(write=printed)),
            "time": SimpleNamespace(ticks_ms=ticks),
        }

        def load(name: str, *rest: Any) -> object:
            return stand_ins[name] if name in stand_ins else __import__(name, *rest)

        names: dict[str, Any] = {"__name__": "main", "__builtins__": vars(builtins) | {"__import__": load}}
        exec(_main(), names)
        self.runner: Runner = names["assemble"](copy.deepcopy(settings), flash, engine)
        self.runner.block_cipher = block_cipher
        self.runner.heap_used = lambda: heap_used(self.runner)
        self.runner.do_hello = _no_port
        self._passes: Iterator[int] = names["passes"](self.runner, settings["board"]["watchdog"])

    def type(self, line: str) -> None:
        self._keys += line.encode(errors="replace") + b"\n"

    def step(self) -> int:
        """Run until it would sleep, and say for how many milliseconds at most."""
        for _ in range(_MOST_PASSES):
            if wait := next(self._passes):
                return wait
        return 1
