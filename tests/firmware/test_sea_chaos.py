"""Every role at sea under random lines, damaged frames and power cuts."""

import json
import random

import pytest

from outside import program
from tocsin import Simulation
from tocsin_firmware.link import DSC, INBOUND, OUTBOUND, PRINTING, SATELLITE

MMSIS = ["232000001", "232000002", "232000003", "002320001", "002320002", "023200001", "009990000", "999999999"]
STATIONS = [
    {"name": "a", "role": "ship", "mmsi": MMSIS[0], "band": ["vhf", "hf"], "telex": True, "position": [50, -4]},
    {"name": "b", "role": "ship", "mmsi": MMSIS[1], "band": ["mf", "vhf"], "telex": True, "nmea": True},
    {"name": "c", "role": "ship", "mmsi": MMSIS[2], "band": ["hf", "vhf"], "group_mmsis": [MMSIS[5]]},
    {"name": "coast", "role": "coast", "mmsi": MMSIS[3], "telex": True, "incidents": 3, "nmea": True},
    {"name": "auto", "role": "coast", "mmsi": MMSIS[4], "auto_ack": True, "position": [50.1, -4]},
    {"name": "epirb", "role": "epirb"},
    {"name": "shore", "role": "navtex_transmitter"},
    {"name": "printer", "role": "navtex"},
    {"name": "earth", "role": "coast_earth", "channels": 1},
    {"name": "earth2", "role": "coast_earth", "number": 2, "via": "earth"},
    {"name": "s1", "role": "ship_earth", "position": [-89.9, 179.9]},
    {"name": "s2", "role": "ship_earth"},
]
WORDS = """vhf mf hf8 multi fec fire sinking unknown confirm dsc all on off medical neutral scheduled busy
    urgency safety vital important A D00 AA01 none 16 2182 text é ZCZC - . 0 99999999999"""
PAIRS = "on 72, on 2048.5, on 1019, on 70, within 50, at 89.9 -180, at 0 0, text hello 1, -33.5 151 23:59"
PHRASES = [*MMSIS * 2, *(f"to {mmsi}" for mmsi in MMSIS), *WORDS.split(), *PAIRS.split(", ")]
RARELY_BY_CHANCE = [("shore", "broadcast vital D00 overdue"), ("earth", "notice safety gale"), ("a", "ptt on")]
SENTENCES = [
    "$CDDSC,12,2320000050,12,06,00,1423108312,2019,,,S,E",
    "$CDDSE,1,1,A,2320000050,00,45894494",
    "$CDDSC,16,0023200090,12,12,00,1423108312,2019,2320000010,05,S,",
    "$CDDSC,02,1520050303,12,12,09,1423108312,2019,,05,S,",
    "$CDDSC,20,2320000050,00,00,26,900072,,,,R,",
    "$GPRMC,120312,A,5000.41,N,00402.92,W,5,90,010126,,",
]


def line_for(chance, commands):
    if chance.random() < 0.08:
        fields = chance.choice(SENTENCES).split(",")
        if chance.random() < 0.5:
            fields[chance.randrange(1, len(fields))] = chance.choice(["", "12", "10", "²", "9" * 10, "X", "2"])
        return ",".join(fields)
    if chance.random() < 0.03:
        return chance.randbytes(chance.randrange(20)).decode("latin-1").replace("\n", "").replace("\r", "")
    return " ".join([chance.choice(commands), *chance.choices(PHRASES, k=chance.choice([0, 0, 1, 1, 1, 2, 3]))])


def chaos(seed, steps, cuts=0.01, **options):
    chance, aired = random.Random(seed), []
    with Simulation(seed=seed, **options) as sim:
        for station in STATIONS:
            sim.add("station", **station)
        medium = sim._world().medium
        medium.taps.append(lambda sent: sent.sender and sent.hertz and aired.append((sent.hertz, sent.frame)))
        commands = {}
        for name in sim.stations:
            sim.type(name, "help")
            commands[name] = [word for word in sim.events("help")[-1]["commands"] if word not in ("mem", "power")]
        for _ in range(steps):
            name = chance.choice([*sim.stations, *"aabbcc", "coast", "coast"])
            sim.type(name, line_for(chance, commands[name]))
            if chance.random() < 0.02:
                sim.type(*chance.choice(RARELY_BY_CHANCE))
            if aired and chance.random() < 0.3:
                hertz, frame = chance.choice(aired)
                payload = bytearray(frame.payload)
                for _ in range(chance.choice([0, 1, 1, 2, 8])):
                    payload[chance.randrange(len(payload))] = chance.choice([chance.randrange(256), 255, 126, 112, 0])
                if frame.kind == DSC and chance.random() < 0.6:
                    payload = resealed(payload)
                if chance.random() < 0.1:
                    payload = chance.choice([payload[: chance.randrange(len(payload))], chance.randbytes(40)])
                kind = frame.kind if chance.random() < 0.9 else chance.choice([DSC, PRINTING, SATELLITE])
                direction = frame.direction if chance.random() < 0.9 else chance.choice([INBOUND, OUTBOUND])
                medium.play(hertz, medium.framer.wrap(kind, bytes(payload), direction), 1)
            if chance.random() < cuts:
                sim.fault("power_cut", name, lasts="1s")
            elif chance.random() < 0.01:
                sim.type(name, "power off")
                sim.type(name, "power on")
            sim.advance(chance.choice([0, 100, 700, 3000, 20_000]))
        sim.advance("10min")
        return sim.events()


def resealed(payload):
    """With a good check symbol, so that the damage gets past the first test."""
    for at in range(16, len(payload) - 1):
        if payload[at] in (117, 122, 127):
            payload[at + 1] = 0
            for symbol in payload[1 : at + 1]:
                payload[at + 1] ^= symbol
            break
    return payload


@pytest.mark.parametrize("seed", range(2))
def test_nothing_crashes_a_station(seed):
    names = {event["event"] for event in chaos(seed, 1000)}
    assert {"distress_acknowledged", "distress_relayed", "call_received", "navtex_message", "granted", "error"} <= names


@pytest.mark.parametrize("options", [{"engine": "reference"}, {"runtime": "micropython"}, {"wrap_after": "10min"}])
def test_the_trace_is_the_same_everywhere(options):
    if "runtime" in options:
        program("micropython")
    assert json.dumps(chaos(7, 300, 0, **options)) == json.dumps(chaos(7, 300, 0))
