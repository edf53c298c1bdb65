"""Field values that units and the controller share. They are P25's, except where marked."""

MAX_UNIT = 0xFFFFFB
DISPATCH = 0xFFFFFC
CONTROLLER = 0xFFFFFD
EVERYBODY = 0xFFFF  # the group of a system-wide call

# `service`: the opcode of the request that is answered.
GROUP_CALL, UNIT_CALL, DATA_CALL, STATUS, ALERT, CANCEL, ALARM, FLOOR, NOTE = 0, 4, 16, 24, 31, 35, 39, 62, 63

ACCEPTED, DENIED, REFUSED = 0, 2, 3
NO_CHANNEL = 0x40
LEAVE_QUEUE, BAD_CHANNEL = 0x10, 0x80  # the second is Tocsin's
NOT_ALLOWED, CALLED_BUSY, CALLED_BARRED, NO_GROUP, GROUP_BARRED = 0x11, 0x20, 0x21, 0x30, 0x31
TIMED_OUT, PREEMPTED, SITE_FULL, COLLISION = 0x50, 0x5F, 0x60, 0x67
_DENIALS = {
    NOT_ALLOWED: "not_allowed",
    CALLED_BUSY: "called_busy",
    CALLED_BARRED: "called_barred",
    NO_GROUP: "unknown_group",
    GROUP_BARRED: "restricted",
    TIMED_OUT: "timed_out",
    SITE_FULL: "queue_full",
    COLLISION: "busy",
}

# Extended functions. A reply sets the REPLY bit. The last three are Tocsin's.
CHECK, RESTORE, LOCK, REGROUP, UNGROUP, UNLATCH, EXCLUDE, INCLUDE = 0, 0x7E, 0x7F, 0x200, 0x201, 0xE701, 0xE702, 0xE703
REPLY = 0x80

# Tocsin's own: TOC_FLOOR, TOC_NOTE and the content of a traffic frame.
TALKING, FINISHED, RELEASED = 1, 2, 3
URGENT, LOW_BATTERY, SCAN_PRIORITY = 1, 2, 3
VOICE, SECRET_VOICE, TEXT, DATA, RECEIPT = 0, 1, 2, 3, 4
INDIVIDUAL = 3
MAX_PAYLOAD = 160


def denial(reason: int) -> str:
    return _DENIALS.get(reason, "unsupported")


def service_options(level: int) -> int:
    """APCO's levels 1 to 5 are P25's priorities 7 to 3, and level 1 sets the emergency bit."""
    return 0x87 if level == 1 else 8 - level
