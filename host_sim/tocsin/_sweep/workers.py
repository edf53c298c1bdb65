"""Carrying out runs here, in local processes or on a Dask cluster. Results come as they finish."""

import multiprocessing
import os
import signal
from collections.abc import Generator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
from typing import Any

from tocsin._errors import InputError, require
from tocsin._sweep.study import Run, measure

Results = Generator[tuple[str, dict[str, Any]], None, None]

_CONNECT_S = 10


def on_this_machine(runs: Sequence[Run], jobs: int | None) -> Results:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    jobs = min(jobs or cores, len(runs))
    if jobs <= 1:
        yield from map(measure, runs)
        return
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _leave_interrupts_to_the_parent) as pool:
        try:
            for future in as_completed([pool.submit(measure, run) for run in runs]):
                yield future.result()
        except BrokenExecutor:
            raise InputError("a worker was killed, perhaps for lack of memory; resume with fewer --jobs") from None
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:  # else each would finish its run first
                worker.terminate()
            raise


def _leave_interrupts_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def on_cluster(runs: Sequence[Run], scheduler: str) -> Results:
    distributed = require("distributed", "cluster")
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {scheduler}: {error}") from error
    with client:
        for future in distributed.as_completed(client.map(measure, runs, pure=False), loop=client.loop):
            yield future.result()
