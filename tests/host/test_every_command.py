"""What holds for all commands: files are never damaged, text stays text, and limits are refused quickly."""

import csv
import gc
import json
import os
import re
import subprocess
import sys
from contextlib import contextmanager
from html.parser import HTMLParser
from pathlib import Path

import pytest
import soundfile

from tocsin._files import bundled

resource = pytest.importorskip("resource")

ALERT = "distress_alert sender=232000001 nature=fire"
SOLUTIONS = bundled("examples") / "locate" / "solutions.csv"
MEASUREMENTS = bundled("examples") / "locate" / "measurements.csv"
WRITERS = [
    "run demo --duration 15s --trace out.jsonl",
    "run demo --duration 15s --report out.html",
    "run demo --duration 15s --pcap out.pcapng",
    "run demo --duration 15s --csv out.csv",
    "demo --report out.html",
    f"encode dsc {ALERT} --wav out.wav",
    "encode navtex EA39 GALE --wav out.wav",
    "encode beacon standard-epirb-mmsi mmsi=232000001 --wav out.wav",
    "encode p25 GRP_V_CH_GRANT svc=0 channel=2 group=101 source=1001 --dibits out.bin",
    "conform beacon --junit out.xml",
    "conform beacon --report out.html",
    "dissector out.lua",
    "locate sites SOLUTIONS --geojson out.json",
    "locate report SOLUTIONS --mid 232 --out out.xlsx",
    "locate doppler MEASUREMENTS --solutions out.csv",
]


@contextmanager
def full_disk():
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (20, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@contextmanager
def interrupted():
    """Ctrl-C at the last moment at which it can still undo the writing."""

    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "replace", interrupt)
        yield


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")  # openpyxl leaves its archive open
@pytest.mark.parametrize("mishap, status", [(interrupted, 130), (full_disk, 2)])
@pytest.mark.parametrize("command", WRITERS)
def test_an_existing_file_is_never_damaged(cli, tmp_path, monkeypatch, command, mishap, status):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    words = [{"SOLUTIONS": SOLUTIONS, "MEASUREMENTS": MEASUREMENTS}.get(word, word) for word in command.split()]
    Path(words[-1]).write_text("precious")
    with mishap():
        outcome = cli(*words)
    assert outcome.status == status
    assert status == 130 or "cannot write" in outcome.err
    if command.endswith(".xlsx"):
        gc.collect()
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {words[-1]: "precious"}


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("command", [f"encode dsc {ALERT}", "run demo --duration 15s --trace -"])
def test_a_full_disk_behind_standard_output_gets_one_message(command):
    with open("/dev/full", "w") as full:
        ended = subprocess.run([sys.executable, "-m", "tocsin", *command.split()], stdout=full, stderr=subprocess.PIPE)
    assert (ended.returncode, ended.stderr.count(b"\n")) == (2, 1) and b"No space left" in ended.stderr


TRICKS = ["<script>alert(1)</script>", '"><img src=x onerror=alert(1)>', "=1+1", "[bold red]x[/nothing]", "@SUM(A1)"]


def test_names_and_messages_stay_text(cli, tmp_path):
    system, trace, page, table = (tmp_path / name for name in ("s.toml", "t.jsonl", "r.html", "r.csv"))
    text = f"duration = '30s'\ntitle = '{TRICKS[0]}'\n[[station]]\nname = 'site'\nrole = 'controller'\n"
    for number, trick in enumerate(TRICKS, 1):
        text += f"[[group]]\nid = {number}\nname = '{trick}'\n"
        text += f"[[station]]\nname = '{trick}'\nrole = 'mobile'\nid = {number}\ngroups = [{number}]\nterminal = true\n"
        for at, line in enumerate([f"text {number % 5 + 1} {trick} \x9b31m", trick, "emergency"]):
            text += f"[[event]]\nat = '{number + 7 * at + 3}s'\nstation = '{trick}'\ndo = {json.dumps(line)}\n"
    system.write_text(text)
    outputs = ("--report", page, "--csv", table)
    for command in (("run", system, "--trace", trace, "--usage"), ("report", trace, "--system", system)):
        outcome = cli(*command, *outputs)
        assert outcome.status == 0 and TRICKS[3] in outcome.out
        assert not re.search("[\x1b\x9b]", outcome.out + outcome.err)
        tags, words, parser = [], [], HTMLParser()
        parser.handle_starttag, parser.handle_data = lambda tag, _, tags=tags: tags.append(tag), words.append
        parser.feed(page.read_text())
        assert not {"script", "img"} & set(tags) and TRICKS[1] in "".join(words)
        cells = [cell for row in csv.reader(table.read_text(encoding="utf-8-sig").splitlines()) for cell in row]
        assert "'=1+1" in cells and not [cell for cell in cells if cell.startswith(("=", "@"))]


