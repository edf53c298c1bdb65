"""From a unit's emergency button to the alarm on screen, with 1,600 units in the busy hour. Needs Chromium.

python benchmarks/console_emergency.py [PRESSES]
"""

import json
import random
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from contextlib import ExitStack
from pathlib import Path

import httpx
from playwright.sync_api import sync_playwright

WARM_UP_MS = 20 * 60_000  # the units register, and the records grow past what a socket can hold
STALLED = 20
TARGET_MS = 500

# The press goes through the API, and the clock stops after the frame that shows the alarm.
PRESS = """async ([name, token]) => {
  const find = () => [...document.querySelectorAll(".alarms .new .who")].some((who) => who.textContent === name);
  const began = performance.now();
  const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
  fetch(`api/stations/${name}/lines`, { method: "POST", headers, body: '{"line": "emergency"}' });
  while (!find()) await new Promise(requestAnimationFrame);
  await new Promise((drawn) => setTimeout(drawn));
  return performance.now() - began;
}"""
SEARCH = """async () => {
  const [box, began] = [document.getElementById("search"), performance.now()];
  box.value = "unit 15";
  box.dispatchEvent(new Event("input"));
  await new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)));
  return performance.now() - began;
}"""


def warm_up(api):
    """Returns the octets of all events so far."""
    size = 0
    with api.stream("GET", "/events/stream?after=0") as response:
        for line in response.iter_lines():
            size += len(line) + 1
            if line.startswith("data: ") and json.loads(line[6:])["t"] > WARM_UP_MS:
                break
    api.put("/simulation/speed", json={"speed": 1}).raise_for_status()
    return size


def stall(port, token, path):
    stalled = socket.socket()
    stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
    stalled.connect(("127.0.0.1", port))
    stalled.sendall(f"GET /api{path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {token}\r\n\r\n".encode())
    return stalled


def on_the_air(api):
    """For each press, the simulated time until the controller had it."""
    sent = api.get("/events?event=emergency_sent").json()
    heard = {event["unit"]: event["t"] for event in reversed(api.get("/events?event=emergency&station=site").json())}
    numbers = {unit["name"]: unit["id"] for unit in api.get("/units").json()}
    return [heard[numbers[event["station"]]] - event["t"] for event in sent]


def measure(what, page, api, token, units):
    delays = []
    for unit in units:
        time.sleep(0.3)
        delays.append(page.evaluate(PRESS, [unit["name"], token]))
        api.post(f"/emergencies/{unit['id']}/clear").raise_for_status()
    within = sum(delay <= TARGET_MS for delay in delays)
    print(f"{what}: median {statistics.median(delays):.0f} ms, longest {max(delays):.0f} ms", end=", ")
    print(f"{within} of {len(delays)} within {TARGET_MS} ms", flush=True)


def main(presses):
    with ExitStack() as opened:
        folder = opened.enter_context(tempfile.TemporaryDirectory())
        command = [sys.executable, "-m", "tocsin", "console", "busy-hour", "--port=0", "--speed=100", "--json"]
        server = opened.enter_context(subprocess.Popen([*command, f"--state={folder}"], stdout=subprocess.PIPE))
        opened.callback(server.terminate)
        told = json.loads(server.stdout.readline())
        token = tomllib.loads(Path(told["access"]).read_text())["operator"][0]["token"]
        headers = {"Authorization": f"Bearer {token}"}
        api = httpx.Client(base_url=f"{told['url']}api", headers=headers, timeout=60, trust_env=False)
        print(f"{warm_up(api) / 1e6:.1f} MB of events in the first {WARM_UP_MS // 60_000} minutes", flush=True)

        browser = opened.enter_context(sync_playwright()).chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(f"{told['url']}#token={token}")
        page.get_by_label("Search units").click()
        units = random.Random(1).sample(api.get("/units?search=unit").json(), 2 * presses)
        measure("one page", page, api, token, units[:presses])
        for path in ("/events/stream?after=0", "/picture/stream") * (STALLED // 2):
            opened.enter_context(stall(api.base_url.port, token, path))
        measure(f"with {STALLED} stalled clients", page, api, token, units[presses:])
        air = on_the_air(api)
        print(f"of that, on the air: median {statistics.median(air):.0f} ms, longest {max(air)} ms")
        print(f"a search of the units: {page.evaluate(SEARCH):.0f} ms")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 50)
