"""Words for the codes in P25 blocks."""

from tocsin_protocol.spec import Table

NO_CHANNEL = 0xFFFF
EMERGENCY = 0x80
PRIORITY_MASK = 0x07
FUNCTION_REPLY = 0x0080

RESULTS = {0: "accepted", 1: "failed", 2: "denied", 3: "refused"}
ANSWERS = {0x20: "proceed", 0x21: "deny", 0x22: "wait"}
CANCEL_REASONS = {0x00: "none given", 0x10: "leave the queue", 0x20: "give up the channel"}
QUEUE_REASONS = {
    0x10: "caller busy",
    0x20: "called unit busy",
    0x2F: "queued by the called unit",
    0x30: "group already active",
    0x40: "no channel free",
    0x41: "no telephone line",
    0x42: "no data resource",
    0x50: "overridden by another service",
}
DENY_REASONS = {
    0x10: "caller unknown",
    0x11: "caller not authorised",
    0x20: "called unit unknown",
    0x21: "called unit not authorised",
    0x22: "authentication failed",
    0x2F: "refused by the called unit",
    0x30: "group unknown",
    0x31: "group not authorised",
    0x40: "bad dialling",
    0x41: "number not authorised",
    0x42: "bad telephone address",
    0x50: "timed out",
    0x51: "ended by the landline",
    0x52: "ended by the radio",
    0x53: "no network resource",
    0x54: "no radio resource",
    0x55: "service in use",
    0x5F: "pre-empted",
    0x60: "no access to this site",
    0x67: "talker collision",
    0x77: "talk refused",
    0xF0: "invalid call options",
    0xF1: "invalid encryption option",
    0xF2: "invalid duplex option",
    0xF3: "invalid circuit or packet option",
    0xFF: "service not supported",
}
FUNCTIONS = {
    0x0000: "radio check",
    0x007D: "detach",
    0x007E: "uninhibit",
    0x007F: "inhibit",
    0x0200: "regroup",
    0x0201: "cancel regrouping",
    0x0202: "lock the selector",
    0x0203: "unlock the selector",
}
UNITS = {0xFFFFFC: "the network", 0xFFFFFD: "the controller", 0xFFFFFE: "an unregistered unit", 0xFFFFFF: "all units"}
GROUPS = {0xFFFF: "everybody"}

SERVICE_OPTION_BITS = {EMERGENCY: "emergency", 0x40: "encrypted", 0x20: "duplex", 0x10: "packet"}
SERVICE_CLASS_BITS = {
    0x01: "composite",
    0x02: "no requests",
    0x04: "backup",
    0x10: "data",
    0x20: "voice",
    0x40: "registration",
    0x80: "authentication",
}
SERVICE_BITS = {
    0x200000: "network active",
    0x080000: "group voice",
    0x040000: "individual voice",
    0x020000: "telephone to unit",
    0x010000: "unit to telephone",
    0x004000: "group data",
    0x002000: "individual data",
    0x000800: "registration",
    0x000400: "affiliation",
    0x000200: "affiliation query",
    0x000100: "authentication",
    0x000040: "user status",
    0x000020: "user message",
    0x000010: "unit status",
    0x000008: "user status query",
    0x000004: "unit status query",
    0x000002: "call alert",
    0x000001: "emergency alarm",
}

BANDWIDTH_UNIT_HZ = 125
BANDWIDTH_HZ_BY_CODE = {4: 6250, 5: 12500}
# Only for the channel type that has been heard on the air.
BANDWIDTH_HZ_BY_CHANNEL_TYPE = {3: 12500}

CODES = Table(
    "p25_codes",
    "Codes and flags. The reply to an extended function is the same code with bit 0x0080 set.",
    {
        "RESULTS": RESULTS,
        "ANSWERS": ANSWERS,
        "CANCEL_REASONS": CANCEL_REASONS,
        "QUEUE_REASONS": QUEUE_REASONS,
        "DENY_REASONS": DENY_REASONS,
        "FUNCTIONS": FUNCTIONS,
        "UNITS": UNITS,
        "GROUPS": GROUPS,
        "SERVICE_OPTION_BITS": SERVICE_OPTION_BITS,
        "SERVICE_CLASS_BITS": SERVICE_CLASS_BITS,
        "SERVICE_BITS": SERVICE_BITS,
    },
    on_board=False,
)
