"""The air, the wires and their faults, seen by stations that have no protocol."""

import pytest

import probe
from probe import HERTZ, probes
from tocsin._geo import destination
from tocsin._system.radios import LoRa
from tocsin_firmware.link import CONTROL, DSC, INBOUND

BLOCK = "00" * 12
SHORE = (50.0, -4.0)


@pytest.fixture(autouse=True)
def _probe_role(monkeypatch):
    probe.install(monkeypatch)


def east(km, **keys):
    return {"position": destination(SHORE, 90, km), **keys}


def payloads(sim, station):
    return [event["payload"] for event in sim.events("heard", station)]


def send_many(sim, count, line=f"send {BLOCK}"):
    for _ in range(count):
        sim.type("a", line)
    sim.advance(100 * count)


def test_a_frame_takes_its_air_time_and_reaches_all_but_its_sender():
    sim = probes(a={}, b={}, c={})
    sim.type("a", f"send {BLOCK}")
    events = sim.advance("1s")
    # 19 octets and 6 of preamble, at 9,600 bit/s, are 20.8 ms.
    assert [(e["t"], e["station"], e["event"]) for e in events] == [
        (1021, "b", "heard"),
        (1021, "c", "heard"),
        (1021, "a", "done"),
    ]


def test_lora_air_time_is_that_of_the_usual_calculators():
    assert LoRa("test", 5470, spreading=7, bandwidth_khz=125, preamble=8).air_ms(23) == 62  # 61.7 ms


def test_a_link_works_through_its_sends_and_retunes_in_order():
    sim = probes(a={}, b={}, c={})
    sim.type("c", "tune 5 5")
    for line in ("send 01", "tune 5 5", "send 02"):
        sim.type("a", line)
    sim.advance("1s")
    assert (payloads(sim, "b"), payloads(sim, "c")) == (["01"], ["02"])
    assert sim.events("heard", "c")[0]["t"] == 1000 + 12 + 10 + 12


def test_a_station_that_tunes_in_during_a_frame_misses_it():
    sim = probes(a={}, b={})
    sim.type("b", "tune 5 5")
    sim.advance(100)
    sim.type("b", f"tune {HERTZ} {HERTZ}")
    sim.advance(9)
    sim.type("a", "send 01")
    sim.type("a", "send 02")
    sim.advance(100)
    assert payloads(sim, "b") == ["02"]


@pytest.mark.parametrize("duplex", [False, True])
def test_only_a_duplex_link_hears_while_it_sends(duplex):
    sim = probes(a={}, b={"duplex": duplex})
    sim.type("b", f"tune {HERTZ} 5")
    sim.type("b", f"send {BLOCK}")
    sim.type("a", "send 01")
    sim.advance("1s")
    assert payloads(sim, "b") == ["01"] * duplex


def test_inbound_control_frames_wait_for_a_slot():
    sim = probes(a={}, b={})
    sim.type("a", f"send {BLOCK} radio {CONTROL} {INBOUND}")
    assert sim.run_until("heard", "b")["t"] == 1013 + 21  # slot 27 starts at 1,012.5 ms


@pytest.mark.parametrize(("far_km", "heard"), [(1.4, []), (1.6, ["01"])])
def test_of_two_frames_at_once_only_one_6_db_stronger_is_heard(far_km, heard):
    sim = probes(near=east(1), far=east(far_km), ear=east(0))  # 35 dB a decade makes 6 dB a ratio of 1.48
    sim.type("near", "send 01")
    sim.type("far", "send 02")
    sim.advance("1s")
    assert payloads(sim, "ear") == heard


def test_range_follows_a_station_under_way():
    sim = probes(a=east(0, range="10km"), b=east(9, speed="60km/h", course=90))
    for line in ("send 01", "send 02"):
        sim.type("a", line)
        sim.advance("2min")
    sim.move("b", *SHORE)
    sim.type("a", "send 03")
    sim.advance(100)
    assert [(e["payload"], e["strength"]) for e in sim.events("heard", "b")] == [("01", -108), ("03", -10)]


