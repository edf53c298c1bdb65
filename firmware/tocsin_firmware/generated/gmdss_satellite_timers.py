"""Earth stations.

Written by `tocsin generate` from tocsin_protocol.gmdss.satellite. Do not edit.
"""

TIMERS: dict[str, int] = {
    "retry": 3_000,
    "renew": 20_000,
    "lease": 90_000,
}
