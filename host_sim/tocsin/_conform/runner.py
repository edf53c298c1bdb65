"""Runs cases against a device, and gives each a verdict."""

import traceback
from collections.abc import Generator, Iterable
from dataclasses import dataclass, field
from time import perf_counter

from tocsin._conform.bench import WRAP, Bench, Failed, Inconclusive, OutOfTime, Pace, Step
from tocsin._conform.channels import DeviceFault
from tocsin._conform.devices import Device, DeviceHung
from tocsin._conform.model import Case, Suite
from tocsin._conform.tester import Tester
from tocsin._errors import InputError

PASS, FAIL, NOT_APPLICABLE, INCONCLUSIVE = "pass", "fail", "not_applicable", "inconclusive"
VERDICTS = (PASS, FAIL, NOT_APPLICABLE, INCONCLUSIVE)
OWN_CLOCK = "own-clock"

_PORT_RULES = "the device to keep to the station port"
_MOST_HANGS = 3
_MOST_FAULTS_IN_A_ROW = 10
_VIRTUAL = Pace()


@dataclass
class Result:
    suite: Suite
    case: Case
    verdict: str
    reason: str = ""
    expected: str = ""
    exchange: list[Step] = field(default_factory=list)
    seconds: float = 0.0
    known: bool = False  # it is in the file of known failures
    trouble: Exception | None = None  # what left the device in doubt

    @property
    def id(self) -> str:
        return self.suite.id_of(self.case)

    @property
    def bad(self) -> bool:
        return self.verdict in (FAIL, INCONCLUSIVE)


def run_case(
    suite: Suite, case: Case, device: Device, seed: int = 1, pace: Pace = _VIRTUAL, keep_exchange: bool = False
) -> Result:
    """One case, on a device that has shaken hands."""
    station = case.setup.station
    began = perf_counter()
    bench = Bench(device, station, suite.all_readers, pace, WRAP - case.wraps_in if case.wraps_in else 0)
    tester = Tester(bench, {**station.settings, "seed": seed}, case.setup.utc, pace.margin)
    result = Result(suite, case, PASS)
    try:
        tester.start()
        case.script(tester)
        tester.finish()
    except Failed as failure:
        result = Result(suite, case, FAIL, str(failure), failure.expected)
    except Inconclusive as doubt:
        result = Result(suite, case, INCONCLUSIVE, str(doubt), trouble=doubt if isinstance(doubt, OutOfTime) else None)
    except DeviceFault as fault:
        result = Result(suite, case, FAIL, f"the device {fault}", _PORT_RULES, trouble=fault)
    except InputError:
        raise
    except (ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError) as error:
        result = Result(suite, case, INCONCLUSIVE, f"the case could not use what the device gave: {_placed(error)}")
    if result.bad or keep_exchange:
        result.exchange = bench.exchange()
    result.seconds = perf_counter() - began
    return result


def _placed(error: Exception) -> str:
    place = traceback.extract_tb(error.__traceback__)[-1]
    return f"{error!r} in {place.name}, line {place.lineno}"


def run(
    chosen: Iterable[tuple[Suite, Case]],
    device: Device,
    seed: int = 1,
    pace: Pace = _VIRTUAL,
    keep_exchange: bool = False,
) -> Generator[Result, None, None]:
    """Verdicts as they come. A device is started afresh after a fault, and given up if faults go on."""
    features: frozenset[str] | None = None
    given_up = ""
    hangs = in_a_row = 0
    try:
        for suite, case in chosen:
            if features is None and not given_up:
                try:
                    features = _shake_hands(device, pace)
                except DeviceFault as fault:
                    given_up = "it failed the handshake"
                    device.close()
                    yield Result(suite, case, FAIL, f"the device {fault}", _PORT_RULES, trouble=fault)
                    continue
            if features is None:
                yield Result(suite, case, INCONCLUSIVE, f"not run: the device was given up because {given_up}")
            elif lacking := case.lacking(features):
                yield Result(suite, case, NOT_APPLICABLE, f"the device does not declare {', '.join(lacking)}")
            else:
                result = run_case(suite, case, device, seed, pace, keep_exchange)
                in_a_row = in_a_row + 1 if result.trouble else 0
                hangs += isinstance(result.trouble, DeviceHung | OutOfTime)
                if result.trouble:
                    features = None
                    device.close()
                if hangs == _MOST_HANGS:
                    given_up = f"it ran out of time in {hangs} cases"
                elif in_a_row == _MOST_FAULTS_IN_A_ROW:
                    given_up = f"it broke down in {in_a_row} cases in a row"
                yield result
    finally:
        device.close()


def _shake_hands(device: Device, pace: Pace) -> frozenset[str]:
    features = device.hello()
    if OWN_CLOCK in features and not pace.real_time:
        raise InputError(f"the device declares {OWN_CLOCK}, so it can be tested only with --real-time")
    return features
