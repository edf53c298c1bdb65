import pytest

from outside import program
from tocsin import InputError, Simulation
from tocsin._beacon.inputs import read_hex
from tocsin._geo import distance_km

PLACE = (47.31, -9.62)


def scenario(options=None, **keys):
    simulation = Simulation(**options or {})
    simulation.add_station("rescue", "coast")
    simulation.add_station("raft", "beacon", **{"position": PLACE} | keys)
    return simulation


def test_a_beacon_ends_as_a_located_alert_at_the_rescue_centre():
    simulation = scenario(active=True, protocol="standard-epirb-mmsi", fields={"mmsi": "232000001"}, gnss=False)
    first = simulation.run_until("beacon_located", "rescue", within="2h")
    second = simulation.run_until("beacon_located", "rescue", within="3h", resolved=True)
    assert not first["resolved"] and distance_km((first["image_lat"], first["image_lon"]), PLACE) > 100
    assert distance_km((second["lat"], second["lon"]), PLACE) < 3
    assert (second["hex_id"], second["encoded_lat"]) == ("1D04000020FFBFF", None)


def test_real_elements(data):
    options = {"settings": {"start": "2024-07-16T08:00:00Z"}}
    simulation = scenario(options, active=True, tle=str(data / "tle/sarsat_2024-07.tle"))
    alert = simulation.run_until("beacon_located", within="6h", resolved=True)
    assert distance_km((alert["lat"], alert["lon"]), PLACE) < 5
    assert (alert["encoded_lat"], alert["encoded_lon"]) == pytest.approx(PLACE, abs=1e-3)


@pytest.mark.parametrize(("megahertz", "event"), [(406.037, "bursts_lost"), (406.090, "beacon_located")])
def test_interference_costs_the_bursts_in_its_band(megahertz, event):
    simulation = scenario(active=True, interferers=[{"position": PLACE, "frequency": f"{megahertz}MHz"}])
    names = {each["event"] for each in simulation.advance("1h")}
    assert names & {"bursts_lost", "beacon_located"} == {event}


def test_a_self_test_raises_no_alert():
    simulation = scenario()
    simulation.add("event", at="1min", every="1min", station="raft", do="test")
    assert {each["event"] for each in simulation.advance("30min") if each["station"] == "rescue"} == set()
    assert read_hex(simulation.events("burst")[0]["hex"])["lat"] is None


def trace(**options):
    with scenario(options, protocol="elt-dt", fields={"country": 200, "tac": 1, "serial": 2}) as simulation:
        lines = (
            "test",
            "distress",
            "position -33.8568 151.2153",
            "position 91 0",
            "$GPGLL,4916.45,N,12311.12,W,225444,A",
        )
        for line in (*lines, "cancel"):
            simulation.type("raft", line)
            simulation.advance("70s")
        return simulation.events(station="raft")


@pytest.mark.parametrize("options", [{"engine": "reference"}, {"runtime": "micropython"}], ids=str)
def test_the_trace_is_the_same_everywhere(options):
    if "runtime" in options:
        program("micropython")
    events = trace()
    places = {(record["lat"], record["lon"]) for record in (read_hex(e["hex"]) for e in events if "hex" in e)}
    assert places == {(None, None), PLACE, (-33.856667, 151.215556), (49.274444, -123.185556)}
    assert [event["event"] for event in events].count("error") == 1
    assert trace(**options) == events


def test_a_fleet_has_an_identity_each():
    simulation = Simulation()
    simulation.add("fleet", name="raft", role="beacon", count=3, active=True)
    assert len({event["hex_id"] for event in simulation.advance("1s") if "hex_id" in event}) == 3


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"protocol": "standard-plb"}, "needs country"),
        ({"rescue": "resque"}, "did you mean 'rescue'"),
        ({"tle": "missing.tle"}, "there is no file"),
        ({"frequency": "121.5MHz"}, "frequency must be"),
    ],
)
def test_bad_settings(keys, cause):
    with pytest.raises(InputError, match=cause):
        scenario(**keys).advance("1s")
