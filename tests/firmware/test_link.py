"""Link frames, and finding them in a damaged stream."""

import binascii
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tocsin_firmware import link
from tocsin_firmware.engine import compiled
from tocsin_protocol import reference

FRAMER = link.Framer(compiled)
SEAL = (b"STAMP!", 0xBEEF, b"TAGTAG")
FIRST, SECOND = FRAMER.wrap(link.CONTROL, b"first"), FRAMER.wrap(link.DSC, b"\xb5\x07second", seal=SEAL)


def with_crc(body):
    return body + binascii.crc_hqx(body, 0xFFFF).to_bytes(2)


def cut(*pieces):
    deframer = link.Deframer(FRAMER)
    return [frame.data for frame in [*(frame for piece in pieces for frame in deframer.feed(piece)), *deframer.flush()]]


@pytest.mark.parametrize("engine", [compiled, reference.engine])
@pytest.mark.parametrize(
    ("seal", "head"), [(None, b"\xb5\x09\x52\x01\x4c"), (SEAL, b"\xb5\x17\x52\x81\x4cSTAMP!\xbe\xefTAGTAG")]
)
def test_the_octets_on_the_air(engine, seal, head):
    framer, data = link.Framer(engine), with_crc(head + b"hi")
    assert framer.wrap(link.DSC, b"hi", link.INBOUND, 0x14C, seal) == data
    frame = framer.read(data)
    assert (frame.kind, frame.direction, frame.system, frame.payload, frame.seal) == (2, 1, 0x14C, b"hi", seal)


@pytest.mark.parametrize(("seal", "most"), [(None, 233), (SEAL, 219)])
def test_the_shortest_and_longest_frames(seal, most):
    for payload in (b"", bytes(most)):
        assert FRAMER.read(FRAMER.wrap(link.TRAFFIC, payload, seal=seal)).payload == payload
    with pytest.raises(ValueError, match="240 octets, not 241"):
        FRAMER.wrap(link.TRAFFIC, bytes(most + 1), seal=seal)


def test_any_wrong_bit_or_length_is_noticed():
    for bit in range(len(SECOND) * 8):
        assert FRAMER.read((int.from_bytes(SECOND) ^ 1 << bit).to_bytes(len(SECOND))) is None
    for data in (*(SECOND[:length] for length in range(len(SECOND))), SECOND + b"\0"):
        assert FRAMER.read(data) is None


@pytest.mark.parametrize(
    "body",
    [b"\xb5\x07\x80\0\0", b"\xb4\x07\x40\0\0", b"\xb5\x07\x40\x80\0", b"\xb5\xf1\x40\0\0" + bytes(234)],
    ids=["a later version", "another sync", "keyed without a seal", "too long"],
)
def test_a_good_crc_is_not_enough(body):
    assert FRAMER.read(with_crc(body)) is None
    assert cut(with_crc(body) + FIRST) == [FIRST]


def test_reserved_bits_are_ignored():
    assert FRAMER.read(with_crc(b"\xb5\x07\x40\x71\x4c")).system == 0x14C


def test_a_frame_is_given_up_with_its_last_octet():
    deframer = link.Deframer(FRAMER)
    counts = [len(deframer.feed(bytes([octet]))) for octet in SECOND]
    assert counts == [0] * (len(SECOND) - 1) + [1]


def test_a_frame_inside_a_payload_stays_there():
    outer = FRAMER.wrap(link.WIRING, FIRST)
    assert cut(outer[:-2], outer[-2:]) == [outer]


def test_frames_behind_one_cut_short_come_out_when_the_line_is_idle():
    deframer = link.Deframer(FRAMER)
    assert deframer.feed(FRAMER.wrap(link.TRAFFIC, bytes(200))[:9] + FIRST + SECOND) == []
    assert [frame.data for frame in deframer.flush()] == [FIRST, SECOND]
    assert deframer.flush() == []


NOISE = st.lists(st.sampled_from([0xB5, 0, 1, 7, 12, 240, 241, 255]), max_size=12).map(bytes)


@given(st.tuples(NOISE, NOISE, NOISE), st.integers(1, 40))
def test_frames_are_found_in_noise_however_it_is_chopped(noise, size):
    stream = noise[0] + FIRST + noise[1] + SECOND + noise[2]
    assert cut(*(stream[at : at + size] for at in range(0, len(stream), size))) == [FIRST, SECOND]


def test_noise_gives_no_frame_and_does_not_pile_up():
    deframer, rng = link.Deframer(FRAMER), random.Random(1)
    for _ in range(500):
        assert deframer.feed(rng.randbytes(60) + b"\xb5" * rng.randrange(4)) == []
        assert len(deframer._held) < link.MAX_FRAME
