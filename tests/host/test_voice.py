import wave

import numpy as np
import pytest
import soundfile

SCENARIO = """
duration = "20s"
[[station]]
name = "site"
role = "controller"
[[fleet]]
name = "car"
role = "mobile"
count = 3
[[event]]
at = "5s"
station = "car-1"
speak = "vowel.wav"
[[fault]]
kind = "deaf"
station = "car-3"
at = "6500ms"
lasts = "1s"
"""


@pytest.fixture
def trace(tmp_path, cli):
    time = np.arange(int(3.6 * 44_100)) / 44_100
    vowel = sum(np.sin(2 * np.pi * 125 * harmonic * time) / harmonic for harmonic in range(1, 20))
    soundfile.write(tmp_path / "vowel.wav", vowel / 3, 44_100, "PCM_24")
    (tmp_path / "call.toml").write_text(SCENARIO)
    assert cli("run", tmp_path / "call.toml", "--trace", tmp_path / "trace.jsonl").status == 0
    return tmp_path / "trace.jsonl"


def heard_by(cli, trace, station):
    out = trace.with_name(f"{station}.wav")
    assert cli("decode", "voice", trace, "--station", station, "--out", out).status == 0
    with wave.open(str(out)) as file:
        return np.frombuffer(file.readframes(file.getnframes()), "<i2").astype(float)


def test_a_listener_hears_the_talkers_pitch(cli, trace):
    sound = heard_by(cli, trace, "car-2")
    assert len(sound) == 3.6 * 8000
    middle = sound[8000:16000]
    lag = 40 + np.argmax([middle[:-shift] @ middle[shift:] for shift in range(40, 100)])
    assert 8000 / lag == pytest.approx(125, rel=0.03)


def test_lost_frames_are_silence_in_their_place(cli, trace):
    sound = heard_by(cli, trace, "car-3")
    silent = [not part.any() for part in sound.reshape(10, -1)]
    assert 2 <= sum(silent) <= 4
    assert not silent[0] and not silent[-1]


def test_the_listener_must_be_named(cli, trace):
    outcome = cli("decode", "voice", trace, "--out", trace.with_name("x.wav"))
    assert outcome.status == 2
    assert "--station" in outcome.err and "car-2" in outcome.err


def test_encode_gives_console_lines(cli, trace):
    lines = cli("encode", "voice", trace.with_name("vowel.wav")).out.splitlines()
    assert [len(line) for line in lines] == [len("voice ") + 126] * 10
