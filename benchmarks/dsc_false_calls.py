"""What the DSC and NAVTEX receivers make of audio that holds neither. Speech needs espeak-ng.

python benchmarks/dsc_false_calls.py [MINUTES]
"""

import io
import subprocess
import sys
import time
from dataclasses import replace

import numpy as np
import soundfile
from scipy.signal import lfilter, resample_poly

from tocsin._audio import dsc, navtex
from tocsin._audio.fsk import DSC_HF, DSC_VHF, modulate
from tocsin._audio.source import Recording
from tocsin_firmware.navtex.sitor import END

RATE = 8000
PIECE = 20 * RATE
WORDS = "mayday all ships this is coastguard gale warning channel sixteen over say again your position 27 north 350"


def noise(random):
    return lfilter([1], [1, -random.uniform(-0.5, 0.95)], random.standard_normal(PIECE))


def speech(random):
    voice = ["-v", f"en+{random.choice(['m', 'f'])}{random.integers(1, 5)}", "-p", str(random.integers(20, 80))]
    text = " ".join(random.choice(WORDS.split(), 60))
    samples, rate = soundfile.read(io.BytesIO(subprocess.check_output(["espeak-ng", "--stdout", *voice, text])))
    return np.resize(resample_poly(samples, RATE, rate), PIECE) + noise(random) * random.uniform(0, 0.02)


def other_data(random):
    """Random bits on the very tones of DSC, which is the hardest case."""
    keying = DSC_VHF if random.integers(2) else replace(DSC_HF, centre=random.uniform(500, 2500))
    bits = random.integers(2, size=int(PIECE / RATE * keying.baud), dtype=np.uint8).tobytes()
    return modulate(bits, keying, RATE)[:PIECE] + random.uniform(0, 0.5) * random.standard_normal(PIECE)


def recording(minutes):
    random = np.random.default_rng(1)
    makers = [noise, speech, noise, speech, other_data]
    blocks = (makers[number % len(makers)](random).astype(np.float32)[:, None] for number in range(3 * minutes))
    return Recording("benchmark", RATE, None, blocks)


def main(minutes="75"):
    began = time.process_time()
    calls = list(dsc.receive(recording(int(minutes))))
    print(f"DSC: {sum(call.checked for call in calls)} calls with a good check symbol, of {len(calls)} shown")
    text = "".join(text for _, text in navtex.receive(recording(int(minutes))))
    print(f"NAVTEX: {len(text.replace(END, ''))} characters, {text!r:.200}")
    print(f"{minutes} minutes of audio, twice, in {time.process_time() - began:.0f} s of CPU time")


if __name__ == "__main__":
    main(*sys.argv[1:])
