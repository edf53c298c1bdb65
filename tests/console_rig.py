"""A console served from this process, on a small system, with a client for each role."""

import asyncio
import io
import json
import threading
import time
from concurrent.futures import Future
from contextlib import ExitStack, closing, contextmanager

import httpx
import numpy as np
import soundfile

from tocsin import Simulation
from tocsin._console.access import Access, Operator
from tocsin._console.centre import Centre
from tocsin._console.records import Records
from tocsin._console.server import Door, Server, listen
from tocsin._console.simulated import Simulated

HOSTILE = "<script>alert(1)</script><img src=x>"
PATIENCE_S = 60
SYSTEM = f"""
title = "Test town"
agency = [{{ name = "Police" }}, {{ name = "Fire" }}]
group = [
  {{ id = 101, name = "Patrols", agency = "Police" }},
  {{ id = 102, name = "Traffic", agency = "Police" }},
  {{ id = 103, name = "Dogs", agency = "Police" }},
  {{ id = 201, name = "Engines", agency = "Fire" }},
]
station = [
  {{ name = "site", role = "controller", tester = false }},
  {{ name = "desk", role = "dispatcher", id = 1 }},
  {{ name = "police-desk", role = "dispatcher", id = 2, agency = "Police" }},
  {{ name = "car-1", role = "mobile", id = 1001, agency = "Police", groups = [101, 102], terminal = true }},
  {{ name = "car-2", role = "mobile", id = 1002, agency = "Police", groups = [102] }},
  {{ name = "dog-van", role = "mobile", id = 1003, agency = "Police", groups = [103] }},
  {{ name = "{HOSTILE}", role = "mobile", id = 1004, agency = "Police", groups = [101], terminal = true }},
  {{ name = "engine", role = "mobile", id = 2001, agency = "Fire", groups = [201] }},
  {{ name = "coastguard", role = "coast", mmsi = "002329999", band = "vhf", position = [50.0, -4.0] }},
  {{ name = "aurora", role = "ship", mmsi = "232000001", position = [49.75, -4.0] }},
  {{ name = "borealis", role = "ship", mmsi = "232000002", position = [50.0, -3.8] }},
  {{ name = "navtex", role = "navtex_transmitter", letter = "E" }},
  {{ name = "printer", role = "navtex" }},
]
[system]
channels = 3
"""
ROLES = {
    "supervisor": {"role": "supervisor"},
    "police": {"role": "dispatcher", "agency": "Police"},
    "fire": {"role": "dispatcher", "agency": "Fire"},
    "watch": {"role": "watch"},
    "viewer": {"role": "viewer"},
}


def token_of(name):
    return f"{name}-token-for-the-tests"


def system_file(folder):
    path = folder / "system.toml"
    if not path.exists():
        path.write_text(SYSTEM)
    return path


def tone(seconds=1.44):
    """A WAV file with a buzz at the pitch of a voice."""
    times, sound = np.arange(round(8000 * seconds)) / 8000, io.BytesIO()
    soundfile.write(sound, (times * 125 % 1 - 0.5), 8000, format="WAV")
    return sound.getvalue()


def client(url, token=None):
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    return httpx.Client(base_url=f"{url}api", headers=headers, timeout=PATIENCE_S, trust_env=False, verify=False)


def eventually(look):
    deadline = time.monotonic() + PATIENCE_S
    while not (found := look()):
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.03)
    return found


def streamed(response):
    """The data of each server-sent event."""
    return (json.loads(line[6:]) for line in response.iter_lines() if line.startswith("data: "))


class Rig:
    def __init__(self, centre, url, loop, opened):
        self.centre, self.url, self._loop = centre, url, loop
        self.clients = {name: opened.enter_context(client(url, token_of(name))) for name in ROLES}

    def inside(self, action):
        """Run on the server's own loop."""

        async def run():
            result = action()
            self.centre.settle()
            return result

        return asyncio.run_coroutine_threadsafe(run(), self._loop).result(PATIENCE_S)

    def advance(self, span):
        simulated = self.centre.simulated
        self.inside(lambda: (simulated.sim.advance(span), simulated.pacer.set_speed(simulated.pacer.speed)))

    def type(self, station, line, then="2s"):
        self.inside(lambda: self.centre.simulated.sim.type(station, line))
        self.advance(then)

    def send(self, method, path, body=None, by="supervisor"):
        return self.clients[by].request(method, path, json=body)

    def do(self, method, path, body=None, by="supervisor", then="3s"):
        response = self.send(method, path, body, by)
        assert response.status_code == 200, response.text
        if self.centre.simulated:
            self.advance(then)
        return response.json()

    def get(self, path, **query):
        return self.clients["viewer"].get(path, params=query).raise_for_status().json()

    def element(self, name):
        return next((each for each in self.get("/equipment") if each["name"] == name), {})


@contextmanager
def serving(folder, speed=0, plant=None):
    """A simulation is given five seconds, in which its units register."""
    with ExitStack() as opened:
        plant = plant or Simulated(Simulation(system_file(folder), keep_events=False), speed)
        opened.callback(plant.close)
        centre = Centre(plant, opened.enter_context(closing(Records(folder / "records.sqlite"))))
        access = Access(Operator(name=name, token=token_of(name), **keys) for name, keys in ROLES.items())
        door = Door(opened.enter_context(listen("127.0.0.1", 0)))
        server, loop = Server(centre, access, door), Future()

        async def serve():
            loop.set_result(asyncio.get_running_loop())
            await server.serve([door.listener])

        centre.start()
        thread = threading.Thread(target=asyncio.run, args=(serve(),))
        thread.start()
        opened.callback(thread.join)
        opened.callback(setattr, server, "should_exit", True)
        rig = Rig(centre, door.url, loop.result(PATIENCE_S), opened)
        if centre.simulated:
            rig.advance("5s")
        yield rig
