"""NAVTEX transmitters and receivers.

Written by `tocsin generate` from tocsin_protocol.gmdss.broadcast. Do not edit.
"""

TIMERS: dict[str, int] = {
    "slot": 600_000,
    "cycle": 14_400_000,
    "identity": 237_600_000,
}
