import json
import random
from functools import reduce
from operator import xor

import pytest

from tocsin_firmware.dsc import area, calls, timing
from tocsin_firmware.dsc.fields import DEGREE, LOST, MINUTE
from tocsin_firmware.engine import compiled
from tocsin_protocol import reference

CODEC = calls.Codec(compiled)
HERE = (50 * DEGREE + 27 * MINUTE, -3 * DEGREE - 31 * MINUTE)
PARTS = {
    "SELF": "23 20 0 0 10",
    "TO": "0 23 20 1 10",
    "GROUP": "2 32 0 0 10",
    "WHO": "23 59 2 84 40",
    "AREA": "21 10 12 3 5",
    "INFO": "105 15 2 70 3 31 8 29",
    "POS": "15 2 70 3 31",
    "NONE": "126 126 126 126 126 126",
    "CH16": "90 0 16 126 126 126",
    "FREQ": "8 29 10 8 29 10",
}
INFO = {"nature": "sinking", "position": HERE, "time": 8 * 60 + 29}
WHO = {**INFO, "casualty": "235902844"}
TO, GROUP, AREA = {"address": "002320011"}, {"address": "023200001"}, {"area": (-11, 12, 3, 5)}
CH16, FREQ = {"channel": 16}, {"frequency": 8_291_000, "frequency_tx": 8_291_000}

# Each layout of M.493, from the format to the end of sequence.
LAYOUTS = [
    ("vhf", "distress_alert", INFO, "112 SELF INFO 100 127"),
    ("hf", "distress_alert", INFO, "112 SELF INFO 109 127"),
    ("vhf", "distress_alert", {"mode": None}, "112 SELF 107 99 99 99 99 99 88 88 126 127"),
    ("vhf", "distress_ack", WHO, "116 112 SELF 110 WHO INFO 100 127"),
    ("vhf", "distress_cancel", INFO, "116 112 SELF 110 SELF INFO 100 127"),
    ("vhf", "distress_relay", WHO, "116 112 SELF 112 WHO INFO 100 127"),
    ("vhf", "distress_relay", INFO, "116 112 SELF 112 126 126 126 126 126 INFO 100 127"),
    ("hf", "distress_relay", WHO | AREA, "102 AREA 112 SELF 112 WHO INFO 109 127"),
    ("vhf", "distress_relay", WHO | TO, "120 TO 112 SELF 112 WHO INFO 100 117"),
    ("vhf", "distress_relay", WHO | GROUP, "114 GROUP 112 SELF 112 WHO INFO 100 127"),
    ("vhf", "distress_relay_ack", WHO | TO, "120 TO 112 SELF 112 WHO INFO 100 122"),
    ("vhf", "distress_relay_ack", WHO | GROUP, "114 GROUP 112 SELF 112 WHO INFO 100 122"),
    ("vhf", "distress_relay_ack", WHO, "116 112 SELF 112 WHO INFO 100 122"),
    ("vhf", "all_ships", CH16 | {"category": "urgency"}, "116 110 SELF 100 126 CH16 127"),
    ("vhf", "all_ships", CH16 | {"category": "urgency", "remark": "medical"}, "116 110 SELF 100 111 CH16 127"),
    ("hf", "area", AREA | FREQ | {"mode": "fec"}, "102 AREA 108 SELF 113 126 FREQ 127"),
    ("hf", "area", AREA | FREQ | {"category": "urgency", "remark": "neutral"}, "102 AREA 110 SELF 109 110 FREQ 127"),
    ("hf", "individual", TO | {"category": "safety", "position": HERE}, "120 TO 108 SELF 109 126 55 POS 117"),
    ("vhf", "individual", TO | {"channel": 1019}, "120 TO 100 SELF 100 126 90 10 19 126 126 126 117"),
    (
        "hf",
        "individual",
        TO | {"mode": "arq", "frequency": 12_521_650},
        "120 TO 100 SELF 115 126 41 25 21 65 126 126 126 126 117",
    ),
    ("vhf", "individual_ack", TO | CH16, "120 TO 100 SELF 100 126 CH16 122"),
    ("vhf", "unable", TO | CH16 | {"remark": "busy"}, "120 TO 100 SELF 104 102 CH16 122"),
    ("vhf", "group", GROUP | CH16, "114 GROUP 100 SELF 100 126 CH16 127"),
    ("vhf", "test", TO, "120 TO 108 SELF 118 126 NONE 117"),
    ("vhf", "test_ack", TO, "120 TO 108 SELF 118 126 NONE 122"),
    ("vhf", "position_request", TO, "120 TO 108 SELF 121 126 NONE 117"),
    ("vhf", "position_reply", TO | {"position": HERE, "time": 61}, "120 TO 108 SELF 121 126 POS 126 1 1 122"),
    ("vhf", "position_reply", TO, "120 TO 108 SELF 121 126 NONE 126 126 122"),
    ("vhf", "polling", TO, "120 TO 100 SELF 103 126 NONE 117"),
    ("vhf", "polling_ack", TO, "120 TO 100 SELF 103 126 NONE 122"),
    ("hf", "individual", TO | FREQ | {"category": "acs", "remaining": 2}, "120 TO 106 SELF 109 122 FREQ 117"),
    ("hf", "individual_ack", TO | FREQ | {"category": "acs"}, "120 TO 106 SELF 109 126 FREQ 122"),
    ("hf", "unable", TO | {"category": "acs"}, "120 TO 106 SELF 104 100 NONE 122"),
    ("vhf", "automatic", TO | CH16 | {"number": "0012345"}, "123 TO 100 SELF 100 126 90 0 16 105 0 1 23 45 117"),
    ("hf", "automatic_ack", TO | FREQ | {"number": "00123456"}, "123 TO 100 SELF 109 126 FREQ 106 0 12 34 56 122"),
    (
        "vhf",
        "automatic_ack",
        TO | {"number": "12", "mode": "end_of_call", "duration": 3723},
        "123 TO 100 SELF 105 126 1 2 3 106 12 122",
    ),
]


