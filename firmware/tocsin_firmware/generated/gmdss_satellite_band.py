"""In hertz. All ships send on `TO_SHORE`, and coast earth station n on `TO_SHIP` + n `STEP` (No. 33.53).

Written by `tocsin generate` from tocsin_protocol.gmdss.satellite. Do not edit.
"""

TO_SHORE = 1638500000
TO_SHIP = 1537000000
STEP = 10000
PRIORITIES = ("distress", "urgency", "safety", "routine")
