"""Tocsin's own blocks, for what P25 has no message for.

Declare each with `notation.block("NAME", opcode, "svc:8 -:16 group:16 source:24", doc, mfid=...)`.
"""

from tocsin_protocol.spec import Layout

INBOUND: list[Layout] = []
OUTBOUND: list[Layout] = []
