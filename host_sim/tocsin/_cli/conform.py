"""`tocsin conform`"""

import sys
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from tocsin._cli.output import JsonOption, print_json, printable, terminal, warn
from tocsin._errors import InputError
from tocsin._files import replacing

if TYPE_CHECKING:
    from rich.console import Console

    from tocsin._conform.runner import Result
    from tocsin._conform.suites import Chosen

_COLOURS = {"pass": "green", "fail": "bold red", "inconclusive": "yellow", "not_applicable": "dim"}
_DAY = 86_400


def conform(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[SUITE]...", help="Such as apco16 or gmdss. Default: all.")
    ] = None,
    role: Annotated[list[str] | None, typer.Option(help="Only the cases for this role.")] = None,
    clause: Annotated[list[str] | None, typer.Option(help="Only this clause and those under it.")] = None,
    case: Annotated[list[str] | None, typer.Option(help="Only the cases of this name; * is allowed.")] = None,
    device: Annotated[
        str | None, typer.Option(help="A command, tcp:HOST:PORT or serial:PORT[@BAUD]. Default: Tocsin's firmware.")
    ] = None,
    real_time: Annotated[bool, typer.Option("--real-time", help="Keep to the wall clock.")] = False,
    slack: Annotated[
        int | None, typer.Option(min=0, metavar="MS", help="Widen every window. Default: 0, or 100 in real time.")
    ] = None,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="How long a device may take over one answer.")] = 5,
    case_timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="How long one case may take in virtual time.")
    ] = 60,
    known_failures: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Cases that may fail, a name on each line.")
    ] = None,
    junit: Annotated[Path | None, typer.Option(metavar="FILE.xml", help="Write JUnit XML.")] = None,
    report: Annotated[
        Path | None, typer.Option("--report", "--html", metavar="FILE.html", help="Write a page.")
    ] = None,
    seed: Annotated[int, typer.Option(min=0, max=(1 << 30) - 1, help="Given to the device in its settings.")] = 1,
    engine: Annotated[Literal["compiled", "reference"], typer.Option(help="For Tocsin's firmware.")] = "compiled",
    runtime: Annotated[Literal["cpython", "micropython"], typer.Option(help="For Tocsin's firmware.")] = "cpython",
    list_only: Annotated[bool, typer.Option("--list", help="Show the cases and run none.")] = False,
    verbose: Annotated[bool, typer.Option("--verbose", "-v", help="Show every case's whole exchange.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Test one station against the standards, with the tester playing all its neighbours."""
    from tocsin._conform import reports, suites
    from tocsin._conform.bench import Pace
    from tocsin._conform.channels import exiting_on_signals
    from tocsin._conform.devices import open_device, own_firmware
    from tocsin._conform.known import KnownFailures
    from tocsin._conform.runner import NOT_APPLICABLE, run

    check_seconds(timeout, "--timeout")
    check_seconds(case_timeout, "--case-timeout")
    if device is not None and (engine, runtime) != ("compiled", "cpython"):
        raise InputError(
            "--engine and --runtime choose how Tocsin's own firmware runs, so they cannot go with --device"
        )
    files = [path.resolve() for path in (junit, report, known_failures) if path]
    if len(set(files)) < len(files):
        raise InputError("--junit, --report and --known-failures must name different files")
    chosen = suites.choose(suites.load(names or ()), split_words(role), split_words(clause), split_words(case))
    if list_only:
        _list(chosen, as_json)
        return
    known = KnownFailures(known_failures) if known_failures else None
    if known:
        for stray in known.strays([suite.id_of(each) for suite in suites.load() for each in suite.cases]):
            warn(stray)
    tested = own_firmware(runtime, engine, timeout) if device is None else open_device(device, timeout)
    pace = Pace(real_time, slack, case_timeout)
    screen = None if as_json else terminal()
    results = []
    with ExitStack() as stack:
        stack.enter_context(exiting_on_signals())
        # Opened first, so that a path that cannot be written shows before a long run.
        junit_file, report_file = (path and stack.enter_context(replacing(path)) for path in (junit, report))
        for result in stack.enter_context(closing(run(chosen, tested, seed, pace, verbose))):
            result.known = known is not None and result.id in known
            results.append(result)
            if screen:
                _show(screen, result, verbose)
            else:
                print_json(reports.record(result, seed))
        if junit_file:
            junit_file.write_bytes(reports.junit(results, tested.name, seed))
        if report_file:
            report_file.write_text(reports.html(results, tested.name, seed), encoding="utf-8")
    print(f"{reports.summary(results)} (seed {seed})", file=sys.stderr if as_json else sys.stdout)
    if all(result.verdict == NOT_APPLICABLE for result in results):
        warn(
            "nothing was tested: the device's hello line declares none of the roles and features that these cases need"
        )
    if any(result.bad and not result.known for result in results):
        raise typer.Exit(1)


def check_seconds(seconds: float, option: str) -> None:
    if not 0 < seconds <= _DAY:
        raise InputError(f"{option} must be above 0 and at most {_DAY} seconds")


def split_words(values: list[str] | None) -> list[str]:
    return [word for value in values or () for word in value.replace(",", " ").split() or [""]]


def _list(chosen: "Chosen", as_json: bool) -> None:
    for suite, case in chosen:
        clauses, needs = " ".join(case.clauses), [case.setup.role, *case.needs]
        if as_json:
            fields = {"role": case.setup.role, "needs": case.needs, "purpose": case.purpose}
            names = {"suite": suite.name, "case": suite.id_of(case), "clause": clauses}
            print_json(names | fields | {"settings": case.setup.station.settings})
        else:
            print(f"{suite.id_of(case)}  [{clauses}]  ({' '.join(needs)})  {case.purpose}")


def _show(screen: "Console", result: "Result", verbose: bool) -> None:
    from rich.text import Text

    from tocsin._conform.reports import SHOWN_STEPS, explanation, headline

    explained = bool(result.exchange or result.expected) and (verbose or not result.known)
    aside = f"  {printable(result.reason)}" if result.reason and not explained else ""
    verdict = (f"{headline(result):14}", _COLOURS[result.verdict])
    screen.print(Text.assemble(verdict, f" {result.id}  [{' '.join(result.case.clauses)}]{aside}"), soft_wrap=True)
    if explained:
        lines = explanation(result, None if verbose else SHOWN_STEPS)
        print("".join(f"    {printable(line)}\n" for line in lines), flush=True)
