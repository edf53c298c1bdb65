"""A ship as a board has it, from .mpy files. The unix port's words are twice a Pico's, so its heap is larger."""

import subprocess
from pathlib import Path

import pytest

import tocsin_firmware
from outside import program
from tocsin import Simulation
from tocsin._sim.micropython import MicroPython


@pytest.fixture
def sim(tmp_path):
    program("micropython")
    compiler = pytest.importorskip("mpy_cross").mpy_cross
    package = Path(tocsin_firmware.__file__).parent
    for pattern in ("*.py", "gmdss/*.py", "dsc/*.py", "generated/[_dgl]*.py"):
        for source in package.glob(pattern):
            target = (tmp_path / source.relative_to(package.parent)).with_suffix(".mpy")
            target.parent.mkdir(parents=True, exist_ok=True)
            subprocess.run([compiler, "-s", source.name, "-o", target, source], check=True)
    board = MicroPython(heap_kb=200, library=tmp_path)
    sim = Simulation()
    sim.add_station("aurora", "ship", position=[50, -4])
    sim.add_station("coast", "coast", auto_ack=True)
    sim.add("fleet", name="other", role="ship", count=30)
    sim._stand_ins["aurora"] = lambda plan: board.station(plan.settings)
    yield sim
    board.close()


def used(sim):
    sim.type("aurora", "mem")
    return sim.events("memory")[-1]["used"]


def test_console_code_is_released_and_incidents_are_bounded(sim):
    sim.type("aurora", "distress")
    sim.run_until("distress_acknowledged", "aurora")
    before = used(sim)
    for line in ("incidents", "spell abc", "position 50 -4", "silence"):
        sim.type("aurora", line)
    assert used(sim) - before < 2000

    heaps = []
    for number in range(1, 31):
        sim.type(f"other-{number}", "distress")
        sim.advance("10s")
        heaps.append(used(sim))
    assert len(sim.events("distress_received", "aurora")) == 30
    assert heaps[-1] - heaps[10] < 1000
    assert not sim.events("error")
