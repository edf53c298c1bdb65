import stat
import tomllib

import pytest

from tocsin._system.system import load


@pytest.mark.parametrize("radio", ["e22", "rylr998", "hc12", "duplex-9600"])
def test_the_starter_runs_and_its_keys_stay_out_of_the_output(cli, tmp_path, radio):
    file, trace, report = tmp_path / "system.toml", tmp_path / "trace.jsonl", tmp_path / "report.html"
    made = cli("init", file, "--radio", radio)
    ran = cli("run", file, "--trace", trace, "--report", report)
    assert (made.status, ran.status) == (0, 0)
    assert '"granted"' in trace.read_text() and '"emergency_acknowledged"' in trace.read_text()
    keys = load(file).plans["unit-1"].settings["keys"]
    for secret in (tomllib.loads(file.read_text())["system"]["key"], keys["own"], keys["shared"]):
        assert secret not in made.out + ran.out + ran.err + trace.read_text() + report.read_text()


def test_each_file_has_its_own_key_and_is_never_overwritten(cli, tmp_path):
    first, second = tmp_path / "a.toml", tmp_path / "b.toml"
    cli("init", first), cli("init", second)
    text = first.read_text()
    assert tomllib.loads(text)["system"]["key"] != tomllib.loads(second.read_text())["system"]["key"]
    assert stat.S_IMODE(first.stat().st_mode) == 0o600
    assert cli("init", first).status == 2
    assert first.read_text() == text


def test_a_misspelt_radio_writes_nothing(cli, tmp_path):
    outcome = cli("init", tmp_path / "a.toml", "--radio", "rylr99")
    assert outcome.status == 2 and "rylr998" in outcome.err
    assert not list(tmp_path.iterdir())
