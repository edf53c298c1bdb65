"""What a Pico's MicroPython lacks and the desktop ones have, so that running there would not show it."""

import ast
from pathlib import Path

import tocsin_firmware
from tocsin._files import bundled

FILES = [*Path(tocsin_firmware.__file__).parent.rglob("*.py"), bundled("boards") / "main.py"]


def test_next_is_never_given_a_default():
    calls = [
        f"{path.name}:{node.lineno}"
        for path in FILES
        if b"next(" in path.read_bytes()
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "next" and len(node.args) > 1
    ]
    assert calls == []
