"""What `tocsin run` prints for a file that uses only the common keys and console lines."""

import json
import re

import pytest

STATIONS = """
duration = "2min"
station = [
    { name = "site", role = "controller" },
    { name = "desk", role = "dispatcher" },
    { name = "a", role = "mobile", groups = [101, 102] },
    { name = "b", role = "portable", groups = [101] },
    { name = "ship", role = "ship" },
    { name = "coast", role = "coast" },
]
"""


@pytest.fixture
def run(cli, tmp_path):
    def run(script, *options):
        events = [f'[[event]]\nat = "{at}s"\nstation = "{name}"\ndo = "{line}"\n' for at, name, line in script]
        file = tmp_path / "plain.toml"
        file.write_text(STATIONS + "".join(events))
        return cli("run", str(file), *options)

    return run


def test_every_event_of_the_common_console_lines_is_told_in_words(run):
    lines = [
        *("a ptt on", "b emergency", "a ptt off", "desk ack", "a status 3", "a mem", "a group 102", "b power off"),
        *("ship distress fire", "coast ack", "ship cancel", "site power off"),
    ]
    script = [(5 + 3 * place, *line.split(" ", 1)) for place, line in enumerate(lines)]
    outcome = run([*script, (90, "site", "power on")])
    assert "has status 3 (on-scene) from a" in outcome.out
    assert not re.findall(r".*[a-z][=_][a-z0-9].*", outcome.out)


def test_a_second_press_counts_only_once_a_dispatcher_has_seen_the_first(run):
    script = [(5, "a", "emergency"), (6, "a", "emergency"), (20, "desk", "ack"), (30, "a", "emergency")]
    figures = json.loads(run(script, "--json").out)
    assert (figures["emergencies"], figures["emergency_in_time_fraction"]) == (2, 1)


def test_an_event_after_the_end_is_warned_of_unless_the_run_is_cut_short(run):
    outcome = run([(121, "a", "ptt on")])
    assert outcome.status == 0
    assert re.search(r"plain.toml, line 12: .*never happens", outcome.err)
    assert run([(121, "a", "ptt on")], "--duration", "1s").err == ""


@pytest.mark.parametrize(
    ("words", "nature"),
    [
        ("explosion", "fire"),
        ("disabled", "adrift"),
        ("abandoning_ship", "abandoning"),
        ("man overboard", "man_overboard"),
    ],
)
def test_a_nature_may_be_given_in_the_standards_other_words(run, words, nature):
    trace = run([(1, "ship", f"distress {words}")], "--duration", "2s", "--trace", "-").out
    assert [event["nature"] for event in map(json.loads, trace.splitlines()) if event["event"] == "distress_sent"] == [
        nature
    ]
