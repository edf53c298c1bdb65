import hashlib
import hmac

import pytest

from tocsin_firmware.generated import p25_crc, p25_inbound, p25_outbound
from tocsin_firmware.link import CONTROL, INBOUND, OUTBOUND
from tocsin_firmware.trunk import codes
from tocsin_firmware.trunk.keys import Key
from trunk_rig import KEY, SHAPES, Rig, names

DAY = [
    ("a", "ptt on"), ("a", "voice 0102"), ("a", "ptt off"), ("c", "status 3"), ("d", "emergency"),
    ("site", "clear all"),
    ("site", "lock 1002"), ("site", "restore 1002"), ("site", "regroup 1003 101"), ("site", "regroup 1003 off"),
    ("a", "text 1004 hello"), ("b", "power off"), ("b", "power on"),
]  # fmt: skip


def lived_in(radio):
    """A keyed system after a bit of everything, and one recording of each kind of frame that it sent."""
    rig = Rig(radio, key=KEY)
    for station, line in DAY:
        rig.do(station, line, "3s")
    rig.advance("10s")
    assert {"audio", "locked_out", "emergency_cleared", "message_delivered"} <= set(names(rig.events()))
    kinds = {(sent.station, sent.frame.kind, sent.frame.payload): sent for sent in rig.aired if sent.frame.seal}
    return rig, list(kinds.values())


def sealed(rig, secret, direction, name, stamp, nonce, **fields):
    """A frame sealed as docs/security.md says, with the standard library's HMAC."""
    body = (p25_outbound if direction == OUTBOUND else p25_inbound).build(name, fields)
    payload, stamp = body + p25_crc.crc(body).to_bytes(2), stamp.to_bytes(6)
    text = (1).to_bytes(2) + bytes([CONTROL, direction]) + nonce.to_bytes(2) + stamp + payload
    tag = hmac.digest(bytes.fromhex(secret), text, "sha256")[:6]
    return rig.framer.wrap(CONTROL, payload, direction, 1, (stamp, nonce, tag))


def test_hmac_is_the_standard_one():
    for size in (0, 16, 64):
        assert Key(b"k" * size).digest(b"text") == hmac.new(b"k" * size, b"text", hashlib.sha256).digest()


@pytest.mark.parametrize("radio", SHAPES)
@pytest.mark.parametrize("restarted", ["", "site", "a b c d"])
def test_replays_change_nothing(radio, restarted):
    rig, recorded = lived_in(radio)
    for station in restarted.split():
        rig.fault("power_cut", station, lasts="1s")
    rig.advance("15s")
    assert [event for sent in recorded for event in rig.play(sent.hertz, sent.data, 230)] == []


@pytest.mark.parametrize("radio", SHAPES)
def test_a_replay_within_the_window_changes_nothing(radio):
    rig = Rig(radio, key=KEY)
    rig.do("a", "ptt on")
    for speech in ("01", "02"):
        rig.do("a", f"voice {speech}", 300)
    rig.do("a", "ptt off", 400)
    recent = [sent for sent in rig.aired if sent.start >= 10_000 and sent.frame.seal]
    assert set(names([event for sent in recent for event in rig.play(sent.hertz, sent.data, 30)])) == set()


def test_a_unit_that_has_just_started_trusts_no_recording():
    rig, recorded = lived_in("duplex-9600")
    rig.fault("power_cut", "site")
    rig.fault("power_cut", "b", lasts="10ms")
    rig.advance(100)
    downlink = [sent for sent in recorded if sent.hertz == rig.pair(1)[0]]
    events = [event for sent in downlink * 2 for event in rig.play(sent.hertz, sent.data, 30)]
    assert set(names(events, "b")) <= {"site_found"}


@pytest.mark.parametrize("radio", SHAPES)
def test_altered_and_unsealed_frames_change_nothing(radio):
    rig, recorded = lived_in(radio)
    events = []
    for sent in recorded:
        frame, (_, nonce, tag) = sent.frame, sent.frame.seal
        now = (rig.role("site").air.guard.site_time() + 50).to_bytes(6)
        for seal in (None, (now, nonce, tag), (now, nonce, bytes(6))):
            events += rig.play(sent.hertz, rig.framer.wrap(frame.kind, frame.payload, frame.direction, 1, seal), 70)
    assert events == []


@pytest.mark.parametrize(("function", "event"), [(codes.LOCK, "locked_out"), (codes.REGROUP, "group_selected")])
def test_one_units_keys_give_no_power_over_another(function, event):
    rig = Rig(key=KEY)
    stolen, own = rig.role("a").settings["keys"], rig.role("b").settings["keys"]["own"]

    def command(secret, nonce):
        rig.advance(-rig.now % 500 + 250)  # between broadcasts
        stamp = rig.role("site").air.guard.site_time()
        frame = sealed(
            rig, secret, OUTBOUND, "EXT_FNCT_CMD", stamp, nonce, function=function, argument=102, target=1002
        )
        return names(rig.play(rig.pair(1)[0], frame))

    assert [command(stolen[key], nonce) for key in ("shared", "own") for nonce in (0, 1)] == [[]] * 4
    assert event in command(own, 1)


def test_one_units_keys_cannot_ask_in_anothers_name():
    rig = Rig(key=KEY)
    stolen = rig.role("a").settings["keys"]

    def alarm(secret, source):
        stamp = rig.role("site").air.guard.site_time()
        fields = {"special1": 0, "special2": 0, "group": 101, "source": source}
        return names(rig.play(rig.pair(1)[1], sealed(rig, secret, INBOUND, "EMRG_ALRM_REQ", stamp, 2, **fields)))

    assert alarm(stolen["own"], 1002) == alarm(stolen["shared"], 1002) == []
    assert "emergency" in alarm(stolen["own"], 1001)


@pytest.mark.parametrize("radio", SHAPES)
def test_encrypted_speech_is_aes_in_counter_mode_and_only_members_hear_it(radio):
    from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

    rig, speech = Rig(radio, {"encrypted": True}, key=KEY), bytes(range(40))
    rig.do("site", "regroup 1003 101", "3s")
    rig.do("a", "ptt on")
    heard = [event for _ in range(2) for event in rig.do("a", f"voice {speech.hex()}") if event["event"] == "audio"]
    assert [(event["station"], event["data"]) for event in heard] == [("b", speech.hex())] * 2
    payloads = [sent.frame.messages[0]["payload"] for sent in rig.carrying("TALK") if sent.station == "a"]
    first, second = filter(None, payloads)
    assert first[8:] != second[8:]
    key = algorithms.AES(bytes.fromhex(rig.role("a").settings["keys"]["groups"]["101"]))
    assert Cipher(key, modes.CTR(first[:8] + (1001).to_bytes(3) + bytes(5))).decryptor().update(first[8:]) == speech
    assert "groups" not in rig.role("site").settings["keys"]


def test_a_unit_without_the_groups_key_does_not_speak_in_the_clear():
    rig = Rig("duplex-9600", {"encrypted": True}, key=KEY)
    rig.do("site", "regroup 1003 101", "3s")
    rig.do("c", "ptt on")
    assert names(rig.do("c", "voice 0102")) == ["error"]
    assert names(rig.do("site", "patch 101 102")) == ["error"]
