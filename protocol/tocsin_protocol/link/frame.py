"""A frame is one of these layouts followed by its CRC, high octet first."""

import crcmod
from construct import BitsInteger, BitStruct, Bytes, Bytewise, Const, GreedyBytes, Padding

from tocsin_protocol.spec import Check, Format, Layout

# EBYTE modules take C0 and CF at the start of a packet as commands, and KISS gives C0 and DB a meaning.
_SYNC = 0xB5
_VERSION = 1


def _header(keyed: int) -> list[object]:
    return [
        "sync" / Const(_SYNC, BitsInteger(8)),
        "length" / BitsInteger(8),
        "version" / Const(_VERSION, BitsInteger(2)),
        "direction" / BitsInteger(2),
        "kind" / BitsInteger(4),
        "keyed" / Const(keyed, BitsInteger(1)),
        Padding(3),
        "system" / BitsInteger(12),
    ]


LINK_FRAME = Format(
    "link_frame",
    "`length` counts the whole frame with its CRC. `direction`: 0 outbound, 1 inbound, 2 direct. `kind`: 0 control "
    "blocks, 1 traffic, 2 DSC symbols, 3 direct printing, 4 beacon, 5 site wiring, 6 satellite. `system` is 0 at sea.",
    [
        Layout("PLAIN", BitStruct(*_header(0), "payload" / Bytewise(GreedyBytes)), "Without authentication."),
        Layout(
            "KEYED",
            BitStruct(
                *_header(1),
                "stamp" / Bytewise(Bytes(6)),
                "nonce" / BitsInteger(16),
                "tag" / Bytewise(Bytes(6)),
                "payload" / Bytewise(GreedyBytes),
            ),
            "With the site's time, a unit's nonce and a truncated HMAC-SHA256.",
        ),
    ],
)

LINK_CRC = Check(
    "link_crc",
    crcmod.Crc(0x11021, initCrc=0xFFFF, rev=False, xorOut=0),
    "CRC-16/IBM-3740 over all of a frame before it. The preset makes leading zeros count.",
)
