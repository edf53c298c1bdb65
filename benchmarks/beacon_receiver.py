"""The share of bursts read through a model FM receiver, by carrier-to-noise ratio in its 12 kHz channel.

python benchmarks/beacon_receiver.py [BURSTS]
"""

import sys
import time

import numpy as np
from scipy import signal

from tocsin._beacon.compose import compose
from tocsin._beacon.receiver import receive

RATE = 48_000


def through(order, corners, kind):
    return lambda sound: signal.sosfilt(signal.butter(order, corners, kind, fs=RATE, output="sos"), sound)


def in_a_room(sound):
    sound = through(2, [400, 3000], "band")(through(1, 300, "low")(sound))
    return sound + 0.5 * np.roll(sound, 100) - 0.3 * np.roll(sound, 290)


def with_hum(sound):
    times = np.arange(len(sound)) / RATE
    return sound + 0.3 * np.sin(2 * np.pi * 50 * times) + 0.1 * np.sin(2 * np.pi * 450 * times)


OUTPUTS = {
    "discriminator": lambda sound: sound,
    "de-emphasis": through(1, 100, "low"),
    "loudspeaker": lambda sound: through(4, [300, 3000], "band")(through(1, 300, "low")(sound)),
    "loudspeaker in a room": in_a_room,
    "clipped": lambda sound: np.clip(through(2, 4000, "low")(sound), -0.05, 0.05),
    "hum and whistle": with_hum,
}


def discriminator(frame, decibels, random, bit_rate=400.0):
    """Written apart from the product's own modulator: phase keying, noise, a channel filter, a limiter."""
    times = np.arange(RATE) / RATE - 0.4
    bits = np.unpackbits(np.frombuffer(frame, np.uint8)) * 2.0 - 1
    half = np.floor(times * 2 * bit_rate).astype(int)
    keyed = np.where((half >= 0) & (half < 2 * len(bits)), bits[half // 2 % len(bits)] * (1 - 2 * (half % 2)), 0)
    phase = 1.1 * np.convolve(keyed, np.ones(8) / 8, "same") + 2 * np.pi * random.uniform(-1000, 1000) * times
    carrier = np.exp(1j * phase) * ((times > -0.16) & (half < 2 * len(bits)))
    noise = random.normal(size=(RATE, 2)) @ [1, 1j] * np.sqrt(RATE / 12_000 / 2 / 10 ** (decibels / 10))
    channel = through(6, 6000, "low")(carrier + noise)
    return np.angle(channel[1:] * channel[:-1].conj()) * random.choice([-1, 1])


def trial(output, decibels, random):
    """Whether the frame was read, and how many wrong ones were given as good."""
    beacon = compose("standard-plb", {"country": 232, "tac": random.integers(1000), "serial": random.integers(16000)})
    frame = beacon.frame((random.uniform(-90, 90), random.uniform(-180, 180)), self_test=bool(random.integers(2)))
    sound = output(discriminator(frame, decibels, random, random.uniform(396, 404)))
    heard = [burst.message for burst in receive([sound.astype(np.float32)[:, None]], RATE)]
    wrong = [m for m in heard if m.frame[:13] != frame[:13] or (m.second and m.frame != frame)]
    return any(message.frame == frame for message in heard), len(wrong)


def main():
    bursts, levels = int(sys.argv[1]) if len(sys.argv) > 1 else 25, (3, 4, 5, 6, 10)
    random, wrong = np.random.default_rng(1), 0
    print("| Output | " + " | ".join(f"{level} dB" for level in levels) + " |\n" + "|---" * (len(levels) + 1) + "|")
    for name, output in OUTPUTS.items():
        results = np.array([[trial(output, level, random) for _ in range(bursts)] for level in levels])
        wrong += results[..., 1].sum()
        print(f"| {name} | " + " | ".join(f"{share:.0%}" for share in results[..., 0].mean(axis=1)) + " |")
    began = time.process_time()
    noise = (random.normal(size=(RATE, 1)).astype(np.float32) for _ in range(600))
    false = len(list(receive(noise, RATE)))
    print(f"\n{wrong} wrong frames. 10 minutes of noise: {false} frames, {time.process_time() - began:.1f} s of CPU")


if __name__ == "__main__":
    main()
