"""`tocsin run`, `tocsin demo` and `tocsin report`"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from tocsin._cli.output import JsonOption, warn
from tocsin._errors import InputError
from tocsin._files import bundled

ScenarioArgument = Annotated[str, typer.Argument(metavar="SCENARIO", help="A system file, or the name of an example.")]
SetOption = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Change a setting, as in system.channels=8.")
]
DurationOption = Annotated[str | None, typer.Option(metavar="TIME", help="In place of the file's, as in 10min.")]

_Seed = Annotated[int | None, typer.Option(metavar="N", min=0, help="In place of the file's.")]
_Trace = Annotated[str | None, typer.Option(metavar="FILE", help="Write every event as JSON Lines, to FILE or -.")]
_Report = Annotated[str | None, typer.Option(metavar="FILE.html", help="Write a page with charts and figures.")]
_Engine = Annotated[Literal["compiled", "reference"], typer.Option(help="Generated code, or the libraries themselves.")]
_Runtime = Annotated[Literal["cpython", "micropython"], typer.Option(help="What runs the firmware.")]
_Usage = Annotated[bool, typer.Option("--usage", help="Print use by channel, group and user, failures and up-time.")]
_Csv = Annotated[str | None, typer.Option(metavar="FILE", help="Write those tables as CSV.")]


def run(
    scenario: ScenarioArgument,
    seed: _Seed = None,
    duration: DurationOption = None,
    settings: SetOption = None,
    trace: _Trace = None,
    report: _Report = None,
    pcap: Annotated[str | None, typer.Option(metavar="FILE.pcapng", help="Write every frame, for Wireshark.")] = None,
    events: Annotated[
        bool | None, typer.Option("--events/--no-events", help="Print each event.  [default: for small scenarios]")
    ] = None,
    usage: _Usage = False,
    csv: _Csv = None,
    engine: _Engine = "compiled",
    runtime: _Runtime = "cpython",
    filters: Annotated[bool, typer.Option(help="Spare units the frames that they would ignore.")] = True,
    wrap_after: Annotated[str | None, typer.Option(metavar="TIME", help="Make the clocks wrap this soon.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Simulate a scenario."""
    from tocsin._cli.running import Outputs, simulate, warn_of_late_events
    from tocsin._sim import Simulation
    from tocsin._system.changes import find_scenario, typed_changes

    with Simulation(
        find_scenario(scenario),
        seed=seed,
        settings=typed_changes(settings or [], duration),
        engine=engine,
        runtime=runtime,
        filters=filters,
        wrap_after=wrap_after,
        keep_events=False,
    ) as sim:
        if duration is None:  # whoever cuts a run short knows it
            warn_of_late_events(sim)
        telling = {None: "if small", True: "all", False: "none"}[events]
        simulate(sim, Outputs(as_json, telling, usage, trace=trace, page=report, pcap=pcap, csv=csv))


def demo(
    seed: _Seed = None,
    trace: _Trace = None,
    report: _Report = None,
    engine: _Engine = "compiled",
    runtime: _Runtime = "cpython",
    as_json: JsonOption = False,
) -> None:
    """Run a bundled emergency and show it."""
    from tocsin._cli.running import Outputs, simulate
    from tocsin._sim import Simulation

    file = bundled("examples") / "demo.toml"
    with Simulation(file, seed=seed, engine=engine, runtime=runtime, keep_events=False) as sim:
        simulate(sim, Outputs(as_json, "all" if as_json else "news", trace=trace, page=report))
    if not report and not as_json and trace != "-":
        print("\nNext: tocsin demo --report demo.html draws this, and tocsin run demo shows every event.")


def report(
    trace: Annotated[str, typer.Argument(metavar="TRACE", help="A trace, a log of a board's events, or -.")],
    system: Annotated[str | None, typer.Option(metavar="FILE", help="Its system file, which gives the names.")] = None,
    page: Annotated[
        str | None, typer.Option("--report", metavar="FILE.html", help="Write a page with charts and figures.")
    ] = None,
    csv: _Csv = None,
    as_json: JsonOption = False,
) -> None:
    """Give the figures and management information of a trace."""
    from tocsin._cli.running import Outputs
    from tocsin._report.cast import Cast
    from tocsin._report.page import Report
    from tocsin._report.trace import read_trace
    from tocsin._system.changes import find_scenario
    from tocsin._system.system import load

    account = Report(Cast(load(find_scenario(system)) if system else None))
    outputs = Outputs(as_json, "none", usage=True, page=page, csv=csv)
    outputs.check([trace, *([system] if system else [])])
    now, bad_lines = None, 0

    def complain(message: str) -> None:
        nonlocal bad_lines
        bad_lines += 1
        if now is None and bad_lines > 20:
            raise InputError(f"{trace}: this is not a trace; write one with tocsin run --trace")
        warn(message)

    for event in read_trace(trace, complain):
        if now is None:
            account.usage.start = event["t"]
        now = event["t"]
        account.notice(event)
    if now is None:
        raise InputError(f"{trace}: there are no events in it; write a trace with tocsin run --trace")
    account.close(now)
    outputs.finish(account, Path(trace).name, "From its first event to its last.", {"source": trace})
    if bad_lines:
        raise typer.Exit(2)
