"""Faults that random use, the soak and reading have found in the trunked stations, each at its smallest."""

import pytest

from chaos.town import SHAPES, Town
from tocsin._sim.propagation import Emitter
from tocsin_firmware.generated import p25_crc, p25_outbound, trunk_traffic, trunk_wiring
from tocsin_firmware.link import CONTROL, INBOUND, OUTBOUND, TRAFFIC, WIRING


def started(radio="duplex-9600", keyed=False, **options):
    town = Town(radio, keyed, 1, **options)
    town.wait(15_250)
    return town


def inject(town, where, kind, payload, direction=OUTBOUND):
    medium = town._world().medium
    medium.finish(medium.begin(None, where, medium.framer.wrap(kind, payload, direction, 1), 0, Emitter()))


def block(name, **fields):
    body = p25_outbound.build(name, fields)
    return body + p25_crc.crc(body).to_bytes(2, "big")


@pytest.mark.parametrize("radio", SHAPES)
def test_a_keyed_unit_that_presses_before_it_has_found_the_site_is_granted(radio):
    town = started(radio, keyed=True)
    for line in ("power off", "power on", "ptt on"):
        town.type("c", line)
    assert town.run_until("granted", "c", within="3s")["channel"]


def test_a_denied_announcement_does_not_flood_the_control_channel():
    town = started()
    town.type("site", "restrict 101 1")
    town.type("desk", "announce all out")
    town.wait(10_000)
    assert 2 <= len(town.events("requested", "desk")) <= 6
    town.type("site", "restrict 101 off")
    town.run_until("announced", "desk", within="10s")


@pytest.mark.parametrize("line, event", [("lock 3", "locked_out"), ("regroup 3 101", "group_selected")])
def test_a_command_reaches_its_unit_though_the_power_goes_before_it_is_sent(line, event):
    town = started()
    town.type("site", line)
    town.fault("power_cut", "site")()
    town.run_until(event, "c", within="5s")


def test_a_regrouped_unit_that_restarts_is_regrouped_though_the_controller_restarts_too():
    town = started()
    town.type("site", "regroup 3 101")
    town.wait(2000)
    town.fault("power_cut", "c")()
    town.run_until("in_service", "c", group=103)
    town.fault("power_cut", "site")()
    town.run_until("group_selected", "c", within="10s", group=101)


def test_a_call_to_a_group_that_is_not_the_units_own_joins_it_with_filters_on():
    town = started()
    town.type("c", "ptt on")
    town.run_until("granted", "c")
    town.wait(1000)
    town.type("a", "call group 103")
    town.run_until("joined", "a", within="1s", group=103)


def test_a_change_of_group_that_is_overtaken_does_not_block_later_requests():
    town = started()
    town.type("site", "lock 3")  # so that it registers again when it comes back
    town.run_until("locked_out", "c")
    town.fault("mute", "c", lasts="5s")
    for line in ("conventional on", "group 104", "conventional off"):
        town.type("c", line)
    town.wait(2000)
    for line in ("group 105", "status 1"):
        town.type("c", line)
    town.run_until("status_acknowledged", "c")
    town.run_until("in_service", "c", group=105)


def test_a_unit_locked_out_in_the_hang_time_is_not_repeated():
    town = started()
    town.type("c", "ptt on")
    channel = town.run_until("granted", "c")["channel"]
    town.type("c", "ptt off")
    town.wait(200)
    town.type("site", "lock 3")
    speech = {"individual": 0, "address": 103, "source": 3, "channel": channel, "payload": b"still here"}
    inject(town, town._system().trunking.frequencies(channel)[1], TRAFFIC, trunk_traffic.build("TALK", speech), INBOUND)
    town.wait(200)
    assert not town.events("traffic")


def test_a_data_grant_of_a_channel_from_a_band_plan_does_not_crash_a_terminal():
    town = started(checked=False)
    town.fault("mute", "c")
    town.type("c", "text 1 hello")
    plan = {"iden": 1, "bandwidth": 100, "sign": 0, "offset": 180, "spacing": 100, "base": 170_000_000}
    grant = block("IND_DATA_CH_GRANT", svc=0, channel=0x1001, source=3, target=1)
    for payload in (grant, block("IDEN_UP", **plan), grant):
        inject(town, town._system().trunking.frequencies(1)[0], CONTROL, payload)
    assert town._world().nodes["c"].station.role.terminal.state == "sending"


@pytest.mark.parametrize(
    "text",
    [
        b'["status",{"unit":1e999}]',
        b'["status",{"unit":1,"group":NaN}]',
        b'["two words\\nwake never",{}]',
        b'["",{}]',
        b'["status",{"meaning":"\\ud800"}]',
        b"[" * 2000,
    ],
    ids=range(6),
)
def test_a_dispatcher_drops_a_notice_that_is_not_an_event(text):
    town = started(checked=False)
    line, before = town._world().nodes["desk"].links["line"].link.bus[0], len(town.events())
    for sequence, start in enumerate(range(0, len(text), 200)):
        fields = {"sequence": sequence, "more": start + 200 < len(text), "text": text[start : start + 200]}
        inject(town, line, WIRING, trunk_wiring.build("NOTICE", fields))
    assert town.events()[before:] == []


def test_a_locked_out_unit_finds_the_site_again_though_its_user_keeps_pressing():
    town = started()
    town.type("site", "lock 3")
    town.run_until("locked_out", "c")
    mend = town.fault("out_of_range", "c")
    town.run_until("failsoft", "c")
    mend()
    for _ in range(600):
        town.type("c", "ptt on")
        town.advance(50)
    assert town.ask("c", "show")["service"] == "in_service"


def test_a_controller_at_rest_holds_nothing_of_past_calls():
    town, used = started("e22"), []
    for group in (101, 101, 102, 103, 104, 105) * 2:
        town.type("a", f"call group {group}")
        town.wait(20_000)
        used.append(town.ask("site", "mem", "memory")["used"])
    assert max(used[2:]) - used[1] < 1500


def test_keyed_conventional_working_hears_a_restarted_unit_at_once():
    town = started(keyed=True)
    town.type("site", "power off")
    for name, line in (("a", "talkaround on"), ("e", "talkaround on"), ("e", "group 101"), ("a", "ptt on")):
        town.type(name, line)
    town.run_until("joined", "e", within="1s")
    town.fault("power_cut", "a", lasts="1min")
    town.wait(61_000)
    for line in ("talkaround on", "emergency"):
        town.type("a", line)
    town.run_until("emergency_heard", "e", within="1s")
