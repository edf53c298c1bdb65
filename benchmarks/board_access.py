"""The time from `ptt on` to `granted` through each real driver and the model of its module."""

import random
import statistics
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from boardbench import DATA_RADIOS, call, kit

CALLS = 200
VOICE = {"hardware.voice": "sa818", "hardware.voice_channels": ["433.5MHz", "433.525MHz", "433.55MHz"]}

print("| Radio | Median | 95 % | Worst | Within 500 ms |\n|---|---|---|---|---|")
for name, radio, settings in [*((radio, radio, {}) for radio in DATA_RADIOS), ("rylr998 with sa818", "rylr998", VOICE)]:
    sim, chance, times = kit(radio, **settings), random.Random(1), []
    for _ in range(CALLS):
        sim.advance(chance.randrange(60_000, 70_000) if settings else chance.randrange(3000, 8000))
        times.append(call(sim))
    times.sort()
    share = sum(time <= 500 for time in times) / CALLS
    print(f"| {name} | {statistics.median(times):.0f} | {times[CALLS * 95 // 100]} | {times[-1]} | {share:.1%} |")
