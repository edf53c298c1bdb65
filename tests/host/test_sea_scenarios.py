"""Whole sea areas in the simulator. What one station must do is in the gmdss conformance suite."""

from pathlib import Path

import pytest

from tocsin import Simulation
from tocsin_firmware.link import PRINTING

EXAMPLES = Path(__file__).parents[2] / "examples" / "sea"
CASUALTY = "232000001"


def stations(sim, event):
    return [each["station"] for each in sim.events(event)]


def sea_area(band, ships=0, seed=1, loss=0, **coast):
    sim = Simulation(seed=seed)
    sim.add_station("aurora", "ship", mmsi=CASUALTY, band=band, position=[50.45, -3.52])
    if coast:
        sim.add_station("coast", "coast", **coast)
    if ships:
        sim.add("fleet", name="ship", role="ship", count=ships, band=band)
    if loss:
        sim.add("fault", kind="loss", rate=loss)
    return sim


def test_a_recorded_alert_raises_one_alarm_and_is_acknowledged_when_told(data):
    sim = Simulation()
    sim.add_station("coast", "coast")
    sim.add_station("passing", "ship")
    sim.add("recording", file=str(data / "dsc" / "vhf_distress_x5.wav"), at="1s")
    sim.advance("2min")
    assert [(each["casualty"], each["nature"]) for each in sim.events("distress_received", "coast")] == [
        ("235902844", "flooding")
    ]
    assert len(sim.events("alarm", "coast")) == 1
    assert not sim.events("ack_sent")
    sim.type("coast", "ack")
    assert sim.run_until("ack_heard", "passing", within="2s")["casualty"] == "235902844"


@pytest.mark.parametrize("band", ["vhf", "mf", "hf"])
@pytest.mark.parametrize("seed", range(3))
def test_every_alert_is_acknowledged_with_30_percent_lost(band, seed):
    sim = sea_area(band, 10, seed, 0.3, auto_ack=True)
    sim.add("event", fleet="ship", at="1s", spread="5min", do="distress sinking")
    sim.advance("2h")
    assert sorted(stations(sim, "distress_acknowledged")) == sorted(f"ship-{n}" for n in range(1, 11))
    assert len(sim.events("distress_received", "coast")) == 10


def test_one_ack_by_the_operator_outlasts_lost_acknowledgements():
    sim = sea_area("vhf", auto_ack=False)
    sim.type("aurora", "distress")
    sim.fault("deaf", "aurora", lasts="6min")
    sim.advance("10s")
    sim.type("coast", "ack")
    sim.run_until("distress_acknowledged", "aurora", within="10min")
    assert len(sim.events("distress_sent")) == 3


@pytest.mark.parametrize(("band", "allowed"), [("vhf", [0]), ("mf", [0]), ("hf", [1, 2, 3])])
@pytest.mark.parametrize("loss", [0, 0.3])
def test_200_ships_send_few_relays(band, allowed, loss):
    sim = sea_area(band, 200, loss=loss)
    sim.type("aurora", "distress fire")
    sim.advance("20min")
    assert len(sim.events("distress_received")) == 200
    assert len(sim.events("distress_relayed")) in allowed


def test_ships_that_waited_for_a_busy_channel_do_not_relay_together():
    sim = sea_area("hf", 200)
    sim.type("aurora", "distress fire")
    sim.fault("jam", frequency="8414.5kHz", at="170s", lasts="2min")
    sim.advance("10min")
    assert 1 <= len(sim.events("distress_relayed")) <= 2


def test_a_relay_reaches_a_coast_that_the_alert_did_not():
    sim = Simulation(EXAMPLES / "hf-relay.toml", settings={"duration": "6min"})
    sim.run()
    (heard,) = sim.events("rescue_notified", "coastguard")
    assert (heard["kind"], heard["casualty"], heard["lat"], heard["lon"]) == ("distress_relay", CASUALTY, 40, -45)
    for _ in range(8):  # the coast can be heard where it cannot hear, though not every time
        sim.type("coastguard", "ack")
        sim.advance("30s")
    assert stations(sim, "distress_acknowledged") == ["albatross"]


@pytest.mark.parametrize(("band", "km", "heard"), [("vhf", 50, 1), ("vhf", 70, 0), ("mf", 150, 1), ("mf", 2000, 0)])
def test_range_depends_on_the_band(band, km, heard):
    sim = sea_area(band, position=[50.45 - km / 111.2, -3.52])
    sim.type("aurora", "distress")
    sim.advance("1min")
    assert len(sim.events("distress_received", "coast")) == heard


