"""Captures, read by Wireshark's own programs."""

import json
import subprocess

import pytest

from outside import program
from tocsin._capture.pcapng import Capture, Packet, read_capture
from tocsin._conform.frames import CONTROL, DSC, KINDS, dsc_symbols, messages_in, wrap
from tocsin._files import bundled


@pytest.fixture
def tshark(cli, tmp_path):
    """The values of each packet's fields, by name."""
    cli("dissector", tmp_path / "tocsin.lua")

    def dissect(capture):
        command = [program("tshark"), "-n", "-X", f"lua_script:{tmp_path / 'tocsin.lua'}", "-r", capture]
        done = subprocess.run([*command, "-T", "json"], capture_output=True, text=True, check=True)
        assert "Lua" not in done.stderr + done.stdout
        return [dict(_gathered(packet)) for packet in json.loads(done.stdout, object_pairs_hook=tuple)]

    return dissect


def _gathered(tree, into=None):
    into = {} if into is None else into
    for key, value in tree:
        _gathered(value, into) if isinstance(value, tuple) else into.setdefault(key, []).append(value)
    return into


def captured(path, *frames):
    with open(path, "wb") as file:
        capture = Capture(file, 1_700_000_000)
        for number, data in enumerate(frames):
            capture.frame(number, "Île", "radio", 156_525_000, data)
    return path


def test_tshark_shows_every_field_of_the_demo_as_construct_reads_it(cli, tshark, tmp_path):
    path = tmp_path / "demo.pcapng"
    assert cli("run", bundled("examples") / "demo.toml", "--pcap", path).status == 0
    distinct = {packet.data: None for packet in read_capture(path.read_bytes(), "demo")}
    names = set()
    for data, shown in zip(distinct, tshark(captured(tmp_path / "distinct.pcapng", *distinct)), strict=True):
        frame, messages = messages_in(data)
        assert shown["tocsin.message"] == [name for name, _ in messages]
        assert shown["tocsin.link.system"] == [str(frame.system)]
        assert "tocsin.damaged" not in shown
        family = "p25" if frame.kind == CONTROL else KINDS[frame.kind]
        for name, fields in messages:
            names.add(name)
            for key, value in fields.items():
                if isinstance(value, int | str):
                    assert shown[f"tocsin.{family}.{key}"].count(str(value)), (name, key)
    assert names >= {"distress_alert", "distress_ack", "GRP_V_CH_GRANT", "TALK"}
    assert cli("check", path).status == 0


def test_tshark_reads_outside_messages_and_marks_damage(tshark, tmp_path):
    update = bytes.fromhex("02000191253101912531742F")
    alert = bytes([112, 112, 23, 59, 2, 84, 40, 101, 0, 0, 0, 0, 0, 0, 0, 100, 127, 92])
    relay = dsc_symbols(
        "distress_relay", format=116, category=112, telecommand=112, sender="002320001", casualty=None,
        nature=107, position="9" * 10, time="8888", mode=100,
    )  # fmt: skip
    sound = [wrap(CONTROL, update, 0), wrap(DSC, alert), wrap(DSC, relay)]
    damaged = [wrap(CONTROL, update[:-1] + b"\0", 0), wrap(DSC, alert[:-1] + b"\0"), sound[1][:-1] + b"\0", b"\xb5\0\0"]
    block, call, relayed, *rest = tshark(captured(tmp_path / "a.pcapng", *sound, *damaged))
    assert (block["tocsin.p25.group_a"], block["tocsin.p25.channel_b"]) == (["9521"], ["401"])
    assert (call["tocsin.dsc.sender"], call["tocsin.dsc.nature"]) == (["235902844"], ["101"])
    assert (call["tocsin.station"], call["tocsin.frequency"]) == (["Île"], ["156525000"])
    assert call["frame.time_epoch"] == ["1700000000.001000000"]
    assert relayed["tocsin.dsc.casualty"] == ["126 126 126 126 126"]
    assert ["tocsin.damaged" in each for each in (block, call, *rest)] == [False, False, True, True, True, True]


def test_a_capture_that_wireshark_saved_again_is_read(tmp_path):
    first = captured(tmp_path / "a.pcapng", b"one", b"", b"three")
    subprocess.run([program("editcap"), "-a", "2:a comment", first, tmp_path / "b.pcapng", "1"], check=True)
    packets = list(read_capture((tmp_path / "b.pcapng").read_bytes(), "b"))
    assert packets == [Packet(1_700_000_000_002, "Île", "radio", 156_525_000, b"three")]
