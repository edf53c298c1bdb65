"""Units and the controller.

Written by `tocsin generate` from tocsin_protocol.trunk.timers. Do not edit.
"""

TIMERS: dict[str, int] = {
    "hang": 2_000,
    "callback": 3_000,
    "talk_limit": 180_000,
    "keepalive": 900,
    "fade": 4_000,
    "renew": 2_500,
    "lease": 8_000,
    "refresh": 45_000,
    "queue_life": 150_000,
    "contact": 6_000,
    "failsoft": 20_000,
    "probe": 3_000,
    "beacon": 500,
    "poll": 2_000,
    "silence": 5_000,
    "jam": 2_000,
    "retrial": 60_000,
    "page": 1_500,
    "receipt": 700,
    "man_down": 30_000,
}
