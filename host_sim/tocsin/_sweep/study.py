"""The runs that a sweep consists of."""

import hashlib
import itertools
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from tocsin import __version__
from tocsin._errors import InputError
from tocsin._report.cast import Cast
from tocsin._report.figures import Figures
from tocsin._sim import Simulation
from tocsin._system.changes import changed, split_setting, typed_value
from tocsin._system.source import Source, read_toml

MAX_RUNS = 100_000

_NUMBER = r"\s*(-?\d{1,12}(?:\.\d{1,9})?)\s*"
_RANGE = re.compile(rf"{_NUMBER}\.\.{_NUMBER}(?::{_NUMBER})?")


@dataclass(frozen=True)
class Run:
    """It carries its document, so that a worker needs no copy of the file."""

    key: str  # the same for any run that must give the same figures
    document: dict[str, Any]
    source: Source
    seed: int


def measure(run: Run) -> tuple[str, dict[str, Any]]:
    with Simulation._of(run.document, run.source, seed=run.seed, keep_events=False) as sim:
        figures = Figures(Cast(sim._system()), sim._system().header.warm_up)
        sim.watch(figures.notice)
        sim.run()
        return run.key, figures.summary(sim.now)


def read_varied(options: list[str]) -> dict[str, list[Any]]:
    """From NAME=A,B,C or NAME=FROM..TO[:STEP]."""
    varied: dict[str, list[Any]] = {}
    for option in options:
        name, text = split_setting(option, "--vary system.channels=6,8,10")
        if name in varied:
            raise InputError(f"{name} is varied twice; list all its values in one --vary")
        if name.lower() == "seed":
            raise InputError("every sweep varies the seed; use --seeds and --first-seed")
        listed = typed_value(f"[{text}]")
        if not isinstance(listed, list):
            listed = [value for part in text.split(",") if part.strip() for value in _values(name, part)]
        if not listed:
            raise InputError(f"--vary {name} has no values")
        varied[name] = list({repr(value): value for value in listed}.values())
    return varied


def _values(name: str, text: str) -> list[Any]:
    if not (span := _RANGE.fullmatch(text)):
        return [typed_value(text)]
    first, last, step = Decimal(span[1]), Decimal(span[2]), Decimal(span[3] or 1)
    if step <= 0 or last < first or (last - first) / step >= MAX_RUNS:
        raise InputError(f"--vary {name}: a range goes upwards, as in 2..6:0.5, in fewer than {MAX_RUNS:,} steps")
    kind = float if "." in span[1] + (span[3] or "") else int
    return [kind(first + step * place) for place in range(int((last - first) / step) + 1)]


class Study:
    """Making one checks the scenario at every point, so that no mistake waits for hours to show."""

    def __init__(self, file: str, fixed: Mapping[str, Any], varied: Mapping[str, list[Any]], seeds: range) -> None:
        if (size := math.prod(map(len, varied.values())) * len(seeds)) > MAX_RUNS:
            raise InputError(f"this sweep has {size:,} runs, and the limit is {MAX_RUNS:,}")
        document, source = read_toml(file)
        source = replace(source, folder=source.folder.resolve())
        self.points: list[tuple[dict[str, Any], list[Run]]] = []
        for values in itertools.product(*varied.values()):
            point = dict(zip(varied, values, strict=True))
            altered = changed(document, {**fixed, **point})
            sim = Simulation._of(altered, source, seed=seeds[-1])
            try:
                sim._length()
            except InputError as error:
                where = ", ".join(f"{name} = {value}" for name, value in point.items())
                raise InputError(f"{error} (with {where})" if where else str(error)) from None
            digest = hashlib.sha256(f"{__version__} {altered!r}".encode(errors="replace"))
            for path in list(sim._system().files())[1:]:
                digest.update(path.read_bytes())
            self.points.append((point, [Run(f"{digest.hexdigest()[:24]} {n}", altered, source, n) for n in seeds]))
        self.runs = [run for _, runs in self.points for run in runs]
        self.fingerprint = hashlib.sha256(" ".join(run.key for run in self.runs).encode()).hexdigest()[:8]
