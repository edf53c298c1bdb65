"""A role that only does as it is told and reports what it hears, for testing the simulator apart from any protocol."""

import sys

from tocsin import Simulation
from tocsin._system import station as specs
from tocsin._system.plan import Link
from tocsin._system.radios import RADIOS, wire
from tocsin_firmware import station
from tocsin_firmware.link import BEACON, DIRECT
from tocsin_firmware.role import Role
from tocsin_firmware.timer import Timer

HERTZ = 433_000_000


class Probe(Role):
    def __init__(self, station):
        super().__init__(station)
        self.report("started", kept=self.saved("note"), utc=station.utc())
        self.tune("radio", HERTZ, HERTZ)

    def heard(self, link, frame, strength):
        self.report("heard", link=link, payload=frame.payload.hex(), strength=strength)

    def carrier(self, link, busy):
        self.report("carrier", busy=busy)

    def done(self, link):
        self.report("done", link=link)

    def do_send(self, words):
        payload, link, kind, direction = words + [None, "radio", BEACON, DIRECT][len(words) :]
        self.send(link, int(kind), bytes.fromhex(payload), int(direction))

    def do_tune(self, words):
        self.tune("radio", *map(int, words))

    def do_keep(self, words):
        self.save("note", words[0])

    def do_alarm(self, words):
        Timer(self, lambda: self.report("rang", after=int(words[0]))).start(int(words[0]))


class ProbeSpec(specs.StationSpec):
    radio: str = "duplex-9600"
    duplex: bool = False
    sense: bool = False

    def plans(self, system):
        links = [Link("radio", RADIOS[self.radio], self.duplex, self.sense), wire("wire", "bus", "bus")]
        return [self.plan(system, {}, links)]


def install(monkeypatch):
    monkeypatch.setitem(sys.modules, "tocsin_firmware.probe", sys.modules[__name__])
    monkeypatch.setitem(station.ROLES, "probe", "probe:Probe")
    monkeypatch.setitem(specs.SPECS, "probe", ProbeSpec)


def probes(options=None, **stations):
    """A simulation one second old, with a probe for each keyword."""
    sim = Simulation(**options or {})
    for name, keys in stations.items():
        sim.add_station(name, "probe", **keys)
    sim.advance("1s")
    return sim