SITE = "[[station]]\nname = 'site'\nrole = 'controller'\n"
FLEET = "[[fleet]]\nname = 'car'\nrole = 'mobile'\ncount = {}\n"


@pytest.mark.parametrize(
    "text, complaint",
    [
        ("duration = '401d'\n" + SITE, "400"),
        ("duration = '1s'\n" + SITE + FLEET.format(50_001), "50,?000"),
        ("duration = '1s'\n" + SITE + FLEET.format(10**12), "50,?000"),
        ("#" * 100_001 + "\n" + SITE, "100,000"),
        ("#\n" * (9 << 20), "16 MB"),
        ("x = " + "[" * 50_000, "deep|nest"),
        ("duration = '1s'\n" + SITE.replace("site", "s" * 65), "64"),
        (f"{SITE}[[event]]\nat = '1s'\nstation = 'site'\ndo = '{'x' * 401}'", "400"),
        *((f"duration = '1s'\n{SITE}[system.timers]\n{name} = '0ms'", name) for name in ("beacon", "poll", "probe")),
        (f"duration = '1s'\n{SITE}[system.timers]\nhang = '7d'", "hang"),
    ],
    ids=lambda value: value[-12:],
)
def test_limits_are_refused(cli, tmp_path, text, complaint):
    (tmp_path / "s.toml").write_text(text)
    outcome = cli("run", tmp_path / "s.toml")
    assert outcome.status == 2 and re.search(complaint, outcome.err) and outcome.err.count("\n") == 1


@pytest.mark.parametrize("encoding, name", [("cp1251", "Маяк"), ("gbk", "灯塔"), ("cp949", "등대")])
def test_a_code_page_that_is_not_western_is_not_guessed(cli, tmp_path, encoding, name):
    path = tmp_path / "s.toml"
    path.write_text(f"duration = '1s'  # {name}\n{SITE}", encoding=encoding)
    assert cli("run", path).status == 0
    path.write_text("duration = '1s'\n" + SITE.replace("site", name), encoding=encoding)
    assert "line 3" in cli("run", path).err and "UTF-8" in cli("run", path).err
    path.write_text("duration = '1s'\n" + SITE.replace("site", "Þýðing"), encoding="cp1252")
    assert cli("run", path, "--trace", "-").records[0]["station"] == "Þýðing"


SIGNALS = {
    "dsc": (f"{ALERT} --rate 12000", "sender", "232000001"),
    "navtex": ("EA39 GALE --rate 8000", "id", "EA39"),
    "beacon": ("standard-epirb-mmsi mmsi=232000001", "country", 232),
}


@pytest.mark.parametrize("kind", SIGNALS)
def test_every_sample_format_gives_the_same_result_also_when_cut_short(cli, tmp_path, kind):
    (words, key, value), path = SIGNALS[kind], tmp_path / "signal.wav"
    cli("encode", kind, *words.split(), "--wav", path)
    samples, rate = soundfile.read(path)
    for subtype in ("PCM_U8", "PCM_24", "FLOAT"):
        soundfile.write(path, [*samples, *[0] * (rate // 2)], rate, subtype)
        path.write_bytes(path.read_bytes()[:-1001])  # its header now promises more than there is
        assert cli("decode", kind, path, "--json").records[0][key] == value
