"""Random input for trunked stations: bytes, frames with good CRCs and random fields, and console lines."""

import json

from chaos.town import CONTROL_LINES, UNIT_LINES, fill
from tocsin._sim.propagation import Emitter
from tocsin_firmware.generated import p25_crc, p25_inbound, p25_outbound, trunk_traffic, trunk_wiring
from tocsin_firmware.link import CONTROL, DIRECT, INBOUND, OUTBOUND, TRAFFIC, WIRING

# Random fields seldom name a real unit, group, channel or function, so most are drawn from these.
_LIKELY = [*range(8), *range(5), 101, 102, 103, 105, 16, 24, 31, 35, 39, 62, 63, 0x5F, 0x7E, 0x7F, 0x80, 0x200, 0x201]
_LIKELY += [0xE701, 0xE702, 0xE703, 0x1001, 0xFFFF, 0xFFFFFC, 0xFFFFFF]
_ODD_WORDS = [
    "0",
    "-1",
    "99999999999",
    "16777215",
    "65535",
    "1.",
    "1.5.",
    "²",
    "é",
    "all",
    "off",
    "%",
    "x" * 170,
    '"\\',
]
_ODD_JSON = [None, 1, 1e999, 0.1, "x", [], {}, [[]], [None], {"a": 1}, True, 10**30]


def message(module, chance):
    name, _, fixed, _, _, integers, rare = chance.choice(list(module.parse.__self__._by_name.values()))
    fields = {}
    for field, shift, mask, default in integers:
        value = chance.choice(_LIKELY) if chance.random() < 0.85 else chance.getrandbits(32)
        fields[field] = default if default is not None and fixed >> shift & mask else value & mask
    for field, start, stop, _ in rare[0] if rare else ():
        fields[field] = _tail(field, name, chance) if stop is None else chance.randbytes(stop - start)
    for field, _, _, allowed in rare[1] if rare else ():
        fields[field] = chance.choice(allowed)
    if "system" in fields and chance.random() < 0.8:
        fields["system"] = 1
    try:
        return module.build(name, fields)
    except ValueError:  # the field also identifies the layout
        return message(module, chance)


def _tail(field, name, chance):
    if chance.random() < 0.2:
        return chance.randbytes(chance.choice([0, 1, 7, 8, 9, 160, 205]))
    if name == "ORDER":
        return line(chance).encode()[:220]
    if name == "NOTICE":
        event = chance.choice(["emergency", "emergency_list", "emergency_cleared", "status", "a b\n", *_ODD_JSON])
        fields = {key: chance.choice(_ODD_JSON) for key in chance.sample(["unit", "units", "agency", "group"], 2)}
        return json.dumps([event, fields] if chance.random() < 0.9 else event).encode()
    return chance.choice([b"", b"hello", "ça".encode()])


def frame(framer, chance, wired=False):
    """A whole frame with a good CRC, and good CRCs inside it."""
    kind = WIRING if wired and chance.random() < 0.8 else chance.choice([CONTROL, CONTROL, TRAFFIC])
    direction = chance.choice([OUTBOUND, INBOUND, *[DIRECT] * (kind == TRAFFIC)])
    if kind == CONTROL:
        bodies = [message(p25_inbound if direction else p25_outbound, chance) for _ in range(chance.choice([1, 1, 3]))]
        payload = b"".join(body + p25_crc.crc(body).to_bytes(2, "big") for body in bodies)
    else:
        payload = message(trunk_wiring if kind == WIRING else trunk_traffic, chance)
    if kind == WIRING and payload[0] == 1 and chance.random() < 0.8:  # CARRY
        payload = (payload[:3] + frame(framer, chance))[:233]
    if chance.random() < 0.1:
        kind, direction = chance.randrange(7), chance.randrange(3)
        payload = chance.choice([payload, payload[: chance.randrange(len(payload))], chance.randbytes(233)])
    seal = (chance.randbytes(6), 0, chance.randbytes(6)) if chance.random() < 0.05 and len(payload) < 200 else None
    return framer.wrap(kind, payload, direction, chance.choice([1] * 19 + [2]), seal)


def line(chance):
    if chance.random() < 0.2:
        return chance.randbytes(chance.choice([1, 5, 40, 500])).decode("latin-1").replace("\n", "").replace("\r", "")
    words = fill(chance.choice(UNIT_LINES + CONTROL_LINES), chance).split()
    place = chance.randint(1, len(words))
    words[place : place + chance.randrange(3)] = chance.choices(_ODD_WORDS, k=chance.randrange(3))
    return " ".join(words)


def disturb(town, chance, wires=True):
    """Put one piece of rubbish on the air, on a wire or into a console."""
    world, roll = town._world(), chance.random()
    node = world.nodes[chance.choice(["site", *town.desks, *town.stations])]
    if roll < 0.2:
        town.type(node.name, line(chance))
        return
    link = chance.choice([link for link in node.links.values() if wires or not link.link.bus])
    where = link.link.bus[0] if link.link.bus else link.receive_hz
    data = (
        chance.randbytes(chance.randint(1, 300)) if roll < 0.25 else frame(world.medium.framer, chance, link.link.bus)
    )
    if where:
        world.medium.finish(world.medium.begin(None, where, data, 0, Emitter()))
