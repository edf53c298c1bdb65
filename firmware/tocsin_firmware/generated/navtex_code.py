"""The SITOR code. B is 1, and the first element sent is the least significant bit. CODES, LETTERS and FIGURES run in
step.

Written by `tocsin generate` from tocsin_protocol.navtex.code. Do not edit.
"""

CODES = b"Gr\x1dSV\x1b5iM\x17\x1ee9Yq\x2d\x2eUKtN\x3c\x27\x3a\x2bcxl\x5c"
LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ\r\n "
FIGURES = "-?:\u00003\u0000\u0000\u00008\u0007().,9014'57=2/6+\r\n "
LETTERS_SHIFT = 90
FIGURES_SHIFT = 54
BLANK = 106
ALPHA = 15
BETA = 51
RQ = 102
