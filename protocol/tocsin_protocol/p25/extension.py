"""Tocsin's own blocks, for what P25 has no message for."""

from tocsin_protocol.p25.notation import block

TOCSIN = 0xE7  # not an assigned manufacturer ID, so P25 equipment skips these blocks

# Acknowledgements name a request by its opcode alone, so these use opcodes that P25 leaves free inbound.
# fmt: off
INBOUND = [
    block("TOC_FLOOR", 0x3E, "-:16 floor:8 channel:16 source:24",
          "The state of a call that the controller cannot hear: 1 talking, 2 finished, 3 free the channel", TOCSIN),
    block("TOC_NOTE", 0x3F, "-:16 note:8 group:16 source:24",
          "A unit's note: 1 latch priority 2, 2 low battery, 3 this group is its priority in a scan", TOCSIN),
]

OUTBOUND = [
    block("TOC_JOIN", 0x00, "channel:8 group:16 lead:16 source:24",
          "A group takes part in the call of another, the lead: a patch or a multi-group call", TOCSIN),
    block("TOC_SITE", 0x01, "-:32 epoch:16 window:16",
          "The count of the controller's starts, and over how many slots to spread registrations (0: unknown)", TOCSIN),
    block("TOC_RESTART", 0x02, "-:48 epoch:16", "The controller has restarted, and its queue is empty", TOCSIN),
    block("TOC_MOVE", 0x03, "-:48 channel:16", "The control channel is now this one", TOCSIN),
]
# fmt: on
