import pytest

from tocsin import InputError, Simulation


def plan(role, **keys):
    sim = Simulation()
    sim.add_station("it", role, **keys)
    return sim._system().plan("it")


@pytest.mark.parametrize(
    ("role", "keys", "complaint"),
    [
        ("ship", {"mmsi": "23200000A"}, "nine digits"),
        ("ship", {"mmsi": 2320}, "nine digits"),
        ("ship", {"mmsi": True}, "nine digits"),
        ("ship", {"mmsi": "002320001"}, "coast station's or a group's"),
        ("ship", {"band": "uhf"}, "did you mean"),
        ("ship", {"band": []}, "no band"),
        ("ship", {"telex": True}, "no direct printing on VHF"),
        ("ship", {"call_sign": "Ægir"}, "letters A to Z"),
        ("ship", {"group_mmsis": ["232000001"]}, "starts with one 0"),
        ("ship", {"relay_after": "0s"}, "relay_after"),
        ("navtex", {"refuse": "CD"}, "leave out D"),
        ("navtex", {"stations": "E1"}, "letters from A to Z"),
        ("navtex", {"frequency": "500kHz"}, "518kHz"),
        ("navtex_transmitter", {"letter": "Z"}, "A to X"),
        ("coast_earth", {"via": "it"}, "another coast_earth"),
    ],
)
def test_an_impossible_value_is_explained(role, keys, complaint):
    with pytest.raises(InputError, match=complaint):
        plan(role, **keys)


@pytest.mark.parametrize("typed", ["002320001", 2320001, "00 232 0001"])
def test_an_mmsi_is_taken_as_people_write_it(typed):
    assert plan("coast", mmsi=typed).settings["mmsi"] == "002320001"


def test_two_ships_cannot_share_an_mmsi_but_a_ship_and_her_epirb_can():
    sim = Simulation()
    sim.add_station("aurora", "ship", mmsi="232000001")
    sim.add_station("float", "epirb", mmsi="232000001")
    assert len(sim.stations) == 2
    sim.add_station("twin", "ship", mmsi="232000001")
    with pytest.raises(InputError, match="already belongs to 'aurora'"):
        sim.advance(0)


def test_a_coast_station_watches_every_band_by_default():
    assert plan("coast").settings["bands"] == ["vhf", "mf", "hf4", "hf6", "hf8", "hf12", "hf16"]


def test_the_wait_before_a_relay_is_a_setting():
    sim = Simulation()
    sim.add_station("aurora", "ship", band="HF")
    sim.add_station("petrel", "ship", band="hf", relay_after="5min")
    sim.add_station("skua", "ship", band="hf", auto_relay=False)
    sim.type("aurora", "distress")
    relay = sim.run_until("distress_relayed", within="6min")
    assert relay["station"] == "petrel"
    assert relay["t"] - sim.events("distress_received", "petrel")[0]["t"] >= 300_000
