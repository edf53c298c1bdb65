"""Access and recovery times of the trunked system, in simulated time. With --key, the system has one."""

import random
import sys

from tocsin import Simulation

RADIOS = ("duplex-9600", "e22", "rylr998", "hc12")
KEYED = "--key" in sys.argv
SEEDS = range(1, 11)


def system(radio: str, units: int, groups: int, seed: int = 1, channels: int = 6) -> Simulation:
    settings = {"system.radio": radio, "system.channels": channels} | ({"system.key": "5a" * 16} if KEYED else {})
    simulation = Simulation(seed=seed, settings=settings)
    simulation.add_station("site", "controller")
    simulation.add_station("desk", "dispatcher", id=9001, groups=[1])
    if units:
        simulation.add("fleet", name="unit", role="mobile", count=units, groups=groups)
    return simulation


def lone_press(radio: str) -> list[int]:
    """Presses at every phase of the site's broadcasts."""
    simulation, times = system(radio, 1, 1), []
    for press in range(500):
        simulation.advance(20_000 + press * 8002 - simulation.now)
        start = simulation.now
        simulation.type("unit-1", "ptt on")
        times.append(simulation.run_until("granted", "unit-1", within="3s")["t"] - start)
        simulation.type("unit-1", "ptt off")
    return sorted(times)


def crowd(radio: str, groups: int, seed: int, scattered: bool) -> int:
    """Until the last of twenty units that press together is granted, joined or queued."""
    simulation = system(radio, 0, 0, seed)
    ids = random.Random(seed).sample(range(1, 4001), 20) if scattered else range(1001, 1021)
    for place, number in enumerate(ids):
        simulation.add_station(f"unit-{place + 1}", "mobile", id=number, groups=[101 + place % groups])
    simulation.advance("30s")
    for number in range(1, 21):
        simulation.type(f"unit-{number}", "ptt on")
    first: dict[str, int] = {}
    for event in simulation.advance("60s"):
        if event["event"] in ("granted", "joined", "queued"):
            first.setdefault(event["station"], event["t"] - 30_000)
    return max(first.values()) if len(first) == 20 else 60_000


def last_in_service(events: list[dict[str, int | str]], since: int) -> str:
    times = {event["station"]: int(event["t"]) for event in reversed(events) if event["event"] == "in_service"}
    return f"{len(times) - 1} units in {(max(times.values()) - since) / 1000:.1f} s"


def city() -> None:
    simulation, delays = system("duplex-9600", 1600, 100, channels=20), []
    for number in range(1, 21):
        simulation.advance(number * 8000 - simulation.now)
        start = simulation.now
        simulation.type(f"unit-{number}", "emergency")
        delays.append(simulation.run_until("emergency", "desk", within="7s")["t"] - start)
        simulation.type("desk", "clear all")
    simulation.advance(300_000 - simulation.now)
    print(f"  all switched on: {last_in_service(simulation.events(), 0)}")
    print(f"  20 emergencies meanwhile: median {sorted(delays)[10]} ms, worst {max(delays)} ms")
    for outage in ("1s", "15s", "60s"):
        simulation.fault("power_cut", "site", lasts=outage)
        simulation.advance(outage)
        start = simulation.now
        print(f"  restart after {outage}: {last_in_service(simulation.advance('40s'), start)}")


def main() -> None:
    for radio in RADIOS:
        times = lone_press(radio)
        print(f"{radio}: press to grant {times[250]} ms (median), {times[-1]} ms (worst)")
        for ids in ("neighbouring", "scattered"):
            waits = [crowd(radio, groups, seed, ids == "scattered") for groups in (1, 4, 20) for seed in SEEDS]
            print(
                f"  twenty at once, {ids} IDs: worst {max(waits)} ms, {sum(wait > 15_000 for wait in waits)} over 15 s"
            )
    print("1,600 units on a full site")
    city()


if __name__ == "__main__":
    main()
