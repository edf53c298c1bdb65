import json
import os
import shlex
import socket
import sys
import threading
import time
from xml.etree import ElementTree

import pytest

import sample_suite
from outside import program
from tocsin._conform import SECOND, case, event
from tocsin._conform.bench import Pace
from tocsin._conform.devices import open_device
from tocsin._conform.runner import run
from tocsin_firmware.port import Port

SERVE = f"{shlex.quote(sys.executable)} -m tocsin_firmware.serve"
GREET = 'read line; echo "hello 1 ship"; echo "wake never"; '
MUTE = GREET + 'while read line; do echo "wake never"; done'


@pytest.fixture(autouse=True)
def _sample(monkeypatch):
    sample_suite.install(monkeypatch)


def shell(script):
    return f"sh -c {shlex.quote(script)}"


def verdicts(outcome):
    return [record["verdict"] for record in outcome.records]


@pytest.mark.parametrize("how", [[], ["--engine", "reference"], ["--runtime", "micropython"], ["--device", SERVE]])
def test_our_firmware_passes_however_it_runs(cli, how):
    if "micropython" in how:
        program("micropython")
    outcome = cli("conform", "--json", *how)
    assert (outcome.status, verdicts(outcome)) == (0, ["pass"] * 4)
    assert {"case": "sample/repeats", "clause": "1.1 1.2"}.items() <= outcome.records[1].items()


def serve(lines, write):
    port = Port()
    for line in lines:
        write(("\r\n".join(port.answer(line.decode())) + "\r\n").encode())


def test_a_device_on_tcp(cli):
    def accept(listener):
        connection = listener.accept()[0]
        with connection, connection.makefile("rb") as lines:
            serve(lines, connection.sendall)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=accept, args=[listener], daemon=True).start()
        outcome = cli("conform", "--json", "--device", f"tcp:127.0.0.1:{listener.getsockname()[1]}")
    assert verdicts(outcome) == ["pass"] * 4


def test_a_device_on_a_serial_port_may_start_with_a_banner(cli):
    ours, theirs = os.openpty()

    def board():
        with open(ours, "rb") as lines:
            try:
                first = lines.readline()
                os.write(ours, b"MicroPython \xff\r\n")
                for each in ([first], lines):
                    serve(each, lambda data: os.write(ours, data))
            except OSError:  # how a terminal says that its other end has closed
                return

    threading.Thread(target=board, daemon=True).start()
    outcome = cli("conform", "--json", "--case", "alerts", "--device", f"serial:{os.ttyname(theirs)}@9600")
    os.close(theirs)
    assert verdicts(outcome) == ["pass"]


def test_a_device_with_its_own_clock_speaks_unasked_in_real_time(cli):
    script = 'read l; echo "hello 1 ship own-clock"; echo wake never; while read l; do echo wake never; '
    script += 'case "$l" in *ring) sleep 0.05; echo event rang;; esac; done'

    @case("1.1", sample_suite.SHIP)
    def rings(t):
        """It rings."""
        t.type("ring")
        t.expect(event("rang"), after=40, within=30 * SECOND)

    chosen = [(sample_suite.SUITE, rings.cases[0])]
    assert [each.verdict for each in run(chosen, open_device(shell(script)), pace=Pace(True, 0))] == ["pass"]
    assert "--real-time" in cli("conform", "--device", shell(script)).err


def is_running(pid):
    try:
        os.kill(pid, 0)
        with open(f"/proc/{pid}/stat") as status:
            return status.read().rpartition(")")[2].split()[0] != "Z"
    except (ProcessLookupError, FileNotFoundError):
        return False


