"""The burst schedule of a 406 MHz beacon.

Written by `tocsin generate` from tocsin_protocol.beacon.schedule. Do not edit.
"""

TIMERS: dict[str, int] = {
    "repetition": 50_000,
    "repetition_spread": 2_500,
    "tracking_first": 5_000,
    "tracking_second": 10_000,
    "tracking": 28_500,
    "tracking_spread": 1_500,
}
