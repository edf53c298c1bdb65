"""`make pico-test UF2=IMAGE`: stations on an emulated Pico, installed by the real `tocsin flash`.

The other stations are simulated boards. Exit status 1 means that a figure is over its limit.
"""

import argparse
import base64
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from emulator import Pico, PicoNode

sys.path.insert(0, str(Path(__file__).parents[1]))
from boardbench import await_service, call, distress, heap_used, write_system
from tocsin import Simulation
from tocsin._modules.module import Packet

MEDIAN_MS, WORST_MS = 10, 40
STACK = 7936
UNITS = 200
WARM_UP = 100  # frames
STRETCH = 200  # frames between lines of progress
PTT_PIN = 14
KEY = "5a" * 16

failures = []


def record(what, figure, limit=None):
    over = limit is not None and figure > limit
    print(
        f"  {what}: {figure:,.6g}" + (f" (limit {limit:,})" if limit is not None else "") + " OVER" * over, flush=True
    )
    failures.extend([what] * over)


def flash(sim, pico, system, station, cut_after=None):
    """The simulation goes on meanwhile. `cut_after` pulls the cable after that many octets."""
    command = [sys.executable, "-m", "tocsin", "flash", system, station, "--port", pico.url, "--timeout", "120"]
    pico.from_socket = 0
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        while process.poll() is None:
            sim.advance(5)
            if cut_after and pico.from_socket > cut_after:
                pico.hang_up()
        said = process.stdout.read()
    print("".join(f"  | {line}\n" for line in said.splitlines()), end="", flush=True)
    assert process.returncode == (2 if cut_after else 0)


def station_on(pico, folder, station, radio="e22", keyed=False, more="", cut_first=False):
    print(f"{station} on {radio}{', keyed' * keyed}", flush=True)
    system = write_system(folder, radio, more)
    if keyed:
        system.write_text(system.read_text().replace("[system]", f'[system]\nkey = "{KEY}"'))
    sim = Simulation(system)
    nodes = sim._world().nodes
    node = nodes[station] = PicoNode(nodes[station], pico)
    if cut_first:
        flash(sim, pico, system, station, cut_after=20_000)
    flash(sim, pico, system, station)
    while pico.watchdog != "fed":
        assert not sim.events("crash"), sim.events("crash")[0]["trace"]
        sim.advance(100)
    pico.handled.clear()
    return sim, node


def report(sim, node, heap_limit, heap):
    pico = node.pico
    record("heap, bytes", max(heap, heap_used(sim, node.name)), heap_limit)
    record("frames timed", len(pico.handled))
    record("median ms for a frame", round(statistics.median(pico.handled), 1), MEDIAN_MS)
    record("worst ms for a frame", round(max(pico.handled), 1), WORST_MS)
    sim.type(node.name, "selftest")
    link = sim.run_until("self_test", node.name)["links"][0]
    record("UART octets lost", pico.lost + link["overruns"], 0)
    record("stack, bytes", pico.stack, STACK)
    assert not sim.events("crash"), sim.events("crash")[0]["trace"]


def unit(pico, folder, name, other, **options):
    sim, node = station_on(pico, folder, name, **options)
    await_service(sim)
    sim.type(name, "")  # so that no earlier `granted` counts
    node.buttons[PTT_PIN], pressed = 0, sim.now
    record("ms from the button to granted", sim.run_until("granted", name, within="5s")["t"] - pressed)
    heap = heap_used(sim, name)
    node.buttons[PTT_PIN] = 1
    sim.run_until("call_finished", "site", within="10s")
    call(sim, other, name, "2s")
    sim.type(name, "status 2")
    sim.run_until("status_acknowledged", name, within="5s")
    sim.type(name, "emergency")
    sim.run_until("emergency_acknowledged", name, within="5s")
    report(sim, node, 80_000, heap)


def mobile(pico, folder, _):
    unit(pico, folder, "engine", "crew", cut_first=True)


