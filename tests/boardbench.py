"""The system that the board tests share, and the things that they do in it."""

from tocsin import Simulation

DATA_RADIOS = ("e22", "e220", "rylr998", "rylr896", "hc12", "kiss", "wire")

SYSTEM = """\
format = 1
drivers = true

[system]
channels = 4
radio = "{radio}"

[[station]]
name = "site"
role = "controller"

[[station]]
name = "engine"
role = "mobile"
id = 1001
groups = [101, 102]

[[station]]
name = "crew"
role = "portable"
id = 1002
groups = [101]

[[station]]
name = "aurora"
role = "ship"
mmsi = "232000001"
position = [50.45, -3.52]

[[station]]
name = "coast"
role = "coast"
band = "vhf"
"""


def write_system(folder, radio="e22", more=""):
    path = folder / "system.toml"
    path.write_text(SYSTEM.format(radio=radio) + more)
    return path


def kit(radio, seed=1, **settings):
    """A controller and two units, each a board with this module, in service."""
    sim = Simulation(seed=seed, settings={"drivers": True, "system.radio": radio, "system.channels": 4} | settings)
    sim.add_station("site", "controller")
    sim.add_station("engine", "mobile", id=1001, groups=[101, 102])
    sim.add_station("crew", "portable", id=1002, groups=[101])
    await_service(sim)
    return sim


def await_service(sim, within=30_000):
    limit = sim.now + within
    while not all(sim.events("in_service", unit) for unit in ("engine", "crew")):
        assert sim.now < limit, f"not in service: {sim.events()[-5:]}"
        sim.advance(100)


def call(sim, talker="engine", listener="crew", talk="1s"):
    """One over, to the end of the call. Returns the milliseconds from the press to `granted`."""
    pressed = sim.now
    sim.type(talker, "ptt on")
    access = sim.run_until("granted", talker, within="10s", group=101)["t"] - pressed
    sim.advance(talk)
    assert any(event["t"] > pressed for event in sim.events("joined", listener, group=101))
    sim.type(talker, "ptt off")
    sim.run_until("call_finished", "site", within="10s")
    return access


def distress(sim):
    sim.type("aurora", "distress flooding")
    assert sim.run_until("distress_received", "coast", within="5s")["nature"] == "flooding"
    sim.advance("1s")
    sim.type("coast", "ack")
    sim.run_until("distress_acknowledged", "aurora", within="10s")


def heap_used(sim, station):
    sim.type(station, "mem")
    return sim.run_until("memory", station, within="5s")["used"]
