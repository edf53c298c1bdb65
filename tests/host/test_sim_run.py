"""`tocsin run`, `tocsin demo` and `Simulation`, with the real firmware."""

import json
import re
from datetime import timedelta

import pytest

from outside import program
from tocsin import InputError, Simulation
from tocsin._capture.pcapng import read_capture
from tocsin._files import bundled

DEMO = bundled("examples") / "demo.toml"


def trace_of(cli, *arguments):
    outcome = cli("run", *arguments, "--trace", "-")
    assert (outcome.status, outcome.err) == (0, "")
    return outcome.out


def town(**options):
    sim = Simulation(**options)
    sim.add_station("site", "controller")
    sim.add("fleet", name="car", role="mobile", count=4, groups=2)
    return sim


def test_the_demo_tells_its_story_in_order(cli):
    story = [
        "sends a distress alert: sinking",
        "acknowledges",
        "on channel 6",
        "waits in the queue",
        "presses the emergency button",
        "is cut off",
        "sees an EMERGENCY",
    ]
    outcome = cli("demo")
    assert outcome.status == 0
    assert re.search(".*".join(story), outcome.out, re.S)
    assert "=" not in outcome.out


@pytest.mark.parametrize(
    "options", ["--engine reference", "--runtime micropython", "--no-filters", "--wrap-after 1s", "--wrap-after 31.5s"]
)
def test_the_demos_trace_is_the_same_byte_for_byte(cli, options):
    if "micropython" in options:
        program("micropython")
    assert trace_of(cli, DEMO, *options.split()) == trace_of(cli, DEMO)


@pytest.mark.parametrize("radio", ["duplex-9600", "rylr998"])
@pytest.mark.parametrize("places", [{}, {"station.position": [50, -4], "fleet.position": [50, -4.01]}])
def test_filters_and_the_wrap_change_nothing_under_faults(radio, places):
    def events(**options):
        sim = town(settings={"system.radio": radio, **places}, **options)
        sim.add("traffic", fleet="car", calls_per_hour=100, talk="3s", emergencies="10%", until="110s")
        sim.add("fault", kind="loss", rate="20%", every="10s", lasts="10s", until="60s")
        sim.add("fault", kind="out_of_range", station="car-1", at="20s", lasts="40s")
        sim.add("fault", kind="power_cut", station="site", at="70s", lasts="8s")
        sim.add("fault", kind="jam", channel=1, at="100s", lasts="20s")
        sim.add("fault", kind="deaf", station="car-2", at="130s", lasts="5.9s")
        sim.add("fault", kind="mute", station="site", at="160s")
        return sim.advance("180s")

    assert events() == events(filters=False, wrap_after="45s")


def test_the_seed_decides_the_run(cli):
    assert trace_of(cli, "demo", "--seed", 2) == trace_of(cli, "demo", "--seed", 2) != trace_of(cli, "demo")


def test_every_output_of_one_run(cli, tmp_path):
    trace, page, pcap, table = (tmp_path / name for name in ("t.jsonl", "r.html", "c.pcapng", "u.csv"))
    [summary] = cli("run", DEMO, "--trace", trace, "--report", page, "--pcap", pcap, "--csv", table, "--json").records

    events = [json.loads(line) for line in trace.read_text().splitlines()]
    assert events == Simulation(DEMO).run() == sorted(events, key=lambda event: event["t"])
    assert summary["requests"] == sum(event["event"] == "requested" for event in events)
    assert summary["preemptions"] == summary["emergencies"] == summary["distress_acknowledged"] == 1
    assert summary["queued_fraction"] > 0 and summary["mean_wait_s"] > 0

    html = page.read_text(encoding="utf-8")
    for part in ("Channel timeline", "Message sequence chart", "EMRG_ALRM_REQ", "DSC distress alert", "Use by user"):
        assert part in html
    assert not re.search("<script|<link|https?:|url\\(", html)
    assert {"site", "aurora"} <= {packet.station for packet in read_capture(pcap.read_bytes(), "capture")}
    assert "up_time,site,0,0.0,1.0" in table.read_text()