def test_a_sensing_link_is_told_of_busy_and_clear():
    sim = probes(a={}, b={"sense": True})
    sim.type("a", f"send {BLOCK}")
    sim.advance("1s")
    assert [(e["t"], e["busy"]) for e in sim.events("carrier", "b")] == [(1001, True), (1022, False)]


def test_senders_on_a_wire_do_not_collide_until_it_is_cut():
    sim = probes(a={}, b={}, c={})
    sim.type("a", "send 01 wire")
    sim.type("b", "send 02 wire")
    sim.advance(100)
    sim.fault("cut_wire", "c")
    sim.type("a", "send 03 wire")
    sim.type("a", "send 04")
    sim.advance(100)
    assert payloads(sim, "c") == ["01", "02", "04"]


@pytest.mark.parametrize(
    ("kind", "rate", "expected"), [("loss", 0.3, 700), ("bit_errors", 0.002, 738), ("duplication", 0.2, 1200)]
)
def test_random_faults_strike_at_their_rate(kind, rate, expected):
    sim = probes(a={}, b={})
    sim.fault(kind, rate=rate)
    send_many(sim, 1000)
    assert len(payloads(sim, "b")) == pytest.approx(expected, abs=45)


def test_who_else_listens_does_not_change_what_is_lost():
    def times(**others):
        sim = probes(a={}, b={}, **others)
        sim.fault("loss", rate="50%")
        send_many(sim, 50)
        return [event["t"] for event in sim.events("heard", "b")]

    assert times() == times(c={}, d={})


def test_bit_errors_erase_dsc_symbols_and_keep_the_frame():
    sim = probes(a={}, b={})
    sim.fault("bit_errors", rate=0.05)
    send_many(sim, 50, f"send {'70' * 20} radio {DSC}")
    symbols = b"".join(map(bytes.fromhex, payloads(sim, "b")))
    assert len(symbols) == 1000
    assert symbols.count(255) == pytest.approx(161, abs=35)  # both copies of ten bits


@pytest.mark.parametrize(
    "fault",
    [
        {"kind": "jam", "frequency": "433MHz"},
        {"kind": "deaf", "station": "b"},
        {"kind": "mute", "station": "a"},
        {"kind": "out_of_range", "station": "b"},
        {"kind": "power_cut", "station": "b"},
    ],
)
def test_a_fault_stops_frames_while_it_lasts(fault):
    sim = probes(a={}, b={})
    sim.fault(**fault, lasts="1s")
    for line in ("send 01", "send 02"):
        sim.type("a", line)
        sim.advance("2s")
    assert payloads(sim, "b") == ["02"]


def test_a_power_cut_loses_the_frame_on_the_air_and_the_timers_but_not_the_storage():
    sim = probes(a={}, b={})
    for line in ("keep this", "alarm 500", "send 01"):
        sim.type("a", line)
    sim.advance(5)
    sim.fault("power_cut", "a", lasts=1)
    sim.advance("1s")
    assert not sim.events("heard") and not sim.events("rang")
    assert sim.events("started", "a")[-1]["kept"] == "this"


def test_a_torn_write_leaves_the_record_before_it():
    sim = probes(a={})
    sim.type("a", "keep old")
    sim.fault("power_cut", "a", tear=True, lasts="1s")
    sim.advance("5s")
    assert not sim.events("power_cut")
    sim.type("a", "keep new")
    assert sim.run_until("started", "a")["kept"] == "old"


def test_timers_keep_time_across_the_wrap():
    sim = probes({"wrap_after": "2s"}, a={})
    for delay in (5000, 999, 1000):
        sim.type("a", f"alarm {delay}")
    assert [event["t"] for event in sim.advance("10s")] == [1999, 2000, 6000]
