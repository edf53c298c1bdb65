"""Figures and management information from events whose answers were worked out on paper."""

import json

import pytest

from tocsin._report.cast import Cast
from tocsin._report.delays import Delays
from tocsin._report.figures import Figures
from tocsin._report.story import tell


def event(t, station, name, **fields):
    return {"t": t, "station": station, "event": name, **fields}


def summary(events, now=100_000, warm_up=0):
    figures = Figures(Cast(), warm_up)
    for each in events:
        figures.notice(each)
    return figures.summary(now)


REQUESTS = [
    event(0, "a", "requested"),
    event(100, "a", "granted"),
    event(100, "b", "joined"),  # a listener, who asked for nothing
    event(1000, "b", "requested"),
    event(1100, "b", "queued"),
    event(3100, "b", "queued"),
    event(7100, "b", "granted"),
    event(8000, "c", "requested"),
    event(8700, "c", "granted"),
    event(9000, "d", "requested"),
]

LOG = [
    event(0, "site", "call_started", channel=2, group=101, source=7, priority=4),
    event(4000, "site", "call_started", channel=3, target=8, source=7, priority=4),
    event(10_000, "site", "call_preempted", channel=2, group=101),
    event(10_000, "site", "call_finished", channel=2, group=101),
    event(10_000, "site", "call_started", channel=2, group=102, source=9, priority=1),
    event(12_000, "site", "call_finished", channel=3, target=8),
    event(20_000, "site", "channel_failed", channel=3),
    event(25_000, "site", "channel_restored", channel=3),
    event(30_000, "site", "power_cut"),
    event(40_000, "site", "power_restored"),
    event(100_000, "site", "memory", used=1),
]


def test_waits_and_access_times():
    figures = summary(REQUESTS)
    assert (figures["requests"], figures["granted"], figures["joined"], figures["unanswered"]) == (4, 3, 0, 1)
    assert (figures["queued_fraction"], figures["mean_wait_s"], figures["longest_wait_s"]) == (0.25, 2, 6)
    assert (figures["access_median_ms"], figures["access_p99_ms"]) == (100, 700)


def test_a_request_with_no_answer_counts_as_late_once_it_is():
    assert summary(REQUESTS, now=9400)["access_in_time_fraction"] == 0.5
    assert summary(REQUESTS, now=9600)["access_in_time_fraction"] == pytest.approx(1 / 3)


def test_the_warm_up_is_left_out():
    figures = summary(REQUESTS, warm_up=1050)
    assert (figures["requests"], figures["queued_fraction"]) == (2, 0)


def test_an_emergency_counts_once_and_only_within_its_own_system():
    figures = summary(
        [
            event(0, "a", "emergency_sent", unit=1),
            event(0, "east/a", "emergency_sent", unit=1),
            event(0, "site", "site_started"),
            event(100, "site", "emergency", unit=1),
            event(200, "desk", "emergency", unit=1),
            event(300, "other desk", "emergency", unit=1),
        ]
    )
    assert (figures["emergencies"], figures["emergency_p99_ms"], figures["emergency_in_time_fraction"]) == (2, 200, 0.5)


def test_percentiles_never_flatter():
    delays = Delays()
    for milliseconds in range(1, 100_001):
        delays.add(milliseconds)
    assert (delays.percentile(5), delays.percentile(99), delays.within(500)) == (5000, 99_000, 500)
    assert len(delays._bins) < 11_000


@pytest.mark.parametrize(
    ("fields", "text"),
    [
        ({"group": 101, "channel": 2}, "may talk to group 101 on channel 2"),
        ({"target": 7, "channel": None}, "may talk to unit 7"),
    ],
)
def test_a_sentence_says_what_the_event_knows(fields, text):
    assert tell(event(0, "a", "granted", **fields), Cast()).text == text


@pytest.fixture
def log(tmp_path):
    path = tmp_path / "site.log"
    path.write_text("".join(json.dumps(each) + "\n" for each in LOG))
    return path


def test_management_information_from_a_controllers_log(cli, log):
    *rows, figures = cli("report", log, "--json").records
    assert {(row["table"], row["name"]): (row["count"], row["seconds"], row["fraction"]) for row in rows} == {
        ("up_time", "site"): (1, 10, 0.9),
        ("up_time", "site channel 3"): (1, 5, 0.95),
        ("failure", "site channel 3"): (1, 5, 0.05),
        ("failure", "site"): (1, 10, 0.1),
        ("channel", "site channel 2"): (2, 30, 0.3),
        ("channel", "site channel 3"): (1, 8, 0.08),
        ("group", "group 102"): (1, 20, 0.2),
        ("group", "group 101"): (1, 10, 0.1),
        ("group", "individual calls"): (1, 8, 0.08),
        ("user", "unit 9"): (1, 20, 0.2),
        ("user", "unit 7"): (2, 18, 0.18),
    }
    assert [(row["from_s"], row["to_s"]) for row in rows if row["table"] == "failure"] == [(20, 25), (30, 40)]
    assert (figures["calls"], figures["preemptions"]) == (3, 1)


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig", "utf-16-be", "cp1252"])
def test_a_log_as_a_terminal_program_saves_it(cli, log, encoding):
    clean = cli("report", log).out
    log.write_bytes("".join(f"[12:00:01] {line}\r\n\r\n" for line in log.read_text().splitlines()).encode(encoding))
    assert cli("report", log).out == clean


@pytest.mark.parametrize(
    "bad", ["MicroPython v1.24", '{"t": "soon"}', '{"t": 1, "station": "s", "event": "x", "unit": []}']
)
def test_one_bad_line_is_reported_and_the_rest_is_read(cli, log, bad):
    clean = cli("report", log).out
    log.write_text(log.read_text().replace("\n", f"\n{bad}\n", 1))
    outcome = cli("report", log)
    assert (outcome.status, outcome.out) == (2, clean)
    assert "site.log, line 2" in outcome.err


def test_time_carries_on_when_a_board_restarts(cli, log):
    log.write_text(log.read_text() * 2)
    first = cli("report", log, "--json").records[0]
    assert (first["count"], first["fraction"]) == (2, 0.9)


def test_names_stay_text_in_html_csv_and_the_terminal(cli, log, tmp_path):
    log.write_text(log.read_text().replace('"site"', json.dumps("=<script>\x1b[2J{group}")))
    outcome = cli("report", log, "--report", tmp_path / "page.html", "--csv", tmp_path / "use.csv")
    assert "\x1b" not in outcome.out and "\\x1b[2J" in outcome.out
    page = (tmp_path / "page.html").read_text()
    assert "<script" not in page and "=&lt;script&gt;" in page
    assert (tmp_path / "use.csv").read_text().splitlines()[1].startswith("up_time,'=<script>")
