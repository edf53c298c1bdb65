"""`tocsin decode p25` and `encode p25` as people use them."""

import io
import random
import sys

import pytest

from tocsin_firmware.p25 import physical

# Heard on the air
SITE = "3A0000314C0509211470964C"
UHF_PLAN = "3400259900320487AB00861B"
PLAN_800 = "3D000322D0320A2510A263A0"
UPDATE = "02000191253101912531742F"
# Read alike by sdrtrunk and dvmhost
GRANT = "8000851065123412D68750BA"
GRANT_FIELDS = ("svc=0x85", "channel=1-101", "group=4660", "source=1234567")
ALARM = "A700000000123412D687EB10"


@pytest.fixture
def decode(cli):
    return lambda *arguments: cli("decode", "p25", "--json", *arguments).records


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "saved.txt").write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "saved.txt"

    return save


def sealed(message):
    return physical.seal(bytes.fromhex(message)).hex()


def recording(*blocks, nac=0x293):
    return b"".join(physical.build_frame(nac, [bytes.fromhex(block)]) for block in blocks)


# Meaning


def test_a_vendors_block_is_not_the_standard_one_with_its_opcode(decode):
    loading, patch = decode("85904000400000000000A937", "00905F085EDA5EDA5EDA2170")
    assert (loading["name"], loading["mfid"], loading["arguments"]) == ("UNKNOWN", 0x90, "4000400000000000")
    assert (patch["name"], patch["members"]) == ("MOT_GRG_ADD", [24282])


def test_a_grant_heard_before_its_band_plan(decode):
    assert decode(UPDATE)[0]["channel_a_hz"] is None
    update, _ = decode(UPDATE, PLAN_800)
    assert (update["channel_a_hz"], update["channel_a_uplink_hz"]) == (853_512_500, 808_512_500)


@pytest.mark.parametrize(
    ("plan", "channel", "downlink", "uplink"),
    [
        ("3D001325E032091575621B36", "1002", 762_018_750, 792_018_750),
        ("3400358F00320501C6C43601", "303C", 420_387_500, 426_387_500),
        ("B4007517C032058B4BD8D718", "7001", 465_081_250, 455_581_250),
        ("3300938A00320511CC547A6F", "9005", 425_275_000, 429_275_000),  # two slots to a carrier
    ],
)
def test_every_form_of_band_plan(decode, plan, channel, downlink, uplink):
    _, grant = decode(plan, sealed(f"800004{channel}0001000001"))
    assert (grant["channel_hz"], grant["channel_uplink_hz"]) == (downlink, uplink)


def test_a_band_plan_holds_only_for_its_own_system(decode, saved):
    _, ours, theirs = decode(saved(recording(UHF_PLAN, SITE) + recording(SITE, nac=0x140)))
    assert (ours["channel_hz"], theirs["channel_hz"]) == (381_725_000, None)


def test_direction_decides_what_an_opcode_means(decode):
    assert [decode(ALARM)[0]["name"], decode("--inbound", ALARM)[0]["name"]] == ["DENY_RSP", "EMRG_ALRM_REQ"]


def test_an_encrypted_block_is_given_no_fields(cli):
    line = cli("decode", "p25", sealed("C0" + GRANT[2:20])).out
    assert "UNKNOWN" in line
    assert line.endswith("(encrypted)\n")


def test_a_bad_crc_alone_is_a_failure(cli):
    outcome = cli("decode", "p25", "3A001012AE01013348704A54")
    assert (outcome.status, outcome.out) == (1, "3A001012AE01013348704A54  bad CRC\n")


def test_any_block_or_word_can_be_described(cli, saved):
    rng = random.Random(1)
    lines = [bytes([first, mfid]) + rng.randbytes(8) for first in range(64) for mfid in (0, 0x90, 0xA4)]
    lines += [bytes([first, 0]) + rng.randbytes(7) for first in range(128)]
    for direction in ([], ["--inbound"]):
        outcome = cli("decode", "p25", *direction, saved("\n".join(line.hex() for line in lines)))
        assert (outcome.status, len(outcome.out.splitlines())) == (0, len(lines))


# Input


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_files_as_editors_save_them(decode, saved, encoding, ending):
    text = ending.join(["# Heard at the café", "", f" {UHF_PLAN}\t", f'"{SITE}",'])
    records = decode(saved(text.encode(encoding)))
    assert [(record["line"], record["hex"]) for record in records] == [(3, UHF_PLAN), (4, SITE)]


