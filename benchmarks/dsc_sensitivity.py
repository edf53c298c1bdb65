"""DSC calls decoded against signal-to-noise ratio, beside minimodem and the theory of non-coherent FSK.

python benchmarks/dsc_sensitivity.py [CALLS_A_POINT] [PLOT.svg]
"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import resample_poly

from tocsin._audio.dsc import KEYINGS, receive
from tocsin._audio.fsk import modulate
from tocsin._audio.source import Recording
from tocsin._marine.dsc_reading import CODEC, read_bits
from tocsin_firmware.dsc import wire
from tocsin_firmware.dsc.fields import DEGREE

RATE = 8000
LEVELS = range(1, 16)  # Eb/N0 in dB
GAP_BITS = 120
CHECKED_SYMBOLS = 16  # of an alert, apart from the format, which comes four times


def random_alert(random, band):
    position = tuple(int(random.uniform(-limit, limit) * DEGREE) for limit in (80, 179))
    sender = str(random.integers(200_000_000, 800_000_000))
    call = {"kind": "distress_alert", "sender": sender, "position": position, "time": int(random.integers(1440))}
    return CODEC.encode(call, band)


def channel(random, alerts, band, level):
    """The alerts in white noise, each starting at a random point of a bit."""
    keying = KEYINGS[band]
    gap = int(GAP_BITS * RATE / keying.baud)
    parts = [np.pad(modulate(wire.bits(each, band), keying, RATE), (random.integers(gap), gap)) for each in alerts]
    signal = np.concatenate(parts)
    deviation = np.sqrt(RATE / (4 * keying.baud * 10 ** (level / 10)))
    return ((signal + deviation * random.standard_normal(len(signal))) / (1 + 5 * deviation)).astype(np.float32)


def tocsin(audio, bands):
    """It is not told the centre tone, the polarity or the clock."""
    recording = Recording("benchmark", RATE, len(audio), iter(np.array_split(audio[:, None], len(audio) // RATE + 1)))
    return [call.symbols for call in receive(recording, bands)]


def minimodem(audio, band):
    """It is told the tones. Its bits go through Tocsin's symbol decoder, so only the demodulators differ."""
    keying = KEYINGS[band]
    tones = ["-M", f"{keying.centre + keying.shift / 2:g}", "-S", f"{keying.centre - keying.shift / 2:g}"]
    framing = ["--startbits", "0", "--stopbits", "0", "--binary-raw", "10", "-c", "0.5"]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "calls.wav")
        soundfile.write(path, resample_poly(audio, 48_000 // RATE, 1), 48_000)
        command = ["minimodem", "--rx", "-q", "-f", path, *tones, *framing, f"{keying.baud:g}"]
        return read_bits("".join(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()))


def theory(level):
    """Orthogonal tones, a perfect clock, and a symbol taken from whichever copy has no wrong bit."""
    bit_error = 0.5 * np.exp(-(10 ** (level / 10)) / 2)
    return (1 - (1 - (1 - bit_error) ** wire.WORD_BITS) ** 2) ** CHECKED_SYMBOLS


def score(alerts, heard):
    """The share that was read exactly, and how many calls passed their check although they were not sent."""
    passed = [symbols for symbols in heard if (CODEC.decode(symbols) or {}).get("ecc_ok")]
    return len(set(alerts) & set(passed)) / len(alerts), sum(symbols not in alerts for symbols in passed)


def needed(levels, shares, share):
    """The level at which a curve reaches a share."""
    rising = np.maximum.accumulate(shares)
    at = int(np.argmax(rising >= share))
    return f"{np.interp(share, rising[at - 1 : at + 1], levels[at - 1 : at + 1]):.1f} dB" if at else "out of range"


def sweep(random, band, count):
    curves = {"Tocsin": [], "theory": [theory(level) for level in LEVELS]}
    wrong = 0
    print(f"{band.upper()}: Eb/N0 in dB, then the share of {count} alerts for Tocsin, theory and minimodem")
    for place, level in enumerate(LEVELS):
        alerts = [random_alert(random, band) for _ in range(count)]
        audio = channel(random, alerts, band, level)
        share, false = score(alerts, tocsin(audio, [band]))
        curves["Tocsin"].append(share)
        wrong += false
        if shutil.which("minimodem"):
            curves.setdefault("minimodem", []).append(score(alerts, minimodem(audio, band))[0])
        print(f"{level:4}", *(f"{curve[place]:6.2f}" for curve in curves.values()), flush=True)
    for name, curve in curves.items():
        print(f"  {name}: half at {needed(LEVELS, curve, 0.5)}, nine in ten at {needed(LEVELS, curve, 0.9)}")
    print(f"  wrong calls with a good check symbol: {wrong}")
    return curves


def speed(random):
    """Times real time, in CPU time, with both bands watched."""
    cases = {"noise": random.standard_normal(300 * RATE).astype(np.float32)}
    for band, count in (("vhf", 200), ("hf", 30)):
        cases[f"{band} alerts end to end"] = channel(
            random, [random_alert(random, band) for _ in range(count)], band, 12
        )
    for name, audio in cases.items():
        began = time.process_time()
        tocsin(audio, list(KEYINGS))
        print(f"{name}: {len(audio) / RATE / (time.process_time() - began):.0f} times real time")


def plot(results, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.4), layout="constrained")
    for axes, (band, curves) in zip(figure.subplots(1, 2, sharey=True), results.items(), strict=True):
        for name, curve in curves.items():
            axes.plot(LEVELS, curve, "--" if name == "theory" else "o-", label=name, markersize=3)
        axes.set(title="VHF" if band == "vhf" else "MF/HF", xlabel="Eb/N0 (dB)", ylabel="alerts decoded")
        axes.label_outer()
        axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(path)


def main(count="100", path=None):
    random = np.random.default_rng(1)
    results = {band: sweep(random, band, int(count)) for band in KEYINGS}
    speed(random)
    if path:
        plot(results, path)


if __name__ == "__main__":
    main(*sys.argv[1:])
