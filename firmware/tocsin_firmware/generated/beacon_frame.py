"""A burst from bit 1. `first` is PDF-1 (bits 25-85) and `second` is PDF-2 (bits 107-132).

Written by `tocsin generate` from tocsin_protocol.beacon.messages. Do not edit.
"""

from tocsin_firmware.codec import Codec, bits, layout

_CODEC = Codec(
    layout(
        "SHORT",
        14,
        bits("sync", 88, 9, choices=(47, 208)),
        bits("first", 27, 61),
        bits("bch1", 6, 21),
        bits("unprotected", 0, 6),
        fixed=(0xFFFF000000000000000000000000, 0xFFFE000000000000000000000000),
    ),
    layout(
        "LONG",
        18,
        bits("sync", 120, 9, choices=(47, 208)),
        bits("first", 59, 61),
        bits("bch1", 38, 21),
        bits("second", 12, 26),
        bits("bch2", 0, 12),
        fixed=(0xFFFF00000000000000000000000000000000, 0xFFFE00000000000000000000000000000000),
    ),
    key_octet=0,
    key_mask=0x00,
)

parse = _CODEC.parse
build = _CODEC.build
