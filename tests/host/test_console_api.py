"""Each action reaches the firmware, and the picture follows the firmware's events."""

import csv
import io
import json
import socket
import sqlite3
from contextlib import closing
from itertools import islice

import numpy as np
import pytest
import soundfile

from console_rig import eventually, serving, streamed, system_file, token_of, tone
from tocsin import InputError, Simulation
from tocsin._console import tables
from tocsin._console.records import Records
from tocsin._console.rows import Fault
from tocsin._console.simulated import Simulated


@pytest.fixture
def rig(tmp_path):
    with serving(tmp_path) as rig:
        yield rig


def column(rows, key):
    return [row[key] for row in rows]


def test_calls_fill_the_channels_and_queue_until_an_emergency_takes_one(rig):
    for name in ("car-1", "car-2", "dog-van"):
        rig.type(name, "ptt on")
    assert [(each["state"], each["group"], each["talker"]) for each in rig.get("/channels")] == [
        ("control", None, None), ("call", 101, 1001), ("call", 102, 1002),
    ]  # fmt: skip
    assert column(rig.get("/queue"), "source") == [1003]
    assert rig.get("/stations/dog-van/radio")["shows"] == "queued"

    rig.type("engine", "emergency", then="1s")
    assert (rig.get("/channels")[1]["group"], rig.get("/channels")[1]["priority"]) == (201, 1)
    assert column(rig.get("/emergencies"), "acknowledged") == [False]
    rig.do("POST", "/emergencies/2001/acknowledge", by="fire", then="10s")
    assert column(rig.get("/emergencies"), "acknowledged_by") == ["fire"]
    assert rig.get("/queue") == []
    rig.do("POST", "/emergencies/2001/clear")
    assert rig.get("/emergencies") == []
    assert rig.get("/events", station="engine", event="emergency_cleared")


def test_a_dispatcher_works_a_unit(rig):
    rig.type("car-1", "status on-scene")
    rig.do("POST", "/units/1001/interrogate", {"request": "query"}, by="police")
    rig.do("PUT", "/units/1001/regroup", {"group": 103}, by="police")
    rig.do("PUT", "/units/1001/priority", {"level": 3}, by="police")
    unit = rig.get("/units/1001")
    assert (unit["status"], unit["group"], unit["regroup"], unit["priority"]) == ("on-scene", 103, 103, 3)
    assert rig.get("/events", station="car-1", event="status_query")

    rig.do("POST", "/units/1001/message", {"text": "Go to the quay"}, by="police")
    rig.type("car-1", "text dispatch On my way", then="4s")
    assert column(rig.get("/events", station="car-1", event="message"), "text") == ["Go to the quay"]
    assert [(each["position"], each["state"]) for each in rig.get("/messages")] == [
        ("police-desk", "delivered"), ("police-desk", "received"),
    ]  # fmt: skip

    rig.do("POST", "/units/1001/call", by="police", then="8s")
    assert (2, 1001) in [(each["talker"], each["target"]) for each in rig.get("/channels")]
    rig.do("POST", "/calls/end", by="police", then="5s")
    assert "call" not in column(rig.get("/channels"), "state")

    rig.do("PUT", "/units/1001/lock", {"locked": True}, by="police")
    rig.type("car-1", "ptt on")
    assert rig.get("/units/1001")["locked"] and rig.get("/stations/car-1/radio")["shows"] == "denied"
    rig.do("POST", "/faults", {"kind": "out_of_range", "station": "car-2"})
    rig.do("POST", "/units/1002/interrogate", {"request": "check"}, then="15s")
    assert rig.get("/units/1002")["answer"] == "Radio check: no answer"
    assert column(rig.get("/units", search="CAR", agency="Police"), "id") == [1001, 1002]


def test_patches_and_temporary_groups(rig):
    rig.do("PUT", "/groups/101/patch", {"groups": [102]}, by="police")
    rig.do("POST", "/groups/101/call", by="police")
    assert rig.get("/stations/car-2/radio")["shows"] == "joined"
    rig.do("POST", "/calls/end", by="police")
    rig.do("DELETE", "/groups/102/patch", by="police")
    assert not any(column(rig.get("/groups"), "patch"))

    rig.do("POST", "/groups", {"id": 900, "units": [1003]}, by="police")
    assert (rig.get("/groups")[-1]["agency"], rig.get("/units/1003")["group"]) == ("Police", 900)
    rig.do("DELETE", "/groups/900", by="police")
    assert (rig.get("/groups")[-1]["id"], rig.get("/units/1003")["group"]) == (201, 103)


