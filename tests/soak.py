"""Weeks of random use and faults, with each station in a MicroPython of its own and a capped heap: `make soak`."""

import argparse
import random
import statistics
import subprocess
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path

import tocsin_firmware
from chaos.town import FAULTS, SHAPES, UNITS, Town
from tocsin._sim.micropython import MicroPython
from tocsin_firmware.ticks import MASK

HOUR = 3_600_000
HEAP_KB = 224  # the unix port's words are twice a Pico's
# If it collects only when the heap is full, what lasts is strewn among the imports' garbage, and only crumbs are free.
TIDY = "import gc; gc.threshold(24576)"
MOST_GROWTH = 2048
# An idle site's broadcasts and polls are nearly all of the work, so these are 60 times as far apart as usual.
SLOW = {"beacon": "30s", "contact": "6min", "poll": "2min", "silence": "5min"}
CREW = {name: UNITS[name] for name in ("a", "b", "c", "desk")}
SHIPS = {"aurora": "232000001", "bream": "232000002"}
SEA = [
    *({"name": name, "role": "ship", "mmsi": mmsi, "position": [50.4, -3.4]} for name, mmsi in SHIPS.items()),
    {"name": "coast", "role": "coast", "mmsi": "002329999", "band": "vhf", "auto_ack": True},
]


def compile_firmware(folder):
    """As .mpy files, since compiling source would need more heap than running it."""
    import mpy_cross

    package = Path(tocsin_firmware.__file__).parent
    for source in package.rglob("*.py"):
        target = (folder / source.relative_to(package.parent)).with_suffix(".mpy")
        target.parent.mkdir(parents=True, exist_ok=True)
        subprocess.run([mpy_cross.mpy_cross, "-s", source.name, "-o", target, source], check=True)
    return folder


class Soak:
    """Without a `library` of .mpy files, the stations run in this process."""

    def __init__(self, radio="e22", seed=1, library=None, timers=SLOW, **options):
        self.town = town = Town(radio, True, seed, units=CREW, others=SEA, timers=timers, keep_events=False, **options)
        self.chance = random.Random(seed)
        self.counts = Counter()
        self.heaps = defaultdict(list)
        self._processes = []
        self._listed = []  # the casualties in the coast's answer to `incidents`
        self._library = library
        if library:
            town._stand_ins = dict.fromkeys(town.stations, self._board)
        town.watch(self._note)

    def _note(self, event):
        self.counts[event["event"]] += 1
        if event["event"] == "incident":
            self._listed.append(event["casualty"])

    def _board(self, plan):
        self._processes.append(MicroPython(heap_kb=HEAP_KB, library=self._library, prelude=TIDY))
        return self._processes[-1].station(plan.settings)

    def run(self, hours, every=12, progress=lambda: None):
        """Each round is a spell of chaos, a distress alert and a rest, and then a long quiet."""
        town = self.town
        try:
            while town.now < hours * HOUR:
                end = town.now + every * HOUR
                # A restart would hide a leak, so some have none, and some none in the second half.
                town.spared = {"c", "bream", *(["site", "coast"] if 2 * town.now >= hours * HOUR else [])}
                for _ in range(300):
                    town.act(self.chance)
                self._distress()
                town.come_to_rest(1_200_000)
                town.type("site", "clear all")
                town.wait(max(0, end - town.now))
                for name in town.stations:
                    self.heaps[name].append(town.ask(name, "mem", "memory")["used"])
                progress()
        finally:
            for process in self._processes:
                process.close()

    def _distress(self):
        town, chance = self.town, self.chance
        ship = chance.choice(list(SHIPS))
        town.mend()
        town.last.pop((ship, "distress_acknowledged"), None)
        town.type(ship, "distress " + chance.choice(["fire", "sinking", "flooding"]))
        for _ in range(8):
            town.wait(chance.randrange(4000))
            town.strike(chance.choice(FAULTS), chance.choice([ship, "coast"]), chance.choice([500, 20_000]), chance)
        town.wait(30_000)
        town.mend()
        town.wait(300_000)
        assert (ship, "distress_acknowledged") in town.last, f"at {town.now} the alert of {ship} was never answered"
        if "coast" not in town.spared:
            town.fault("power_cut", "coast")()
        self._listed.clear()
        town.type("coast", "incidents")
        assert SHIPS[ship] in self._listed, f"at {town.now} the coast has forgotten {ship}"
        town.type("coast", "finish " + SHIPS[ship])
        for name in SHIPS:
            town.type(name, "resume")

    def growth(self):
        """For those that have not restarted: the median heap of the third quarter, and what the fourth adds."""
        found = {}
        for name in sorted(self.town.spared):
            used = self.heaps[name]
            quarter = max(1, len(used) // 4)
            early = statistics.median_low(used[-2 * quarter : -quarter] or used)
            found[name] = early, statistics.median_low(used[-quarter:]) - early
        return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=float, default=30)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--radio", choices=SHAPES, default="e22")
    parser.add_argument("--runtime", choices=["micropython", "cpython"], default="micropython")
    parser.add_argument("--usual-timers", action="store_true", help="broadcast and poll at the usual rate")
    given = parser.parse_args()
    scratch = tempfile.TemporaryDirectory()
    library = compile_firmware(Path(scratch.name)) if given.runtime == "micropython" else None
    soak = Soak(given.radio, given.seed, library, {} if given.usual_timers else SLOW)
    started = time.monotonic()

    def progress():
        if not soak.town.now % (24 * HOUR):
            heaps = " ".join(f"{name} {used[-1]}" for name, used in soak.heaps.items())
            print(f"day {soak.town.now // (24 * HOUR)} after {time.monotonic() - started:.0f} s: {heaps}", flush=True)

    soak.run(24 * given.days, progress=progress)
    print(f"The clock wrapped {soak.town.now // (MASK + 1)} times, and every invariant held.")
    for name in ("call_started", "call_preempted", "emergency_acknowledged", "distress_acknowledged", "power_cut"):
        print(f"{name}: {soak.counts[name]}")
    for name, (used, growth) in soak.growth().items():
        print(f"{name}: {used} bytes of heap, then {growth:+}")
    assert given.days < 8 or all(growth < MOST_GROWTH for _, growth in soak.growth().values()), "a heap has grown"


if __name__ == "__main__":
    main()
