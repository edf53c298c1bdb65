"""What a traffic channel carries. The first nine octets are a P25 link control word. `channel` tags the call, so that
calls can share a frequency; it is 0 in conventional working.

Written by `tocsin generate` from tocsin_protocol.trunk.formats. Do not edit.
"""

from tocsin_firmware.codec import Codec, bits, layout, octets

_CODEC = Codec(
    layout(
        "TALK",
        13,
        bits("individual", 96, 8, choices=(0, 3)),
        bits("svc", 80, 8, default=0),
        bits("address", 56, 24),
        bits("source", 32, 24),
        bits("channel", 24, 8),
        bits("last", 23, 1, default=0),
        bits("content", 16, 3, default=0),
        bits("sequence", 0, 16, default=0),
        octets("payload", 13, None),
        fixed=(0xFC000000000000000000000000, 0x00000000000000000000000000),
        key=0x00,
    ),
    layout(
        "END",
        14,
        bits("address", 40, 24),
        bits("channel", 32, 8),
        bits("reason", 24, 8, default=0),
        bits("floor", 0, 24, default=0),
        fixed=(0xFF00000000000000000000000000, 0x4F00000000000000000000000000),
        key=0x4C,
    ),
    key_octet=0,
    key_mask=0xFC,
)

parse = _CODEC.parse
build = _CODEC.build