def test_two_distresses_are_worked_one_at_a_time(rig):
    rig.type("aurora", "distress fire", then="10s")
    rig.type("borealis", "distress flooding", then="10s")
    aurora, borealis = rig.get("/incidents")
    assert (aurora["name"], aurora["range_nm"], aurora["bearing"]) == ("aurora", 15.0, 180)  # 15' of latitude
    assert (borealis["range_nm"], round(borealis["bearing"])) == (7.7, 90)  # 12' of longitude, times cos 50°

    rig.do("POST", f"/incidents/{borealis['id']}/acknowledge", by="watch")
    assert column(rig.get("/events", event="distress_acknowledged"), "station") == ["borealis"]
    assert column(rig.get("/incidents"), "seen") == [False, True]
    for action, words in (("relay", "MAYDAY RELAY"), ("silence", "SEELONCE MAYDAY"), ("finish", "SEELONCE FEENEE")):
        rig.do("POST", f"/incidents/{borealis['id']}/{action}", by="watch", then="10s")
        assert words in rig.get("/words")[-1]["words"]
    assert column(rig.get("/incidents"), "name") == ["aurora"]

    rig.do("POST", "/navtex", {"text": "Wreck\nKeep clear", "subject": "a"}, by="watch", then="60s")
    (message,) = rig.get("/navtex")
    assert (message["id"], message["state"]) == ("EA01", "received") and "WRECK\nKEEP CLEAR" in message["text"]


def test_failures_alarm_until_acknowledged_and_are_reported(rig):
    rig.type("car-1", "ptt on", then="10s")
    rig.type("car-1", "ptt off", then="10s")
    fault = rig.do("POST", "/faults", {"kind": "power_cut", "station": "site/ch3"}, then="20s")
    assert rig.get("/channels")[2]["state"] == "failed"
    middle = fault["since"] + 10_000
    rig.do("DELETE", f"/faults/{fault['id']}", then="55s")
    element = rig.element("Channel 3")
    assert (element["health"], element["alarm"]) == ("working", True)
    rig.do("POST", f"/equipment/{element['id']}/acknowledge", by="watch", then=0)
    assert not rig.element("Channel 3")["alarm"]

    report = rig.get("/report")
    rows = {(row["table"], row["name"]): row for row in report["rows"]}
    assert (report["watched_s"], rows["up_time", "site/ch3"]["fraction"]) == (100, 0.8)
    assert rows["group", "Patrols"]["seconds"] == pytest.approx(12, abs=0.3)  # ten of talk, and two of hang time
    assert rows["user", "car-1"]["count"] == 1
    later = {(row["table"], row["name"]): row for row in rig.get("/report", since=middle)["rows"]}
    assert later["failure", "site/ch3"]["seconds"] == 10 and ("user", "car-1") not in later
    sheet = list(csv.DictReader(io.StringIO(rig.clients["viewer"].get("/report.csv").text)))
    assert column(sheet, "name") == column(report["rows"], "name")
    assert column(rig.get("/calls", group=101), "channel") == [2] and rig.get("/calls", channel=3) == []

    rig.do("PUT", "/channels/1/service", {"in_service": False})
    assert column(rig.get("/channels"), "state") == ["failed", "control", "free"]
    assert (rig.element("Channel 1")["health"], rig.element("Channel 1")["alarm"]) == ("off", False)


def test_speech_is_recorded_and_plays_back_for_its_own_agency(rig):
    supervisor = rig.clients["supervisor"]
    assert supervisor.post("/stations/car-1/speech", content=b"text").json()["detail"].startswith("the recording: ")
    supervisor.post("/stations/car-1/speech", content=tone()).raise_for_status()
    rig.advance("6s")
    rig.type("car-2", "ptt on")
    silent, spoken = rig.get("/calls")
    assert (spoken["group"], spoken["frames"]) == (101, 4) and rig.get("/calls", with_speech=True) == [spoken]
    assert not any("data" in event for event in rig.get("/events"))

    path = f"/calls/{spoken['id']}/audio"
    sound, rate = soundfile.read(io.BytesIO(rig.send("GET", path, by="police").content))
    assert len(sound) / rate == 1.44
    likeness = np.correlate(sound, sound, "full")[len(sound) - 1 :]
    assert rate / (40 + likeness[40:100].argmax()) == pytest.approx(125, rel=0.05)
    assert rig.send("GET", path, by="fire").status_code == 403
    assert "no speech" in rig.send("GET", f"/calls/{silent['id']}/audio").json()["detail"]


def test_a_restart_keeps_changes_and_leaves_the_gap_out_of_reports(tmp_path):
    with serving(tmp_path) as rig:
        rig.do("PUT", "/units/1002/lock", {"locked": True})
        rig.do("PUT", "/groups/101/patch", {"groups": [103]})
        rig.type("car-1", "ptt on", then="4s")
    with serving(tmp_path) as rig:
        assert rig.get("/units/1002")["locked"] and rig.get("/groups")[0]["patch"] == [101, 103]
        assert rig.get("/calls")[0]["ended"] is not None
        assert rig.get("/report")["watched_s"] == 15 + 5


