import json

import numpy as np
import pytest
import soundfile
from scipy import signal

from tocsin._beacon.receiver import receive
from tocsin._beacon.signal import discriminator_audio

FRAME = bytes.fromhex("FFFED08E3301E240298056CF99F61503780B")
RATE = 22_050


def heard(sound, rate=RATE, block=None):
    sound = np.asarray(sound, np.float32).reshape(len(sound), -1)
    return list(receive(np.array_split(sound, len(sound) // (block or len(sound))), rate))


def frames(sound, rate=RATE):
    return [burst.message.frame for burst in heard(sound, rate)]


def filtered(*design):
    return lambda sound: signal.sosfilt(signal.butter(*design, fs=RATE, output="sos"), sound)


def test_outside_recordings(data, cli):
    for recording in json.loads((data / "beacon406/recordings.json").read_text())["recordings"]:
        records = cli("decode", "beacon", "--json", data / "beacon406/audio" / recording["file"]).records
        assert {record["hex"] for record in records} == {frame["hex"] for frame in recording["frames"]}
        for frame in recording["frames"]:
            record = next(record for record in records if record["hex"] == frame["hex"])
            assert record["t"] / 1000 == pytest.approx(frame["start_s"], abs=0.1)
            assert [record["lat"], record["lon"]] == (frame["checked"]["position"] or [None, None])


@pytest.mark.parametrize("error", [-0.02, -0.007, 0.007, 0.02])
def test_the_clock_may_be_slow_or_fast(error):
    (burst,) = heard(discriminator_audio(FRAME, RATE, 400 * (1 + error)))
    assert burst.message.frame == FRAME
    assert burst.bit_rate == pytest.approx(400 * (1 + error), abs=0.2)


@pytest.mark.parametrize(
    "spoil",
    [
        pytest.param(np.negative, id="inverted"),
        pytest.param(np.cumsum, id="integrated"),
        pytest.param(filtered(4, 1200, "high"), id="small loudspeaker"),
        pytest.param(filtered(4, [300, 2500], "band"), id="speech filter"),
        pytest.param(lambda sound: sound + 0.6 * np.roll(sound, 250), id="echo"),
        pytest.param(lambda sound: sound + np.sin(np.arange(len(sound)) * 314 / RATE), id="hum"),
        pytest.param(lambda sound: sound + np.random.default_rng(1).normal(0, 0.2, len(sound)), id="noise"),
        pytest.param(lambda sound: sound[int(0.38 * RATE) : int(0.72 * RATE)], id="squelch opens late"),
        pytest.param(lambda sound: np.column_stack([np.sin(np.arange(len(sound)) / 9), sound]), id="right channel"),
    ],
)
def test_receivers_differ(spoil):
    assert frames(spoil(discriminator_audio(FRAME, RATE))) == [FRAME]


def test_a_generator_that_sends_one_spike_a_bit():
    spikes = np.kron(
        np.unpackbits(np.frombuffer(FRAME, np.uint8)) * 2.0 - 1, np.pad([-1, -1, 1, 3, 1, -1, -1], (16, 17))
    )
    sound = np.pad(spikes, 2000)
    assert frames(sound + np.random.default_rng(3).normal(0, 0.5, len(sound)), 16_000) == [FRAME]


def test_each_burst_is_found_once_wherever_the_chunks_end():
    sound = np.tile(discriminator_audio(FRAME, 8000), 10)
    times = [burst.seconds for burst in heard(sound, 8000, block=700)]
    assert times == pytest.approx([0.36 + 0.92 * count for count in range(10)], abs=0.01)


def test_nothing_is_made_of_silence_noise_tones_or_half_a_burst():
    assert frames(np.zeros(RATE)) == frames([0.5]) == []
    assert frames(np.random.default_rng(2).normal(size=8 * RATE)) == []
    assert frames(signal.square(np.arange(RATE) * 2 * np.pi * 400 / RATE)) == []
    assert frames(discriminator_audio(FRAME, RATE)[: RATE // 2]) == []


def test_a_recording_that_stops_in_the_second_field_keeps_the_identity():
    (burst,) = heard(discriminator_audio(FRAME, RATE)[: int(0.66 * RATE)])
    assert burst.message.frame[:13] == FRAME[:13] and burst.message.second is None


def test_wrong_bits_are_corrected_unless_that_is_forbidden(cli, tmp_path):
    damaged = (int.from_bytes(FRAME) ^ (1 << 100 | 1 << 70 | 1 << 50 | 1 << 20)).to_bytes(18)
    soundfile.write(tmp_path / "a.flac", discriminator_audio(damaged, RATE), RATE)
    (record,) = cli("decode", "beacon", "--json", tmp_path / "a.flac").records
    assert (record["hex"], record["corrected"]) == (FRAME.hex().upper(), 4)
    assert cli("decode", "beacon", "--no-correct", tmp_path / "a.flac").status == 1


def test_audio_is_written_with_a_warning_and_raw_samples_need_a_rate(cli, tmp_path):
    written = cli("encode", "beacon", "ADCD00800440401", "--wav", tmp_path / "a.wav")
    assert "never transmit" in written.err
    (tmp_path / "a.raw").write_bytes(soundfile.read(tmp_path / "a.wav", dtype="int16")[0].tobytes())
    assert "--rate" in cli("decode", "beacon", tmp_path / "a.raw").err
    assert (
        cli("decode", "beacon", "--json", "--rate", 48000, tmp_path / "a.raw").records[0]["hex"] == written.out.strip()
    )