def test_ctrl_c_leaves_an_existing_trace_alone(cli, tmp_path, monkeypatch):
    def interrupt(sim, time):
        sim._running()
        raise KeyboardInterrupt

    monkeypatch.setattr(Simulation, "advance", interrupt)
    (tmp_path / "trace").write_text("precious")
    assert cli("run", DEMO, "--trace", tmp_path / "trace").status == 130
    assert [file.read_text() for file in tmp_path.iterdir()] == ["precious"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["dmeo"], "did you mean 'demo'"),
        (["absent.toml"], "No such file"),
        ([DEMO, "--duration", "10"], "--duration"),
        ([DEMO, "--set", "channels"], "needs a name and a value"),
        ([DEMO, "--set", "system.chanels=3"], "did you mean 'channels'"),
        ([DEMO, "--report", "absent/r.html"], "there is no folder"),
        ([DEMO, "--trace", "same", "--csv", "same"], "another output"),
        ([DEMO, "--engine", "reference", "--runtime", "micropython"], "do not run on MicroPython"),
    ],
)
def test_bad_usage(cli, arguments, words):
    outcome = cli("run", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err


def test_a_refused_console_line_is_shown_though_events_are_not(cli):
    assert "no command 'pt'" in cli("run", DEMO, "--set", "event.1.do=pt on", "--json").err


def played(cli, tmp_path, recording, text):
    (tmp_path / "play.toml").write_text(f"{text}\nrecording = [{{file = '{recording}'}}]")
    return [json.loads(line) for line in trace_of(cli, tmp_path / "play.toml").splitlines()]


def test_a_coast_station_hears_a_real_alert_once_and_acknowledges_it(cli, tmp_path, data):
    text = """duration = "40s"
        station = [{name = "coast", role = "coast"}]
        event = [{at = "20s", station = "coast", do = "ack"}]"""
    events = played(cli, tmp_path, data / "dsc" / "vhf_distress_x5.wav", text)
    told = [(e["event"], e["nature"], e["casualty"]) for e in events if e["event"] in ("distress_received", "ack_sent")]
    assert told == [("distress_received", "flooding", "235902844"), ("ack_sent", "flooding", "235902844")]


def test_a_mobile_finds_a_real_control_channel(cli, tmp_path, data):
    text = 'duration = "20s"\nstation = [{name = "car", role = "mobile", id = 1, groups = [1]}]\ngroup = [{id = 1}]'
    events = played(cli, tmp_path, data / "p25" / "p25p1_c4fm_cc.dibits.bin", text)
    assert any((e.get("system"), e.get("site")) == (0x14C, 9) and 381_725_000 in e.values() for e in events)


def test_a_call_from_python():
    sim = town()
    sim.advance(timedelta(seconds=10))
    sim.type("car-1", "ptt on")
    granted = sim.run_until("granted", "car-1", within="500ms")
    assert sim.now == granted["t"]
    sim.advance("1s")
    assert [event["station"] for event in sim.events("joined", channel=granted["channel"])] == ["car-3"]
    with pytest.raises(TimeoutError, match=r"no granted from car-2 within 2 s \(seed 1\)"):
        sim.run_until("granted", "car-2", within="2s")


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda sim: sim.type("car1", "ptt on"), "did you mean 'car-1'"),
        (lambda sim: sim.advance(2.5), "ambiguous"),
        (lambda sim: sim.add_group(7), "has started"),
        (lambda sim: sim.fault("jam"), "say what is jammed"),
        (lambda sim: sim.run(), "no duration"),
    ],
)
def test_mistakes_in_python(mistake, words):
    sim = town()
    sim.advance(1)
    with pytest.raises(InputError, match=words):
        mistake(sim)


def test_a_name_with_a_slash_is_not_taken_for_a_neighbours(cli):
    renamed = [
        "--set",
        "station.cliff-team.name=team 1/2",
        "--set",
        "event.station=team 1/2",
        "--set",
        "event.do=emergency",
    ]
    outcome = cli("run", DEMO, *renamed, "--duration", "6s")
    assert "sees an EMERGENCY from team 1/2" in outcome.out
