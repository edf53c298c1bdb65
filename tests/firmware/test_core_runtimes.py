"""The station's core modules give the same answers on CPython and MicroPython."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import tocsin_firmware
from outside import program

PRELUDE = """
from tocsin_firmware import console, link, ticks
from tocsin_firmware.chance import Chance
from tocsin_firmware.engine import compiled
from tocsin_firmware.generated.link_crc import crc
from tocsin_firmware.storage import Storage
"""

SCRIPTS = {
    "chance": """
for seed in (0, 1, -5, 1 << 70):
    chance = Chance(seed)
    print([chance.below(limit) for limit in (2, 1000, 3000000) * 100], chance.between(-9, 9))
""",
    "ticks": "print([ticks.diff(ticks.add(ticks.MASK, span), 5) for span in (0, 6, -518400000, 518400000)])",
    "link": """
framer, chance = link.Framer(compiled), Chance(1)
deframer = link.Deframer(framer)
for size in range(0, 219, 20):
    noise = bytes(chance.below(256) for _ in range(size))
    frame = framer.wrap(size % 7, noise, 1, size, (b"stamp!", size, b"tagtag") if size % 40 else None)
    for frame in deframer.feed(bytearray(noise + frame[:9])) + deframer.feed(frame[9:]) + deframer.flush():
        print(frame.data.hex(), frame.kind, frame.system, frame.seal, type(frame.payload))
""",
    "storage": """
storage = Storage({}, crc)
for value in (None, [1, True, "a b"], {"a": 1 << 40}, "caf\\u00e9 \\U0001f6df\\n", ""):
    slot, record = storage.store("key", value)
    print(slot, Storage({slot: record}, crc).load("key") == value, Storage({slot: record[:-1]}, crc).load("key"))
""",
    "console": """
checks = (
    console.split,
    lambda word: [console.lower(word), console.is_number(word)],
    lambda word: [console.number(word, 0, 4294967295, "it")],
    lambda word: [console.choice(word, ("on", "off"), "it")],
    lambda word: [console.octets(word, 4, "it").hex()],
)
for word in ("", "OFF", "07", "4294967295", "1_0", "1x1", "aB", "\\u00c9A", "1\\u0661", "\\u00e9 \\u00a0\\t", "a\\x7f"):
    for check in checks:
        try:
            print(*check(word))
        except console.BadLine as error:
            print(error)
""",
}


def printed(python, script):
    ran = subprocess.run(
        [python, "-c", PRELUDE + script],
        env=os.environ | {"MICROPYPATH": str(Path(tocsin_firmware.__file__).parents[1]), "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert (ran.stderr, ran.returncode) == ("", 0)
    return ran.stdout.splitlines()


@pytest.mark.parametrize("module", SCRIPTS)
def test_micropython_prints_the_same(module):
    assert printed(program("micropython"), SCRIPTS[module]) == printed(sys.executable, SCRIPTS[module]) != []
