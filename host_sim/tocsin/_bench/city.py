"""The busy hour of 1,600 units. Each trial has a process of its own, so that its peak memory is its own."""

import multiprocessing
import os
import sys
import time
import zlib
from dataclasses import dataclass
from functools import partial

from tocsin._files import bundled
from tocsin._report.cast import Cast
from tocsin._report.page import Report
from tocsin._report.trace import as_line
from tocsin._sim import Simulation
from tocsin._sim.world import World

_FIRST_MHZ, _APART_MHZ = 851, 1
_SETTLE_MS = 2000


@dataclass(frozen=True)
class Trial:
    busy_ms: int = 0  # after the warm-up
    systems: int = 1
    units: int = 1600
    baseline: bool = False  # the reference engine, with filters off
    warm_up_ms: int = 300_000  # in its last tenth the calls begin, so that the busy time starts busy


@dataclass(frozen=True)
class Cost:
    """CPU seconds for loading and registration, and for the busy time."""

    warm_up_s: float
    busy_s: float
    peak_mb: float | None
    trace: int  # its CRC


def measure(trial: Trial) -> Cost:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(measure_here, (trial,))


def measure_here(trial: Trial) -> Cost:
    """It does all that `tocsin run --trace` does, with the trace thrown away."""
    began, check = time.process_time(), 0
    sim = _cities(trial)
    report = Report(Cast(sim._system()))
    with open(os.devnull, "wb") as trace:

        def record(event: dict[str, object]) -> None:
            nonlocal check
            report.notice(event)
            trace.write(line := as_line(event).encode() + b"\n")
            check = zlib.crc32(line, check)

        sim.watch(record)
        sim.advance(trial.warm_up_ms - _SETTLE_MS)
        if trial.baseline:  # only now, since the warm-up is not compared and would take minutes
            _drop_filters(sim._world())
        sim.advance(_SETTLE_MS)
        warmed = time.process_time()
        sim.advance(trial.busy_ms)
    return Cost(warmed - began, time.process_time() - warmed, _peak_mb(), check)


def _cities(trial: Trial) -> Simulation:
    file = bundled("examples") / "busy-hour.toml"
    settings = {"fleet.count": trial.units, "traffic.at": f"{trial.warm_up_ms * 9 // 10}ms"}
    sim = Simulation(file, settings=settings, engine="reference" if trial.baseline else "compiled", keep_events=False)
    for number in range(2, trial.systems + 1):
        own = {"system.id": number, "system.frequency": f"{_FIRST_MHZ + _APART_MHZ * number}MHz"}
        sim.add("neighbour", name=f"city-{number}", file=file.name, set=settings | own)
    return sim


def _drop_filters(world: World) -> None:
    """A unit goes on asking when it last heard the site until it has had time to hear it for itself."""
    for node in world.nodes.values():
        node.obeys_filters = False
        for link in node.links.values():
            link.filter(None)
            link.rouse()
        setattr(node.station, "vouch", None)  # noqa: B010 (only a hosted station has it)
        world.clock.after(_SETTLE_MS, partial(setattr, node.station, "last_outbound", None))


def _peak_mb() -> float | None:
    if sys.platform == "win32":
        return None
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
