import contextlib
import json
import random

import pynmeagps
import pytest

from tocsin_firmware.dsc import calls, nmea, sentences
from tocsin_firmware.dsc.fields import DEGREE, MINUTE
from tocsin_firmware.engine import compiled

CODEC = calls.Codec(compiled)
ALERT = "$CDDSC,12,3380400790,12,06,00,1423108312,2019,,,S,E*6A"
DETAIL = "$CDDSE,1,1,A,3380400790,00,45894494*1B"
PRECISE = (42 * DEGREE + 31 * MINUTE + 4589, -83 * DEGREE - 12 * MINUTE - 4494)


def read(*lines):
    reader = sentences.Reader(CODEC)
    return [call for line in lines for call in reader.read(nmea.split(line))] + reader.flush()


def test_we_write_what_a_real_radio_wrote():
    call = {"kind": "distress_alert", "sender": "338040079", "nature": "adrift", "position": PRECISE, "time": 1219}
    assert sentences.write(CODEC.encode(call | {"expansion": {"position": True}})) == [ALERT, DETAIL]
    assert read(ALERT, DETAIL)[0].items() >= call.items()


def test_pynmeagps_reads_our_sentence_for_every_call_from_the_air(data):
    entries = [entry for entry in json.loads((data / "dsc/symbols.json").read_text()) if entry["ecc_ok"]]
    for entry in entries:
        symbols = bytes(entry["symbols"] + entry.get("expansion", []))
        call = CODEC.decode(symbols)
        lines = sentences.write(symbols)
        parsed = [pynmeagps.NMEAReader.parse(line + "\r\n") for line in lines]
        assert [each.msgID for each in parsed] == ["DSC", "DSE"][: 1 + ("expansion" in entry)]
        assert int(parsed[0].format) == symbols[0] % 100
        if call["format"] != "area":
            assert f"{int(parsed[0].address):010}"[:9] == call["sender"]
        (back,) = read(*lines)
        for key in ("kind", "casualty", "nature", "position", "time", "area", "channel", "frequency"):
            assert back.get(key) == call.get(key), (key, lines)
    assert len(entries) > 75


def test_an_alert_with_no_category_is_still_an_alert():
    assert read("$CDDSC,12,5031105200,,05,00,2380814428,1800,,,R,E*6C")[0]["kind"] == "distress_alert"


def test_a_cancellation_is_not_a_new_alert():
    assert read("$CDDSC,12,3381581370,12,06,00,1423108312,0236,3381581370,,S,*20")[0]["kind"] == "distress_cancel"


@pytest.mark.parametrize("position", ["", "9999999999", "0000000000", "14231"])
def test_a_missing_position_is_not_a_number(position):
    assert read(f"$CDDSC,12,3380400790,12,06,00,{position},8888,,,S,")[0]["position"] is None


@pytest.mark.parametrize("mmsi", ["33804007A0", "ABCDEFGHIJ", "3380", ""])
def test_only_digits_make_an_mmsi(mmsi):
    with pytest.raises(ValueError, match=r"MMSI|no station"):
        read(f"$CDDSC,12,{mmsi},12,06,00,1423108312,2019,,,S,")


@pytest.mark.parametrize("talker", ["GP", "CD", "CV"])
def test_a_fix_is_known_by_its_type_and_not_by_its_talker(talker):
    fields = nmea.split(f"${talker}RMC,201900,A,4231.4589,N,08312.4494,W,0.0,0.0,010125,,")
    assert nmea.fix(fields) == {"position": PRECISE, "time": 1219}
    assert read(f"${talker}{ALERT[3:-3]}")[0]["sender"] == "338040079"


def test_a_wrong_checksum_is_refused():
    with pytest.raises(ValueError, match="checksum"):
        read(ALERT[:-1] + "B")


def test_a_call_whose_expansion_never_comes_is_not_lost():
    assert [call["sender"] for call in read(ALERT, ALERT)] == ["338040079"] * 2


def test_an_expansion_for_another_ship_is_not_applied():
    with pytest.raises(ValueError, match="366425141"):
        read(ALERT, "$CDDSE,1,1,A,3664251410,00,47800350*1D")


def test_mangled_sentences_raise_nothing_but_value_errors():
    chance = random.Random(3)
    words = ["", "00", "02", "04", "10", "12", "16", "20", "21", "23", "99", "B", "E", "C26", "3380400790", "²", "-1"]
    count = 0
    for _ in range(3000):
        lines = [ALERT[:-3].split(","), DETAIL[:-3].split(",")]
        for fields in lines:
            for _ in range(chance.randrange(4)):
                fields[chance.randrange(1, len(fields))] = chance.choice(words)
        with contextlib.suppress(ValueError):
            count += len(read(*(",".join(fields[: chance.choice((20, 20, 20, 4, 8))]) for fields in lines)))
    assert count > 300