def spelt(layout):
    body = [int(symbol) for word in layout.split() for symbol in PARTS.get(word, word).split()]
    return bytes([body[0], *body, reduce(xor, body)])


@pytest.mark.parametrize(("band", "kind", "fields", "layout"), LAYOUTS, ids=[row[3] for row in LAYOUTS])
def test_every_layout_is_written_and_read(band, kind, fields, layout):
    call = {"kind": kind, "sender": "232000001", **fields}
    for codec in CODEC, calls.Codec(reference.engine):
        assert codec.encode(call, band) == spelt(layout)
        read = codec.decode(spelt(layout))
        assert {key: read[key] for key in call} == call
        assert not read["damaged"]


def test_calls_from_the_air_are_written_back_the_same_unless_they_depart_from_the_standard(data):
    same = 0
    for entry in json.loads((data / "dsc/symbols.json").read_text()):
        if not entry["ecc_ok"]:
            continue
        symbols = bytes(entry["symbols"])
        call = CODEC.decode(symbols)
        departs = (
            call.get("address") in (call["sender"], "999999999")
            or "address_equipment" in call
            or call.get("channel") in (0, 8749)
            or (call["kind"].startswith(("test", "polling")) and set(symbols[15:21]) != {126})
            or (call["kind"] == "position_request" and call["category"] == "routine")
            or (call["kind"] == "individual" and call["mode"] is None)
            or (call.get("position", True) is None and symbols[-10:-5] != bytes([99] * 5))
        )
        if not departs:
            assert CODEC.encode(call, "hf" if 109 in symbols[8:-2] and call["mode"] == "ssb" else "vhf") == symbols
            same += 1
    assert same >= 50


def test_an_expansion_adds_to_whole_minutes_that_were_cut_not_rounded():
    position = (HERE[0] + 6490, HERE[1] - 5380)
    call = {"kind": "distress_alert", "sender": "232000001", **INFO, "position": position}
    symbols = CODEC.encode(call | {"expansion": {"position": True}})
    assert symbols == spelt("112 SELF INFO 100 127") + bytes([100, 64, 90, 53, 80, 127, 100])
    assert CODEC.decode(symbols)["position"] == position
    assert CODEC.decode(symbols[:-1] + b"\0")["position"] == HERE