def portable(pico, folder, _):
    unit(pico, folder, "crew", "engine", radio="rylr998")


def keyed(pico, folder, _):
    unit(pico, folder, "engine", "crew", keyed=True)


def ship(pico, folder, _):
    second = '[[station]]\nname = "other"\nrole = "ship"\nmmsi = "232000002"\n'
    sim, node = station_on(pico, folder, "aurora", more=second)
    record("heap on watch, bytes", heap_used(sim, "aurora"), 80_000)
    distress(sim)
    heap = heap_used(sim, "aurora")
    sim.type("other", "distress fire")
    sim.run_until("distress_received", "aurora", within="5s")
    sim.advance("1s")
    report(sim, node, 80_000, heap)


def controller(pico, folder, _):
    """Each further unit's registration is recorded in a simulation of its own, and played to the Pico."""
    fleet = (
        f'[[fleet]]\nname = "car"\nrole = "mobile"\ncount = {UNITS - 2}\nfirst_id = 2001\ngroups = 2\npower = false\n'
    )
    source, requests = Simulation(write_system(folder, "rylr998", fleet), settings={"drivers": False}), {}
    source._world().medium.taps.append(lambda sent: requests.setdefault(sent.sender.node.name, sent.data))
    cars = [f"car-{number}" for number in range(1, UNITS - 1)]
    for car in cars:
        source.type(car, "power on")
        source.run_until("in_service", car)
    sim, node = station_on(pico, folder, "site", "rylr998")
    await_service(sim)
    for car in cars:
        node.module.hear(Packet.of(base64.b64encode(requests[car]), 1, None), -70)
        sim.advance(60)
    record("units registered", len({event["unit"] for event in sim.events("registered", "site")}))
    call(sim)
    report(sim, node, 140_000, 0)


def soak(pico, folder, frames):
    """A minute of a busy kit's outbound frames, played again and again at a mobile as fast as it takes them."""
    print("recording", flush=True)
    source, heard = Simulation(write_system(folder, "rylr998")), []
    source._world().medium.taps.append(lambda sent: sent.sender.node.name == "site" and heard.append(sent.data))
    await_service(source)
    source.type("engine", "power off")
    for _ in range(10):
        source.type("crew", "status 2")
        source.advance("6s")
    sim, node = station_on(pico, folder, "engine", "rylr998")
    await_service(sim)
    marks = []
    while len(pico.handled) < frames + WARM_UP:
        before = len(pico.handled)
        node.module.hear(Packet.of(heard[before % len(heard)], 1, None), -70)
        for _ in range(100):
            sim.advance(2)
            if len(pico.handled) > before:
                break
        if len(pico.handled) >= WARM_UP + STRETCH * len(marks):
            marks.append(heap_used(sim, "engine"))
            latest = pico.handled[-STRETCH:]
            times = f"median {statistics.median(latest):.1f} ms, worst {max(latest):.1f} ms"
            print(f"  {len(pico.handled):,} frames: {marks[-1]:,} bytes, {times}, {pico.lost} octets lost", flush=True)
    record("heap growth, bytes", heap_used(sim, "engine") - marks[0], 256)  # a collection is not exact to the block
    report(sim, node, 80_000, 0)


PARTS = {part.__name__: part for part in (mobile, portable, keyed, ship, controller, soak)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("image", type=Path, help="a MicroPython UF2 for the Pico, 1.24 or later")
    parser.add_argument("--only", choices=PARTS, nargs="+", default=list(PARTS))
    parser.add_argument("--frames", type=int, default=10_000, help="for the soak")
    arguments = parser.parse_args()
    if not arguments.image.is_file():
        parser.error(f"there is no file {arguments.image}")
    board = Pico(arguments.image)
    try:
        with tempfile.TemporaryDirectory() as scratch:
            for name in arguments.only:
                PARTS[name](board, Path(scratch), arguments.frames)
    finally:
        board.close()
    sys.exit("Over the limit: " + "; ".join(failures) if failures else 0)
