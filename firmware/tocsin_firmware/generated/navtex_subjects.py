"""What the subject letter B2 of a NAVTEX message means.

Written by `tocsin generate` from tocsin_protocol.navtex.header. Do not edit.
"""

SUBJECTS = {
    "A": "navigational warning",
    "B": "weather warning",
    "C": "ice report",
    "D": "search and rescue",
    "E": "weather forecast",
    "F": "pilot and traffic services",
    "G": "AIS",
    "H": "LORAN",
    "J": "satellite navigation",
    "K": "other electronic aids",
    "L": "navigational warning",
    "V": "special service",
    "W": "special service",
    "X": "special service",
    "Y": "special service",
    "Z": "no messages on hand",
}
COMPULSORY = "ABDL"
