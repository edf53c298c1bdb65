"""The pytest plugin, as a project that has only installed Tocsin meets it."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[2] / "docs" / "testing.md"

OTHERS = """
from tocsin.testing import conformance_tests

def device(hello):
    return f"sh -c 'read l; echo hello 1 {hello}; echo wake never; while read l; do echo wake never; done'"

CHOSEN = {"role": "ship", "case": %r}
test_mute = conformance_tests("gmdss", **CHOSEN, device=device("all"))
test_known = conformance_tests("gmdss", **CHOSEN, device=device("all"), known_failures="known.txt")
test_coast = conformance_tests("gmdss", **CHOSEN, device=device("coast"))

def test_unanswered(simulator):
    sim = simulator()
    sim.add_station("aurora", "ship", mmsi="232000001")
    sim.type("aurora", "distress fire")
    sim.advance("5s")
    assert sim.events("distress_acknowledged")
"""


@pytest.fixture(scope="module")
def output(tmp_path_factory):
    from tocsin._conform.suites import choose, load

    case = choose(load(["gmdss"]), ["ship"], ["32.9"])[0][1].name
    project = tmp_path_factory.mktemp("project")
    (project / "test_example.py").write_text(re.search(r"## pytest.*?```python\n(.*?)```", PAGE.read_text(), re.S)[1])
    (project / "test_others.py").write_text(OTHERS % case)
    (project / "known.txt").write_text(case)
    command = [sys.executable, "-m", "pytest", "-v", "--tocsin-seed", "77"]
    return subprocess.run(command, cwd=project, capture_output=True, text=True).stdout


def outcomes(output, test):
    return set(re.findall(rf"^{test}\S* ([A-Z]+)", output, re.M))


def test_the_example_in_the_docs_passes(output):
    assert outcomes(output, "test_example.py::test_ship") == {"PASSED"}
    assert outcomes(output, "test_example.py::test_the_coast") == {"PASSED"}


def test_verdicts_become_outcomes(output):
    found = [outcomes(output, f"test_others.py::test_{name}") for name in ("mute", "known", "coast")]
    assert found == [{"FAILED"}, {"XFAIL"}, {"SKIPPED"}]
    assert "with seed 77" in output
    assert "clause 32.9" in output


def test_a_failing_simulation_shows_its_seed_and_last_exchanges(output):
    for part in ("--tocsin-seed=77", "aurora  < distress fire", "aurora  distress_alert format=112", "distress_sent"):
        assert part in output
