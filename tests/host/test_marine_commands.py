import io
import json
import subprocess
import sys

import pytest
import soundfile

ALERT = ["distress_alert", "sender=235902844", "nature=flooding", "position=50°27.649'N 3°31.538'W", "time=08:29"]
SYMBOLS = "112 112 23 59 2 84 40 101 15 2 70 3 31 8 29 100 127 30"
SENTENCE = "$CDDSC,12,3380400790,12,06,00,1423108312,2019,,,S,E*6A"
DETAIL = "$CDDSE,1,1,A,3380400790,00,45894494*1B"


@pytest.fixture
def pipe(monkeypatch):
    return lambda content: monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))


@pytest.fixture
def alert_wav(cli, tmp_path):
    cli("encode", "dsc", *ALERT, "--wav", tmp_path / "alert.wav", "--rate", 24_000)
    return tmp_path / "alert.wav"


def test_an_alert_has_the_promised_keys(cli):
    assert cli("encode", "dsc", *ALERT).out == SYMBOLS + "\n"
    (record,) = cli("decode", "dsc", "--json", SYMBOLS).records
    promised = {"source": SYMBOLS, "kind": "distress_alert", "sender": "235902844", "casualty": "235902844"}
    promised |= {"nature": "flooding", "lat": 50.45, "lon": -3.5166667, "ecc_ok": True}
    assert record.items() >= (promised | {"symbols": [int(each) for each in SYMBOLS.split()]}).items()


@pytest.mark.parametrize("form", ["symbols", "hex", "slots", "bits", "nmea"])
def test_every_form_that_is_written_can_be_read(cli, form):
    written = cli("encode", "dsc", *ALERT, "precise=yes", "persons=4", "speed=6.5", "--as", form).out
    (line,) = cli("decode", "dsc", *written.splitlines()).out.splitlines()
    assert line == (
        "DISTRESS ALERT from 235902844: flooding, 50°27.65'N 003°31.54'W, at 08:29 UTC, voice, 6.5 kn, 4 on board"
    )


def test_symbols_may_be_typed_without_quotes(cli):
    assert len(cli("decode", "dsc", "--json", *SYMBOLS.split()).records) == 1


def test_a_damaged_call_is_shown_as_damaged(cli):
    damaged = SYMBOLS.replace("59", "-1")
    outcome = cli("decode", "dsc", damaged)
    assert outcome.status == 1 and outcome.out.startswith("DAMAGED") and "23??02844" in outcome.out
    assert cli("decode", "dsc", "--json", damaged).records[0]["sender"] is None
    assert cli("decode", "dsc", "--nmea", damaged).out == ""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_a_log_keeps_its_good_lines(cli, tmp_path, encoding):
    lines = ["# Tuesday", f"12:00:01 {SENTENCE}", "$GPGLL,4231.45,N,08312.44,W", DETAIL, "", "112 what", SYMBOLS]
    (tmp_path / "log.txt").write_bytes("\r\n".join(lines).encode(encoding))
    outcome = cli("decode", "dsc", "--json", tmp_path / "log.txt")
    assert [(record["line"], round(record["lat"], 4)) for record in outcome.records] == [(2, 42.5243), (7, 50.45)]
    assert outcome.status == 2 and "log.txt: line 6: 'what' is not a symbol" in outcome.err


@pytest.mark.parametrize("form", ["WAV", "FLAC", "MP3", "OGG", "RAW"])
def test_audio_comes_from_files_and_pipes(cli, pipe, alert_wav, form):
    path = alert_wav.with_name("recording")
    soundfile.write(path, *soundfile.read(alert_wav), format=form, subtype="PCM_16" if form == "RAW" else None)
    pipe(path.read_bytes())
    outcome = cli("decode", "dsc", "--json", path, "-", *(["--rate", 24_000] if form == "RAW" else []))
    assert [(record["source"], record["ecc_ok"]) for record in outcome.records] == [(str(path), True), ("-", True)]


