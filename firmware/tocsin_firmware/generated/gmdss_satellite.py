"""Tocsin's own messages between earth stations. `station` is the coast earth station's number, `ship` an MMSI, and
`symbols` a DSC call. `priority`: 0 distress, 1 urgency, 2 safety, 3 routine.

Written by `tocsin generate` from tocsin_protocol.gmdss.satellite. Do not edit.
"""

from tocsin_firmware.codec import Codec, bits, layout, octets

_CODEC = Codec(
    layout("alert", 2, bits("station", 0, 8), octets("symbols", 2, None), fixed=(0xFF00, 0x0100), key=0x01),
    layout(
        "request",
        7,
        bits("station", 40, 8),
        bits("ship", 8, 32),
        bits("priority", 0, 8),
        fixed=(0xFF0000000000FC, 0x02000000000000),
        key=0x02,
    ),
    layout("renew", 6, bits("station", 32, 8), bits("ship", 0, 32), fixed=(0xFF0000000000, 0x030000000000), key=0x03),
    layout("release", 6, bits("station", 32, 8), bits("ship", 0, 32), fixed=(0xFF0000000000, 0x040000000000), key=0x04),
    layout(
        "receipt",
        7,
        bits("station", 40, 8),
        bits("ship", 8, 32),
        bits("check", 0, 8),
        fixed=(0xFF000000000000, 0x81000000000000),
        key=0x81,
    ),
    layout(
        "assign",
        7,
        bits("station", 40, 8),
        bits("ship", 8, 32),
        bits("channel", 0, 8),
        fixed=(0xFF000000000000, 0x82000000000000),
        key=0x82,
    ),
    layout("wait", 6, bits("station", 32, 8), bits("ship", 0, 32), fixed=(0xFF0000000000, 0x830000000000), key=0x83),
    layout("clear", 6, bits("station", 32, 8), bits("ship", 0, 32), fixed=(0xFF0000000000, 0x840000000000), key=0x84),
    layout("relay", 2, bits("station", 0, 8), octets("symbols", 2, None), fixed=(0xFF00, 0x8500), key=0x85),
    layout(
        "notice",
        3,
        bits("station", 8, 8),
        bits("priority", 0, 8),
        octets("text", 3, None),
        fixed=(0xFF00FC, 0x860000),
        key=0x86,
    ),
    key_octet=0,
    key_mask=0xFF,
)

parse = _CODEC.parse
build = _CODEC.build
