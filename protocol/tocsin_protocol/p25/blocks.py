"""Trunking signalling blocks. Nothing in a block gives its direction, so each direction is a format."""

import crcmod
from construct import Bit, BitsInteger, BitStruct, Bytes, Bytewise, Default, Octet

from tocsin_protocol.p25 import extension
from tocsin_protocol.p25.notation import HARRIS, MOTOROLA, block
from tocsin_protocol.spec import Check, Format, Layout

# crcmod's `initCrc` is the CRC of nothing: the register starts at 0, and the result is inverted.
CRC = Check(
    "p25_crc",
    crcmod.Crc(0x11021, initCrc=0xFFFF, rev=False, xorOut=0xFFFF),
    "The CRC over the first ten octets of a block, sent high octet first (CRC-16/GSM).",
)

_PAIR = "target:24 source:24"
_STATUS = f"unit_status:8 user_status:8 {_PAIR}"
_REASON = "aiv:1 -:1 service:6 reason:8 info:24"
_SITE = "system:12 rfss:8 site:8 channel:16 class:8"
_RASTER = "spacing:10 base:32"
_PATCH = "supergroup:16 group_1:16 group_2:16 group_3:16"

# fmt: off
_INBOUND = [
    block("GRP_V_REQ", 0x00, "svc:8 -:16 group:16 source:24", "Group call request"),
    block("UU_V_REQ", 0x04, f"svc:8 -:8 {_PAIR}", "Individual call request"),
    block("UU_ANS_RSP", 0x05, f"svc:8 answer:8 {_PAIR}", "The called unit's answer"),
    block("IND_DATA_REQ", 0x10, f"svc:8 -:8 {_PAIR}", "Individual data request (obsolete)"),
    block("GRP_DATA_REQ", 0x11, "svc:8 -:16 group:16 source:24", "Group data request (obsolete)"),
    block("SN_DATA_CHN_REQ", 0x12, "dso:8 access:16 -:16 source:24", "Packet data channel request"),
    block("STS_UPDT_REQ", 0x18, _STATUS, "Status report"),
    block("STS_Q_RSP", 0x19, _STATUS, "Reply to a status query"),
    block("STS_Q_REQ", 0x1A, f"-:16 {_PAIR}", "Request for a unit's status"),
    block("MSG_UPDT_REQ", 0x1C, f"message:16 {_PAIR}", "Short message"),
    block("CALL_ALRT_REQ", 0x1F, f"-:16 {_PAIR}", "Request to page a unit"),
    block("ACK_RSP_U", 0x20, f"-:2 service:6 -:8 {_PAIR}", "A unit's acknowledgement"),
    block("CAN_SRV_REQ", 0x23, f"{_REASON} source:24", "Cancellation of a request"),
    block("EXT_FNCT_RSP", 0x24, "function:16 argument:24 source:24", "Reply to an extended function"),
    block("EMRG_ALRM_REQ", 0x27, "special1:8 special2:8 -:8 group:16 source:24", "Emergency alarm"),
    block("GRP_AFF_REQ", 0x28, "-:12 system:12 group:16 source:24", "Request to join a group"),
    block("GRP_AFF_Q_RSP", 0x29, "-:8 announce_group:16 group:16 source:24", "Reply to an affiliation query"),
    block("U_DE_REG_REQ", 0x2B, "-:8 wacn:20 system:12 source:24", "Deregistration"),
    block("U_REG_REQ", 0x2C, "emergency:1 capabilities:7 wacn:20 system:12 source:24", "Registration"),
    block("LOC_REG_REQ", 0x2D, "emergency:1 capabilities:7 -:8 lra:8 group:16 source:24", "Registration at a new site"),
    block("MOT_GRG_V_REQ", 0x00, "svc:8 -:16 supergroup:16 source:24", "Call request on a supergroup", MOTOROLA),
    block("MOT_EXT_FNCT_RSP", 0x01, "function:16 argument:24 source:24", "Reply to a regrouping", MOTOROLA),
]

