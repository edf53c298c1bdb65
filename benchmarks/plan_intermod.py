"""CPU time to find and list every intermodulation product, and to choose a clean set.

python benchmarks/plan_intermod.py
"""

import time

from tocsin.plan import Intermodulation, Signal, clean_set

MF = [Signal.of(khz * 1e3) for khz in (1635, 1662, 1707, 1743, 1770, 1797, 1869, 1925, 2226, 2596, 2670, 2754)]
WATCH = [Signal.of(2187.5e3)]


def trunked(count, spacing_hz, offset_hz):
    downlinks = [Signal.of(460e6 + channel * spacing_hz) for channel in range(count)]
    return downlinks, [signal.moved(offset_hz) for signal in downlinks]


def main():
    jobs = {
        "12 MF SSB transmitters, DSC watch": (MF, WATCH),
        "12 repeaters 250 kHz apart, 5 MHz split": trunked(12, 250e3, 5e6),
        "20 repeaters 25 kHz apart, 10 MHz split": trunked(20, 25e3, 10e6),
    }
    for name, (transmitters, receivers) in jobs.items():
        start = time.process_time()
        found = Intermodulation(transmitters, receivers, 9)
        counted = time.process_time()
        listed = sum(1 for _ in found.products())
        print(
            f"{name}: {found.examined:,} products, {listed:,} in a passband; "
            f"found in {counted - start:.2f} s, listed in {time.process_time() - counted:.2f} s"
        )
    start = time.process_time()
    suggestion = clean_set(MF, WATCH)
    print(f"Largest clean set of the 12 MF: {len(suggestion.chosen)}, in {time.process_time() - start:.2f} s")


if __name__ == "__main__":
    main()
