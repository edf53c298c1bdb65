import json
import os
import random
import subprocess
from pathlib import Path

import pytest

import tocsin_firmware
from outside import program
from tocsin_firmware.dsc import calls, diversity, wire
from tocsin_firmware.dsc.fields import LOST
from tocsin_firmware.engine import compiled

ALERT = bytes([112, 112, 23, 59, 2, 84, 40, 101, 0, 0, 0, 0, 0, 0, 0, 100, 127, 92])
EXPANSION = bytes([100, 64, 90, 53, 80, 127, 100])
TEST = calls.seal(bytes([120, 24, 59, 30, 0, 0, 108, 23, 20, 45, 74, 0, 118, *[126] * 7]), 117)


def heard(symbols, changes):
    slots = bytearray(wire.slots(symbols))
    for slot, value in changes.items():
        slots[slot] = value
    return diversity.read(diversity.soften(slots))


def copies(place):
    return 12 + 2 * place, 17 + 2 * place


def test_words_are_those_of_the_standard(data):
    table = json.loads((data / "dsc/codewords.json").read_text())
    assert len(table) == 128
    assert all("".join(map(str, wire.word(row["symbol"]))) == row["bits"] for row in table)


def test_slots_from_the_air_are_read_and_are_what_we_send(data):
    entries = [entry for entry in json.loads((data / "dsc/symbols.json").read_text()) if "wire" in entry]
    exact = 0
    for entry in entries:
        symbols = bytes(entry["symbols"] + entry.get("expansion", []))
        slots = bytes(slot & 0xFF for slot in entry["wire"])
        assert diversity.read(diversity.soften(slots)).symbols == symbols
        exact += wire.slots(symbols) == slots
    assert len(entries) == 55 and exact >= 10


def test_an_expansion_follows_with_126_in_its_first_repeat_slots():
    tail = [100, 126, 64, 126, 90, 100, 53, 64, 80, 90, 127, 53, 100, 80, 127, 127, 127, 100]
    assert wire.slots(ALERT + EXPANSION) == wire.slots(ALERT) + bytes(tail)


@pytest.mark.parametrize("check", [0, 104, 111, 117, 122, 125, 126, 127])
def test_the_check_symbol_may_look_like_phasing_or_an_end(check):
    bodies = (bytes([112, 23, one, other, 84, 40, 101, *[0] * 7, 100]) for one in range(100) for other in (2, 34, 66))
    symbols = next(each for body in bodies if (each := calls.seal(body, 127, EXPANSION[:5]))[17] == check)
    assert heard(symbols, {}).symbols == symbols
    assert calls.Codec(compiled).decode(symbols)["ecc_ok"]


def test_a_burst_of_four_slots_anywhere_costs_nothing():
    for first in range(len(wire.slots(TEST)) - 4):
        assert heard(TEST, dict.fromkeys(range(first, first + 4), LOST)).symbols == TEST


def test_the_check_symbol_chooses_between_two_valid_copies():
    for slot in copies(4):
        assert heard(ALERT, {slot: 1}).symbols == ALERT


def test_a_symbol_lost_twice_is_not_filled_in_from_the_check():
    reading = heard(ALERT, dict.fromkeys(copies(4), LOST))
    assert not reading.checked
    assert reading.symbols == ALERT[:4] + bytes([LOST]) + ALERT[5:]


def test_two_doubts_that_the_check_cannot_tell_apart_are_damage():
    reading = heard(ALERT, {copies(4)[0]: 2 ^ 3, copies(7)[0]: 101 ^ 3})
    assert not reading.checked and LOST in reading.symbols


def test_a_distress_format_must_be_seen_twice():
    assert calls.Codec(compiled).decode(heard(ALERT, {12: LOST, 19: LOST}).symbols)["ecc_ok"]
    assert calls.Codec(compiled).decode(heard(ALERT, {12: LOST, 17: LOST, 19: LOST}).symbols)["damaged"]


def test_a_call_two_slots_out_of_step_is_refused():
    assert diversity.read(diversity.soften(wire.slots(TEST)[2:])) is None


def test_a_bad_expansion_leaves_the_call_whole():
    start = len(wire.slots(ALERT))
    reading = heard(ALERT + EXPANSION, {start + 2: 65, start + 7: 65})
    assert reading.checked and reading.symbols == ALERT


def test_soft_bits_outvote_errors_in_both_copies():
    soft = diversity.soften(wire.slots(ALERT))
    for place in range(2, 16):
        for bit, slot in enumerate(copies(place)):
            soft[10 * slot + bit] //= -5
    assert diversity.read(soft).symbols == ALERT


def test_random_bits_after_a_format_never_pass():
    chance = random.Random(2)
    start = diversity.soften(wire.slots(TEST)[:20])
    for count in range(0, 900, 6):
        reading = diversity.read(start + [chance.randint(-30, 30) for _ in range(count)])
        assert not reading.checked


def test_micropython_codes_calls_sentences_and_text_alike():
    script = f"""
from tocsin_firmware.dsc import calls, diversity, nmea, sentences, wire
from tocsin_firmware.engine import compiled
from tocsin_firmware.navtex import messages, sitor
soft = diversity.soften(wire.slots(bytes({list(ALERT + EXPANSION)})))
soft[200:210] = [-value // 2 for value in soft[200:210]]
symbols = diversity.read(soft).symbols
reader = sentences.Reader(calls.Codec(compiled))
for line in sentences.write(symbols):
    print(line, [sorted(call) for call in reader.read(nmea.split(line))])
print(list(symbols), list(wire.bits(symbols, "hf")))
encoder = sitor.Encoder()
slots = encoder.phasing() + encoder.text(messages.compose(compiled, "EA39", "gale 8")) + encoder.idle()
print(list(sitor.bits(slots)), [each["text"] for each in messages.Framer(compiled).feed(sitor.Decoder().feed(slots))])
"""
    root = str(Path(tocsin_firmware.__file__).parents[1])
    outputs = [
        subprocess.check_output([program(name), "-c", script], env=os.environ | {"MICROPYPATH": root}, text=True)
        for name in ("python", "micropython")
    ]
    assert outputs[0] == outputs[1]
    assert "['GALE 8']" in outputs[0] and str(list(ALERT + EXPANSION)) in outputs[0]
