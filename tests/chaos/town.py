"""A small trunked system with every role in it, and the things that can be done to it."""

from chaos.invariants import Invariants
from tocsin import Simulation

KEY = "0123456789abcdef" * 2
SHAPES = ["duplex-9600", "e22", "hc12"]  # a full site, a kit with several frequencies, and a kit with one

GROUPS = [
    {"id": 101, "priority": 3, "agency": "fire"},
    {"id": 102, "priority": 4, "agency": "fire"},
    {"id": 103},
    {"id": 104, "includes": [102, 103]},
    {"id": 105, "priority": 2},
]
UNITS = {
    "a": {"role": "mobile", "id": 1, "groups": [101, 102], "agency": "fire", "terminal": True, "broadcast": True},
    "b": {"role": "portable", "id": 2, "groups": [102, 101, 103], "agency": "fire", "scan": [101, 103]},
    "c": {"role": "mobile", "id": 3, "groups": [103, 104, 105], "terminal": True},
    "d": {"role": "portable", "id": 4, "groups": [104, 101, 105], "terminal": True},
    "e": {"role": "mobile", "id": 5, "groups": [105, 103, 101]},
    "desk": {"role": "dispatcher", "id": 6, "groups": [101, 103, 105], "bridge": "conventional"},
    "fire-desk": {"role": "dispatcher", "id": 7, "groups": [102, 101], "agency": "fire"},
}

_WORDS = {
    "UNIT": "1 2 3 4 5 1 2 3 4 5 6 7 99", "GROUP": "101 102 103 104 105 200", "ON": "on off",
    "LEVEL": "1 2 3 4 5 default", "N": "1 2 3 4", "SIDE": "conventional outside off tie", "RIGHTS": "fire all off",
}  # fmt: skip
UNIT_LINES = """call UNIT, call group GROUP, call all, cancel, group GROUP, scan ON, scan GROUP GROUP, emergency,
    urgent, status N, alert UNIT, voice c0dec2, text UNIT ça va, text dispatch hello, data UNIT 00ff,
    conventional ON, conventional 446.1, talkaround ON, show, saver ON, battery 9, battery 90, tilt ON, power ON,
    ptt ON"""
CONTROL_LINES = """priority unit UNIT LEVEL, priority group GROUP LEVEL, lock UNIT, restore UNIT, regroup UNIT GROUP,
    regroup UNIT off, create 200 UNIT UNIT, dissolve 200, patch GROUP GROUP, unpatch GROUP, restrict GROUP UNIT UNIT,
    restrict GROUP off, rebroadcast GROUP ON, ack, ack UNIT, clear UNIT, clear all, latch UNIT, query UNIT, check UNIT,
    alert UNIT, monitor GROUP ON, position UNIT RIGHTS, broadcast UNIT ON, reserve fire N, reserve fire 0, channel N ON,
    channel N on, control N, announce all out, bridge SIDE, show, power ON"""
UNIT_LINES, CONTROL_LINES = ([line.strip() for line in text.split(",")] for text in (UNIT_LINES, CONTROL_LINES))
FAULTS = ["loss", "duplication", "bit_errors", "jam", "power_cut", "tear", "cut_wire", "deaf", "mute", "out_of_range"]


def fill(template, chance):
    return " ".join(chance.choice(_WORDS.get(word, word).split()) for word in template.split())