_OUTBOUND = [
    block("GRP_V_CH_GRANT", 0x00, "svc:8 channel:16 group:16 source:24", "Group call grant"),
    block("GRP_V_CH_GRANT_UPDT", 0x02, "channel_a:16 group_a:16 channel_b:16 group_b:16", "Group calls in progress"),
    block("GRP_V_CH_GRANT_UPDT_EXP", 0x03, "svc:8 -:8 channel_down:16 channel_up:16 group:16",
          "A group call in progress, with its options"),
    block("UU_V_CH_GRANT", 0x04, f"channel:16 {_PAIR}", "Individual call grant"),
    block("UU_ANS_REQ", 0x05, f"svc:8 -:8 {_PAIR}", "Ring for the called unit"),
    block("UU_V_CH_GRANT_UPDT", 0x06, f"channel:16 {_PAIR}", "An individual call in progress"),
    block("IND_DATA_CH_GRANT", 0x10, f"channel:16 {_PAIR}", "Individual data grant (obsolete)"),
    block("GRP_DATA_CH_GRANT", 0x11, "svc:8 channel:16 group:16 source:24", "Group data grant (obsolete)"),
    block("SN_DATA_CHN_GNT", 0x14, "dso:8 channel_down:16 channel_up:16 target:24", "Packet data grant"),
    block("SN_DATA_CHN_ANN_EXP", 0x16, "dso:8 autonomous:1 requested:1 -:6 channel_down:16 channel_up:16 access:16",
          "Packet data channel announcement"),
    block("STS_UPDT", 0x18, _STATUS, "Status report, passed on"),
    block("STS_Q", 0x1A, f"-:16 {_PAIR}", "Status query"),
    block("MSG_UPDT", 0x1C, f"message:16 {_PAIR}", "Short message, passed on"),
    block("CALL_ALRT", 0x1F, f"-:16 {_PAIR}", "Page"),
    block("ACK_RSP_FNE", 0x20, "aiv:1 ex:1=0 service:6 -:8 source:24 target:24", "The system's acknowledgement"),
    block("ACK_RSP_FNE_EX", 0x20, "aiv:1=1 ex:1=1 service:6 wacn:20 system:12 target:24",
          "The form of ACK_RSP_FNE that names a network"),
    block("QUE_RSP", 0x21, f"{_REASON} target:24", "Request queued"),
    block("EXT_FNCT_CMD", 0x24, "function:16 argument:24 target:24", "Extended function"),
    block("DENY_RSP", 0x27, f"{_REASON} target:24", "Request denied"),
    block("GRP_AFF_RSP", 0x28, "global:1 -:5 result:2 announce_group:16 group:16 target:24", "Affiliation result"),
    block("SCCB_EXP", 0x29, "rfss:8 site:8 channel_down:16 -:8 channel_up:16 class:8", "A spare control channel"),
    block("GRP_AFF_Q", 0x2A, f"-:16 {_PAIR}", "Affiliation query"),
    block("LOC_REG_RSP", 0x2B, "-:6 result:2 group:16 rfss:8 site:8 target:24", "Result of registering at a new site"),
    block("U_REG_RSP", 0x2C, "-:2 result:2 system:12 source_id:24 source_address:24", "Registration result"),
    block("U_REG_CMD", 0x2D, f"-:16 {_PAIR}", "Order to register"),
    block("U_DE_REG_ACK", 0x2F, "-:8 wacn:20 system:12 target:24", "Deregistration acknowledged"),
    block("IDEN_UP_TDMA", 0x33, f"iden:4 channel_type:4 sign:1 offset:13 {_RASTER}", "Band plan for TDMA channels"),
    block("IDEN_UP_VU", 0x34, f"iden:4 bw_code:4 sign:1 offset:13 {_RASTER}", "Band plan for VHF and UHF"),
    block("SYS_SRV_BCST", 0x38, "-:8 available:24 supported:24 request_priority:8", "Services on offer"),
    block("SCCB", 0x39, "rfss:8 site:8 channel_a:16 class_a:8 channel_b:16 class_b:8", "Spare control channels"),
    block("RFSS_STS_BCST", 0x3A, f"lra:8 -:3 networked:1 {_SITE}", "Status of this site"),
    block("NET_STS_BCST", 0x3B, "lra:8 wacn:20 system:12 channel:16 class:8", "Status of the network"),
    block("ADJ_STS_BCST", 0x3C, f"lra:8 conventional:1 failed:1 valid:1 networked:1 {_SITE}", "A neighbouring site"),
    block("IDEN_UP", 0x3D, f"iden:4 bandwidth:9 sign:1 offset:8 {_RASTER}", "Band plan for 700 MHz and above"),
    block("MOT_GRG_ADD", 0x00, _PATCH, "Groups patched together", MOTOROLA),
    block("MOT_GRG_DEL", 0x01, _PATCH, "Groups taken out of a patch", MOTOROLA),
    block("MOT_GRG_CH_GRANT", 0x02, "svc:8 channel:16 supergroup:16 source:24", "Supergroup call grant", MOTOROLA),
    block("MOT_GRG_CH_UPDT", 0x03, "channel_a:16 supergroup_a:16 channel_b:16 supergroup_b:16",
          "Supergroup calls in progress", MOTOROLA),
    block("MOT_EXT_FNCT_CMD", 0x04, "function:16 argument:24 target:24", "Regrouping of one unit", MOTOROLA),
    block("MOT_EMERGENCY", 0x0A, "-:24 group:16 source:24", "Announcement of an alarm", MOTOROLA),
    block("GRG_EXENC_CMD", 0x30, "one_way:1 is_group:1 activate:1 sequence:5 supergroup:16 key:16 member:24",
          "Regrouping, with a key", HARRIS),
]
# fmt: on