@pytest.mark.parametrize(
    ("script", "reason"),
    [
        ("sleep 600", "did not answer 'hello 1'"),
        (GREET + "trap '' TERM HUP; sleep 600", "did not answer 'setup"),
        (GREET + "printf 'wake nev'; sleep 600", "unfinished"),
        (GREET + "read l; echo 'no memory' >&2; exit 3", "exited with status 3: no memory"),
        (GREET + "read l; kill -SEGV $$", "ended by signal 11"),
        (GREET + "yes 'event a'", "flooded the port"),
        (GREET + "cat /dev/zero", "flooded the port"),
        (GREET + r"printf '\377\033[2J rubbish\n'; cat", r"'\ufffd\x1b[2J rubbish', which is not a line"),
        (GREET + "while read l; do echo wake 0; done", "let no time pass"),
        ("read l; echo hello 2; echo wake never", "speaks version '2'"),
    ],
)
def test_a_broken_device_fails_clearly_and_leaves_no_process(cli, tmp_path, script, reason):
    pids = tmp_path / "pids"
    device = shell(f"sleep 600 >/dev/null 2>&1 & echo $$ $! >>{pids}; {script}")
    limit = 0.5 if "sleep" in script else 20
    outcome = cli("conform", "--json", "--case", "alerts", "--timeout", limit, "--device", device)
    assert (outcome.status, verdicts(outcome)) == (1, ["fail"])
    assert reason in outcome.records[0]["reason"]
    for _ in range(500):
        if not (left := [pid for pid in map(int, pids.read_text().split()) if is_running(pid)]):
            break
        time.sleep(0.01)
    assert left == []


def test_a_device_may_take_a_feature_back(cli):
    device = shell(MUTE.replace("1 ship", "1 all -mf"))
    assert verdicts(cli("conform", "--json", "--device", device)) == ["fail", "fail", "inconclusive", "not_applicable"]


def test_a_device_that_fails_the_handshake_is_given_up(cli):
    assert verdicts(cli("conform", "--json", "--device", "true")) == ["fail"] + ["inconclusive"] * 3


def test_a_failure_shows_the_clause_the_expectation_and_the_exchange_in_every_report(cli, tmp_path):
    outcome = cli("conform", "--device", shell(MUTE), "--junit", tmp_path / "j.xml", "--report", tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text()
    root = ElementTree.parse(tmp_path / "j.xml").getroot()
    assert outcome.status == 1
    assert "4 cases: 2 fail, 1 not applicable, 1 inconclusive" in outcome.out
    assert [root.get(name) for name in ("tests", "failures", "errors", "skipped")] == ["4", "2", "1", "1"]
    for text in (outcome.out, page, root.find(".//failure").text):
        for part in ("clause 1.1: Alerts", "expected frame distress_alert sender=232000001", "tester  types distress"):
            assert part in text
    assert "&lt;soon&gt;" in page


def test_a_clause_selects_those_under_it_and_no_others(cli):
    def listed(clause):
        return [record["case"] for record in cli("conform", "--list", "--json", "--clause", clause).records]

    assert listed("1.2") == ["sample/repeats"]
    assert len(listed("1")) == 4


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_known_failures_do_not_fail_the_run(cli, tmp_path, encoding):
    known = tmp_path / "known.txt"
    known.write_text("# ours\r\nsample/alerts  # no radio\r\n Repeats\r\ngone\r\n", encoding)
    outcome = cli("conform", "--device", shell(MUTE), "--known-failures", known)
    assert (outcome.status, "new failures: 1" in outcome.out) == (1, True)
    assert "line 4: no case is named 'gone'" in outcome.err
    known.write_text(cli("conform", "--json", "--device", shell(MUTE)).out, encoding)
    assert cli("conform", "--device", shell(MUTE), "--known-failures", known).status == 0
    assert "listed but now passing: 3" in cli("conform", "--known-failures", known).out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--role", "shop"], "did you mean 'ship'"),
        (["--clause", "9"], "cites clause '9'"),
        (["--case", "alert"], "did you mean 'alerts'"),
        (["--device", "./no-such-program"], "cannot start"),
        (["--device", "tcp:nowhere"], "tcp:HOST:PORT"),
        (["--device", "serial:no-such-port"], "cannot open"),
        (["--device", " "], "is empty"),
        (["--device", "true", "--engine", "reference"], "cannot go with --device"),
        (["--timeout", "nan"], "above 0"),
        (["--junit", "no/such/folder.xml"], "cannot write"),
        (["--known-failures", "no-such-file"], "no-such-file"),
    ],
)
def test_bad_usage_gets_one_message(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    outcome = cli("conform", *arguments)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err


def test_the_list_gives_the_settings_that_setup_will_carry(cli):
    settings = cli("conform", "--list", "--json").records[0]["settings"]
    assert Port().answer("setup " + json.dumps(settings)) == ["wake never"]
