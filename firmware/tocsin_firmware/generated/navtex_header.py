"""The preamble of a NAVTEX message (Rec. ITU-R M.540), as ASCII.

Written by `tocsin generate` from tocsin_protocol.navtex.header. Do not edit.
"""

from tocsin_firmware.codec import Codec, bits, layout

_CODEC = Codec(
    layout(
        "header",
        9,
        bits(
            "station",
            24,
            8,
            choices=(
                65,
                66,
                67,
                68,
                69,
                70,
                71,
                72,
                73,
                74,
                75,
                76,
                77,
                78,
                79,
                80,
                81,
                82,
                83,
                84,
                85,
                86,
                87,
                88,
                89,
                90,
            ),
        ),
        bits(
            "subject",
            16,
            8,
            choices=(
                65,
                66,
                67,
                68,
                69,
                70,
                71,
                72,
                73,
                74,
                75,
                76,
                77,
                78,
                79,
                80,
                81,
                82,
                83,
                84,
                85,
                86,
                87,
                88,
                89,
                90,
            ),
        ),
        bits("tens", 8, 8, choices=(48, 49, 50, 51, 52, 53, 54, 55, 56, 57)),
        bits("units", 0, 8, choices=(48, 49, 50, 51, 52, 53, 54, 55, 56, 57)),
        fixed=(0xFFFFFFFFFFE0E0F0F0, 0x5A435A432040403030),
    ),
    key_octet=0,
    key_mask=0x00,
)

parse = _CODEC.parse
build = _CODEC.build
