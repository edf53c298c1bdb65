import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tocsin_firmware.port import Port

SETUP = "setup " + json.dumps({"name": "s", "role": "ship", "links": ["radio"], "mmsi": "232000001"})


def started(*stored):
    port = Port()
    for line in (SETUP, *stored):
        assert port.answer(line) == ["wake never"]
    return port, port.answer("0 start\r\n")


def test_the_handshake_gives_our_version_whatever_is_asked():
    assert Port(block_cipher=print).answer("hello 7") == ["hello 1 all", "wake never"]


def test_a_port_with_no_aes_does_not_declare_it():
    assert Port().answer("hello 1")[0] == "hello 1 all -cipher"


@pytest.mark.parametrize("line", ["0 tick", "setup {", "setup []", 'setup {"role": "cook"}', ""])
def test_lines_out_of_place_are_refused(line):
    refusal, wake = Port().answer(line)
    assert (refusal.split()[0], wake) == ("refused", "wake never")


@pytest.mark.parametrize("line", ["x tick", "1 dance", "1 heard radio zz -70", "1 heard radio", "1 utc noon", "1"])
def test_bad_inputs_are_refused_and_the_station_lives_on(line):
    port, _ = started()
    assert port.answer(line)[0].startswith("refused ")
    assert port.answer("2 line mem")[0].startswith("event memory ")


def test_saved_records_come_back_through_stored():
    port, _ = started()
    port.answer("0 done radio")
    saves = [line.split(" ", 3) for line in port.answer("5 line distress fire") if line.startswith("save ")]
    _, answer = started(*(f"stored {slot} {record}" for _, slot, _, record in saves))
    assert any(line.startswith("event distress_sent") and '"fire"' in line for line in answer)


WORDS = st.sampled_from(["1", "-5", "line", "heard", "radio", "done", "carrier", "utc", "start", "b5", "stored", ""])


@given(st.lists(st.lists(WORDS | st.text(max_size=4), max_size=5).map(" ".join), max_size=8))
def test_every_answer_ends_with_one_wake(lines):
    port, _ = started()
    for line in lines:
        answer = port.answer(line)
        assert [each for each in answer if each.startswith("wake ")] == answer[-1:]
        assert "\n" not in "".join(answer)
