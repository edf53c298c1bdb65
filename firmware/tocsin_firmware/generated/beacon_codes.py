"""The constants of the beacon message.

Written by `tocsin generate` from tocsin_protocol.beacon.messages. Do not edit.
"""

NORMAL = 47
SELF_TEST = 208
BCH_1 = (2546147, 82, 3)
BCH_2 = (5433, 38, 2)
FAMILIES = ("USER", "STANDARD", "NATIONAL", "RLS", "ELT_DT")
GRIDS = {
    "USER": (240, 4, 0),
    "STANDARD": (900, 2, 30),
    "NATIONAL": (120, 5, 3),
    "RLS": (1800, 1, 15),
    "ELT_DT": (1800, 1, 15),
}
CANCELLED = (1, 250, 1, 506)
BAUDOT = "?5?9??????4?80??3????6?/-2??71???T?O HNM?LRGIPCVEZDBSYFXAWJ?UQK?"
