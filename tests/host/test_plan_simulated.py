"""The simulator against the plans."""

import pytest

from tocsin import Simulation, plan
from tocsin._geo import destination
from tocsin._system.system import load
from tocsin.plan._traffic import group_queue


def test_the_written_scenario_queues_as_predicted(tmp_path):
    need = plan.channels(20, calls_per_hour=30, talk_s=8, grade=0.2)
    (tmp_path / "fleet.toml").write_text(need.scenario())
    simulation = Simulation(tmp_path / "fleet.toml")
    simulation.advance("50min")
    calls = len(simulation.events("requested"))
    predicted, _ = group_queue(need.erlangs, need.erlang_c_channels, need.holding_s, need.units)
    assert calls > 400
    assert len(simulation.events("queued")) / calls == pytest.approx(predicted, abs=0.05)


def test_an_mf_alert_is_heard_out_to_the_planned_range():
    ship, reach_km = (50.0, -20.0), plan.service_range("a2", noise_factor=65).range_km
    simulation = Simulation()
    simulation.add_station("aurora", "ship", mmsi="232000001", band="mf", position=ship)
    for name, mmsi, course, km in (("near", "002320001", 0, reach_km - 5), ("far", "002320002", 180, reach_km + 5)):
        simulation.add_station(name, "coast", mmsi=mmsi, band="mf", position=destination(ship, course, km))
    simulation.type("aurora", "distress")
    simulation.advance("60s")
    assert [event["station"] for event in simulation.events("distress_received")] == ["near"]


def test_a_system_file_takes_a_preset(cli, tmp_path):
    path = tmp_path / "relief.toml"
    path.write_text('[system]\nchannel_plan = "humanitarian-uhf"\n[[station]]\nname = "site"\nrole = "controller"\n')
    assert load(path).trunking.frequencies(1) == (463_100_000, 458_100_000)
    from_file, from_preset = (
        cli("plan", "intermod", "--system", name, "--json") for name in (path, "humanitarian-uhf")
    )
    assert from_file.records == from_preset.records != []


def test_a_line_takes_a_relief_links_rate_and_delay(tmp_path):
    site = '[[group]]\nid = 101\n[[station]]\nname = "site"\nrole = "controller"\n'
    site += '[[station]]\nname = "desk"\nrole = "dispatcher"\nid = 1\ngroups = [101]\n'
    tie = '[[neighbour]]\nname = "base"\nfile = "base.toml"\n[[line]]\nbetween = ["desk", "base/desk"]\n'
    (tmp_path / "base.toml").write_text('[system]\nid = 2\nfrequency = "860MHz"\n' + site)
    (tmp_path / "camp.toml").write_text(site + tie + 'link = "s1001-pcm"\n')
    assert load(tmp_path / "camp.toml").lines[0].timing() == (64_000, 271)
