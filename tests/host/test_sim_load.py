"""The trunked system under random traffic, against theory and past its capacity."""

from dataclasses import replace
from heapq import heappop, heappush

import pytest

from tocsin import Simulation
from tocsin._bench import parts
from tocsin._bench.city import measure_here
from tocsin._report.cast import Cast
from tocsin._report.figures import Figures
from tocsin._system.changes import bundled_systems
from tocsin.plan._traffic import erlang_c

SIGNALLING_MS = 122  # for which a call without hang time holds its channel, beyond its talk


def figures_of(sim, length):
    figures = Figures(Cast(sim._system()))
    sim.watch(figures.notice)
    sim.advance(length)
    return figures.summary(sim.now)


def test_an_overrun_control_channel_still_carries_calls_and_emergencies():
    sim = Simulation(settings={"system.channels": 20}, keep_events=False)
    sim.add_station("site", "controller")
    sim.add_station("desk", "dispatcher")
    sim.add("fleet", name="car", role="mobile", count=300, groups=300)
    sim.add("traffic", fleet="car", at="45s", calls_per_hour=400, patience="10s", emergencies="1%", clear_after="1s")
    sim.advance("60s")
    figures = figures_of(sim, "45s")
    assert figures["calls"] > 70  # 19 channels can carry 86; a control channel that has collapsed gives none
    assert figures["emergencies"] > 0 and figures["emergency_p99_ms"] < 5000


def test_the_queue_is_the_one_of_theory():
    """Erlang C's mean wait needs far more calls than these, so the waits are held to an ideal queue of them."""
    changes = {"fleet.count": 60, "fleet.groups": 60, "traffic.calls_per_hour": 15, "traffic.talk": "4s"}
    changes |= {"system.channels": 3, "station.tester": False, "traffic.at": "1min"}
    sim = Simulation(bundled_systems()["erlang"], settings=changes)
    figures = figures_of(sim, "31min")

    calls, latest = [], {}
    for event in sim.events():
        if event["event"] == "requested":
            calls.append(latest.setdefault(event["station"], {}))
        if event["event"] in ("requested", "granted", "released"):
            latest[event["station"]][event["event"]] = event["t"]
        if event["event"] == "released":
            del latest[event["station"]]
    free_at, waits, held = [0, 0], [], 0
    for call in (call for call in calls if "released" in call):
        start, length = max(call["requested"], heappop(free_at)), call["released"] - call["granted"] + SIGNALLING_MS
        heappush(free_at, start + length)
        waits.append(start - call["requested"])
        held += length

    assert figures["mean_wait_s"] == pytest.approx(sum(waits) / len(waits) / 1000, rel=0.03)
    assert figures["queued_fraction"] == pytest.approx(erlang_c(held / 1_800_000, 2), abs=0.06)


def test_a_crowd_registers_though_the_site_seldom_broadcasts():
    sim = Simulation(bundled_systems()["erlang"], settings={"fleet.count": 150})
    sim.advance("1min")
    assert len(sim.events("in_service")) == 150


def test_neighbours_on_their_own_frequencies_keep_their_own_calls(tmp_path):
    town = 'station = [{name = "site", role = "controller"}, {name = "car", role = "mobile", id = 1}]'
    (tmp_path / "town.toml").write_text(town)
    sim = Simulation(tmp_path / "town.toml")
    sim.add("neighbour", name="east", file="town.toml", set={"system.id": 2, "system.frequency": "853MHz"})
    sim.advance("5s")
    sim.type("east/car", "ptt on")
    sim.advance("2s")
    assert [event["station"] for event in sim.events("call_started")] == ["east/site"]
    assert not sim.events("joined")


def test_bench_compares_runs_that_give_the_same_trace(cli, monkeypatch):
    monkeypatch.setattr(parts, "measure", lambda trial: measure_here(replace(trial, warm_up_ms=20_000)))
    against_reference, against_real_time = cli("bench", "minute", "--units", 40, "--json").records
    assert "for the same trace" in against_reference["detail"]
    assert (against_reference["at_least"], against_real_time["at_least"]) == (20, 60)
    assert "did you mean 'scale'" in cli("bench", "scal").err
