"""P25 frames as dibits: the bits on the air, and how much damage they survive."""

import json
import os
import random
import subprocess
from pathlib import Path

import pytest

from outside import program
from tocsin_firmware.p25 import nid, physical, trellis

# Heard on the air, with NAC 0D6
BLOCK = bytes.fromhex("820000AB4ED600AB4ED693A0")
FRAME = trellis.unpack(
    bytes.fromhex("5575F5FF77FF0D672EDD5DE285EF06486D261B4A62922AEB2AEB7A888ABC0ABC3A44891AD246DF200000000003")
)
THREE = [physical.seal(bytes([first]) + BLOCK[1:10]) for first in (0x00, 0x02, 0x82)]


def flipped(dibits, bits):
    damaged = bytearray(dibits)
    for bit in bits:
        damaged[bit // 2] ^= 2 >> bit % 2
    return bytes(damaged)


def good_blocks(dibits):
    return [block.octets for frame in physical.find_frames(dibits) for block in frame.blocks if block.crc_ok]


def test_a_real_frame_is_built_and_read_dibit_for_dibit():
    assert physical.build_frame(0x0D6, [physical.seal(BLOCK[:10])], status=FRAME[35::36]) == FRAME
    (frame,) = physical.find_frames(bytes(7) + FRAME)
    assert (frame.offset, frame.nac) == (7, 0x0D6)
    assert [(block.octets, block.crc_ok, block.corrected) for block in frame.blocks] == [(BLOCK, True, 0)]


def test_recorded_frames_of_three_blocks_are_rebuilt(data):
    capture = json.loads((data / "p25" / "captures.json").read_text())[0]
    dibits = (data / "p25" / capture["dibits"]).read_bytes()
    differences = []
    for frame in capture["frames"]:
        heard = dibits[frame["dibit_offset"] :][:360]
        built = physical.build_frame(capture["nac"], [bytes.fromhex(b) for b in frame["blocks"]], heard[35::36])
        differences.append(sum(ours != theirs for ours, theirs in zip(built, heard, strict=True)))
    assert differences.count(0) > len(differences) / 2  # the rest were heard with errors


@pytest.mark.parametrize(("count", "dibits"), [(1, 180), (2, 288), (3, 360)])
def test_frame_lengths(count, dibits):
    frame = physical.build_frame(0x293, THREE[-count:])
    assert len(frame) == dibits
    assert good_blocks(frame * 2) == THREE[-count:] * 2


@pytest.mark.parametrize(("nac", "blocks"), [(0x1000, [BLOCK]), (1, []), (1, [BLOCK] * 4), (1, [BLOCK[:10]])])
def test_impossible_frames_are_refused(nac, blocks):
    with pytest.raises(ValueError, match=r"access code|block"):
        physical.build_frame(nac, blocks)


def test_the_network_identifier_survives_eleven_errors():
    assert nid.encode(0x293, 7) == 0x2937F88514ABAECC
    rng = random.Random(1)
    for errors in [*range(12)] * 10:
        sent = rng.getrandbits(12), rng.getrandbits(4)
        assert nid.decode(nid.encode(*sent) ^ sum(2 << bit for bit in rng.sample(range(63), errors))) == sent


def test_a_worse_identifier_is_never_taken_for_a_distant_one():
    rng = random.Random(1)
    for _ in range(100):
        heard = rng.getrandbits(64)
        guess = nid.decode(heard)
        assert guess is None or ((nid.encode(*guess) ^ heard) >> 1).bit_count() <= nid.CORRECTABLE


def test_the_trellis_corrects_any_one_bit_pairs_and_bursts():
    coded, rng = trellis.encode(BLOCK), random.Random(1)
    for bit in range(196):
        assert trellis.decode(flipped(coded, [bit])) == (BLOCK, 1)
        assert trellis.decode(flipped(coded, rng.sample(range(196), 2))) == (BLOCK, 2)
    spread = range(0, 48, 4)  # twelve neighbouring pairs, which the interleaver has taken from all over the block
    assert trellis.decode(flipped(coded, spread)) == (BLOCK, 12)


def test_the_sync_survives_nine_errors_and_no_more():
    assert good_blocks(flipped(FRAME, range(0, 45, 5))) == [BLOCK]
    assert good_blocks(flipped(FRAME, range(0, 48, 5))) == []


def test_a_noisy_channel_loses_few_blocks_and_invents_none():
    rng = random.Random(1)
    clean = physical.build_frame(0x293, THREE) * 50
    heard = good_blocks(flipped(clean, rng.sample(range(len(clean) * 2), len(clean) * 2 // 50)))
    assert set(heard) == set(THREE)
    assert len(heard) >= 140  # of 150, with one bit in 50 wrong


def test_a_ruined_block_does_not_hide_its_neighbours():
    frame = physical.build_frame(0x293, THREE)
    (found,) = physical.find_frames(frame[:70] + b"\3" * 60 + frame[130:])
    assert [block.crc_ok for block in found.blocks] == [False, True, True]


@pytest.mark.parametrize("count", [1, 2])
def test_a_frame_without_a_last_block_ends_at_the_next_sync(count):
    frames = physical.find_frames(physical.build_frame(0x293, THREE[:count]) + FRAME * 2)
    assert [[block.octets for block in frame.blocks] for frame in frames] == [THREE[:count], [BLOCK], [BLOCK]]


def test_lost_dibits_cost_only_their_own_frame():
    frame = physical.build_frame(0x293, THREE)
    assert good_blocks(frame[:200] + frame[290:] + frame) == [THREE[0], *THREE]


def test_a_cut_frame_gives_its_whole_blocks():
    frame = physical.build_frame(0x293, THREE)
    counts = [len(good_blocks(frame[:length])) for length in (0, 30, 157, 158, 258, 259, 358, 359)]
    assert counts == [0, 0, 0, 1, 1, 2, 2, 3]


def test_voice_frames_and_noise_give_nothing():
    voice = trellis.unpack(physical.SYNC + nid.encode(0x0D6, 0x5).to_bytes(8))
    assert not list(physical.find_frames(voice[:35] + b"\2" + voice[35:] + FRAME[57:]))
    assert not list(physical.find_frames(trellis.unpack(random.Random(1).randbytes(5000))))


def test_micropython_builds_and_repairs_the_same_frame():
    damaged = flipped(FRAME, [3, 50, 60, 80, 100, 130, 200])
    script = f"""
from tocsin_firmware.p25 import bandplan, physical
from tocsin_firmware.generated import p25_outbound
print(physical.build_frame(0x0D6, [physical.seal({BLOCK[:10]})], {FRAME[35::36]}) == {FRAME})
for frame in physical.find_frames({damaged}):
    print(frame.nac, frame.blocks[0].octets.hex(), frame.blocks[0].corrected)
print(*bandplan.frequencies(p25_outbound.parse(bytes.fromhex("3400259900320487AB00")), 0x2114))
"""
    firmware = Path(physical.__file__).parents[2]
    ran = subprocess.run(
        [program("micropython"), "-c", script],
        env=os.environ | {"MICROPYPATH": str(firmware)},
        capture_output=True,
        text=True,
    )
    assert (ran.stderr, ran.stdout) == ("", f"True\n214 {BLOCK.hex()} 2\n381725000 391725000\n")