def test_every_expansion_item():
    items = {"source": 2, "dop": 15, "datum": 0, "speed": 123, "course": 2705, "station": "IONA", "persons": 12}
    symbols = CODEC.encode({"kind": "distress_alert", "sender": "232000001", "expansion": items})
    assert list(calls.extra(symbols)) == [101, 2, 15, 0, 102, 1, 23, 103, 27, 5, 104, 19, 25, 24, 11, 106, 0, 12]
    assert CODEC.decode(symbols)["expansion"] == items


def test_an_area_runs_south_and_east_of_its_corner():
    box = CODEC.decode(spelt("102 11 0 20 20 30 108 SELF 109 126 FREQ 127"))["area"]
    assert box == (10, -20, 20, 30)
    assert area.contains(box, (-9 * DEGREE, 9 * DEGREE))
    assert not area.contains(box, (11 * DEGREE, 0))
    assert not area.contains(box, (0, -21 * DEGREE))
    assert area.contains((10, 175, 5, 10), (8 * DEGREE, -177 * DEGREE))


def test_the_box_round_a_ship_holds_its_circle():
    assert area.around((0, 0), 500) == (9, -9, 18, 18)
    # On a sphere this circle reaches 16.85° east and west. Integer sines may cost a degree, but only outwards.
    assert area.around((60 * DEGREE, 0), 500) in [(69, -17, 18, 34), (69, -18, 18, 36)]


def test_the_marker_55_is_not_part_of_the_position():
    call = CODEC.decode(spelt("120 TO 108 SELF 109 126 55 5 85 30 1 34 117"))
    assert call["position"] == (58 * DEGREE + 53 * MINUTE, DEGREE + 34 * MINUTE)


def test_a_relay_keeps_sender_and_casualty_apart():
    call = CODEC.decode(spelt("116 112 TO 112 WHO INFO 100 127"))
    assert (call["sender"], call["casualty"], call["position"]) == ("002320011", "235902844", HERE)


@pytest.mark.parametrize("digits", ["99 99 99 99 99", "0 0 0 0 0", "10 0 0 0 0", "9 99 99 99 99", "5 7 0 0 0"])
def test_an_unknown_position_is_never_a_number(digits):
    assert CODEC.decode(spelt(f"112 SELF 107 {digits} 88 88 100 127"))["position"] is None


def test_any_one_changed_or_lost_symbol_shows_as_damage():
    for *_, layout in LAYOUTS:
        symbols = spelt(layout)
        for at in range(2, len(symbols)):
            for wrong in symbols[at] ^ 1, LOST:
                call = CODEC.decode(symbols[:at] + bytes([wrong]) + symbols[at + 1 :])
                assert call is None or call["damaged"]


def test_an_unassigned_command_is_damage_although_the_check_holds():
    call = CODEC.decode(spelt("112 SELF 119 POS 8 29 100 127"))
    assert call["ecc_ok"] and call["damaged"]


def test_random_symbols_never_raise():
    chance = random.Random(1)
    read = 0
    for _ in range(3000):
        symbols = bytearray(spelt(chance.choice(LAYOUTS)[3]) + chance.randbytes(chance.choice((0, 0, 7))))
        for _ in range(chance.randrange(1, 5)):
            symbols[chance.randrange(len(symbols))] = chance.choice((chance.randrange(128), LOST, 127, 105))
        read += CODEC.decode(bytes(symbols[: chance.choice((99, 99, chance.randrange(40)))])) is not None
    assert read > 1000


@pytest.mark.parametrize(
    ("layout", "band", "milliseconds"),
    [
        ("112 SELF INFO 100 127", "vhf", 450),
        ("112 SELF INFO 109 127", "hf", 7200),
        ("120 TO 108 SELF 118 126 NONE 117", "hf", 6400),
        ("120 WHO 108 SELF 118 126 NONE 117", "hf", 8200),
        ("120 WHO 108 SELF 118 126 NONE 122", "hf", 6400),
    ],
)
def test_air_time_follows_the_dot_pattern(layout, band, milliseconds):
    assert timing.air_time(spelt(layout), band) == milliseconds
