"""The VHF EPIRB.

Written by `tocsin generate` from tocsin_protocol.gmdss.epirb. Do not edit.
"""

TIMERS: dict[str, int] = {
    "interval": 240_000,
    "growth": 10_000,
    "endurance": 172_800_000,
}
