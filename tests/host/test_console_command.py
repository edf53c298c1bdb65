"""`tocsin console` as a process, and over stations at the ends of cables."""

import json
import subprocess
import sys
import tomllib
from contextlib import closing, contextmanager
from functools import partial
from itertools import islice
from pathlib import Path

import pytest

from console_rig import client, eventually, serving, streamed, system_file
from tocsin._console.cables import Board
from tocsin._console.records import Records
from tocsin._console.server import listen
from tocsin._console.wired import Wired
from tocsin._system.system import load


@contextmanager
def running(*arguments):
    command = [sys.executable, "-m", "tocsin", *map(str, arguments)]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def console(folder, *arguments):
    with running("console", *arguments, "--port", 0, "--state", folder / "state", "--json") as process:
        first = process.stdout.readline()
        assert first, process.stderr.read()
        told = json.loads(first)
        token = tomllib.loads(Path(told["access"]).read_text())["operator"][0]["token"]
        assert token not in first and told["url"].startswith("http://127.0.0.1:")
        with client(told["url"], token) as api:
            yield process, api


def test_sigkill_loses_no_event_that_was_shown_and_no_open_emergency(tmp_path):
    with console(tmp_path, system_file(tmp_path), "--speed", 20) as (process, api):
        for station, line in (("car-1", "emergency"), ("engine", "emergency"), ("aurora", "distress sinking")):
            api.post(f"/stations/{station}/lines", json={"line": line}).raise_for_status()
        eventually(lambda: len(api.get("/emergencies").json()) == 2 and api.get("/incidents").json())
        api.post("/emergencies/2001/acknowledge").raise_for_status()
        before = {path: api.get(path).json() for path in ("/emergencies", "/incidents")}
        with api.stream("GET", "/events/stream?after=0") as response:
            shown = []
            for event in streamed(response):
                shown.append(event)
                if event.get("action", "").startswith("acknowledged"):
                    api.post("/units/1002/interrogate", json={})
                if event["event"] == "status_query":
                    process.kill()
                    break

    with console(tmp_path, system_file(tmp_path)) as (process, api):
        assert api.get("/events", params={"limit": len(shown)}).json() == shown
        with api.stream("GET", "/events/stream", headers={"Last-Event-ID": str(len(shown))}) as response:
            assert [event["serial"] - len(shown) for event in islice(streamed(response), 3)] == [1, 2, 3]
        assert {path: api.get(path).json() for path in before} == before
        api.post("/emergencies/1001/clear").raise_for_status()
        api.post(f"/incidents/{before['/incidents'][0]['id']}/acknowledge").raise_for_status()
        assert [each["unit"] for each in api.get("/emergencies").json()] == [2001]

        with api.stream("GET", "/picture/stream"):
            process.terminate()
            assert process.communicate() == ("", "") and process.returncode == 0
        token = api.headers["Authorization"].split()[1]
        assert token.encode() not in (tmp_path / "state" / "records.sqlite").read_bytes()


def test_with_no_file_it_serves_the_bundled_town(tmp_path):
    with console(tmp_path, "--speed", 100) as (_, api):
        assert api.get("/session").json()["agencies"] == ["Police", "Fire", "Ambulance", "Harbour"]
        eventually(lambda: api.get("/emergencies").json() and api.get("/messages").json())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--speed", "500"], "from 0 to 100"),
        (["--speed", "2", "--board", "site=x"], "for a simulation"),
        (["--board", "site"], "STATION=PORT"),
        (["--board", "sight=x"], "did you mean 'site'"),
        (["--board", "site=x", "--radio", "site=y"], "has a board already"),
        (["--board", "site=no-such-port"], "no such port"),
        (["--origin", "example.org"], "a scheme and a host"),
        (["--certificate", "none.pem"], "no such file"),
    ],
)
def test_bad_usage(cli, tmp_path, arguments, cause):
    outcome = cli("console", system_file(tmp_path), "--port", 0, "--state", tmp_path, *arguments)
    assert outcome.status == 2 and cause in outcome.err


def test_a_port_or_folder_that_is_in_use_or_damaged_is_refused(cli, tmp_path):
    start = partial(cli, "console", system_file(tmp_path), "--state", tmp_path, "--port")
    with listen("127.0.0.1", 0) as taken:
        assert "is in use" in start(taken.getsockname()[1]).err
    with closing(Records(tmp_path / "records.sqlite")):
        assert "another console" in start(0).err
    (tmp_path / "records.sqlite").write_text("not a database" * 100)
    assert "cannot be used" in start(0).err


@pytest.mark.skipif(sys.platform == "win32", reason="needs pseudo-terminals")
def test_boards_are_followed_over_their_serial_ports(tmp_path):
    """`tocsin live` plays the boards: it puts two stations' consoles on pseudo-terminals."""
    path, ports = system_file(tmp_path), {name: tmp_path / name for name in ("site", "coastguard")}
    with running("live", path, *(f"--console={name}={port}" for name, port in ports.items())) as live:
        eventually(lambda: all(port.exists() for port in ports.values()))
        cables = {"site": partial(Board, str(ports["site"])), "desk": partial(Board, str(ports["coastguard"]))}
        with serving(tmp_path, plant=Wired(load(path), cables)) as rig:
            eventually(lambda: rig.get("/events", event="state"))
            print("car-1 emergency", file=live.stdin, flush=True)
            eventually(lambda: rig.get("/emergencies"))
            rig.do("POST", "/emergencies/1001/acknowledge")
            assert rig.get("/emergencies")[0]["acknowledged"]
            assert "only a temporary group" in rig.send("DELETE", "/groups/101").json()["detail"]
            assert rig.send("PUT", "/simulation/speed", {"speed": 0}).status_code == 409

            assert "is 'coastguard'" in rig.element("Cable to desk")["reason"]
            assert rig.send("POST", "/groups/101/call").status_code == 503

            live.terminate()
            eventually(lambda: rig.element("Cable to site").get("alarm"))
            assert rig.send("POST", "/emergencies/1001/clear").status_code == 503
            assert rig.get("/emergencies")


@pytest.mark.skipif(sys.platform == "win32", reason="needs pseudo-terminals")
def test_a_station_runs_here_on_a_radio(tmp_path):
    path = tmp_path / "kit.toml"
    path.write_text(
        'station = [{ name = "site", role = "controller" }, { name = "car", role = "mobile", id = 1001 }]\n'
        '[system]\nradio = "rylr998"\n'
    )
    with console(tmp_path, path, "--radio", f"site=pty:{tmp_path / 'tnc'}") as (process, api):
        eventually(lambda: api.get("/events?event=state").json())
        answer = api.put("/units/1001/lock", json={"locked": True}).json()
        assert [event["event"] for event in answer["events"]] == ["changed"]
        assert api.get("/units/1001").json()["locked"] and not api.get("/session").json()["simulated"]
        process.terminate()
        assert process.wait() == 0
