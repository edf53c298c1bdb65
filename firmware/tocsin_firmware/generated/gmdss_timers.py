"""Ships and coast stations. Names that end in `_mf` serve HF too.

Written by `tocsin generate` from tocsin_protocol.gmdss.timers. Do not edit.
"""

TIMERS: dict[str, int] = {
    "repeat_least": 210_000,
    "repeat_most": 270_000,
    "patience_vhf": 1_000,
    "patience_mf": 10_000,
    "unit_vhf": 50,
    "unit_mf": 100,
    "hold_vhf": 3_000,
    "hold_mf": 60_000,
    "coast_wait": 180_000,
    "relay_spread": 20_000,
    "memory": 3_600_000,
    "position_prompt": 14_340_000,
    "position_erase": 84_600_000,
    "answer_least": 5_000,
    "answer_most": 270_000,
    "first_repeat": 300_000,
    "later_repeat": 900_000,
    "same_call": 120_000,
    "expansion_wait": 1_000,
}