def test_a_live_sentence_is_shown_though_its_expansion_never_comes():
    command = [sys.executable, "-m", "tocsin", "decode", "dsc", "--json", "-"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        print(SENTENCE, file=process.stdin, flush=True)
        assert json.loads(process.stdout.readline())["sender"] == "338040079"


def test_each_audio_option_has_its_effect(cli, tmp_path):
    path = tmp_path / "mf.wav"
    options = ["--band", "mf", "--centre", 900, "--rate", 8000, "--repeat", 2]
    assert "Never transmit" in cli("encode", "dsc", *ALERT, "precise=yes", "--wav", path, *options).err
    assert soundfile.info(path).samplerate == 8000
    heard = [
        (each["band"], each["centre_hz"], "expansion" in each) for each in cli("decode", "dsc", "--json", path).records
    ]
    assert heard == [("hf", 900, False), ("hf", 900, True)]
    assert cli("decode", "dsc", path, "--band", "vhf").out == ""
    assert cli("decode", "dsc", path, "--nmea").out.count("$CDDS") == 3


@pytest.mark.parametrize("count", [0, 1, 50, 5000])
@pytest.mark.parametrize("kind", ["dsc", "navtex"])
def test_silence_however_short_holds_nothing(cli, tmp_path, kind, count):
    soundfile.write(tmp_path / "quiet.wav", [0.0] * count, 8000)
    outcome = cli("decode", kind, tmp_path / "quiet.wav")
    assert (outcome.status, outcome.out) == (0, "") and "was found" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("decode dsc missing.wav", "missing.wav: No such file"),
        ("decode dsc hello", "neither a file nor a call"),
        ("decode dsc 112,112,23", "at least 18 symbols"),
        ("decode dsc noise.bin", "give the sample rate"),
        ("decode dsc empty.txt", "nothing in it"),
        ("decode dsc broken.wav", "cannot read the audio"),
        ("decode dsc alert.wav --rate 8000", "leave out --rate"),
        (f"decode dsc {SENTENCE} --band vhf", "are for audio"),
        (f"decode dsc {SENTENCE} --nmea --json", "not both"),
        ("decode navtex hello", "starts with ZCZC"),
        ("decode navtex noise.bin", "give the sample rate"),
        ("encode dsc distres_alert", "did you mean 'distress_alert'"),
        ("encode dsc distress_alert", "needs sender="),
        ("encode dsc distress_alert sender=23200000A", "nine digits"),
        ("encode dsc distress_alert sender=232000001 nature=floding", "did you mean 'flooding'"),
        ("encode dsc distress_alert sender=232000001 channel=16", "cannot carry channel"),
        ("encode dsc distress_alert sender=232000001 precise=yes", "cannot carry precise"),
        ("encode dsc test sender=232000001 address=232000001", "another station"),
        ("encode dsc all_ships sender=232000001 frequency=2182", "names a channel"),
        ("encode dsc all_ships sender=232000001 --rate 8000", "give --wav"),
        ("encode dsc all_ships sender=232000001 --wav x.wav --centre 900", "fixed"),
        ("encode dsc all_ships sender=232000001 --wav x.wav --rate 4000", "sample rate of"),
        ("encode navtex EA39", "give the text"),
        ("encode navtex E39 GALE", "two letters and two digits"),
        ("encode navtex EA39 50%", "has no '%'"),
        ("encode navtex EA39 GALE --centre 900", "give --wav"),
        ("encode navtex EA39 GALE --wav x.wav --centre nan", "centre tone must be"),
    ],
)
def test_bad_input_gets_one_message(cli, alert_wav, monkeypatch, arguments, message):
    monkeypatch.chdir(alert_wav.parent)
    alert_wav.with_name("noise.bin").write_bytes(bytes(range(256)) * 9)
    alert_wav.with_name("empty.txt").touch()
    alert_wav.with_name("broken.wav").write_bytes(alert_wav.read_bytes()[:20])
    outcome = cli(*arguments.split())
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err


@pytest.mark.parametrize("name", ["mondolfo.wav", "mondolfo.bits", "example.wav", "wiki.wav"])
def test_navtex_recordings_give_their_text(cli, data, name):
    """The last of them is 0.7 % slow."""
    path = data / "navtex" / f"navtex_{name}"
    (record,) = cli("decode", "navtex", "--json", path).records
    header = f"ZCZC {record['id']}\n" if record["id"] else ""
    assert header + record["text"] == path.with_suffix(".txt").read_text().strip()


def test_navtex_logs_are_split_into_messages(cli, data, pipe):
    entries = json.loads((data / "navtex/messages.json").read_text())
    pipe("\r\n".join(entry["text"] for entry in entries).encode())
    records = cli("decode", "navtex", "--json", "-").records
    assert [(each["id"], each["errors"]) for each in records] == [(e["id"], e["text"].count("_")) for e in entries]


def test_every_navtex_form_that_is_written_can_be_read(cli, tmp_path):
    (tmp_path / "text.txt").write_text("Man overboard\r\n50–27N\r\n", "utf-16")
    path = tmp_path / "out.wav"
    options = ["--file", tmp_path / "text.txt", "--wav", path, "--rate", 8000, "--centre", 1000, "--json"]
    outcome = cli("encode", "navtex", "ed01", *options)
    assert "Never transmit" in outcome.err
    read = cli("decode", "navtex", "--json", path, *outcome.records[0].values()).records
    assert [(each["id"], each["text"], each["complete"]) for each in read] == [
        ("ED01", "MAN OVERBOARD\n50-27N", True)
    ] * 3
