"""What pytest loads: two options, the `simulator` fixture and its report."""

import os
from collections.abc import Callable, Generator, Iterator
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from tocsin import Simulation
    from tocsin.testing._recorded import RecordedSimulation

_MADE: "pytest.StashKey[list[RecordedSimulation]]" = pytest.StashKey()


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("tocsin")
    group.addoption("--tocsin-seed", type=int, metavar="N", help="the seed of every case and unseeded simulation")
    group.addoption("--tocsin-device", metavar="DEVICE", help="the device that conformance_tests() tests")


@pytest.fixture
def simulator(request: pytest.FixtureRequest) -> "Iterator[Callable[..., Simulation]]":
    """Call it as you would `tocsin.Simulation`. A failing test shows each one's seed and last exchanges."""
    from tocsin.testing._recorded import RecordedSimulation

    made = request.node.stash.setdefault(_MADE, [])

    def make(file: str | os.PathLike[str] | None = None, **options: Any) -> "Simulation":
        simulation = RecordedSimulation(file, **{"seed": request.config.getoption("tocsin_seed")} | options)
        made.append(simulation)
        return simulation

    yield make
    while made:
        made.pop().close()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, pytest.TestReport, pytest.TestReport]:
    report = yield
    if report.failed:
        for simulation in item.stash.get(_MADE, []):
            report.sections.append(("Tocsin simulation", simulation.account()))
    return report
