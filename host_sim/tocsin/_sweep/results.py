"""Means over seeds with their confidence intervals, and a plot of them."""

import io
import math
import statistics
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from tocsin._errors import InputError, require
from tocsin._report.figures import CAPTIONS
from tocsin._sweep.study import Study

CONFIDENCE = 0.95
COLUMNS = ("figure", "runs", "mean", "low", "high")

_USUAL = ("queued_fraction", "mean_wait_s", "access_p99_ms", "emergency_p99_ms", "distress_longest_s")
_PICTURES = ("png", "svg", "pdf")

Row = dict[str, Any]


def interval(values: Sequence[float]) -> tuple[float, float | None, float | None]:
    """The mean and Student's interval for it. Seeds are independent, which the calls of one run are not."""
    mean = statistics.fmean(values)
    if len(values) < 2:
        return mean, None, None
    quantile = require("scipy.special", "sweep").stdtrit(len(values) - 1, (1 + CONFIDENCE) / 2)
    half = float(quantile) * statistics.stdev(values) / math.sqrt(len(values))
    return mean, mean - half, mean + half


def tabulate(study: Study, figures: Mapping[str, Mapping[str, Any]]) -> list[Row]:
    """A row for each point and figure. A run in which a figure does not apply is left out of its mean."""
    rows = []
    for point, runs in study.points:
        for name in CAPTIONS:
            values = [figures[run.key][name] for run in runs if figures[run.key][name] is not None]
            if values:
                numbers = [None if number is None else round(number, 6) for number in interval(values)]
                rows.append(point | dict(zip(COLUMNS, (name, len(values), *numbers), strict=True)))
    return rows


def usual_figures(rows: Sequence[Row]) -> list[str]:
    present = {row["figure"] for row in rows}
    return [name for name in _USUAL if name in present] or ["requests"]


def picture_format(path: str) -> str:
    require("matplotlib", "sweep")
    if (suffix := Path(path).suffix.lower()[1:]) not in _PICTURES:
        raise InputError(f"{path}: a plot's name must end in one of .{', .'.join(_PICTURES)}")
    return suffix


def plot(rows: Sequence[Row], varied: Sequence[str], names: Sequence[str], kind: str) -> bytes:
    """A panel for each figure. The first setting is on the x axis, and the others each give lines."""
    figure = require("matplotlib.figure", "sweep").Figure(figsize=(7, 2.6 * len(names) + 0.4), layout="constrained")
    panels = figure.subplots(len(names), sharex=True, squeeze=False)[:, 0]
    numeric = bool(varied) and all(type(row[varied[0]]) in (int, float) for row in rows)
    for panel, name in zip(panels, names, strict=True):
        lines: dict[str, list[Row]] = {}
        for row in (row for row in rows if row["figure"] == name):
            lines.setdefault(_plain(", ".join(f"{key} = {row[key]}" for key in varied[1:])), []).append(row)
        for label, line in lines.items():
            xs = [row[varied[0]] if numeric else _plain(row[varied[0]] if varied else "") for row in line]
            halves = [0 if row["high"] is None else row["high"] - row["mean"] for row in line]
            style = "o-" if numeric else "o"
            panel.errorbar(xs, [row["mean"] for row in line], halves, fmt=style, capsize=3, label=label)
        panel.set(title=CAPTIONS[name], ylabel=name)
        panel.grid(alpha=0.3)
    if len(varied) > 1:
        panels[0].legend(fontsize="small")
    panels[-1].set_xlabel(f"{_plain(varied[0]) if varied else ''} (bars: {CONFIDENCE:.0%} confidence)")
    picture = io.BytesIO()
    figure.savefig(picture, format=kind, dpi=130)
    return picture.getvalue()


def _plain(value: object) -> str:
    """Matplotlib would read what stands between dollar signs as mathematics."""
    return str(value).replace("$", r"\$")
