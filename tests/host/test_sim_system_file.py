"""A mistake in a system file gets one message, with the place and a suggestion."""

import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tocsin import InputError, Simulation
from tocsin._system.system import load
from tocsin._system.values import parse_time

GOOD = """\
format = 1
duration = "20s"
seed = 1

[system]
channels = 6
radio = "duplex-9600"

[[group]]
id = 101
priority = 4

[[station]]
name = "site"
role = "controller"

[[station]]
name = "engine-1"
role = "mobile"
id = 1001
groups = [101]

[[station]]
name = "aurora"
role = "ship"
mmsi = "232000001"
band = "vhf"
position = [50.45, -3.52]

[[fleet]]
name = "café"
role = "portable"
count = 2
first_id = 2001

[[event]]
at = "10s"
station = "engine-1"
do = "ptt on"

[[fault]]
kind = "loss"
rate = "1%"
"""


@pytest.fixture
def file(tmp_path):
    return tmp_path / "town.toml"


@pytest.mark.parametrize(
    ("good", "bad", "line", "words"),
    [
        ("duration =", "durration =", 2, "did you mean 'duration'"),
        ("channels =", "chanels =", 6, "did you mean 'channels'"),
        ("groups =", "gruops =", 21, "did you mean 'groups'"),
        ('role = "ship"', 'rol = "ship"', 25, "did you mean 'role'"),
        ("first_id", "frist_id", 34, "did you mean 'first_id'"),
        ("[[event]]", "[[events]]", 36, "did you mean 'event'"),
        ("[[event]]", "[event]", 36, "double brackets"),
        ('"mobile"', '"mobil"', 19, "did you mean 'mobile'"),
        ('"duplex-9600"', '"e2"', 7, "did you mean 'e22'"),
        ('"loss"', '"los"', 42, "did you mean 'loss'"),
        ('station = "engine-1"', 'station = "engine1"', 38, "did you mean 'engine-1'"),
        ('station = "engine-1"', 'station = "café"', 38, "is a fleet"),
        ('name = "aurora"', 'name = "site"', 24, "choose another name"),
        ("first_id = 2001", "first_id = 1000", 34, "already belongs to 'engine-1'"),
        ("groups = [101]", "groups = [70000]", 21, "65534"),
        ("channels = 6", "channels = 21", 6, "from 2 to 20"),
        ("channels = 6", "channels = true", 6, "a whole number"),
        ("priority = 4", "priority = 0", 11, "from 1 to 5"),
        ("50.45", "95.0", 28, "90"),
        ("count = 2", "count = 9999999", 33, "50000"),
        ('at = "10s"', "at = 10", 37, "2.5s"),
        ('at = "10s"', 'at = "-1s"', 37, "negative"),
        ('at = "10s"', "at = 10s", 37, "quotation marks"),
        ('at = "10s"', "at = “10s”", 37, "straight quotation marks"),
        ('"20s"', '"9999d"', 2, "limit"),
        ('"1%"', "10", 43, 'did you mean "10%"'),
        ("format = 1", "format = 2", 1, "reads format 1"),
        ("seed = 1", "seed = 1\nseed = 2", 4, "given twice"),
    ],
)
def test_a_mistake_gets_one_message(cli, file, good, bad, line, words):
    file.write_text(GOOD.replace(good, bad), encoding="utf-8")
    outcome = cli("run", file)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert f"town.toml, line {line}: " in outcome.err
    assert words in outcome.err


@pytest.mark.parametrize(
    "content",
    [
        GOOD.encode("utf-8-sig"),
        GOOD.encode("utf-16"),
        GOOD.replace("\n", "\r\n").encode("cp1252"),
        GOOD.replace('"232000001"', "232000001").encode(),
        GOOD.replace("[50.45, -3.52]", "\"50°27'N 3°31.2'W\"").encode(),
        GOOD.replace("role", "Role").replace("vhf", "VHF").replace("mobile", "Mobile").encode(),
        unicodedata.normalize("NFD", GOOD).encode(),
    ],
    ids=["mark", "utf-16", "windows", "number", "minutes", "capitals", "accents"],
)
def test_a_file_as_people_save_it_gives_the_same_plans(file, content):
    file.write_text(GOOD, encoding="utf-8")
    clean = load(file).plans
    file.write_bytes(content)
    assert load(file).plans == clean


@pytest.mark.parametrize(
    ("text", "milliseconds"), [("2.5s", 2500), ("3 min", 180_000), ("1h 30min", 5_400_000), ("250MS", 250), (0, 0)]
)
def test_times(text, milliseconds):
    assert parse_time(text) == milliseconds


def test_any_setting_changes_by_its_dotted_name(file):
    file.write_text(GOOD, encoding="utf-8")
    system = load(file, {"fleet.café.count": 3, "group.101.priority": 2, "event.at": "1s", "station.2.id": 7})
    assert system.fleets == {"café": ["café-1", "café-2", "café-3"]}
    assert (system.groups[0].priority, system.tables["event"][0].at, system.stations["engine-1"].id) == (2, 1000, 7)


ODD = ['""', '"x"', "-1", "0", "1e99", "nan", "true", "[]", "[[1]]", '["a"]', "{}", "{a = 1}", "2025-01-01", "9" * 18]


@settings(max_examples=80)
@given(place=st.sampled_from([n for n, line in enumerate(GOOD.split("\n")) if "=" in line]), value=st.sampled_from(ODD))
def test_any_value_anywhere_is_taken_or_refused(tmp_path_factory, place, value):
    lines = GOOD.split("\n")
    lines[place] = f"{lines[place].partition('=')[0]}= {value}"
    file = tmp_path_factory.getbasetemp() / "odd.toml"
    file.write_text("\n".join(lines), encoding="utf-8")
    try:
        sim = Simulation(file)
        sim.advance(100)
    except InputError as error:
        assert "odd.toml, line " in str(error)
    else:
        assert sim.now == 100