def test_a_moving_ship_repeats_its_alert_from_where_it_is():
    sim = Simulation()
    sim.add_station("aurora", "ship", position=[-10, 179.99], speed="20kn", course=90)
    sim.type("aurora", "distress")
    sim.advance("5min")
    first, second = sim.events("distress_sent")
    assert first["lon"] == 179.99
    assert -180 < second["lon"] < -179.98
    assert not sim.events("error")


def test_a_coast_station_that_is_full_drops_a_settled_incident_first():
    sim = sea_area("vhf", 3, incidents=2)
    for name, line in (
        ("ship-1", "distress"),
        ("ship-2", "distress"),
        ("coast", "ack 232100002"),
        ("ship-3", "distress"),
    ):
        sim.type(name, line)
        sim.advance("10s")
    assert [each["casualty"] for each in sim.events("incident_dropped", "coast")] == ["232100002"]


def test_a_cut_in_mid_write_loses_no_earlier_incident():
    sim = sea_area("vhf", 1, auto_ack=False)
    sim.type("aurora", "distress")
    sim.advance("10s")
    sim.fault("power_cut", "coast", tear=True, lasts="20s")
    sim.type("ship-1", "distress")
    assert sim.run_until("incident_restored", "coast")["casualty"] == CASUALTY
    sim.run_until("distress_received", "coast", within="5min", casualty="232100001")


def test_distress_traffic_by_direct_printing_ends_at_every_station():
    sim = Simulation()
    for name, role in (("aurora", "ship"), ("petrel", "ship"), ("coast", "coast")):
        sim.add_station(name, role, band="mf", telex=True, call_sign=name)
    for name, line in (("aurora", "distress fire fec"), ("coast", "ack"), ("coast", "finish")):
        sim.type(name, line)
        sim.advance("150s")
    texts = [each["text"] for each in sim.events("printed", "petrel")]
    assert texts[1] == "MAYDAY 232900001 DE COAST RRR MAYDAY"
    assert texts[0].startswith("MAYDAY DE AURORA")
    assert "*" not in texts[0]
    assert sorted(stations(sim, "distress_finished")) == ["aurora", "coast", "petrel"]


def test_navtex_example_shows_each_wanted_message_once():
    sim = Simulation(EXAMPLES / "navtex.toml")
    sim.run()
    assert [each["id"] for each in sim.events("navtex_message", "aurora")] == ["EA01", "EE01", "ED01"]
    assert [each["id"] for each in sim.events("navtex_message", "petrel")] == ["EA01", "ED01"]
    assert len(sim.events("navtex_sent")) == 6


def test_a_lost_navtex_frame_shows_as_errors_and_the_next_slot_mends_it():
    sim = Simulation(settings={"start": "2024-02-29T23:59:00Z"})
    sim.add_station("shore", "navtex_transmitter")
    sim.add_station("aurora", "navtex")
    sim.type("shore", "broadcast A " + "wreck " * 12)
    sim.fault("deaf", "aurora", at="82s", lasts="1500ms")
    sim.advance("5h")
    poor, good = sim.events("navtex_message")
    assert 4 <= poor["errors"] <= 20
    assert good["text"] == "292359 UTC FEB 24\n" + ("WRECK " * 12).strip()
    sim.type("aurora", "messages")
    assert [each["errors"] for each in sim.events("navtex_stored")] == [0]


def test_navtex_is_sent_at_100_baud():
    sim = Simulation()
    sim.add_station("shore", "navtex_transmitter")
    sent = []
    sim._world().medium.taps.append(sent.append)
    sim.type("shore", "broadcast vital D test")
    sim.advance("1min")
    assert {(each.frame.kind, each.hertz) for each in sent} == {(PRINTING, 518_000)}
    assert sent[-1].end - sent[0].start == 70 * sum(len(each.frame.payload) for each in sent)


def test_a_satellite_alert_takes_the_routine_channel_within_two_seconds():
    sim = Simulation(EXAMPLES / "satellite.toml")
    sim.run()
    assert stations(sim, "preempted") == ["gannet"]
    assert sim.events("granted", "albatross")[0]["t"] - sim.events("distress_sent")[0]["t"] < 2000
    assert stations(sim, "distress_received") == ["gateway", "fulmar"]


def test_twenty_satellite_alerts_at_once_get_through_loss_and_a_dead_station():
    sim = Simulation()
    sim.add_station("dead", "coast_earth", power=False)
    sim.add_station("remote", "coast_earth", number=2, via="home")
    sim.add_station("home", "coast_earth", number=3)
    sim.add("fleet", name="ship", role="ship_earth", count=20, coast_earth=[1, 2])
    sim.add("event", fleet="ship", at="1s", do="distress")
    sim.add("fault", kind="loss", rate=0.3, link="radio", fleet="ship")
    sim.advance("15min")
    assert len(set(stations(sim, "distress_acknowledged"))) == 20
    assert stations(sim, "rescue_notified") == ["home"] * 20
