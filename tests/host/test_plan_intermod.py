import itertools
import random

import pytest

from tocsin import InputError
from tocsin.plan import Intermodulation, Signal, _intermod, _mixer, clean_set

WATCH = [Signal.of(2187.5e3)]
MF = [Signal.of(khz * 1e3) for khz in (1635, 1662, 1707, 1743, 1770, 1797, 1869, 1925, 2226, 2596, 2670, 2754)]


def brute_force(transmitters, receivers, order):
    found = []
    for multiples in itertools.product(range(-order, order + 1), repeat=len(transmitters)):
        if 2 <= sum(map(abs, multiples)) <= order:
            edges = [(k * each.low_hz, k * each.high_hz) for k, each in zip(multiples, transmitters, strict=True)]
            low, high = sum(map(min, edges)), sum(map(max, edges))
            found += [
                (multiples, rx.frequency_hz, low, high) for rx in receivers if low <= rx.high_hz and high >= rx.low_hz
            ]
    return sorted(found)


@pytest.mark.parametrize(("count", "order"), [(1, 9), (2, 15), (3, 9), (4, 9), (5, 5), (6, 3)])
def test_products_agree_with_brute_force(count, order, monkeypatch):
    monkeypatch.setattr(_mixer, "_CHUNK", 7)
    chance = random.Random(count)
    kinds = itertools.cycle(["usb", "lsb", "fsk", "carrier"])
    transmitters = [Signal.of(khz * 1e3, next(kinds)) for khz in chance.sample(range(2100, 2160), count)]
    receivers = [*WATCH, Signal.of(2182e3), Signal.of(2 * transmitters[0].frequency_hz, "carrier")]
    found = Intermodulation(transmitters, receivers, order)
    products = list(found.products())
    expected = brute_force(transmitters, receivers, order)
    assert expected
    assert sorted((each.multiples, each.receiver_hz, each.low_hz, each.high_hz) for each in products) == expected
    assert [each.order for each in products] == [order for order, n in found.counts.items() for _ in range(n)]


def test_a_sideband_hits_where_its_carrier_does_not():
    def products(emission):
        transmitters = [Signal.of(2300e3, emission), Signal.of(2417e3, emission)]  # 2 f1 - f2 = 2183 kHz
        return [
            (each.multiples, each.low_hz, each.high_hz) for each in Intermodulation(transmitters, WATCH, 3).products()
        ]

    assert products("usb") == [((2, -1), 2180e3, 2189e3)]
    assert products("carrier") == products("lsb") == []


def test_twelve_transmitters_to_the_ninth_order_report_progress():
    reports = []
    found = Intermodulation(MF, WATCH, 9, lambda done, total: reports.append(done / total))
    assert found.examined == 7_109_440
    assert reports == sorted(reports)
    assert reports[-1] == 1


def test_too_large_a_job_is_refused_with_its_size(monkeypatch):
    with pytest.raises(InputError, match=r"40 transmitters have [\d,]{15,} products to order 9.*highest order .* is 5"):
        Intermodulation([Signal.of(2e6 + 9e3 * n) for n in range(40)], WATCH)
    monkeypatch.setattr(_intermod, "MAX_NEAR_MISSES", 10)
    with pytest.raises(InputError, match=r"the limit is 10, so stop at order \d"):
        Intermodulation(MF, WATCH, 5)


def test_the_clean_set_is_clean_and_none_is_larger():
    candidates = [Signal.of(khz * 1e3) for khz in (2200, 2213, 2227, 2240, 2262, 2290)]
    suggestion = clean_set(candidates, WATCH, order=3)
    assert suggestion.found and suggestion.exhaustive and 1 < len(suggestion.chosen) < 5
    assert not brute_force(suggestion.chosen, WATCH, 3)
    assert all(brute_force(more, WATCH, 3) for more in itertools.combinations(candidates, len(suggestion.chosen) + 1))
    assert not clean_set(candidates, WATCH, order=3, count=5).found


def test_a_repeater_brings_its_own_receiver():
    candidates = [Signal.of(150e6 + 200e3 * n) for n in (0, 1, 2, 4, 7)]
    chosen = clean_set(candidates, order=3, receive_offset_hz=-600e3, count=3).chosen
    assert len(chosen) == 3
    assert not brute_force(chosen, [each.moved(-600e3) for each in chosen], 3)
    assert brute_force(candidates[:3], [each.moved(-600e3) for each in candidates[:3]], 3)


def test_a_search_that_gives_up_says_so(monkeypatch):
    monkeypatch.setattr(_intermod, "SEARCH_EFFORT", 300_000)
    suggestion = clean_set(MF, WATCH)
    assert suggestion.chosen and not suggestion.exhaustive


@pytest.mark.parametrize(
    ("text", "band"),
    [
        ("2,182 kHz", (2182e3, 2185e3)),
        ("2187.5kHz", (2187.35e3, 2187.65e3)),
        ("3.7MHz:LSB:2.4kHz", (3697.6e3, 3700e3)),
        ("156.8MHz:16kHz", (156.792e6, 156.808e6)),
    ],
)
def test_signals_as_typed(text, band):
    assert (Signal.parse(text).low_hz, Signal.parse(text).high_hz) == band
