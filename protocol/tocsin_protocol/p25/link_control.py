"""Link control words, which say on a traffic channel whose call it carries."""

from construct import Bit, BitsInteger, BitStruct, Bytes, Bytewise, Default

from tocsin_protocol.p25.notation import MOTOROLA, STANDARD, word
from tocsin_protocol.spec import Format, Layout

_UNKNOWN = Layout(
    "UNKNOWN",
    BitStruct(
        "protected" / Default(Bit, 0),
        "implicit" / Default(Bit, 0),
        "opcode" / BitsInteger(6),
        "arguments" / Bytewise(Bytes(8)),
    ),
    "Any other word, and any encrypted one",
)

LINK_CONTROL = Format(
    "p25_link_control",
    "Link control words: nine octets with no CRC of their own.",
    [
        word("GRP_V_CH_USR", 0x00, "svc:8 -:7 extended_source:1 group:16 source:24", "Group voice user", STANDARD),
        word("UU_V_CH_USR", 0x03, "svc:8 target:24 source:24", "Individual voice user", STANDARD),
        word("GRP_V_CH_UPDT", 0x02, "channel_a:16 group_a:16 channel_b:16 group_b:16", "Other calls in progress"),
        word("GRP_V_CH_UPDT_EXP", 0x04, "-:8 svc:8 group:16 channel_down:16 channel_up:16", "Another call in progress"),
        word("CALL_TERM", 0x0F, "-:40 address:24", "Call termination"),
        word("CONV_FALLBACK", 0x2A, "-:16 id_1:8 id_2:8 id_3:8 id_4:8 id_5:8 id_6:8", "Conventional fallback"),
        word("MOT_FAILSOFT", 0x02, "-:56", "Failsoft", MOTOROLA),
        _UNKNOWN,
    ],
)
