"""Between the controller and its repeaters, its test radio and its dispatch positions.

Written by `tocsin generate` from tocsin_protocol.trunk.formats. Do not edit.
"""

from tocsin_firmware.codec import Codec, bits, layout, octets

_CODEC = Codec(
    layout(
        "CARRY",
        3,
        bits("channel", 8, 8, default=0),
        bits("weakness", 0, 8, default=0),
        octets("frame", 3, None),
        fixed=(0xFF0000, 0x010000),
        key=0x01,
    ),
    layout("POLL", 3, bits("sequence", 0, 16, default=0), fixed=(0xFF0000, 0x020000), key=0x02),
    layout(
        "HEALTH",
        4,
        bits("channel", 16, 8, default=0),
        bits("jammed", 8, 8, default=0),
        bits("bursts", 0, 8, default=0),
        fixed=(0xFF000000, 0x03000000),
        key=0x03,
    ),
    layout(
        "TEST",
        3,
        bits("channel", 8, 8, default=0),
        bits("call", 0, 8, default=0),
        fixed=(0xFF0000, 0x040000),
        key=0x04,
    ),
    layout("ECHO", 2, bits("channel", 0, 8, default=0), fixed=(0xFF00, 0x0500), key=0x05),
    layout(
        "RESULT",
        3,
        bits("channel", 8, 8, default=0),
        bits("heard", 0, 8, default=0),
        fixed=(0xFF0000, 0x060000),
        key=0x06,
    ),
    layout(
        "HELLO",
        5,
        bits("position", 8, 24, default=0),
        bits("behind", 0, 8, default=0),
        fixed=(0xFF00000000, 0x0700000000),
        key=0x07,
    ),
    layout(
        "ORDER",
        4,
        bits("position", 0, 24, default=0),
        octets("text", 4, None),
        fixed=(0xFF000000, 0x08000000),
        key=0x08,
    ),
    layout(
        "NOTICE",
        7,
        bits("position", 24, 24, default=0),
        bits("sequence", 8, 16, default=0),
        bits("more", 0, 8, default=0),
        octets("text", 7, None),
        fixed=(0xFF000000000000, 0x09000000000000),
        key=0x09,
    ),
    key_octet=0,
    key_mask=0xFF,
)

parse = _CODEC.parse
build = _CODEC.build
