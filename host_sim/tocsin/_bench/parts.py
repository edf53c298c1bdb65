"""The parts of `tocsin bench`. Each gives its figures beside their targets."""

import multiprocessing
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from tocsin._bench.city import Trial, measure

_MINUTE = 60_000


@dataclass(frozen=True)
class Result:
    name: str
    value: float
    unit: str
    detail: str = ""
    at_least: float | None = None
    at_most: float | None = None


def _apart(work: Callable[[], list[Result]]) -> list[Result]:
    """A child starts with its parent's peak memory, so the parent must stay small."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(work)


def _compare_libraries() -> list[Result]:
    from tocsin._bench.libraries import compare_all, summarise

    targets = {"codecs": ("Construct", 15), "charts": ("transitions", 8)}
    return [
        Result(f"{mean.name} against {library}", mean.ratio, "times", detail, at_least=target)
        for mean in summarise(list(compare_all()))
        for library, target in [targets[mean.name]]
        for detail in [f"{mean.compiled_us:.1f} µs and {mean.library_us:.1f} µs a call"]
    ]


def libraries(city: Trial) -> Iterator[Result]:
    yield from _apart(_compare_libraries)


def start(city: Trial) -> Iterator[Result]:
    def seconds() -> float:
        began = time.perf_counter()
        subprocess.run([sys.executable, "-m", "tocsin", "--help"], stdout=subprocess.DEVNULL, check=True)
        return time.perf_counter() - began

    yield Result("tocsin --help", min(seconds() for _ in range(5)), "s", "wall time, the best of five", at_most=0.3)


def minute(city: Trial) -> Iterator[Result]:
    ours, theirs = (measure(replace(city, busy_ms=_MINUTE, baseline=baseline)) for baseline in (False, True))
    if ours.trace != theirs.trace:
        raise RuntimeError("the reference engine without filters gave another trace, so their times do not compare")
    detail = f"{ours.busy_s:.2f} s and {theirs.busy_s:.2f} s, for the same trace"
    yield Result("busy minute against the reference", theirs.busy_s / ours.busy_s, "times", detail, at_least=20)
    yield Result("busy minute against real time", _MINUTE / 1000 / ours.busy_s, "times", at_least=60)


def hour(city: Trial) -> Iterator[Result]:
    cost = measure(replace(city, busy_ms=60 * _MINUTE))
    yield Result("busy hour", cost.busy_s, "s", f"after {cost.warm_up_s:.1f} s to load and register", at_most=60)
    if cost.peak_mb:
        yield Result("busy hour, peak memory", cost.peak_mb, "MB", at_most=300)


def scale(city: Trial) -> Iterator[Result]:
    base = replace(city, busy_ms=6 * _MINUTE)
    one, long, wide = map(measure, (base, replace(base, busy_ms=60 * _MINUTE), replace(base, systems=10)))
    for name, ten in (("ten times the duration", long), ("ten systems at once", wide)):
        detail = f"{one.busy_s:.1f} s and {ten.busy_s:.1f} s"
        yield Result(f"{name}, time", ten.busy_s / one.busy_s, "times", detail, at_most=12)
        if one.peak_mb and ten.peak_mb:
            detail = f"{one.peak_mb:.0f} MB and {ten.peak_mb:.0f} MB"
            yield Result(f"{name}, memory", ten.peak_mb / one.peak_mb, "times", detail)


PARTS = {part.__name__: part for part in (libraries, start, minute, hour, scale)}
USUAL = ("libraries", "start", "minute")