def test_the_event_stream_resumes_without_a_gap(rig):
    viewer = rig.clients["viewer"]
    with viewer.stream("GET", "/events/stream?after=0") as response:
        seen = list(islice(streamed(response), 10))
    rig.type("car-1", "emergency")
    recorded = rig.get("/events")
    with viewer.stream("GET", "/events/stream?after=0", headers={"Last-Event-ID": "10"}) as response:
        events = streamed(response)
        seen += islice(events, len(recorded) - 10)
        rig.type("car-2", "status busy")
        assert next(events)["serial"] == len(recorded) + 1
    assert seen == recorded and column(seen, "serial") == list(range(1, len(seen) + 1))
    with viewer.stream("GET", "/events/stream?after=0&event=status") as response:
        assert next(streamed(response))["meaning"] == "busy"


def test_a_client_that_reads_nothing_holds_nobody_up(rig):
    with socket.socket() as stalled:
        stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        stalled.connect(("127.0.0.1", rig.clients["viewer"].base_url.port))
        head = (
            f"GET /api/events/stream?after=0 HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {token_of('viewer')}"
        )
        stalled.sendall(f"{head}\r\n\r\n".encode())
        rig.inside(lambda: [rig.centre.note("padding", text="x" * 4000) for _ in range(3000)])  # more than TCP holds
        with rig.clients["viewer"].stream("GET", "/events/stream?event=emergency") as response:
            rig.type("car-1", "emergency")
            assert next(streamed(response))["unit"] == 1001
        assert stalled.recv(15) == b"HTTP/1.1 200 OK"


def test_dispatching_goes_on_while_the_records_cannot_be_written(rig):
    with closing(sqlite3.connect(rig.centre.records.path, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        rig.type("car-1", "emergency")
        assert rig.get("/emergencies") and rig.element("Records")["alarm"]
    eventually(lambda: rig.element("Records")["health"] == "working")
    assert rig.get("/events", event="emergency", station="site")


def test_a_crash_in_the_simulation_is_an_alarm_and_pauses_it(rig):
    rig.inside(lambda: rig.centre.simulated.world.clock.after(0, lambda: 1 / 0))
    eventually(lambda: rig.element("Simulation")["alarm"])
    assert "division by zero" in rig.element("Simulation")["reason"]
    rig.do("PUT", "/simulation/speed", {"speed": 1})
    assert rig.element("Simulation")["health"] == "working"


def test_a_dispatch_position_can_stand_in_for_the_controller(tmp_path):
    plant = Simulated(Simulation(system_file(tmp_path)), speed=0)
    plant.attached = ["desk"]
    with serving(tmp_path, plant=plant) as rig:
        rig.type("car-1", "emergency")
        rig.do("POST", "/emergencies/1001/acknowledge")
        rig.do("PUT", "/units/1002/lock", {"locked": True})
        assert rig.get("/events", station="site", event="emergency_seen")[0]["by"] == 1
        assert rig.get("/units/1002")["locked"]


def test_events_of_another_shape_are_recorded_and_upset_nothing(rig):
    names = [name[3:] for part in (rig.centre.picture.dispatch, rig.centre.picture.watch) for name in dir(part)]
    odd = [{}, dict.fromkeys(("unit", "channel", "source", "control", "data", "lat", "lon", "words"), [])]  # noqa: RUF024
    events = [
        {"t": 0, "station": station, "event": name} | fields
        for station in ("site", "coastguard") for name in [*names, "traffic", "self_test"] for fields in odd
    ]  # fmt: skip
    before = rig.centre.records.written
    rig.inside(lambda: [rig.centre._take(event) for event in events])
    assert len(rig.get("/events", after=before)) == len(events) == len(rig.get("/log", limit=len(events)))
    assert json.dumps([rig.get(path) for path in ("/report", "/calls", "/units", "/channels")])


def test_a_reader_that_is_too_far_behind_starts_again(monkeypatch):
    monkeypatch.setattr(tables, "_MOST_REMEMBERED", 3)
    picture = tables.Tables()
    faults = picture.add("faults", Fault, most=2)
    for number in range(5):
        version = picture.version
        faults.put(number, Fault(number, "", 0))
    assert picture.since(0) is None
    assert picture.since(version) == {"faults": {"2": None, "4": {"id": 4, "description": "", "since": 0}}}


@pytest.mark.parametrize(
    ("change", "cause"),
    [("PRAGMA user_version = 2", "schema is version 2"), ("PRAGMA application_id = 7", "another program")],
)
def test_other_databases_are_left_alone(tmp_path, change, cause):
    path = tmp_path / "records.sqlite"
    Records(path).close()
    with closing(sqlite3.connect(path)) as db:
        db.execute(change)
    before = path.read_bytes()
    with pytest.raises(InputError, match=cause):
        Records(path)
    assert path.read_bytes() == before
