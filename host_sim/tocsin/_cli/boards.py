"""`tocsin flash`, `tocsin monitor` and `tocsin live`"""

import contextlib
import signal
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tocsin._cli.output import JsonOption, printable, warn
from tocsin._errors import InputError

if TYPE_CHECKING:
    from tocsin._boards.profile import Profile
    from tocsin._system.plan import StationPlan
    from tocsin._system.system import System

_System = Annotated[str, typer.Argument(metavar="SYSTEM.toml", help="A system file, or the name of an example.")]
_Duration = Annotated[str | None, typer.Option(metavar="TIME", help="Stop after this long, as in 30s.")]
_PORT_HELP = "A serial port, a pyserial URL or id:SERIAL.  [default: the one board that is plugged in]"
_START_PATIENCES = 6  # a start imports the firmware and may wait for a silent module


def flash(
    system: _System,
    station: Annotated[str, typer.Argument(metavar="STATION", help="The name of one of its stations.")],
    board: Annotated[
        str, typer.Option(metavar="NAME", help="pico, pico-w, pico2, esp32, esp32-s3, or a profile's file.")
    ] = "pico",
    port: Annotated[str | None, typer.Option("--port", metavar="PORT", help=_PORT_HELP)] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the bundle here in place of uploading.")
    ] = None,
    micropython: Annotated[str | None, typer.Option(metavar="IMAGE", help="First install this .uf2 or .bin.")] = None,
    drive: Annotated[Path | None, typer.Option(metavar="DIR", help="The Pico's drive, if it is not found.")] = None,
    gps: Annotated[bool, typer.Option("--gps", help="There is a GPS on the next free port.")] = False,
    link: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Prefer this link, if the ports are too few for all.")
    ] = None,
    wiring: Annotated[bool, typer.Option("--wiring", help="Only show which pin goes where.")] = False,
    debug: Annotated[bool, typer.Option("--debug", help="Keep line numbers, at a cost in memory.")] = False,
    timeout: Annotated[float, typer.Option(metavar="S", min=0.1, max=3600, help="How long it may be silent.")] = 15,
    as_json: JsonOption = False,
) -> None:
    """Put a station on a board, and show its self-test."""
    from tocsin._boards import bundle
    from tocsin._boards.profile import load_profile
    from tocsin._boards.wiring import wire_up
    from tocsin._cli.output import print_json

    if ((out or wiring) and (port or micropython)) or (out and wiring):
        raise InputError("choose one: --wiring, --out DIR, or a board (with --port or --micropython)")
    if drive and not micropython:
        raise InputError("--drive says where to put an image; add --micropython IMAGE")
    loaded, plan = _station(system, station)
    profile = load_profile(board)
    wired = wire_up(loaded, plan, profile, gps, link or ())
    if wired.unwired:
        warn(f"the {profile.name} has no port left for {', '.join(wired.unwired)}; --link NAME chooses which gets one")
    if wiring:
        for pin, end in wired.connections:
            print_json({"pin": pin, "to": end}) if as_json else print(printable(f"{pin:<7} {end}"))
        return
    files = bundle.build(wired.settings, shrunk=not debug)
    size = sum(map(len, files.values()))
    if out:
        bundle.write_out(files, out)
        said = f"Wrote {plan.name} for the {profile.name} to {out}: {len(files)} files, {size // 1000} kB"
        record = {"station": plan.name, "role": plan.role, "out": str(out), "files": list(files), "bytes": size}
        print_json(record) if as_json else print(printable(said))
        return
    if micropython:
        from tocsin._boards.images import install_image

        port = install_image(micropython, profile, port, drive, timeout)
    _upload(files, profile, port, timeout, as_json)


def _upload(files: dict[str, bytes], profile: "Profile", port: str | None, patience: float, as_json: bool) -> None:
    from tocsin._boards.monitor import await_self_test, set_clock
    from tocsin._boards.serial_ports import find_port
    from tocsin._boards.terminal import Screen
    from tocsin._boards.upload import connected
    from tocsin._cli.tables import progress

    port = find_port(port, profile.chip)
    with connected(port, patience) as board:
        _note(f"{port}: {board.check_version(profile)}")
        with progress(len(files), "Uploading") as advance:
            written, kept = board.install(files, advance)
        if kept:
            _note(f"The program that was on the board is now {kept}")
        _note(f"Wrote {written} of {len(files)} files, and verified all. Restarting")
        board.restart()
        result = await_self_test(board.serial, _START_PATIENCES * patience, Screen(as_json))
        if result and result["event"] == "self_test":
            set_clock(board.serial)
    if result is None:
        warn(f"the station gave no self-test. Press its reset button, and watch it with: tocsin monitor {port}")
    elif not result.get("ok"):
        warn(f"the station is installed, but is not working. Mend the above, then watch it with: tocsin monitor {port}")
    if not (result and result.get("ok")):
        raise typer.Exit(1)
    _note(f"Next: tocsin monitor {port}")


