"""Link control words: nine octets with no CRC of their own.

Written by `tocsin generate` from tocsin_protocol.p25.link_control. Do not edit.
"""

from tocsin_firmware.codec import Codec, bits, layout, octets

_CODEC = Codec(
    layout(
        "GRP_V_CH_USR",
        9,
        bits("protected", 71, 1, default=0),
        bits("mfid", 56, 8, default=0),
        bits("svc", 48, 8),
        bits("extended_source", 40, 1),
        bits("group", 24, 16),
        bits("source", 0, 24),
        fixed=(0xFFFE00000000000000, 0x000000000000000000),
        key=0x00,
    ),
    layout(
        "UU_V_CH_USR",
        9,
        bits("protected", 71, 1, default=0),
        bits("mfid", 56, 8, default=0),
        bits("svc", 48, 8),
        bits("target", 24, 24),
        bits("source", 0, 24),
        fixed=(0xFFFE00000000000000, 0x030000000000000000),
        key=0x03,
    ),
    layout(
        "GRP_V_CH_UPDT",
        9,
        bits("protected", 71, 1, default=0),
        bits("channel_a", 48, 16),
        bits("group_a", 32, 16),
        bits("channel_b", 16, 16),
        bits("group_b", 0, 16),
        fixed=(0xFF0000000000000000, 0x420000000000000000),
        key=0x42,
    ),
    layout(
        "GRP_V_CH_UPDT_EXP",
        9,
        bits("protected", 71, 1, default=0),
        bits("svc", 48, 8),
        bits("group", 32, 16),
        bits("channel_down", 16, 16),
        bits("channel_up", 0, 16),
        fixed=(0xFF0000000000000000, 0x440000000000000000),
        key=0x44,
    ),
    layout(
        "CALL_TERM",
        9,
        bits("protected", 71, 1, default=0),
        bits("address", 0, 24),
        fixed=(0xFF0000000000000000, 0x4F0000000000000000),
        key=0x4F,
    ),
    layout(
        "CONV_FALLBACK",
        9,
        bits("protected", 71, 1, default=0),
        bits("id_1", 40, 8),
        bits("id_2", 32, 8),
        bits("id_3", 24, 8),
        bits("id_4", 16, 8),
        bits("id_5", 8, 8),
        bits("id_6", 0, 8),
        fixed=(0xFF0000000000000000, 0x6A0000000000000000),
        key=0x6A,
    ),
    layout(
        "MOT_FAILSOFT",
        9,
        bits("protected", 71, 1, default=0),
        fixed=(0xFFFF00000000000000, 0x029000000000000000),
        key=0x02,
    ),
    layout(
        "UNKNOWN",
        9,
        bits("protected", 71, 1, default=0),
        bits("implicit", 70, 1, default=0),
        bits("opcode", 64, 6),
        octets("arguments", 1, 9),
    ),
    key_octet=0,
    key_mask=0xFF,
)

parse = _CODEC.parse
build = _CODEC.build
