"""The operator's side of the roles at sea: lines that are refused, and mistakes that other programs have made."""

import pytest

from tocsin import Simulation


@pytest.fixture
def sim():
    sim = Simulation()
    sim.add_station("ship", "ship", mmsi="232000001", position=[50.45, -3.52])
    sim.add_station("coast", "coast", mmsi="002320001", position=[50.4, -3.5])
    sim.add_station("shore", "navtex_transmitter")
    sim.add_station("navtex", "navtex")
    sim.add_station("earth", "coast_earth")
    return sim


@pytest.mark.parametrize(
    ("station", "line", "complaint"),
    [
        ("ship", "distress fec", "must be one of"),
        ("ship", "call 23200000", "nine digits"),
        ("ship", "call 232000001", "another station"),
        ("ship", "call 232000002 on 70", "not a working channel"),
        ("ship", "call 232000002 on", "usage: call MMSI"),
        ("ship", "test 023200001", "only a routine call"),
        ("ship", "safety within 50", "needs MF or HF"),
        ("ship", "safety scheduled", "does not fit"),
        ("ship", "urgency medical to 002320001", "to all ships"),
        ("ship", "urgency fec", "teleprinter"),
        ("ship", "relay", "no distress is known"),
        ("ship", "relay 232000001", "type distress"),
        ("ship", "position 91 0", "-90 to 90"),
        ("ship", "position 50 0 25:00", "the hour"),
        ("ship", "watch 2182", "no MF or HF radio"),
        ("ship", "print hello", "no direct-printing"),
        ("ship", "$CDDSC,12,ABCDEFGHI0,12,06,00,1423108312,2019,,,S,", "not an MMSI"),
        ("coast", "cancel", "only the ship"),
        ("coast", "ack 232000009", "no distress of 232000009"),
        ("shore", "broadcast M text", "the subject"),
        ("shore", "broadcast A 50 % off", "has no %"),
        ("shore", "broadcast A NNNN", "end the message early"),
        ("shore", "withdraw AA01", "in force"),
        ("navtex", "stations 12", "usage"),
        ("earth", "notice distress help", "the priority"),
    ],
)
def test_a_bad_line_is_explained_and_sends_nothing(sim, station, line, complaint):
    medium = sim._world().medium
    sim.type(station, line)
    sim.advance("10s")
    assert [each["event"] for each in sim.events()] == ["error"]
    assert complaint in sim.events()[0]["message"]
    assert medium.sent == 0


def test_a_full_queue_refuses_calls_but_never_an_alert(sim):
    sim.fault("jam", frequency="156.525MHz")
    sim.advance("1s")
    for _ in range(9):
        sim.type("ship", "safety")
    assert [each["message"] for each in sim.events("error")] == ["too many calls are waiting to be sent"]
    sim.type("ship", "distress")
    sim.run_until("distress_sent", within="1s")


def test_an_alert_with_an_empty_category_is_not_dropped(sim):
    sim.type("coast", "$CDDSC,12,2320000090,,06,00,9999999999,8888,,,S,")
    (heard,) = sim.events("distress_received")
    assert (heard["nature"], heard["lat"], heard["lon"], heard["time"]) == ("adrift", None, None, None)


def test_a_fix_counts_whatever_its_talker(sim):
    sim.type("ship", "$CDGLL,1230.00,S,04515.00,E,101500,A")
    sim.type("ship", "distress")
    sent = sim.run_until("distress_sent")
    assert (sent["lat"], sent["lon"], sent["time"]) == (-12.5, 45.25, "10:15")


def test_a_relay_puts_the_position_on_the_casualty_and_not_on_its_sender(sim):
    sim.type("coast", "relay 232000009 sinking at 49.5 -5.25")
    heard = sim.run_until("distress_received", "ship")
    assert (heard["sender"], heard["casualty"], heard["lat"], heard["lon"]) == ("002320001", "232000009", 49.5, -5.25)


def test_a_bare_mmsi_addresses_an_announcement(sim):
    sim.type("ship", "urgency 002320001")
    assert sim.run_until("call_received", "coast")["address"] == "002320001"


def test_a_ship_gives_its_own_alert_to_the_plotter(sim):
    sim.type("ship", "plotter on")
    sim.type("ship", "distress fire")
    assert sim.run_until("nmea")["sentence"].startswith("$CDDSC,12,2320000010,12,00,00,1502700331,1200")


@pytest.mark.parametrize("typed", ["man_overboard", "man-overboard", "MAN OVERBOARD"])
def test_a_nature_is_taken_as_people_type_it(sim, typed):
    sim.type("ship", f"distress {typed}")
    assert sim.run_until("distress_received", "coast")["nature"] == "man_overboard"


@pytest.mark.parametrize(
    ("line", "answer"), [("poll", "polling_ack"), ("test", "test_ack"), ("locate", "position_reply")]
)
def test_a_request_is_answered_without_the_other_operator(sim, line, answer):
    sim.type("coast", f"{line} 232000001")
    assert sim.run_until("call_answered", "coast", within="3s")["kind"] == answer
    assert not sim.events("alarm")
