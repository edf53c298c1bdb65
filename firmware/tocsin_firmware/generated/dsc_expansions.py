"""Items of a DSC expansion (Rec. ITU-R M.821), a symbol to a byte. Several may follow one call.

Written by `tocsin generate` from tocsin_protocol.dsc.expansions. Do not edit.
"""

from tocsin_firmware.codec import Codec, bits, layout, octets

_CODEC = Codec(
    layout("requested", 2, bits("item", 8, 8), fixed=(0x00FF, 0x006E)),
    layout("unavailable", 2, bits("item", 8, 8), octets("filler", 2, None), fixed=(0x00FF, 0x007E)),
    layout("position", 5, octets("lat", 1, 3), octets("lon", 3, 5), fixed=(0xFF00000000, 0x6400000000), key=0x64),
    layout(
        "source",
        4,
        bits("source", 16, 8),
        bits("dop", 8, 8),
        bits("datum", 0, 8),
        fixed=(0xFF000000, 0x65000000),
        key=0x65,
    ),
    layout("speed", 3, octets("speed", 1, 3), fixed=(0xFF0000, 0x660000), key=0x66),
    layout("course", 3, octets("course", 1, 3), fixed=(0xFF0000, 0x670000), key=0x67),
    layout("station", 1, octets("station", 1, None), fixed=(0xFF, 0x68), key=0x68),
    layout(
        "area",
        13,
        octets("area", 1, 13),
        fixed=(0xFF000000000000000000000000, 0x69000000000000000000000000),
        key=0x69,
    ),
    layout("persons", 3, octets("persons", 1, 3), fixed=(0xFF0000, 0x6A0000), key=0x6A),
    key_octet=0,
    key_mask=0xFF,
)

parse = _CODEC.parse
build = _CODEC.build
