"""Shows that the suites have teeth: `python -m tocsin._conform.mutation [NAME]...`. See docs/testing.md."""

import argparse
import random
import signal
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import NoReturn

from tocsin._conform import suites
from tocsin._conform.channels import DeviceFault
from tocsin._conform.devices import InProcess
from tocsin._conform.known import commented_lines
from tocsin._conform.model import Case, Suite
from tocsin._conform.mutants import Footprint, Mutant, Place, mutants_of, row_name
from tocsin._conform.runner import FAIL, PASS, Result, run_case
from tocsin._errors import InputError, suggest
from tocsin_protocol.catalogue import discover
from tocsin_protocol.spec import Chart, Spec, Timers

TARGET = 0.95


@dataclass(frozen=True)
class _Baseline:
    result: Result
    tried: frozenset[Place]
    used: frozenset[Place]


def mutable(patterns: Sequence[str] = ()) -> dict[str, Spec]:
    """The firmware's charts and timer tables whose names match, or all of them."""
    specs = {
        name: spec for name, spec in discover().specs.items() if isinstance(spec, Chart | Timers) and spec.on_board
    }
    for pattern in patterns:
        if not any(fnmatchcase(name, pattern) for name in specs):
            raise InputError(f"no chart or timer table is named '{pattern}'; {suggest(pattern, specs)}")
    return {name: specs[name] for name in sorted(specs) if any(fnmatchcase(name, each) for each in patterns or "*")}


def explanations(loaded: Sequence[Suite]) -> dict[str, str]:
    """Why each survivor survives, from the suites' `survivors.txt`."""
    files = [path for suite in loaded if (path := suite.folder / "survivors.txt").is_file()]
    return {name: why for path in files for _, name, why in commented_lines(path.read_text("utf-8")) if why}


class Campaign:
    """Runs the cases once as they are, and then for each mutant only those that reach its fault."""

    def __init__(self, chosen: Sequence[tuple[Suite, Case]], specs: Mapping[str, Spec]) -> None:
        self.mutants = [mutant for spec in specs.values() for mutant in mutants_of(spec)]
        self.results: list[Result] = []
        self._specs = specs
        self._baselines: list[_Baseline] = []
        footprint = Footprint(specs)
        features = InProcess().hello()
        for suite, case in chosen:
            if case.lacking(features):  # such as the cipher, without its extra
                continue
            footprint.tried.clear()
            footprint.used.clear()
            self.results.append(result := run_case(suite, case, InProcess(footprint)))
            if result.verdict == PASS:
                self._baselines.append(_Baseline(result, frozenset(footprint.tried), frozenset(footprint.used)))

    def transitions(self) -> dict[str, bool]:
        """Whether a passing case takes each."""
        used = {place for baseline in self._baselines for place in baseline.used}
        charts = [spec for spec in self._specs.values() if isinstance(spec, Chart)]
        return {
            row_name(each, row): (each.name, at) in used for each in charts for at, row in enumerate(each.transitions)
        }

    def catch(self, mutant: Mutant) -> Result | None:
        """The first case to fail. An inconclusive verdict does not count."""
        engine = mutant.engine()
        reaching = [
            each.result for each in self._baselines if mutant.place in (each.tried if mutant.tried else each.used)
        ]
        cited = set(mutant.clauses.split())
        for before in sorted(reaching, key=lambda each: (cited.isdisjoint(each.case.clauses), each.seconds)):
            with _processor_limit(2 + 20 * before.seconds):
                result = run_case(before.suite, before.case, InProcess(engine))
            if result.verdict == FAIL:
                return result
        return None


@contextmanager
def _processor_limit(seconds: float) -> Iterator[None]:
    """A mutant can loop for ever inside one call, and it runs in this process."""

    def stop(*_: object) -> NoReturn:
        raise DeviceFault("hung")

    previous = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


def judge(campaign: Campaign, mutants: Sequence[Mutant], why: Mapping[str, str], verbose: bool = False) -> bool:
    """Print the findings, and say whether all is well. A sample is too small to be held to the target."""
    faults = [f"fails unmutated: {result.id}: {result.reason}" for result in campaign.results if result.bad]
    transitions = campaign.transitions()
    faults += [f"never taken: {name}" for name, taken in transitions.items() if not taken]
    for fault in faults:
        print(fault)
    caught = broken = unexplained = 0
    for mutant in mutants:
        if result := campaign.catch(mutant):
            caught += 1
            broken += result.trouble is not None
            if mutant.name in why:
                print(f"caught, so it needs no explanation: {mutant.name}", flush=True)
            elif verbose:
                print(f"caught: {mutant.name} # {result.id}: {result.reason}", flush=True)
        else:
            unexplained += mutant.name not in why
            print(f"survived: {mutant.name} # {why.get(mutant.name, 'NOT EXPLAINED')}", flush=True)
    share = caught / len(mutants) if mutants else 1
    print(f"{sum(transitions.values())} of {len(transitions)} transitions are taken by {len(campaign.results)} cases.")
    print(f"{caught} of {len(mutants)} mutants are caught ({share:.1%}), {broken} of them by a crash or a hang.")
    print(f"{len(mutants) - caught} survive, {unexplained} of them unexplained.")
    return not faults and not unexplained and (share >= TARGET or len(mutants) < len(campaign.mutants))


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m tocsin._conform.mutation", description="Test the suites with mutants.")
    parser.add_argument("names", nargs="*", metavar="NAME", help="charts and timer tables; * is allowed")
    parser.add_argument("--suite", action="append", default=[], help="run only this suite's cases")
    parser.add_argument("--sample", type=int, metavar="N", help="try only so many mutants")
    parser.add_argument("--seed", type=int, default=1, help="of the sample")
    parser.add_argument("-v", "--verbose", action="store_true", help="say which case catches each mutant")
    options = parser.parse_args(arguments)
    if options.sample is not None and options.sample < 0:
        parser.error("--sample cannot be negative")
    try:
        loaded = suites.load(options.suite)
        campaign = Campaign(suites.choose(loaded), mutable(options.names))
    except InputError as error:
        parser.error(str(error))
    mutants = campaign.mutants
    if options.sample is not None:
        mutants = random.Random(options.seed).sample(mutants, min(options.sample, len(mutants)))
    return 0 if judge(campaign, mutants, explanations(loaded), options.verbose) else 1


if __name__ == "__main__":
    sys.exit(main())
