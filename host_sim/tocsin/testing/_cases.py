"""The conformance suites as tests."""

import os
from collections.abc import Callable, Sequence
from typing import Any

import pytest


def _several(words: str | Sequence[str]) -> list[str]:
    return words.split() if isinstance(words, str) else list(words)


def conformance_tests(
    *suites: str,
    role: str | Sequence[str] = (),
    clause: str | Sequence[str] = (),
    case: str | Sequence[str] = (),
    device: str | os.PathLike[str] | None = None,
    known_failures: str | os.PathLike[str] | None = None,
    real_time: bool = False,
    timeout: float = 5,
) -> Callable[..., None]:
    """A test for each case. Give the result a name that starts with `test_`.

    The arguments are those of `tocsin conform`. A case that does not apply is skipped, a known failure is an xfail,
    and an inconclusive case fails.
    """
    # Imported here, because pytest loads this package in every project that has Tocsin installed.
    from tocsin._conform import reports, runner
    from tocsin._conform.bench import Pace
    from tocsin._conform.devices import open_device, own_firmware
    from tocsin._conform.known import KnownFailures
    from tocsin._conform.suites import choose, load

    chosen = choose(load(suites), _several(role), _several(clause), _several(case))
    known = KnownFailures(os.fspath(known_failures)) if known_failures else ()

    def test(conformance_case: Any, pytestconfig: pytest.Config) -> None:
        address = pytestconfig.getoption("tocsin_device", None) or device
        seed = pytestconfig.getoption("tocsin_seed", None)
        seed = 1 if seed is None else seed
        tested = own_firmware() if address is None else open_device(os.fspath(address), timeout)
        (result,) = runner.run([conformance_case], tested, seed, Pace(real_time))
        if result.verdict == runner.NOT_APPLICABLE:
            pytest.skip(result.reason)
        if result.bad and result.id in known:
            pytest.xfail(result.reason)
        if result.bad:
            lines = [f"{result.verdict} with seed {seed}: {result.reason}", *reports.explanation(result)]
            pytest.fail("\n".join(lines), pytrace=False)

    names = [suite.id_of(each) for suite, each in chosen]
    pytest.mark.parametrize("conformance_case", chosen, ids=names)(test)  # marks it in place
    return test
