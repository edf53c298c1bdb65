import random

import pytest

from tocsin_firmware.beacon import position
from tocsin_firmware.beacon.message import Messages
from tocsin_protocol import reference

MESSAGES = Messages()
PLB = "STANDARD_PLB", {"country": 232, "tac": 1, "serial": 7}


def test_parity_of_the_examples_in_t001():
    assert MESSAGES.bch1.parity(0x56E6804002202009655250 >> 27) == 0b001011001010101001001
    assert MESSAGES.bch2.parity(0b10010101110000000000010111) == 0b000101010001


@pytest.mark.parametrize("code", [MESSAGES.bch1, MESSAGES.bch2], ids=["BCH-1", "BCH-2"])
def test_errors_up_to_the_strength_are_found(code):
    chance = random.Random(1)
    for count in list(range(code.strength + 1)) * 30:
        data = chance.getrandbits(code.length - code.parity_bits)
        wrong = sum(1 << place for place in chance.sample(range(code.length), count))
        assert code.errors((data << code.parity_bits | code.parity(data)) ^ wrong) == wrong


def test_every_identity_has_a_layout_and_both_engines_agree():
    chance, library = random.Random(2), Messages(reference.engine)
    names = set()
    for _ in range(1500):
        identity = chance.getrandbits(60)
        fields = MESSAGES.parse_identity(identity)
        if fields["name"] not in names:
            names.add(fields["name"])
            assert library.parse_identity(identity) == fields
            assert library.build(fields["name"], fields) == MESSAGES.build(fields["name"], fields)
    assert len(names) == 33


def test_an_offset_applies_to_the_unsigned_value():
    fields = {"south": 0, "latitude": 40, "west": 1, "longitude": 400}
    fields |= {"longitude_plus": 1, "longitude_minutes": 30, "longitude_seconds": 0}
    assert position.read(fields, MESSAGES.codes.GRIDS["STANDARD"]) == (10 * 3600, -(100 * 3600 + 1800))


@pytest.mark.parametrize(
    ("name", "fields", "step"),
    [
        (*PLB, 4),
        ("NATIONAL_PLB", {"country": 232, "serial": 7}, 4),
        ("RLS", {"country": 232, "short_tac": 1, "serial": 7}, 4),
        ("ELT_DT", PLB[1], 4),
        ("USER_PLB", PLB[1], 240),
    ],
)
def test_a_position_is_rounded_and_leaves_the_identity_alone(name, fields, step):
    chance = random.Random(3)
    places = [(0, 0), (324_000, 648_000), (-324_000, -648_000), (-3, 647_999), (3599, -3599)]
    for place in places + [(chance.randint(-324_000, 324_000), chance.randint(-648_000, 648_000)) for _ in range(50)]:
        message = MESSAGES.read(MESSAGES.build(name, fields, place))
        assert max(abs(got - wanted) for got, wanted in zip(message.position, place, strict=True)) <= step / 2
        assert (message.resolution, message.identity) == (step, MESSAGES.identity(name, fields))


def test_a_frame_needs_its_sync_word():
    frame = MESSAGES.build(*PLB)
    assert MESSAGES.read(frame).self_test
    assert MESSAGES.read((int.from_bytes(frame) >> 1).to_bytes(18)) is None


def test_a_cancellation_is_no_position():
    message = MESSAGES.read(MESSAGES.build("ELT_DT", PLB[1] | {"cancellation": 1}))
    bits = f"{int.from_bytes(message.frame):0144b}"
    assert bits[66:85] == "111111010" + "1111111010"
    assert bits[106:132] == "00111100" + "011110000" * 2
    assert message.cancellation and message.position is None
