"""`tocsin sweep`"""

import json
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tocsin._cli.output import JsonOption, print_json, warn
from tocsin._cli.simulate import DurationOption, ScenarioArgument, SetOption
from tocsin._cli.tables import print_table, progress
from tocsin._errors import InputError, require, suggest
from tocsin._files import check_output, write_file

if TYPE_CHECKING:
    from tocsin._sweep.journal import Journal
    from tocsin._sweep.study import Study


def sweep(
    scenario: ScenarioArgument,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUES", help="As in system.channels=6,8,10 or traffic.calls_per_hour=2..6:0.5."),
    ] = None,
    seeds: Annotated[int, typer.Option(metavar="N", min=1, max=100_000, help="Runs at each point.")] = 10,
    first_seed: Annotated[int, typer.Option(metavar="N", min=0)] = 1,
    duration: DurationOption = None,
    settings: SetOption = None,
    figure: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A figure to print and plot, such as mean_wait_s.")
    ] = None,
    csv: Annotated[str | None, typer.Option(metavar="FILE", help="Write every figure with its interval.")] = None,
    plot: Annotated[str | None, typer.Option(metavar="FILE", help="Draw the figures, as PNG, SVG or PDF.")] = None,
    jobs: Annotated[int | None, typer.Option(metavar="N", min=1, help="Local processes.  [default: all cores]")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    journal: Annotated[
        str | None, typer.Option(metavar="FILE", help="Keep finished runs here, also for later sweeps.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Run a scenario over many settings and seeds."""
    from tocsin._report.figures import CAPTIONS
    from tocsin._report.spreadsheet import as_csv
    from tocsin._sweep import results
    from tocsin._sweep.journal import Journal
    from tocsin._sweep.study import Study, read_varied
    from tocsin._system.changes import find_scenario, typed_changes

    require("scipy", "sweep")
    file, varied = find_scenario(scenario), read_varied(vary or [])
    for name in figure or ():
        if name not in CAPTIONS:
            raise InputError(f"there is no figure '{name}'; {suggest(name, CAPTIONS)}")
    kind = results.picture_format(plot) if plot else ""
    taken = {Path(file).resolve()}
    for path in filter(None, (csv, plot, journal)):
        check_output(path, taken)
    study = Study(file, typed_changes(settings or [], duration), varied, range(first_seed, first_seed + seeds))

    finished = Journal(Path(journal or f"{Path(file).stem}.{study.fingerprint}.sweep"))
    _carry_out(study, finished, jobs, scheduler)
    rows = results.tabulate(study, finished.figures)
    shown = figure or results.usual_figures(rows)
    if csv:
        write_file(csv, as_csv([*varied, *results.COLUMNS], rows))
    if plot:
        write_file(plot, results.plot(rows, list(varied), shown, kind))
    if not journal:
        finished.path.unlink(missing_ok=True)

    if as_json:
        for row in rows:
            if not figure or row["figure"] in figure:
                print_json(json.loads(json.dumps(row, default=str)))  # a varied date becomes text
    else:
        print(f"Means of {seeds} seed{'s' * (seeds > 1)}" + f" ± {results.CONFIDENCE:.0%} confidence" * (seeds > 1))
        print_table([[*varied, *shown], *(_line(point, shown, rows) for point, _ in study.points)], len(varied))


def _carry_out(study: "Study", journal: "Journal", jobs: int | None, scheduler: str | None) -> None:
    from tocsin._sweep.workers import on_cluster, on_this_machine

    left = list({run.key: run for run in study.runs if run.key not in journal.figures}.values())
    if journal.figures and len(left) < len(study.runs):
        warn(f"{len(study.runs) - len(left)} of {len(study.runs)} runs are already in {journal.path}")
    arriving = on_cluster(left, scheduler) if scheduler else on_this_machine(left, jobs)
    try:
        with closing(arriving), progress(len(left), f"{len(left)} runs") as advance:
            for key, figures in arriving:
                journal.add(key, figures)
                advance()
    except KeyboardInterrupt:
        warn(f"stopped; finished runs are in {journal.path}, and the same command resumes")
        raise


def _line(point: dict[str, Any], names: list[str], rows: list[dict[str, Any]]) -> list[str]:
    cells = {
        row["figure"]: f"{row['mean']:.4g}" + ("" if row["high"] is None else f" ± {row['high'] - row['mean']:.2g}")
        for row in rows
        if row["figure"] in names and all(row[key] == value for key, value in point.items())
    }
    return [*map(str, point.values()), *(cells.get(name, "-") for name in names)]
