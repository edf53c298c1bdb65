"""An implementation that shares no code with ours, and the page that it was written to."""

import re
import subprocess
from pathlib import Path

import pytest

from outside import program
from tocsin._files import bundled
from tocsin_firmware.port import Port

PAGE = Path(__file__).parents[2] / "docs" / "station-port.md"
REPEAT_CLAUSE = "493.2"


def compiled(folder, *options):
    strict = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror"]
    source = bundled("examples") / "c-ship" / "ship.c"
    subprocess.run([program("cc"), *strict, *options, "-o", folder / "ship", source], check=True)
    return folder / "ship"


@pytest.fixture(scope="module")
def ship(tmp_path_factory):
    return compiled(tmp_path_factory.mktemp("c"))


def applicable(cli, ship):
    records = cli("conform", "gmdss", "--role", "ship", "--device", ship, "--json").records
    return [each for each in records if each["verdict"] != "not_applicable"]


def test_it_passes_the_distress_alert_cases(cli, ship):
    records = applicable(cli, ship)
    assert {each["verdict"] for each in records} == {"pass"}
    assert {"32.9", "32.10A", "32.21", REPEAT_CLAUSE} <= {n for each in records for n in each["clause"].split()}


@pytest.mark.parametrize("milliseconds", [105_000, 420_000])
def test_with_a_wrong_repeat_timer_it_fails_only_that_clause(cli, tmp_path, milliseconds):
    records = applicable(cli, compiled(tmp_path, f"-DREPEAT_MS={milliseconds}"))
    assert {(each["verdict"], each["clause"]) for each in records if each["verdict"] != "pass"} == {
        ("fail", REPEAT_CLAUSE)
    }


def test_the_example_on_the_page_is_what_both_ships_do(ship):
    lines = re.search(r"```port\n(.*?)```", PAGE.read_text(), re.S)[1].splitlines()
    asked = [line[2:] for line in lines if line.startswith("> ")]
    answers = [line for line in lines if not line.startswith("> ")]
    assert subprocess.run([ship], input="\n".join(asked), text=True, capture_output=True).stdout.splitlines() == answers
    port = Port()
    ours = [answer for line in asked for answer in port.answer(line)]
    on_air = re.compile("send|tune").match
    assert list(filter(on_air, ours)) == list(filter(on_air, answers))
