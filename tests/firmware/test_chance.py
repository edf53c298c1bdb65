"""The stations' random numbers."""

import math
from collections import Counter

import pytest

from tocsin_firmware.chance import Chance


def draws(seed, limit, count):
    chance = Chance(seed)
    return [chance.below(limit) for _ in range(count)]


def is_even(values, cells):
    """Chi-squared is within four standard deviations of its mean."""
    counts, expected = Counter(values), len(values) / cells
    squares = sum((counts[cell] - expected) ** 2 / expected for cell in range(cells))
    return squares < cells - 1 + 4 * math.sqrt(2 * (cells - 1))


def test_a_seed_repeats_itself_and_no_other():
    assert draws(1, 1000, 20) == draws(1, 1000, 20)
    assert len({tuple(draws(seed, 1000, 5)) for seed in (0, 1, 2, -1, 1 << 70)}) == 5


def test_both_ends_are_included():
    chance = Chance(1)
    assert {chance.between(-2, 2) for _ in range(200)} == {-2, -1, 0, 1, 2}
    assert chance.between(7, 7) == 7


@pytest.mark.parametrize("limit", [2, 3, 16, 171, 1000])
def test_small_limits_are_even(limit):
    assert is_even(draws(1, limit, 10_000), limit)


@pytest.mark.parametrize("limit", [30_307, 60_000, 3_000_000])
def test_large_limits_are_even(limit):
    assert is_even([value * 50 // limit for value in draws(1, limit, 10_000)], 50)


def test_one_draw_says_nothing_of_the_next():
    values = draws(1, 8, 20_000)
    assert is_even([first * 8 + second for first, second in zip(values[::2], values[1::2], strict=True)], 64)


def test_units_with_neighbouring_seeds_choose_slots_independently():
    firsts = [Chance(seed).below(8) for seed in range(4000)]
    assert is_even([one * 8 + other for one, other in zip(firsts[::2], firsts[1::2], strict=True)], 64)