class Town(Simulation):
    """`checked` holds it to the invariants. `others` are more [[station]] tables."""

    def __init__(self, radio, keyed, seed, *, units=UNITS, others=(), timers=None, checked=True, **options):
        self.full = radio == "duplex-9600"
        self.channels = 4
        system = {"radio": radio, "channels": self.channels, "timers": timers or {}} | ({"key": KEY} if keyed else {})
        super().__init__(seed=seed, settings={f"system.{key}": value for key, value in system.items()}, **options)
        self.add("agency", name="fire")
        for group in GROUPS:
            self.add("group", **group | ({"encrypted": True} if keyed and group["id"] == 105 else {}))
        self.add_station("site", "controller")
        for name, unit in units.items():
            self.add("station", name=name, **unit)
        for station in others:
            self.add("station", **station)
        self.units = list(units)
        self.desks = [name for name in units if units[name]["role"] == "dispatcher"]
        self.invariants = Invariants({name: unit["id"] for name, unit in units.items()})
        self._checked = checked
        self._mends = []
        self.spared = set()  # stations that never lose power
        self.last = {}  # by station and name, the latest event
        self.watch(lambda event: self.last.__setitem__((event["station"], event["event"]), event))
        if checked:
            self.watch(self.invariants)

    def type(self, station, line):
        if line != "power off" or station not in self.spared:
            super().type(station, line)

    def ask(self, station, line, event="state"):
        """The answer to a line, or None from a station that is off."""
        self.last.pop((station, event), None)
        self.type(station, line)
        return self.last.get((station, event))

    def wait(self, milliseconds):
        self.advance(milliseconds)
        if self._checked:
            state = self.ask("site", "show")
            self.invariants.check(self.now, bool(state))
            if state:
                busy = {place for place, use in enumerate(state["channels"], 1) if use in ("talking", "hanging")}
                assert busy == set(self.invariants.calls), f"the events do not add up to {state}"
                assert self.invariants.owed <= set(state["emergencies"]), f"an emergency is missing from {state}"

    def strike(self, kind, station, lasts, chance):
        keys = {"lasts": lasts}
        if kind in ("loss", "duplication", "bit_errors"):
            keys["rate"] = chance.choice([0.1, 0.3, 0.7]) / (200 if kind == "bit_errors" else 1)
            station = chance.choice([station, None])
        elif kind == "jam":
            station, keys["channel"] = None, chance.randint(1, self.channels)
        elif kind == "tear":
            kind, keys["tear"] = "power_cut", True
        links = self._system().plans[station].links if station else []
        wires = [link.name for link in links if link.bus]
        if (kind == "cut_wire" and not wires) or (kind == "power_cut" and station in self.spared):
            return
        if kind in ("loss", "duplication") and wires and chance.random() < 0.4:
            keys["link"] = chance.choice(wires)
        self._mends.append(self.fault(kind, station, **keys))

    def act(self, chance):
        """One thing at random, and then a wait."""
        roll = chance.random()
        if roll < 0.35:
            self.type(chance.choice(self.units), chance.choice(["ptt on", "ptt on", "ptt off", "voice c0dec2"]))
        elif roll < 0.65:
            self.type(chance.choice(self.units), fill(chance.choice(UNIT_LINES), chance))
        elif roll < 0.88:
            self.type(chance.choice(["site", *self.desks]), fill(chance.choice(CONTROL_LINES), chance))
        elif roll < 0.94:
            name = chance.choice(["site", *self.units])
            for line in ("power on", *(["conventional off"] if name != "site" else ["clear all"])):
                self.type(name, line)
        else:
            station = chance.choice(["site", chance.choice(list(self.stations))])
            self.strike(chance.choice(FAULTS), station, chance.choice([20, 500, 3000, 10_000, 40_000]), chance)
        self.wait(chance.choice([0, 0, 10, 60, 200, 700, 2500]))

    def mend(self):
        while self._mends:
            self._mends.pop()()

    def come_to_rest(self, milliseconds=120_000):
        """Mend everything and let go of every button. All must then be idle, and agree with the controller."""
        self.mend()
        self.wait(2000)  # for the commands that are on their way
        for name in self.stations:
            self.type(name, "power on")
        self.type("site", "reserve fire 0")
        for group in GROUPS:  # an announcement that is denied is tried again for ever
            self.type("site", f"restrict {group['id']} off")
        for channel in range(1, self.channels + 1):
            self.type("site", f"channel {channel} on")
        for name in self.units:
            for line in ("conventional off", "ptt off", "tilt off", "bridge off"):
                self.type(name, line)
        self.wait(milliseconds)
        self.invariants.check_at_rest(self.desks)
        site = self.ask("site", "show")
        assert not site["queue"] and set(site["channels"]) == {"control", "free"}, site
        for name in self.units:  # a command that a unit missed is repeated when it is next heard
            self.type(name, "status 1")
            self.wait(milliseconds // 20)
        self.wait(milliseconds // 4)
        for name in self.units:
            state, unit = self.ask(name, "show"), self._system().plans[name].settings
            changes = site["changes"]["units"].get(str(unit["id"]), {})
            assert (state["service"], state["call"]) == ("in_service", "idle"), state
            assert state["locked"] == (unit["id"] in self.invariants.locked), state
            assert state["group"] in ([changes["regroup"]] if "regroup" in changes else unit["groups"]), state
