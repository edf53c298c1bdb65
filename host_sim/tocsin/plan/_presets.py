"""The humanitarian inter-agency channels of Report ITU-R M.2033 Annex 3, as channel plans.

Each is a list of (downlink, uplink) in hertz: what a repeater transmits and receives. The primary channel comes first.
"""

_VHF = [(163_100_000, 158_100_000), (163_025_000, 158_025_000), (163_175_000, 158_175_000)]  # A, B, C
_UHF = [(463_100_000, 458_100_000), (463_025_000, 458_025_000), (463_175_000, 458_175_000)]  # UA, UB, UC

CHANNEL_PLANS: dict[str, list[tuple[int, int]]] = {
    "humanitarian-vhf": _VHF,
    "humanitarian-uhf": _UHF,
    "humanitarian-vhf-simplex": [(downlink, downlink) for downlink, _ in _VHF],
    "humanitarian-uhf-simplex": [(downlink, downlink) for downlink, _ in _UHF],
}