@pytest.mark.parametrize(
    "typed",
    [
        [SITE.lower()],
        [f"0x{SITE}"],
        [bytes.fromhex(SITE).hex(":")],
        [bytes.fromhex(SITE).hex(" ").replace(" ", "\u00a0")],
        bytes.fromhex(SITE).hex(" ").split(),
        [", ".join(map(hex, bytes.fromhex(SITE)))],
    ],
)
def test_hex_as_people_type_it(decode, typed):
    assert [record["hex"] for record in decode(*typed)] == [SITE]


def test_standard_input(decode, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(recording(GRANT))))
    assert [(record["input"], record["hex"]) for record in decode("-")] == [("-", GRANT)]


def test_a_recording_with_its_spectrum_turned_over(decode, saved):
    assert decode(saved(bytes(dibit ^ 2 for dibit in recording(GRANT))))[0]["hex"] == GRANT


def test_one_bad_line_is_reported_and_the_rest_are_read(cli, saved):
    path = saved(f"{UHF_PLAN}\n{SITE.replace('0', 'O', 1)}\n{SITE}\n")
    outcome = cli("decode", "p25", "--json", path)
    assert [record["line"] for record in outcome.records] == [1, 3]
    assert (outcome.status, outcome.err) == (2, f"tocsin: {path}: line 2: 'O' is not a hexadecimal digit\n")


def test_one_missing_file_does_not_stop_the_next(cli, tmp_path):
    outcome = cli("decode", "p25", "--json", tmp_path / "gone.bin", SITE)
    assert (outcome.status, len(outcome.records)) == (2, 1)
    assert "gone.bin" in outcome.err


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "there is no message in it"),
        (b"RIFF\0\0\0\0WAVE", "this is audio"),
        (bytes(500), "no P25 control frame was found in 500 dibits"),
        (bytes(500) + b"\7", "byte 500 is 7"),
        (SITE[:-1], "line 1: 23 hexadecimal digits"),
        (SITE[:-2], "line 1: a block has 12 octets"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_an_unreadable_file_gets_one_message(cli, saved, content, cause):
    path = saved(content)
    outcome = cli("decode", "p25", path)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert f"{path}: {cause}" in outcome.err


# Encoding


def test_encode_finds_the_direction_and_forgives_spelling(cli):
    assert cli("encode", "p25", "grp-v-ch-grant", *GRANT_FIELDS).out == GRANT + "\n"
    alarm = cli(
        "encode", "p25", "EMRG_ALRM_REQ", "special1=0", "special2=0", "Group=0x1234", "source=1234567", "--json"
    )
    assert alarm.records == [{"kind": "inbound", "hex": ALARM}]


def test_frames_that_encode_writes_are_read_back(cli, decode, tmp_path):
    path = tmp_path / "grant.bin"
    frame = cli("encode", "p25", "GRP_V_CH_GRANT", *GRANT_FIELDS, "--nac", "$0d6", "--frame", "--dibits", path).out
    assert frame.startswith("5575F5FF77FF0D67")
    assert [(record["nac"], record["hex"]) for record in decode(path, frame)] == [(0x0D6, GRANT)] * 2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("GRP_V_CH_GRAN", "did you mean 'GRP_V_CH_GRANT'?"),
        ("STS_Q target=1", "STS_Q needs source=..."),
        ("STS_Q target=1 sorce=2", "did you mean 'source'?"),
        ("STS_Q target=1 target=2", "target is given twice"),
        ("STS_Q target=1 2", "'2' should be field=value"),
        ("STS_Q target=1 source=16777216", "from 0 to 16777215"),
        ("STS_Q target=1 source=-1", "from 0 to 16777215"),
        ("STS_Q target=1 source=2 mfid=0x90", "it can only be 0 or 1"),
        ("STS_Q target=1 source=2 --nac 293", "give --frame or --dibits"),
        ("STS_Q target=1 source=2 --frame --nac 1000", "three hexadecimal digits"),
        ("UU_V_CH_GRANT channel=1-4096 target=1 source=2", "0-0 to 15-4095"),
        ("CALL_TERM address=1 --frame", "voice frames"),
        ("CALL_TERM address=1 --inbound", "no inbound message is named"),
    ],
)
def test_encode_names_the_mistake(cli, arguments, cause):
    outcome = cli("encode", "p25", *arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
