"""What the command symbols of a DSC call mean.

Written by `tocsin generate` from tocsin_protocol.dsc.calls. Do not edit.
"""

FORMATS = {102: "area", 112: "distress", 114: "group", 116: "all_ships", 120: "individual", 123: "automatic"}
CATEGORIES = {100: "routine", 106: "acs", 108: "safety", 110: "urgency", 112: "distress"}
NATURES = {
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
}
MODES = {
    100: "voice",
    101: "duplex",
    103: "polling",
    104: "unable",
    105: "end_of_call",
    106: "data",
    109: "ssb",
    113: "fec",
    115: "arq",
    118: "test",
    121: "position",
}
REMARKS = {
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
}