_UNKNOWN = Layout(
    "UNKNOWN",
    BitStruct(
        "last_block" / Default(Bit, 1),
        "protected" / Default(Bit, 0),
        "opcode" / BitsInteger(6),
        "mfid" / Default(Octet, 0),
        "arguments" / Bytewise(Bytes(8)),
    ),
    "Any other block, and any encrypted one",
)


def _family(standard: list[Layout], own: list[Layout], only: str = "") -> list[Layout]:
    by_name = {layout.name: layout for layout in standard}
    return [*(by_name[name] for name in only.split() or by_name), *own, _UNKNOWN]


ALL_INBOUND = Format(
    "p25_all_inbound",
    "Every known block from a unit to the controller, without its CRC.",
    _family(_INBOUND, extension.INBOUND),
    on_board=False,
)
ALL_OUTBOUND = Format(
    "p25_all_outbound",
    "Every known block from the controller to units, without its CRC.",
    _family(_OUTBOUND, extension.OUTBOUND),
    on_board=False,
)

# Each layout costs a board some heap, so the firmware gets only those that it acts on.
INBOUND = Format(
    "p25_inbound",
    "The inbound blocks that the firmware uses.",
    _family(
        _INBOUND,
        extension.INBOUND,
        only="""GRP_V_REQ UU_V_REQ IND_DATA_REQ STS_UPDT_REQ STS_Q_RSP CALL_ALRT_REQ ACK_RSP_U CAN_SRV_REQ EXT_FNCT_RSP
        EMRG_ALRM_REQ GRP_AFF_REQ U_DE_REG_REQ U_REG_REQ LOC_REG_REQ""",
    ),
)
OUTBOUND = Format(
    "p25_outbound",
    "The outbound blocks that the firmware uses.",
    _family(
        _OUTBOUND,
        extension.OUTBOUND,
        only="""GRP_V_CH_GRANT GRP_V_CH_GRANT_UPDT UU_V_CH_GRANT UU_V_CH_GRANT_UPDT IND_DATA_CH_GRANT STS_Q CALL_ALRT
        ACK_RSP_FNE QUE_RSP EXT_FNCT_CMD DENY_RSP GRP_AFF_RSP LOC_REG_RSP U_REG_RSP IDEN_UP IDEN_UP_VU IDEN_UP_TDMA
        RFSS_STS_BCST NET_STS_BCST""",
    ),
)
