"""`length` counts the whole frame with its CRC. `direction`: 0 outbound, 1 inbound, 2 direct. `kind`: 0 control blocks,
1 traffic, 2 DSC symbols, 3 direct printing, 4 beacon, 5 site wiring, 6 satellite. `system` is 0 at sea.

Written by `tocsin generate` from tocsin_protocol.link.frame. Do not edit.
"""

from tocsin_firmware.codec import Codec, bits, layout, octets

_CODEC = Codec(
    layout(
        "PLAIN",
        5,
        bits("length", 24, 8),
        bits("direction", 20, 2),
        bits("kind", 16, 4),
        bits("system", 0, 12),
        octets("payload", 5, None),
        fixed=(0xFF00C08000, 0xB500400000),
        key=0x00,
    ),
    layout(
        "KEYED",
        19,
        bits("length", 136, 8),
        bits("direction", 132, 2),
        bits("kind", 128, 4),
        bits("system", 112, 12),
        octets("stamp", 5, 11),
        bits("nonce", 48, 16),
        octets("tag", 13, 19),
        octets("payload", 19, None),
        fixed=(0xFF00C080000000000000000000000000000000, 0xB5004080000000000000000000000000000000),
        key=0x80,
    ),
    key_octet=3,
    key_mask=0x80,
)

parse = _CODEC.parse
build = _CODEC.build
