"""Faults that other trunking programs have had."""

import pytest

from tocsin import Simulation
from tocsin_firmware.generated import p25_crc, p25_outbound
from tocsin_firmware.link import CONTROL, DIRECT, OUTBOUND, TRAFFIC
from tocsin_firmware.trunk.air import Air
from trunk_rig import SHAPES, Rig, names


def block(name, **fields):
    body = p25_outbound.build(name, fields)
    return body + p25_crc.crc(body).to_bytes(2)


def from_site(rig, data, then=50):
    return rig.play(rig.pair(1)[0], rig.framer.wrap(CONTROL, data, OUTBOUND, 1), then)


def tuned(rig, name):
    return rig._world().nodes[name].links["radio"].receive_hz


@pytest.mark.parametrize("radio", SHAPES)
def test_a_channel_comes_free_when_the_end_of_a_call_is_lost(radio):
    rig = Rig(radio, channels=2)
    rig.do("a", "ptt on")
    rig.fault("power_cut", "a")
    assert "call_finished" in names(rig.advance("10s"))
    assert "granted" in names(rig.do("b", "ptt on"), "b")


@pytest.mark.parametrize("radio", SHAPES)
def test_a_repeated_request_gets_the_same_grant(radio):
    rig = Rig(radio)
    rig.fault("deaf", "a", lasts="700ms")
    rig.do("a", "ptt on", "6s")
    assert len(rig.carrying("GRP_V_REQ")) > 1
    assert [event["channel"] for event in rig.events("call_started") + rig.events("granted")] == [2, 2]


@pytest.mark.parametrize("radio", [*SHAPES, "hc12"])
def test_a_long_call_keeps_its_channel(radio):
    rig = Rig(radio)
    events = rig.do("a", "ptt on", "170s")
    assert names(events, "a") == ["requested", "granted"]
    assert names(events, "b") == ["joined"]
    assert "call_finished" not in names(events)


def test_a_vendors_block_is_not_read_as_the_standard_one():
    rig = Rig()
    grant = block("GRP_V_CH_GRANT", svc=3, channel=3, group=101, source=77)
    vendors = grant[:1] + b"\x90" + grant[2:10]
    assert not from_site(rig, vendors + p25_crc.crc(vendors).to_bytes(2) + bytes.fromhex("85904000400000000000A937"))
    assert names(from_site(rig, grant)) == ["joined", "joined"]


# Identifier 1 in each form: its channel 0x025 is the base plus 37 steps.
@pytest.mark.parametrize(
    ("plan", "hertz"),
    [
        (block("IDEN_UP", iden=1, bandwidth=100, sign=0, offset=180, spacing=50, base=170_201_250), 851_237_500),
        (block("IDEN_UP_VU", iden=1, bw_code=5, sign=1, offset=800, spacing=50, base=90_000_000), 450_231_250),
    ],
    ids=["wide", "vhf and uhf"],
)
def test_a_grant_waits_for_the_band_plan_that_explains_it(plan, hertz):
    rig = Rig()
    update = block("GRP_V_CH_GRANT_UPDT", channel_a=0x1025, group_a=101, channel_b=0x1025, group_b=101)
    assert not from_site(rig, update + bytes.fromhex("02000191253101912531742F"))
    assert tuned(rig, "a") == rig.pair(1)[0]
    from_site(rig, plan)
    assert names(from_site(rig, update), "a") == ["joined"]
    assert tuned(rig, "a") == hertz


@pytest.mark.parametrize(("first", "name"), [("851.0125MHz", "IDEN_UP"), ("460.1MHz", "IDEN_UP_VU")])
def test_the_site_announces_a_plan_that_gives_its_own_channels(first, name):
    rig = Rig(frequency=first)
    plan = next(each for each in rig.carrying(name)[0].frame.messages if each["name"] == name)
    step = plan["spacing"] * 125
    offset = plan["offset"] * (250_000 if name == "IDEN_UP" else step) * (1 if plan["sign"] else -1)
    assert rig.pair(4) == (plan["base"] * 5 + 4 * step, plan["base"] * 5 + 4 * step + offset)


@pytest.mark.parametrize("radio", SHAPES)
def test_every_channel_serves_after_a_hunt(radio):
    rig = Rig(radio, channels=3)
    rig.fault("out_of_range", "a", lasts="15s")
    rig.fault("out_of_range", "c", lasts="15s")
    assert names(rig.advance("25s"), "a") == ["out_of_range", "in_service"]
    rig.do("a", "ptt on"), rig.do("c", "ptt on")
    assert sorted(event["channel"] for event in rig.events("granted")) == [2, 3]


@pytest.mark.parametrize("radio", SHAPES)
def test_another_systems_traffic_is_not_played(radio):
    rig = Rig(radio)
    rig.do("a", "ptt on", "1250ms")
    fields = {"individual": 0, "address": 101, "source": 5, "channel": 2, "payload": b"\x01\x02"}
    ours = Air(rig.role("a"), False).traffic("TALK", fields, DIRECT)
    theirs = rig.framer.wrap(TRAFFIC, rig.framer.read(ours).payload, DIRECT, 2)
    assert not rig.play(rig.pair(2)[0], theirs, 50)
    assert "audio" in names(rig.play(rig.pair(2)[0], ours, 50), "b")


def test_a_mobile_names_the_site_in_a_real_recording(data):
    simulation = Simulation()
    simulation.add_station("car", "mobile")
    simulation.add("recording", file=str(data / "p25" / "p25p1_c4fm_cc.dibits.bin"))
    found = simulation.run_until("site_found", within="20s")
    assert (found["system"], found["site"], found["control_hz"]) == (0x14C, 9, 381_725_000)
    assert "in_service" not in names(simulation.advance("20s"))
