"""`tocsin decode p25` and `encode p25` against recordings and other people's decoders."""

import json

import pytest

from tocsin._p25 import read_capture
from tocsin._p25.families import INBOUND, LINK_CONTROL, OUTBOUND
from tocsin_firmware.generated import p25_inbound, p25_link_control, p25_outbound
from tocsin_protocol.p25 import extension

OPTIONS = {"OSP": [], "ISP": ["--inbound"], "LC": ["--link-control"]}
ON_BOARD = {"OSP": p25_outbound, "ISP": p25_inbound, "LC": p25_link_control}


@pytest.fixture
def vectors(data):
    return lambda name: json.loads((data / "p25" / f"{name}.json").read_text())


@pytest.fixture
def decoded(cli):
    """Each entry with its record."""

    def run(entries, direction="OSP"):
        records = cli("decode", "p25", "--json", *OPTIONS[direction], *(entry["hex"] for entry in entries)).records
        return list(zip(entries, records, strict=True))

    return run


def test_all_119_good_blocks_of_both_recordings(cli, data, vectors):
    total = 0
    for capture in vectors("captures"):
        outcome = cli("decode", "p25", "--json", data / "p25" / capture["dibits"])
        good = [record for record in outcome.records if record["crc_ok"]]
        listed = [(frame["dibit_offset"], block) for frame in capture["frames"] for block in frame["blocks"]]
        assert (outcome.status, outcome.err) == (0, "")
        assert [(record["dibit_offset"], record["hex"]) for record in good] == listed
        assert {record["nac"] for record in good} == {capture["nac"]}
        network = next(record for record in good if record["name"] == "NET_STS_BCST")
        assert capture["stated_by_source"].items() <= network.items()
        total += len(good)
    assert total == 119


def test_a_recorded_site_is_described_in_words(cli, data):
    lines = cli("decode", "p25", data / "p25" / "p25p1_c4fm_cc.dibits.bin").out.splitlines()
    site = next(line for line in lines if "RFSS_STS_BCST" in line)
    assert "system=0x14C rfss=5 site=9 channel=2-276 (381.725 MHz)" in site


def test_a_recording_is_timed_for_playing_into_the_air(data, vectors):
    capture = vectors("captures")[0]
    frames = read_capture(data / "p25" / capture["dibits"])
    assert [time for time, _, _ in frames] == list(range(21, 21 + 26 * 75, 75))
    assert frames[0][1:] == (0x140, [bytes.fromhex(block) for block in capture["frames"][0]["blocks"]])


def test_real_blocks_agree_with_other_decoders(vectors, decoded):
    compared = 0
    for entry, record in decoded([entry for entry in vectors("blocks") if entry["crc_ok"]]):
        assert record["crc_ok"] is True
        expected = {key: value for key, value in entry["expected"].items() if key != "nac"}  # it is in the frame
        if record["name"] == "UNKNOWN":
            assert record["mfid"] != 0 or record["opcode"] == 0x30
            expected.pop("channel", None)  # of two Motorola blocks that have no published layout
        elif record["name"] == "SN_DATA_CHN_ANN_EXP":
            record["channel"] = record["channel_down"]
        assert {key: record[key] for key in expected} == expected, entry["hex"]
        compared += len(expected)
    assert compared > 250


def test_real_blocks_with_bad_crcs_are_given_no_meaning(vectors, decoded):
    pairs = decoded([entry for entry in vectors("blocks") if not entry["crc_ok"]])
    assert len(pairs) == 4
    for _, record in pairs:
        assert (record["crc_ok"], record["name"]) == (False, None)
        assert "opcode" not in record


@pytest.mark.parametrize(("direction", "family"), [("OSP", OUTBOUND), ("ISP", INBOUND), ("LC", LINK_CONTROL)])
def test_every_layout_is_read_and_written_as_others_do(cli, vectors, decoded, direction, family):
    covered = {"UNKNOWN", *(layout.name for layout in extension.INBOUND + extension.OUTBOUND)}
    for entry, record in decoded([e for e in vectors("constructed") if e["direction"] == direction], direction):
        assert entry["fields"].items() <= record.items()
        assert direction == "LC" or (record["name"], record["crc_ok"]) == (entry["name"], True)

        message = bytes.fromhex(entry["hex"])[:10]
        parsed = family.codec.parse(message)
        covered.add(parsed["name"])
        on_board = ON_BOARD[direction].parse(message)
        assert on_board == parsed or on_board["name"] == "UNKNOWN"
        assert ON_BOARD[direction].build(on_board["name"], on_board) == message

        pairs = [f"{key}={value}" for key, value in entry["fields"].items() if key in parsed]
        assert cli("encode", "p25", record["name"], *pairs, *OPTIONS[direction]).out == entry["hex"] + "\n"
    assert covered >= set(family.descriptions)


def test_logged_fragments(vectors, decoded):
    entries = vectors("fragments")
    for entry in entries:
        if entry["kind"] == "tsbk_arguments":
            entry["hex"] = f"{entry['opcode']:02X}{entry['mfid']:02X}{entry['hex']}"
    for entry, record in decoded(entries):
        assert entry["expected"].items() <= record.items()
