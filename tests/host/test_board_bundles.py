"""Bundles exactly as `--out` writes them, under a real MicroPython that is given only a Pico's modules."""

import gc
import itertools
import json
import os
from pathlib import Path

import pytest

import tocsin_firmware
from boardbench import await_service, call, distress, heap_used, write_system
from outside import program
from tocsin import Simulation
from tocsin._boards.package import manifest
from tocsin_firmware.station import ROLES
from unix_board.bundle_node import BundleNode

OTHERS = """
[[station]]
name = "desk"
role = "dispatcher"
groups = [101]

[[station]]
name = "gate"
role = "gateway"
groups = [102]
coast = "coast"
"""
FULL_SITE = """
[hardware]
radio = "wire"

[[station]]
name = "hill"
role = "receiver"
channel = 2
"""
ALONE = {
    "epirb": ("distress", "distress_sent"),
    "navtex": ("help", "help"),
    "navtex_transmitter": ("help", "help"),
    "ship_earth": ("distress", "distress_sent"),
    "coast_earth": ("incidents", "incidents"),
    "beacon": ("help", "help"),
}
TOGETHER = {"controller", "mobile", "portable", "dispatcher", "gateway", "ship", "coast"}
AT_A_SITE = {"site/ch2": "repeater", "hill": "receiver", "site/tester": "tester"}


@pytest.fixture
def flashed(cli, tmp_path):
    """A simulation in which these stations are bundles."""
    if "TOCSIN_MICROPYTHON" not in os.environ:
        program("micropython")
    made = []

    def make(system, names, *options, heap_kb=400):
        made.append(sim := Simulation(system))
        nodes = sim._world().nodes
        for number, name in enumerate(names):
            folder = tmp_path / f"bundle-{number}"
            gc.disable()  # in a process as large as a test run's, collecting takes half the bundler's time
            outcome = cli("flash", system, name, "--out", folder, *options)
            gc.enable()
            assert outcome.status == 0, outcome.err
            nodes[name] = BundleNode(nodes[name], folder, heap_kb)
        return sim

    yield make
    for sim in made:
        sim.close()


def test_every_role_has_a_test():
    assert {*ALONE, *TOGETHER, *AT_A_SITE.values()} == set(ROLES)


def test_a_keyed_kit_and_a_rescue_run_from_bundles(flashed, tmp_path):
    system = write_system(tmp_path, "rylr998", OTHERS)
    system.write_text(system.read_text().replace("[system]", f'[system]\nkey = "{"5a" * 16}"'))
    sim = flashed(system, ["site", "engine", "crew", "desk", "gate", "aurora", "coast"])
    await_service(sim)
    assert [event["ok"] for event in sim.events("self_test")] == [True] * 7
    call(sim)
    sim.type("crew", "status 2")
    sim.run_until("status_acknowledged", "crew", within="5s")
    distress(sim)
    assert sim.events("rescue_called", "gate")
    sim.type("engine", "emergency")
    assert sim.run_until("emergency", "desk", within="5s")["unit"] == 1001
    assert sim.events("error") == []

    # Each console line is reached, in whatever page it lies, and its complaint is read from flash.
    for name in ("site", "engine", "desk", "aurora", "coast"):
        sim.type(name, "help")
        for word in sim.run_until("help", name)["commands"]:
            sim.type(name, f"{word} ? ? ? ? ?")
    sim.advance("1s")
    assert sim.events("error", "engine", message="usage: power on|off")


def test_the_stations_of_a_full_site_run_from_bundles(flashed, tmp_path):
    system = write_system(tmp_path, "duplex-9600", FULL_SITE)
    sim = flashed(system, AT_A_SITE)
    sim.advance("2s")
    for name, role in AT_A_SITE.items():
        [result] = sim.events("self_test", name, role=role, ok=True)
        sim.type(name, "selftest")
        assert sim.run_until("self_test", name)["links"][-1]["octets"] > result["links"][-1]["octets"]


@pytest.mark.parametrize(
    ("role", "radio"), list(zip(ALONE, ["e220", "rylr896", "hc12", "kiss", "wire", "e22"], strict=True))
)
def test_each_other_role_and_driver_runs_from_its_bundle(flashed, tmp_path, role, radio):
    system = tmp_path / "system.toml"
    system.write_text(f'drivers = true\n[hardware]\nradio = "{radio}"\n[[station]]\nname = "it"\nrole = "{role}"\n')
    sim = flashed(system, ["it"])
    assert sim.run_until("self_test", within="2s")["ok"]
    line, answer = ALONE[role]
    sim.type("it", line)
    sim.run_until(answer, within="5s")


def test_a_mobile_makes_a_call_in_160_kb_of_64_bit_heap(flashed, tmp_path):
    sim = flashed(write_system(tmp_path), ["engine"], heap_kb=156)
    await_service(sim)
    call(sim)
    assert list((tmp_path / "bundle-0" / "state").iterdir())


def test_the_heap_does_not_grow_over_ten_thousand_frames(flashed, tmp_path):
    sim, frames = flashed(write_system(tmp_path, "rylr998"), ["engine"], heap_kb=156), []
    world = sim._world()
    world.medium.taps.append(lambda sent: sent.sender.node.name in ("site", "crew") and frames.append(sent.data))
    await_service(sim)
    call(sim, "crew", "engine")
    for name in ("site", "crew"):
        sim.fault("power_cut", name)
    module, played, used = world.nodes["engine"].modules["radio"], itertools.cycle(frames[:]), []
    for count in (500, 10_000):
        for _ in range(count // 5):
            for frame in itertools.islice(played, 5):
                module.hear(frame, -70)
            module.txd.sink(bytes(module.txd.queue), 115_200)  # all at once, to save the test time
            module.txd.queue.clear()
            sim.advance(8)
        sim.advance("5s")
        used.append(heap_used(sim, "engine"))
    sim.type("engine", "selftest")
    assert sim.run_until("self_test", "engine")["links"][0]["octets"] > 10_000 * 40
    assert used[1] - used[0] < 1000  # a collection is not exact, and the unit may be in another state


def test_a_debug_bundle_runs_too_and_holds_only_its_own_role(flashed, tmp_path):
    sim = flashed(write_system(tmp_path, "rylr998"), ["engine"], "--debug")
    await_service(sim)
    call(sim)
    modules = {path.stem for path in (tmp_path / "bundle-0").rglob("*.mpy")}
    assert {"mobile", "reyax"} <= modules and not {"controller", "ship", "ebyte", "dsc_calls"} & modules


def test_a_crash_is_recorded_under_the_names_of_the_source(flashed, tmp_path):
    sim = flashed(write_system(tmp_path), ["engine"])
    path = tmp_path / "bundle-0" / "settings.json"
    path.write_text(path.read_text().replace('"groups":[101,102]', '"groups":[]'))
    with pytest.raises(AssertionError, match="IndexError"):
        sim.advance("1s")
    assert 'File "main", in passes' in (tmp_path / "bundle-0" / "crash.txt").read_text()


def test_package_json_lists_all_the_firmware():
    """If it fails, run: python -m tocsin._boards.package"""
    folder = Path(tocsin_firmware.__file__).parents[1]
    assert json.loads((folder / "package.json").read_text()) == manifest()
    assert all((folder / source).is_file() for _, source in manifest()["urls"])
