"""Power ratios to and from decibels."""

import math


def decibels(ratio: float) -> float:
    return 10 * math.log10(ratio)


def ratio(level_db: float) -> float:
    return math.pow(10, level_db / 10)
