"""`tocsin console`"""

import gc
import hashlib
import re
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tocsin._cli.output import JsonOption, print_json, printable, warn
from tocsin._errors import InputError, require

if TYPE_CHECKING:
    from tocsin._console.access import Access
    from tocsin._console.cables import Cable
    from tocsin._console.server import Door
    from tocsin._system.system import System

_EXAMPLE = "harbour"
_RADIO_HELP = "Run this station here, on a real module, as tocsin live does. Repeat it for each port."


def console(
    system: Annotated[
        str, typer.Argument(metavar="[SYSTEM.toml]", help="A system file, or the name of an example.")
    ] = _EXAMPLE,
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="0 takes any free port.")] = 8016,
    host: Annotated[str, typer.Option(metavar="ADDRESS", help="Listen here, for other computers.")] = "127.0.0.1",
    state: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="For the records and tokens.  [default: one for each system file]"),
    ] = None,
    board: Annotated[
        list[str] | None, typer.Option(metavar="STATION=PORT", help="A real board, in place of the simulation.")
    ] = None,
    radio: Annotated[list[str] | None, typer.Option(metavar="STATION=[LINK=]PORT", help=_RADIO_HELP)] = None,
    speed: Annotated[
        float | None, typer.Option(metavar="X", help="Of the simulation, from 0 (paused) to 100.  [default: 1]")
    ] = None,
    certificate: Annotated[
        Path | None, typer.Option(metavar="FILE.pem", help="Serve HTTPS with this certificate and its key.")
    ] = None,
    origin: Annotated[
        list[str] | None, typer.Option(metavar="URL", help="The address that a reverse proxy gives this console.")
    ] = None,
    open_page: Annotated[bool, typer.Option("--open", help="Open a browser, signed in as the supervisor.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Serve the control centre, over a simulation or over real boards and radios."""
    for library in ("fastapi", "uvicorn"):
        require(library, "console")
    from tocsin._console.access import load_access
    from tocsin._console.api.playing import MOST_SPEED
    from tocsin._console.centre import Centre
    from tocsin._console.plant import Plant
    from tocsin._console.records import Records
    from tocsin._console.server import Door, Server, check_certificate, listen
    from tocsin._console.simulated import Simulated
    from tocsin._console.wired import Wired
    from tocsin._sim import Simulation
    from tocsin._system.changes import find_scenario

    real = bool(board or radio)
    if speed is not None and (real or not 0 <= speed <= MOST_SPEED):
        raise InputError(f"--speed is for a simulation, and goes from 0 to {MOST_SPEED}")
    if certificate:
        check_certificate(certificate)
    origins = [_origin(each) for each in origin or ()]
    path = find_scenario(system)
    sim = Simulation(path, keep_events=False)
    loaded, folder = sim._system(), state or _usual_folder(path, real)
    cables = _cables(loaded, path, board or [], radio or [], folder)
    with ExitStack() as opened:
        door = Door(opened.enter_context(listen(host, port)), certificate, origins)
        _make(folder)
        records = opened.enter_context(closing(Records(folder / "records.sqlite")))
        plant: Plant = Wired(loaded, cables) if real else Simulated(sim, 1 if speed is None else speed)
        opened.callback(plant.close)
        centre = Centre(plant, records)
        access = load_access(folder / "access.toml", centre.roster.agencies)
        server = Server(centre, access, door)
        centre.start()
        gc.freeze()  # a full collection over a city's stations would hold up an alarm
        _announce(door, access, folder, open_page, as_json)
        server.serve_until_stopped()


def _origin(typed: str) -> str:
    if not re.fullmatch(r"https?://[a-z0-9.:\[\]-]+", origin := typed.strip().lower().removesuffix("/")):
        raise InputError(f"--origin {typed}: give a scheme and a host only, as in https://dispatch.example")
    return origin


def _usual_folder(path: str, real: bool) -> Path:
    """A simulation never adds to the records of the real system."""
    digest = hashlib.sha256(bytes(Path(path).resolve())).hexdigest()[:8]
    name = f"{Path(path).stem[:40]}-{digest}{'' if real else '-simulated'}"
    return Path(typer.get_app_dir("tocsin")) / "console" / name


def _make(folder: Path) -> None:
    try:
        folder.mkdir(0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder: {error.strerror}; name another --state") from error


def _cables(
    system: "System", path: str, boards: list[str], radios: list[str], folder: Path
) -> "dict[str, Callable[[], Cable]]":
    from tocsin._console.cables import Board, Radios

    cables: dict[str, Callable[[], Cable]] = {}
    modules: dict[str, list[str]] = {}
    for option, value in [*(("--board", each) for each in boards), *(("--radio", each) for each in radios)]:
        typed, _, address = value.partition("=")
        if not address:
            raise InputError(f"{option} {value}: write STATION=PORT, as in site=/dev/ttyACM0")
        name = system.plan(typed.strip()).name
        if name in cables:
            raise InputError(f"{option} {value}: '{name}' has a board already")
        if option == "--board":
            cables[name] = partial(Board, address.strip())
        else:
            modules.setdefault(name, []).append(address.strip())
    return cables | {name: partial(Radios, path, name, ports, folder) for name, ports in modules.items()}


def _announce(door: "Door", access: "Access", folder: Path, open_page: bool, as_json: bool) -> None:
    """A token is printed only to a terminal, since anything else may be a log."""
    first = next((each for each in access.operators if each.role == "supervisor"), access.operators[0])
    link, tokens = f"{door.url}#token={first.token}", folder / "access.toml"
    if not (door.is_loopback or door.certificate):
        warn("other computers can reach this console, and tokens cross the network in clear; add --certificate")
    if as_json:
        print_json({"url": door.url, "access": str(tokens), "records": str(folder / "records.sqlite")})
    else:
        where = f"Open {link}" if sys.stdout.isatty() else f"The console is at {door.url}"
        print(printable(f"{where}\nTokens for signing in are in {tokens}\nCtrl-C stops it."), flush=True)
    if open_page:
        import webbrowser

        threading.Thread(target=webbrowser.open, args=(_signing_in_page(folder, link).as_uri(),), daemon=True).start()


def _signing_in_page(folder: Path, link: str) -> Path:
    """The browser is given a private file, since other users can read its command line."""
    page = folder.resolve() / "open.html"
    page.touch(0o600)
    page.write_text(f'<!doctype html><meta http-equiv="refresh" content="0;url={link}">\n')
    return page
