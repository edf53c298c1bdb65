"""All the files of one station: `main.py`, its settings, and the modules that it can come to import, compiled."""

import ast
import json
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import tocsin_firmware
from tocsin._boards.merge import merge, put_common_names_first, resident, untagged
from tocsin._boards.pack import pack_tables
from tocsin._boards.pages import PAGING, page_out, store_prose
from tocsin._boards.rename import shorten_names
from tocsin._boards.shrink import Program, drop_unused, simplify
from tocsin._errors import InputError, require
from tocsin._files import bundled, write_file
from tocsin_firmware.board import packed
from tocsin_firmware.drivers import DRIVERS
from tocsin_firmware.station import ROLES

MAIN = "main.py"
SETTINGS = "settings.json"
LIBRARY = "lib/tocsin_firmware"

_PACKAGE = "tocsin_firmware"
_PROGRAM = _PACKAGE + ".main"
_ROOT = Path(tocsin_firmware.__file__).parents[1]
# The role imports these late. They take less as part of the main module, and an alert need not wait for them.
_SURE_TO_BE_NEEDED = {"ship": ("gmdss.casualty", "gmdss.transmitter")}
_STARTER = f"""# Written by tocsin flash. The program is Tocsin's boards/main.py, compiled to save memory.
import gc

gc.threshold(16384)  # or what the start keeps is strewn among its garbage, and no large block is left free
from {_PROGRAM} import main

main()
""".encode()


def _source_of(module: str) -> Path | None:
    if module == _PROGRAM:
        return bundled("boards") / MAIN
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
        for field in ("body", "orelse", "handlers", "finalbody"):
            for child in getattr(node, field, ()):
                yield from _imports(child)


def _gather(names: Iterable[str]) -> tuple[Program, dict[str, Path]]:
    """These firmware modules, their packages, and all that they import; and the file of each."""
    waiting, program, paths = list(names), {}, {}
    while waiting:
        name = waiting.pop()
        if name.partition(".")[0] == _PACKAGE and name not in program:
            waiting.append(name.rpartition(".")[0])
            if path := _source_of(name):
                program[name], paths[name] = ast.parse(path.read_bytes()), path
                waiting += _imports(program[name])
    return dict(sorted(program.items())), paths


def _set_table(tree: ast.Module, table: str, entries: dict[str, str]) -> None:
    for statement in tree.body:
        if isinstance(statement, ast.Assign) and ast.unparse(statement.targets[0]) == table:
            statement.value = ast.parse(repr(entries), mode="eval").body


@cache
def _compile(source: str, shown: str, line_numbers: bool) -> bytes:
    compiler = require("mpy_cross", "boards")
    with tempfile.TemporaryDirectory() as folder:
        text, code = Path(folder, "module.py"), Path(folder, "module.mpy")
        text.write_text(source, encoding="utf-8")
        options = ["-O0" if line_numbers else "-O3", "-s", shown, "-o", str(code), str(text)]
        with compiler.run(*options, stderr=subprocess.PIPE, text=True) as process:
            complaint = process.communicate()[1]
        if process.returncode:
            raise InputError(f"{shown}: mpy-cross cannot compile it: {' '.join(complaint.split())}")
        return code.read_bytes()


def _fit_to_heap(program: Program, role: str, drivers: dict[str, str], keyed: bool) -> dict[str, bytes]:
    """Rewrite the program, and return the files that go with it."""
    by_name = {"station": ("ROLES", {role: ROLES[role]}), "drivers": ("DRIVERS", drivers)}
    roots, classes = [PAGING, packed.__name__], ["main", "stored_text", "call_paged"]
    for module, (table, entries) in by_name.items():
        _set_table(
            program[f"{_PACKAGE}.{module}"], table, {key: "main:" + at.partition(":")[2] for key, at in entries.items()}
        )
        roots += [f"{_PACKAGE}.{at.partition(':')[0]}" for at in entries.values()]
        classes += [at.partition(":")[2] for at in entries.values()]
    roots += [f"{_PACKAGE}.{name}" for name in (*_SURE_TO_BE_NEEDED.get(role, ()), *["trunk.keys"] * keyed)]
    if role != "controller":  # it has the room, and unpacking would cost it a third of its time
        pack_tables(program)
    program[""] = ast.parse(repr((*classes, "FUNCTIONS")))  # the names that must stay as they are
    simplify(program)
    merge(program, resident(program, [*roots, _PROGRAM]), _PROGRAM, classes)
    drop_unused(program)
    page_out(program, _PROGRAM)
    names = "".join(f"\n{short} {untagged(name)}" for short, name in shorten_names(program).items())
    del program[""]
    texts = store_prose(program[_PROGRAM])
    put_common_names_first(program[_PROGRAM])
    return {f"{LIBRARY}/names.txt": names.encode(), f"{LIBRARY}/texts.txt": texts}


@cache
def _library(role: str, modules: tuple[str, ...], keyed: bool, shrunk: bool) -> dict[str, bytes]:
    drivers = {module: DRIVERS[module] for module in modules}
    by_name = [f"{_PACKAGE}.{at.partition(':')[0]}" for at in (ROLES[role], *drivers.values())]
    program, paths = _gather([_PROGRAM, *by_name, *[PAGING, packed.__name__] * shrunk])
    files = _fit_to_heap(program, role, drivers, keyed) if shrunk else {}
    for name, tree in program.items():
        package = name in paths and paths[name].stem == "__init__"
        place = name.replace(".", "/") + ("/__init__" if package else "")
        if shrunk and package and not any(other.startswith(name + ".") for other in program):
            continue
        source = ast.unparse(tree) if shrunk else paths[name].read_text(encoding="utf-8")
        shown = name.rpartition(".")[2] if shrunk else place.partition("/")[2] + ".py"
        files[f"lib/{place}.mpy"] = _compile(source, shown, not shrunk)
    return files


def build(settings: dict[str, Any], shrunk: bool = True) -> dict[str, bytes]:
    """By path on the board. One that is not shrunk takes more memory, and has line numbers in its crash records."""
    drivers = tuple(sorted({port["driver"] for port in settings["board"]["ports"]}))
    text = json.dumps(settings, separators=(",", ":"), ensure_ascii=False)
    library = _library(settings["station"]["role"], drivers, "keys" in settings["station"], shrunk)
    return library | {SETTINGS: text.encode(), MAIN: _STARTER}


def is_ours(main: bytes) -> bool:
    return _PROGRAM.encode() in main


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
