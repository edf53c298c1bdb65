import json
import shlex

import numpy as np
import pytest
import soundfile

from tocsin._vectors.catalogue import vectors
from tocsin._vectors.model import write_set
from tocsin._vectors.scoring import score
from tocsin._vectors.sound import Signal


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("vectors")
    write_set(path, vectors(["dsc", "p25", "navtex", "beacon"], trials=0))
    return path


@pytest.mark.parametrize("kind", ["dsc", "p25", "navtex", "beacon"])
def test_our_decoders_get_every_vector_right(cli, folder, tmp_path, kind):
    (tmp_path / "answers").write_text(cli("decode", kind, *(folder / kind).iterdir(), "--json").out)
    outcome = cli("vectors", "score", folder, tmp_path / "answers", "--json")
    assert [each for each in outcome.records if each["verdict"] != "right"] == []
    assert len(outcome.records) == len(list((folder / kind).iterdir()))
    assert {each["grade"] for each in outcome.records} == {"valid", "edge", "damaged"}


def test_the_noise_has_the_stated_density(tmp_path):
    tone = np.sin(np.arange(80_000) * 2 * np.pi * 1700 / 8000)  # 1,000 bits at 100 bit/s
    (tmp_path / "a.wav").write_bytes(Signal(tone, 8000, 1000).wav(9, "a"))
    heard = soundfile.read(tmp_path / "a.wav")[0][2400:-2400]
    signal = tone * (heard @ tone) / (tone @ tone)
    energy, density = np.mean(signal**2) / 100, np.var(heard - signal) / 4000
    assert 10 * np.log10(energy / density) == pytest.approx(9, abs=0.3)


def test_export_is_repeatable_graded_and_warns(cli, tmp_path):
    for name in "ab":
        outcome = cli("vectors", "export", tmp_path / name, "--kind", "beacon", "--trials", 1)
    entries = json.loads((tmp_path / "a/vectors.json").read_text())["vectors"]
    assert "never play" in outcome.err
    assert len({each["group"] for each in entries if each["grade"] == "noisy"}) == 7
    for each in entries:
        assert (tmp_path / "a" / each["file"]).read_bytes() == (tmp_path / "b" / each["file"]).read_bytes()


@pytest.mark.parametrize(
    ("expected", "answers", "verdict"),
    [
        ({"lat": 1.0}, [{"lat": 1.0001}], "right"),
        ({"lat": 1.0}, [{"lat": -1.0}], "wrong"),
        ({"lat": 1.0}, [{"lat": "1"}], "wrong"),
        ({"lat": None}, [{"lat": 0}], "wrong"),
        ({"lat": 1.0}, [{"lat": 1.0}, {"lat": 2.0}], "wrong"),
        ({"lat": 1.0}, [{"lat": 2.0, "ecc_ok": False}], "missed"),
        (None, [{"crc_ok": False}], "right"),
        (None, [{"name": "GRANT"}], "wrong"),
    ],
)
def test_scoring(expected, answers, verdict):
    assert score({"expected": expected}, answers).verdict == verdict


@pytest.mark.parametrize(
    ("script", "right", "reason"),
    [
        ("""test -f "$0" && echo banner && echo '{"group": 1}'; exit 1""", 0, "name is null"),
        ("true", 1, "no sound message"),
        ("yes", 0, "wrote more than"),
        ("kill -SEGV $$", 0, "signal 11"),
        ("sleep 600", 0, "did not finish"),
    ],
)
def test_a_decoder_is_run_on_each_file(cli, folder, script, right, reason):
    limit = 0.05 if "sleep" in script else 20
    decoder = f"sh -c {shlex.quote(script)} {{file}}"
    outcome = cli("vectors", "score", folder, "--form", "dibits", "--decoder", decoder, "--timeout", limit, "--json")
    assert (outcome.status, [each["verdict"] for each in outcome.records].count("right")) == (1, right)
    assert reason in outcome.records[0]["reason"]


@pytest.mark.parametrize(
    ("answers", "options", "message"),
    [
        ("\nrubbish", [], "line 2: not a JSON object"),
        ('{"source": "other.wav"}', [], "nothing to score"),
        ("", ["--kind", "dcs"], "did you mean 'dsc'"),
        ("", ["--decoder", "true"], "either"),
    ],
)
def test_bad_input(cli, folder, tmp_path, answers, options, message):
    (tmp_path / "answers").write_text(answers)
    outcome = cli("vectors", "score", folder, tmp_path / "answers", *options)
    assert (outcome.status, message in outcome.err) == (2, True)