def monitor(
    port: Annotated[str | None, typer.Argument(metavar="[PORT]", help=_PORT_HELP)] = None,
    duration: _Duration = None,
    clock: Annotated[bool, typer.Option(help="Give the board this computer's time.")] = True,
    as_json: JsonOption = False,
) -> None:
    """Show a board's events, and type lines at its console."""
    from tocsin._boards import monitor as console
    from tocsin._boards.serial_ports import find_port, open_port
    from tocsin._boards.terminal import Screen

    seconds, address = _seconds(duration), find_port(port, how="tocsin monitor PORT")
    with open_port(address) as opened, contextlib.suppress(KeyboardInterrupt):
        _note(f"On {address}. Type help or selftest. Ctrl-C leaves, and the station goes on.")
        console.monitor(opened, Screen(as_json), seconds, clock)


def live(
    system: _System,
    station: Annotated[
        str | None, typer.Argument(metavar="[STATION]", help="Run this one on real modules.  [default: simulate all]")
    ] = None,
    port: Annotated[
        list[str] | None,
        typer.Option(metavar="[LINK=]PORT[,PIN=LINE]...", help="A module's serial port, pyserial URL or pty:PATH."),
    ] = None,
    state: Annotated[Path | None, typer.Option(metavar="DIR", help="Where the station keeps its state.")] = None,
    device: Annotated[
        list[str] | None, typer.Option(metavar="STATION=PORT", help="In a simulation: a board in a station's place.")
    ] = None,
    console: Annotated[
        list[str] | None, typer.Option(metavar="STATION=PATH", help="In a simulation: a console on a pseudo-terminal.")
    ] = None,
    duration: _Duration = None,
    as_json: JsonOption = False,
) -> None:
    """Run one station on this computer with real modules, or a whole simulation in real time."""
    from tocsin._boards.terminal import Screen
    from tocsin._report.cast import Cast

    seconds = _seconds(duration)
    if station is None:
        from tocsin._boards.real_time import run_simulation
        from tocsin._sim import Simulation
        from tocsin._system.changes import find_scenario

        if port or state:
            raise InputError("--port and --state are for one station; name it, as in tocsin live SYSTEM.toml site")
        with Simulation(find_scenario(system), keep_events=False) as sim, _until_told() as stopping:
            if seconds is None and sim.duration:
                seconds = sim.duration / 1000
            run_simulation(sim, device or [], console or [], Screen(as_json, Cast(sim._system())), seconds, stopping)
        return
    from tocsin._boards.live import run_station

    if device or console:
        raise InputError("--device and --console are for a whole simulation; leave out the station's name")
    loaded, plan = _station(system, station)
    folder = state or Path(typer.get_app_dir("tocsin"))
    with _until_told() as stopping:
        run_station(loaded, plan, port or [], folder, Screen(as_json, Cast(loaded)), seconds, stopping)


def _station(system: str, name: str) -> tuple["System", "StationPlan"]:
    from tocsin._boards.ports import lacks_module
    from tocsin._system.changes import find_scenario
    from tocsin._system.system import load

    loaded = load(find_scenario(system))
    plan = loaded.plan(name)
    if lacks_module(loaded, plan):
        warn('the system names no module, so the radio is a plain serial line; add radio = "e22" under [hardware]')
    return loaded, plan


def _seconds(duration: str | None) -> float | None:
    from tocsin._system.values import parse_time

    return None if duration is None else parse_time(duration) / 1000


def _note(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


@contextlib.contextmanager
def _until_told() -> Iterator[Callable[[], bool]]:
    """Ctrl-C and a service manager's stop end the run between steps, so that no transmitter is left keyed."""
    told: list[int] = []
    before = {
        number: signal.signal(number, lambda got, _: told.append(got)) for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield lambda: bool(told)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
