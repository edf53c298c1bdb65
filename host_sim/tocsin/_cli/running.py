"""Running a simulation for the command line: what is printed, and which files are written."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

from tocsin import __version__
from tocsin._capture.pcapng import Capture
from tocsin._cli.output import print_json, printable, warn
from tocsin._cli.tables import print_table, progress
from tocsin._errors import InputError
from tocsin._files import check_output, replacing, write_file
from tocsin._report.cast import Cast
from tocsin._report.figures import Event, captioned
from tocsin._report.markup import clock_time
from tocsin._report.page import Report
from tocsin._report.spreadsheet import as_csv
from tocsin._report.story import News, tell
from tocsin._report.trace import as_line
from tocsin._report.usage import COLUMNS, TABLES, cells
from tocsin._sim import Simulation
from tocsin._sim.propagation import Transmission
from tocsin._system.values import format_time

SUMMARY_FORMAT = 1

_FEW_STATIONS = 60
_CHATTER = ("burst",)  # printed only on request
_STEPS = 200  # of the progress bar
_MOST_WARNINGS = 10
_COLOURS = {"alarm": "red", "wait": "yellow", "good": "green"}


@dataclass(frozen=True)
class Outputs:
    as_json: bool
    telling: str  # which events are printed: all, most, news, none or "if small"
    usage: bool = False
    trace: str | None = None
    page: str | None = None
    pcap: str | None = None
    csv: str | None = None

    def check(self, inputs: Iterable[str | Path]) -> None:
        taken = {Path(path).resolve() for path in inputs}
        if "-" in (self.page, self.pcap, self.csv):
            raise InputError("only --trace can go to standard output; name a file")
        for path in (self.trace, self.page, self.pcap, self.csv):
            if path not in (None, "-"):
                check_output(str(path), taken)

    def finish(self, report: Report, title: str, subtitle: str, facts: dict[str, Any]) -> None:
        figures = report.figures.summary(report.usage.end)
        if self.page:
            write_file(self.page, report.page(title, subtitle).encode(errors="replace"))
        if self.csv:
            write_file(self.csv, as_csv(COLUMNS, report.usage.rows()).encode(errors="replace"))
        if self.trace == "-":
            return
        rows = report.usage.rows() if self.usage else iter(())
        if self.as_json:
            for row in rows:
                print_json(row)
            print_json({"format": SUMMARY_FORMAT} | facts | figures)
            return
        for table, group in groupby(rows, itemgetter("table")):
            print(f"\n{TABLES[table][0]}")
            print_table([list(TABLES[table][1].values()), *map(cells, group)])
        if lines := captioned(figures):
            print()
            print_table(lines)
        if self.page:
            print(printable(f"\nThe report is in {self.page}"))


def warn_of_late_events(sim: Simulation) -> None:
    end = sim._length()
    for event in [event for event in sim._system().tables["event"] if event.at > end][:_MOST_WARNINGS]:
        warn(str(event.error(f"it never happens, since the run ends at {format_time(end)}; raise duration", "at")))


def simulate(sim: Simulation, outputs: Outputs) -> None:
    system, duration = sim._system(), sim._length()
    outputs.check(system.files())
    report = Report(Cast(system), system.header.warm_up)
    title = system.header.title or Path(system.source.name).name
    count = len(system.plans)
    subtitle = f"{count:,} station{'s' * (count != 1)}, {format_time(duration)} of simulated time, seed {sim.seed}."
    telling = outputs.telling
    if telling == "if small":
        is_small = count <= _FEW_STATIONS and not system.tables["traffic"]
        telling = "most" if is_small and not outputs.as_json else "none"

    world = sim._world()
    sim.watch(report.notice)
    if outputs.page:
        world.medium.taps.append(report.sequence.tap)
    if outputs.trace == "-" or (outputs.as_json and telling != "none"):
        sim.watch(lambda event: print(as_line(event)))
    elif not outputs.as_json:
        print(printable(f"{title}\n{subtitle}") + "\n" * (telling != "none"), flush=True)
    if telling == "none" and outputs.trace != "-":
        sim.watch(_warner())
    elif not outputs.as_json and outputs.trace != "-":
        sim.watch(_teller(report.cast, telling))

    with ExitStack() as files:
        if outputs.trace and outputs.trace != "-":
            write = files.enter_context(_writing(outputs.trace)).write
            sim.watch(lambda event: write(as_line(event).encode() + b"\n"))
        if outputs.pcap:
            world.medium.taps.append(_capturer(files.enter_context(_writing(outputs.pcap)), world.start_utc))
        with progress(_STEPS, "Simulating", shown=telling == "none" and outputs.trace != "-") as advance:
            for step in range(1, _STEPS + 1):
                sim.advance(duration * step // _STEPS - sim.now)
                advance()
    report.close(sim.now)
    facts = {"scenario": system.source.name, "seed": sim.seed, "duration_s": duration / 1000, "stations": count}
    outputs.finish(report, title, f"{subtitle} Tocsin {__version__}.", facts)


class _File:
    """A failed write names its own file, though several are open."""

    def __init__(self, path: str, write: Callable[[bytes], int]) -> None:
        self._path, self._write = path, write

    def write(self, data: bytes) -> int:
        try:
            return self._write(data)
        except BrokenPipeError:
            raise
        except OSError as error:
            raise InputError(f"{self._path}: cannot write: {error.strerror or error}") from error


@contextmanager
def _writing(path: str) -> Iterator[_File]:
    with replacing(path) as scratch, scratch.open("wb") as file:
        yield _File(path, file.write)


def _capturer(file: Any, start_utc: int) -> Callable[[Transmission], None]:
    capture = Capture(file, start_utc)
    return lambda sent: capture.frame(sent.start, sent.station, sent.link, sent.hertz, sent.data)


def _teller(cast: Cast, telling: str) -> Callable[[Event], None]:
    import typer

    width, coloured = min(24, max(map(len, cast.roles))), sys.stdout.isatty()
    pick = News(cast).pick if telling == "news" else partial(tell, cast=cast)

    def show(event: Event) -> None:
        if (telling == "all" or event["event"] not in _CHATTER) and (line := pick(event)):
            text = printable(f"{clock_time(line.time):>7}  {line.station:{width}}  {line.text}").replace("\n", "\\n")
            print(typer.style(text, fg=_COLOURS[line.tone]) if coloured and line.tone in _COLOURS else text)

    return show


def _warner() -> Callable[[Event], None]:
    """A mistyped console line must not pass unseen when events are not printed."""
    seen: set[str] = set()

    def notice(event: Event) -> None:
        if (
            event["event"] == "error"
            and len(seen) < _MOST_WARNINGS
            and (cause := str(event.get("message"))) not in seen
        ):
            seen.add(cause)
            warn(f"at {clock_time(event['t'])}, {event['station']} refused a line: {cause}")

    return notice
