"""Limits in simulated time. benchmarks/trunk_access.py measures them more widely."""

import pytest

from tocsin import Simulation
from trunk_rig import KEY, Rig, names


def fleet(radio, count, groups, **settings):
    simulation = Simulation(settings={"system.radio": radio, **settings})
    simulation.add_station("site", "controller")
    simulation.add("fleet", name="car", role="mobile", count=count, groups=groups)
    return simulation


@pytest.mark.parametrize("radio", ["duplex-9600", "e22", "rylr998"])
@pytest.mark.parametrize("keys", [{}, {"key": KEY}], ids=["open", "keyed"])
def test_a_press_is_granted_in_half_a_second_whatever_the_site_is_sending(radio, keys):
    rig = Rig(radio, **keys)
    for phase in range(0, 1000, 13):
        rig.advance(-rig.now % 1000 + 4000 + phase)
        rig.type("a", "ptt on")
        assert rig.run_until("granted", "a", within="500ms")["group"] == 101
        rig.type("a", "ptt off")


@pytest.mark.parametrize(
    ("radio", "limit"), [("duplex-9600", "5s"), ("e22", "15s"), ("rylr998", "15s"), ("hc12", "15s")]
)
@pytest.mark.parametrize("groups", [1, 4, 20])
def test_twenty_units_that_press_together_are_all_answered(radio, limit, groups):
    simulation = fleet(radio, 20, groups)
    simulation.advance("20s")
    for number in range(1, 21):
        simulation.type(f"car-{number}", "ptt on")
    answered = [event for event in simulation.advance(limit) if event["event"] in ("granted", "joined", "queued")]
    assert len({event["station"] for event in answered}) == 20
    assert sum(event["event"] == "granted" for event in answered) == min(groups, 5)


@pytest.mark.parametrize("radio", ["e22", "rylr998"])
def test_nineteen_talkers_on_a_kit_keep_their_leases(radio):
    simulation = fleet(radio, 19, 19, **{"system.channels": 20})
    simulation.advance("20s")
    for number in range(1, 20):
        simulation.type(f"car-{number}", "ptt on")
    told = names(simulation.advance("45s"))
    assert (told.count("granted"), told.count("call_ended")) == (19, 0)


def test_a_listener_may_answer_though_a_broadcast_drowned_the_end_of_the_over():
    rig = Rig("hc12")
    rig.do("a", "ptt on", then=-rig.now % 1000 + 3000)
    rig.do("a", "ptt off")
    assert names(rig.do("b", "ptt on"), "b") == ["requested", "granted"]


@pytest.mark.parametrize("radio", ["duplex-9600", "e22"])
def test_an_alarm_that_waited_for_the_site_takes_its_channel(radio):
    rig = Rig(radio)
    rig.do("site", "power off", then="10s")
    rig.do("a", "emergency", then="30s")
    told = names(rig.do("site", "power on", then="25s"), "a")
    assert (told.count("emergency_acknowledged"), told.count("granted"), told.count("joined")) == (1, 1, 0)


def test_a_talker_that_is_switched_off_frees_a_kits_channel_after_the_hang_time():
    rig = Rig("e22")
    rig.do("a", "ptt on", then="2s")
    assert "call_finished" in names(rig.do("a", "power off", then="3s"), "site")


def test_listeners_on_one_frequency_stay_through_a_run_of_requests():
    for seed in range(1, 9):
        simulation = fleet("hc12", 9, 6, **{"system.channels": 4, "seed": seed})
        simulation.advance("20s")
        for number in range(1, 7):
            simulation.type(f"car-{number}", "ptt on")
            simulation.advance("1s")
        simulation.advance("20s")
        assert "call_ended" not in names(simulation.events())


@pytest.mark.parametrize("start", range(20_000, 22_000, 250))
def test_a_crowds_collisions_are_not_taken_for_a_deaf_control_channel(start):
    simulation = fleet("duplex-9600", 60, 60)
    simulation.advance(start)
    for number in range(1, 61):
        simulation.type(f"car-{number}", "ptt on")
    assert not [event for event in simulation.advance("8s") if event["event"] == "channel_failed"]


def test_an_overload_drains_and_an_emergency_gets_through_it():
    simulation = fleet("duplex-9600", 200, 100, **{"system.channels": 20})
    simulation.advance("40s")
    for number in range(2, 201):
        simulation.type(f"car-{number}", "ptt on")
    simulation.advance("2s")
    simulation.type("car-1", "emergency")
    simulation.run_until("emergency", "site", within="10s")
    simulation.advance("100s")
    answered = [event for event in simulation.events() if event["event"] in ("granted", "joined", "queued")]
    assert len({event["station"] for event in answered}) == 200


def test_a_crowd_switched_on_together_registers_and_survives_a_restart():
    simulation = fleet("duplex-9600", 200, 20)
    simulation.advance("45s")
    assert len(simulation.events("in_service")) == 200
    simulation.fault("power_cut", "site", lasts="40s")
    simulation.advance("70s")
    assert len(simulation.events("failsoft")) == 200
    assert len(simulation.events("in_service")) == 400
