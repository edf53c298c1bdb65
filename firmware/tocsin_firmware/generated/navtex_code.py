"""The SITOR code. B is 1, and the first element sent is the least significant bit. CODES, LETTERS and FIGURES run in
step.

Written by `tocsin generate` from tocsin_protocol.navtex.code. Do not edit.
"""

CODES = b"\x47\x72\x1d\x53\x56\x1b\x35\x69\x4d\x17\x1e\x65\x39\x59\x71\x2d\x2e\x55\x4b\x74\x4e\x3c\x27\x3a\x2b\x63\x78\x6c\x5c"
LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ\r\n "
FIGURES = "-?:\u00003\u0000\u0000\u00008\u0007().,9014'57=2/6+\r\n "
LETTERS_SHIFT = 90
FIGURES_SHIFT = 54
BLANK = 106
ALPHA = 15
BETA = 51
RQ = 102
