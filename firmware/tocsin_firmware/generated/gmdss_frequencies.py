"""Frequencies in hertz. `BANDS` gives each band's distress frequencies for DSC, telephony and direct printing (Appendix
15). `ROUTINE` gives the DSC frequencies for other calls, on which ships and coast stations transmit. `BRIDGE` is
channel 13 (No. 33.52). `BROADCAST` carries safety information (Nos. 33.43 to 33.48). `SIMPLEX` lists the VHF
channels on which ships and coast stations use one frequency (Appendix 18).

Written by `tocsin generate` from tocsin_protocol.gmdss.frequencies. Do not edit.
"""

BANDS = {
    "vhf": (156525000, 156800000, 0),
    "mf": (2187500, 2182000, 2174500),
    "hf4": (4207500, 4125000, 4177500),
    "hf6": (6312000, 6215000, 6268000),
    "hf8": (8414500, 8291000, 8376500),
    "hf12": (12577000, 12290000, 12520000),
    "hf16": (16804500, 16420000, 16695000),
}
ROUTINE = {
    "mf_routine": (2189500, 2177000),
    "hf4_routine": (4208000, 4219500),
    "hf6_routine": (6312500, 6331000),
    "hf8_routine": (8415000, 8436500),
    "hf12_routine": (12577500, 12657000),
    "hf16_routine": (16805000, 16903000),
}
BRIDGE = 156650000
SIMPLEX = (6, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 67, 68, 69, 70, 71, 72, 73, 74, 75, 76, 77, 87, 88)
BROADCAST = (518000, 490000, 4209500, 4210000, 6314000, 8416500, 12579000, 16806500, 19680500, 22376000, 26100500)
