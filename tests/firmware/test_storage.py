"""Saved state, through restarts and power cuts."""

import binascii

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tocsin_firmware.generated.link_crc import crc
from tocsin_firmware.storage import Storage

JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text(),
    lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner),
    max_leaves=5,
)


def slots_after(*values):
    storage = Storage({}, crc)
    return dict(filter(None, (storage.store("groups", value) for value in values)))


def record(body, version="1"):
    return f"{version} {binascii.crc_hqx(body.encode(), 0xFFFF):04x} {body}"


def test_records_go_to_two_slots_in_turn():
    assert slots_after([1], [2], {"a b": 3}) == {"groups.0": record("2 [2]"), "groups.1": record('3 {"a b":3}')}


@given(st.lists(JSON, min_size=1, max_size=4))
def test_the_last_value_survives_a_restart_as_one_line(values):
    slots = slots_after(*values)
    assert all(text.isprintable() for text in slots.values())
    assert Storage({slot: text + "\r\n" for slot, text in slots.items()}, crc).load("groups") == values[-1]


def test_an_unchanged_value_is_not_written_again():
    assert Storage(slots_after([1]), crc).store("groups", [1]) is None


def test_the_later_record_wins_by_number_in_any_order():
    slots = slots_after(*range(1, 11))  # as text, 9 sorts after 10
    assert Storage(slots, crc).load("groups") == Storage(dict(reversed(slots.items())), crc).load("groups") == 10


def test_a_cut_at_any_point_keeps_the_value_before_and_spares_its_slot():
    before = slots_after("oldest of all", "old")
    slot, whole = Storage(before, crc).store("groups", 12345)
    for length in range(len(whole)):
        for torn in (whole[:length], whole[:length] + before[slot][length:], whole[:length].ljust(len(whole), "\xff")):
            storage = Storage(before | {slot: torn}, crc)
            assert storage.load("groups") == "old"
            assert storage.store("groups", "again")[0] == slot


@pytest.mark.parametrize(
    "text", ["", "1 ffff", record("1 [1]", version="2"), record("x [1]"), record("1"), record("1 [")]
)
def test_what_cannot_be_read_counts_as_nothing_saved(text):
    assert Storage({"groups.1": text}, crc).load("groups") is None


def test_keys_are_kept_apart_and_values_are_copies():
    storage, groups = Storage({}, crc), [1]
    slots = dict([storage.store("a", groups), storage.store("a.1", "dotted")])
    groups.append(2)
    storage.load("a").append(3)
    for source in (storage, Storage(slots, crc)):
        assert [source.load(key) for key in ("a", "a.1", "b")] == [[1], "dotted", None]
