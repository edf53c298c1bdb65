"""All the files of one station: `main.py`, its settings, and the modules that it can come to import, compiled."""

import ast
import json
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import tocsin_firmware
from tocsin._errors import InputError, require
from tocsin._files import bundled, write_file
from tocsin_firmware.drivers import DRIVERS
from tocsin_firmware.station import ROLES

MAIN = "main.py"
SETTINGS = "settings.json"
LIBRARY = "lib/tocsin_firmware"

_PACKAGE = "tocsin_firmware"
_ROOT = Path(tocsin_firmware.__file__).parents[1]
_compiled: dict[tuple[Path, bytes], bytes] = {}


def _source_of(module: str) -> Path | None:
    base = _ROOT.joinpath(*module.split("."))
    found = [path for path in (base / "__init__.py", base.with_suffix(".py")) if path.is_file()]
    # Some file systems ignore case, and would take the class Ship for the module ship.
    return found[0] if found and module.islower() else None


def _imports(node: ast.AST) -> Iterator[str]:
    """Every name that might be a module, wherever in the file it is imported."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    elif not (isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from _imports(child)


def sources(names: Iterable[str]) -> list[Path]:
    """The files of these firmware modules, of their packages, and of all that they import."""
    waiting, found = list(names), set()
    while waiting:
        name = waiting.pop()
        if name.partition(".")[0] == _PACKAGE:
            waiting.append(name.rpartition(".")[0])
            if (path := _source_of(name)) and path not in found:
                found.add(path)
                waiting += _imports(ast.parse(path.read_bytes()))
    return sorted(found)


def compile_module(path: Path) -> bytes:
    """Line numbers are kept, for crash records."""
    key = path, path.read_bytes()
    if key not in _compiled:
        compiler = require("mpy_cross", "boards")
        with tempfile.TemporaryDirectory() as folder:
            output = Path(folder, "module.mpy")
            shown = path.relative_to(_ROOT / _PACKAGE).as_posix()
            with compiler.run("-s", shown, "-o", str(output), str(path), stderr=subprocess.PIPE, text=True) as process:
                complaint = process.communicate()[1]
            if process.returncode:
                raise InputError(f"{path}: mpy-cross cannot compile it: {' '.join(complaint.split())}")
            _compiled[key] = output.read_bytes()
    return _compiled[key]


def build(settings: dict[str, Any]) -> dict[str, bytes]:
    """By path on the board. `main.py` comes last, as it must be written."""
    main = (bundled("boards") / MAIN).read_bytes()
    by_name = [ROLES[settings["station"]["role"]]]
    by_name += ["drivers." + DRIVERS[port["driver"]] for port in settings["board"]["ports"]]
    names = [*_imports(ast.parse(main)), *(f"{_PACKAGE}.{name.partition(':')[0]}" for name in by_name)]
    files = {
        "lib/" + path.relative_to(_ROOT).with_suffix(".mpy").as_posix(): compile_module(path) for path in sources(names)
    }
    return files | {SETTINGS: json.dumps(settings, separators=(",", ":"), ensure_ascii=False).encode(), MAIN: main}


def is_ours(main: bytes) -> bool:
    return b"tocsin_firmware.board.runner" in main


def write_out(files: dict[str, bytes], folder: Path) -> None:
    """Over an earlier bundle, or beside files that are not a bundle's."""
    try:
        main = folder / MAIN
        earlier = main.is_file() and is_ours(main.read_bytes())
        for name in (MAIN, SETTINGS, LIBRARY):
            if (folder / name).exists() and not earlier:
                raise InputError(f"{folder / name} is not from a Tocsin bundle, and would be lost; name another folder")
        folder.mkdir(parents=True, exist_ok=True)
        write_file(main, files[MAIN])
        shutil.rmtree(folder / LIBRARY, ignore_errors=True)
        (folder / SETTINGS).touch(0o600)  # it may hold keys
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            write_file(folder / name, content)
    except OSError as error:
        cause = "it is a file; name a folder" if folder.is_file() else error.strerror
        raise InputError(f"{folder}: cannot write the bundle: {cause}") from error
