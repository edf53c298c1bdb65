"""The calls of Rec. ITU-R M.493, a symbol to a byte.

A layout runs from the second format symbol to the last symbol before the end of sequence. A call and its
acknowledgement share a layout, since only the end of sequence tells them apart.
"""

from construct import Bytes, Const, GreedyBytes, Int8ub, OneOf, Struct

from tocsin_protocol.spec import Format, Layout, Table

AREA, DISTRESS, GROUP, ALL_SHIPS, INDIVIDUAL, AUTOMATIC = 102, 112, 114, 116, 120, 123
POLLING, UNABLE, DISTRESS_ACK, DISTRESS_RELAY, TEST, POSITION = 103, 104, 110, 112, 118, 121
LOST = 255  # never sent: a receiver's mark for a symbol that failed its check in both copies

NAMES = Table(
    "dsc_names",
    "What the command symbols of a DSC call mean.",
    {
        "FORMATS": {
            AREA: "area",
            DISTRESS: "distress",
            GROUP: "group",
            ALL_SHIPS: "all_ships",
            INDIVIDUAL: "individual",
            AUTOMATIC: "automatic",
        },
        "CATEGORIES": {100: "routine", 106: "acs", 108: "safety", 110: "urgency", DISTRESS: "distress"},
        "NATURES": {
            100: "fire",
            101: "flooding",
            102: "collision",
            103: "grounding",
            104: "listing",
            105: "sinking",
            106: "adrift",
            107: "undesignated",
            108: "abandoning",
            109: "piracy",
            110: "man_overboard",
            112: "epirb",
        },
        "MODES": {
            100: "voice",
            101: "duplex",
            POLLING: "polling",
            UNABLE: "unable",
            105: "end_of_call",
            106: "data",
            109: "ssb",
            113: "fec",
            115: "arq",
            TEST: "test",
            POSITION: "position",
        },
        "REMARKS": {
            100: "no_reason",
            101: "congested",
            102: "busy",
            103: "queued",
            104: "barred",
            105: "no_operator",
            106: "operator_away",
            107: "disabled",
            108: "bad_channel",
            109: "bad_mode",
            110: "neutral",
            111: "medical",
            112: "payphone",
            113: "fax",
        },
    },
)

_ADDRESS = "address" / Bytes(5)
_SENDER = "sender" / Bytes(5)
_CASUALTY = "casualty" / Bytes(5)
_CATEGORY = "category" / Int8ub
_REMARK = "remark" / Int8ub
_INFORMATION = ("nature" / Int8ub, "position" / Bytes(5), "time" / Bytes(2), "mode" / Int8ub)
_MESSAGE = "message" / GreedyBytes  # two frequency elements, or 55 and a position; format 123 adds a number

_TO_ALL = "format" / OneOf(Int8ub, [ALL_SHIPS])
_TO_SOME = ("format" / OneOf(Int8ub, [AREA, GROUP, INDIVIDUAL]), _ADDRESS)
_TO_ONE = ("format" / OneOf(Int8ub, [INDIVIDUAL]), _ADDRESS, _CATEGORY, _SENDER)
_PROPOSAL = ("mode" / Int8ub, _REMARK, _MESSAGE)

# The length alone marks a call as distress traffic. If its telecommand is lost it reads as a relay, which keeps
# a rescue going, and not as an acknowledgement, which would end one.
_DISTRESS_FROM = ("category" / OneOf(Int8ub, [DISTRESS, LOST]), _SENDER)
_ACK = (*_DISTRESS_FROM, Const(DISTRESS_ACK, Int8ub), _CASUALTY, *_INFORMATION)
_RELAY = (*_DISTRESS_FROM, "telecommand" / OneOf(Int8ub, [DISTRESS_RELAY, LOST]), _CASUALTY, *_INFORMATION)

CALLS = Format(
    "dsc_calls",
    "DSC calls (Rec. ITU-R M.493), a symbol to a byte, from the format to just before the end of sequence.",
    layouts=[
        Layout(
            "distress_alert",
            Struct("format" / OneOf(Int8ub, [DISTRESS]), _SENDER, *_INFORMATION),
            "A distress alert.",
        ),
        Layout(
            "distress_ack",
            Struct(_TO_ALL, *_ACK),
            "A distress acknowledgement. From the casualty itself it cancels the alert.",
        ),
        Layout("distress_relay", Struct(_TO_ALL, *_RELAY), "A relay to all ships, and its acknowledgement."),
        Layout(
            "distress_relay_addressed",
            Struct(*_TO_SOME, *_RELAY),
            "A relay to an area, a group or one station, and its acknowledgement.",
        ),
        Layout(
            "all_ships",
            Struct(_TO_ALL, _CATEGORY, _SENDER, *_PROPOSAL),
            "An urgency or safety announcement, also of a medical transport or a neutral ship.",
        ),
        Layout(
            "position_reply",
            Struct(
                *_TO_ONE,
                Const(POSITION, Int8ub),
                _REMARK,
                "position" / Bytes(5),
                "filler" / Int8ub,
                "time" / Bytes(2),
            ),
            "The answer to a position request. A refusal holds 126 throughout.",
        ),
        Layout(
            "addressed",
            Struct(
                "format" / OneOf(Int8ub, [AREA, GROUP, INDIVIDUAL, AUTOMATIC]), _ADDRESS, _CATEGORY, _SENDER, *_PROPOSAL
            ),
            "Area, group, individual, ACS and automatic-service calls and their answers. The mode marks a test (118), "
            "polling (103), a position request (121) and 'unable to comply' (104).",
        ),
    ],
)
