import io
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

from tocsin._files import bundled

MANUAL = (Path(__file__).parents[2] / "docs" / "planning.md").read_text(encoding="utf-8")


@pytest.fixture
def plan(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: cli("plan", *shlex.split(line))


@pytest.mark.parametrize("line", re.findall(r"^tocsin plan (.*)", MANUAL, re.M))
def test_each_command_in_the_manual_works_as_text_and_json(plan, line):
    shutil.copytree(bundled("examples") / "plan", "examples/plan")
    line, _, remark = line.partition("  # ")
    text = plan(line)
    assert text.status == ("exits 1" in remark), text.err
    assert re.search(r"\d (dB|W|NM|[kM]Hz|E|km)\b", text.out)
    for name in re.findall(r"--(?:plot|geojson|scenario) (\S+)", line):
        assert Path(name).stat().st_size > 300
    as_json = plan(re.sub(r"--(plot|geojson|scenario) \S+", "", line) + " --json")
    assert as_json.status == text.status
    assert as_json.records


@pytest.mark.parametrize("frequency", ["2182kHz", "2,182 kHz", "2 182 kHz", "2.182MHz"])
def test_quantities_as_people_type_them(plan, frequency):
    (record,) = plan(f"""noise --site "50°27'N 3°30'W" --frequency "{frequency}" --json""").records
    assert (record["site"], record["frequency_hz"], len(record["periods"])) == ([50.45, -3.5], 2182e3, 24)


def test_products_are_json_lines_after_a_summary(plan):
    outcome = plan("intermod 2,300 kHz, 2417kHz --order 3 --json")
    summary, product = outcome.records
    assert (outcome.status, summary["products"], product["multiples"]) == (1, 1, [2, -1])
    assert "2f1 − f2" in plan("intermod 2300kHz 2417kHz").out


def test_a_preset_is_checked_against_its_own_uplinks(plan):
    (summary,) = plan("intermod --system humanitarian-vhf --json").records
    assert [each["frequency_hz"] for each in summary["receivers"]] == [158.1e6, 158.025e6, 158.175e6]
    assert summary["clean"]


def test_coverage_is_written_with_its_seasons(plan):
    plan("range --site -33.9,18.4 --geojson area.json")
    names = [feature["properties"]["name"] for feature in json.loads(Path("area.json").read_text())["features"]]
    assert names == ["site", "range", "winter", "spring", "summer", "autumn"]


def test_symbols_are_spelt_out_where_the_output_cannot_carry_them(plan, monkeypatch):
    pipe = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr("sys.stdout", pipe)
    assert plan("range --noise-factor 65").status == 0
    assert b"300 V x sqrt(" in pipe.buffer.getvalue()


def test_a_scenario_is_never_overwritten(plan):
    Path("mine.toml").write_text("mine")
    assert plan("channels --units 100 --scenario mine.toml").status == 2
    assert Path("mine.toml").read_text() == "mine"


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("noise --site 50,3", "--site: '50,3' is ambiguous"),
        ("noise --site 50N3W --frequency 2182", "ambiguous without a unit"),
        ("noise --site 50N3W --frequency 156.8MHz", "from 300 to 30000 kHz"),
        ("noise --site 50N3W --month 13 --hour 0", "from 1 to 12"),
        ("noise --site 50N3W --month 1", "go together"),
        ("noise --site 50N3W --environment rurall", "did you mean 'rural'"),
        ("noise --site 50N3W --plot noise.txt", "must end in .png"),
        ("range", "give --site, or --noise-factor"),
        ("range --noise-factor 650", "from 20 to 150 dB"),
        ("range --noise-factor nan", "not a level"),
        ("range --noise-factor 150 --power 1mW", "below what the ground-wave model covers, 0.3 to"),
        ("range --noise-factor 65 --power 1,000kW", "ambiguous"),
        ("range --noise-factor 65 --efficiency 25", "write 25%"),
        ("range --noise-factor 65 --availability 99", "90 % and for 95 %"),
        ("range --noise-factor 65 --geojson area.json", "--geojson has no effect without --site"),
        ("site --noise-factor 65 --separation 100m", "from 0.3 to 100 km"),
        ("site --noise-factor 65", "give the separation"),
        ("intermod 2182kHz 2.182MHz", "given twice"),
        ("intermod 460MHz 461MHz", "name the receivers"),
        ("intermod 2182kHz --order 99", "from 2 to 25"),
        ("intermod 2182kHz:usb:9MHz", "within an octave"),
        ("intermod 2300kHz --choose 2", "from 1 to 1"),
        ("spectrum londen", "did you mean 'london'"),
        ("channels --units 0", "from 1 to 1000000"),
        ("channels --units 10 --talk 8", "ambiguous without a unit"),
        ("channels --units 9000 --scenario big.toml", "a site has 2 to 20 channels"),
        ("link", "give --distance"),
        ("link --dish 30cm", "from 1 to 10 m"),
        ("link --power 1mW", "from 1.4 to 140 W"),
        ("link --distance 5km --rate 2MB/s", "bits or bytes"),
    ],
)
def test_bad_input_gets_one_clear_message(plan, line, complaint):
    outcome = plan(line)
    assert (outcome.status, outcome.out) == (2, "")
    assert complaint in outcome.err
    assert not list(Path().iterdir())
