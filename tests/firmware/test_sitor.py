import json

import pytest

from tocsin_firmware.engine import compiled
from tocsin_firmware.generated.navtex_code import ALPHA, RQ
from tocsin_firmware.navtex import messages, sitor


def send(text):
    encoder = sitor.Encoder()
    return encoder.phasing(8) + encoder.text(text) + encoder.idle()


def framed(text, **options):
    framer = messages.Framer(compiled, **options)
    return framer.feed(text) + framer.close()


@pytest.fixture(scope="module")
def mondolfo(data):
    """The slots of an off-air broadcast, cut at whichever bit gives the most valid codes."""
    bits = "".join((data / "navtex/navtex_mondolfo.bits").read_text().split())
    cuts = [bytes(int(bits[at : at + 7][::-1], 2) for at in range(first, len(bits) - 6, 7)) for first in range(7)]
    return max(cuts, key=lambda slots: sum(map(sitor.valid, slots)))


def test_a_real_broadcast_is_read(data, mondolfo):
    text = sitor.Decoder().feed(mondolfo).replace("\r", "")
    assert (data / "navtex/navtex_mondolfo.txt").read_text().strip() in text


def test_our_slots_are_those_of_a_real_broadcast(mondolfo):
    assert sitor.Encoder().text("METEOROLOGICHE")[6:] in mondolfo


def test_phasing_is_rq_then_alpha():
    assert sitor.Encoder().phasing(2) == bytes([RQ, ALPHA, RQ, ALPHA])
    assert list(sitor.bits(bytes([RQ]))) == [0, 1, 1, 0, 0, 1, 1]


def test_real_messages_survive_the_code(data):
    for entry in json.loads((data / "navtex/messages.json").read_text()):
        text = entry["text"].replace("_", "?")
        (message,) = framed(sitor.Decoder().feed(send(text)), limit=20_000)
        assert (message["id"], message["text"], message["complete"]) == (entry["id"], text[9:-4].strip(), True)


@pytest.mark.parametrize(
    ("first", "repeat", "printed"), [(0, None, "ABC"), (None, 0, "ABC"), (0, 0, "A*C"), (0x47, None, "A*C")]
)
def test_either_copy_will_do_but_two_that_differ_are_an_error(first, repeat, printed):
    slots = bytearray(send("ABC"))
    at = slots.index(0x72)
    for place, code in (at, first), (at + 5, repeat):
        if code is not None:
            slots[place] = code
    assert sitor.Decoder().feed(slots) == printed + sitor.END


def test_soft_copies_mend_each_other():
    assert sitor.combine([9, 9, -2, -9, -9, -9, 9], [9, 9, 9, 2, -9, -9, 9], 3) == 0x47
    assert sitor.combine([9, 9, 0, 0, -9, -9, 9], [0] * 7, 3) == sitor.LOST


def test_a_damaged_identity_is_no_identity():
    assert framed("ZCZC E*39\nGALE\nNNNN")[0]["id"] is None


def test_a_message_whose_end_was_lost_closes_at_the_next_header_or_idle():
    found = framed(f"ZCZC EA01\nONE\nZCZC EA02\nT*O{sitor.END}")
    assert [(each["id"], each["text"], each["errors"], each["complete"]) for each in found] == [
        ("EA01", "ONE", 0, False),
        ("EA02", "T*O", 1, False),
    ]


@pytest.mark.parametrize(("identity", "text"), [("E139", "GALE"), ("EA3", "GALE"), ("EA391", "GALE"), ("EA39", "NNNN")])
def test_what_would_break_the_framing_is_refused(identity, text):
    with pytest.raises(ValueError):
        messages.compose(compiled, identity, text)
