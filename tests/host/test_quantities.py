import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tocsin import InputError
from tocsin._quantities import (
    format_frequency,
    format_position,
    parse_bandwidth,
    parse_frequency,
    parse_latitude,
    parse_length,
    parse_longitude,
    parse_position,
    parse_power,
)


@pytest.mark.parametrize(
    ("text", "hertz"),
    [
        ("2187.5kHz", 2_187_500),
        ("2,182 kHz", 2_182_000),
        ("12,577 kHz", 12_577_000),
        ("2 182 kHz", 2_182_000),
        ("2\u202f187,5\u00a0kHz", 2_187_500),
        ("2,187.5 KHZ", 2_187_500),
        ("2.187,5 kHz", 2_187_500),
        ("2.182mhz", 2_182_000),
        ("156,8 MHz", 156_800_000),
        ("851.0125M", 851_012_500),
        ("0,518 MHz", 518_000),
        ("433,920,000 Hz", 433_920_000),
        ("4.06e8 Hz", 406_000_000),
        (" １４ GHz ", 14e9),
    ],
)
def test_frequencies_are_exact(text, hertz):
    assert parse_frequency(text) == hertz


def test_a_default_unit_serves_only_bare_numbers():
    assert parse_frequency("518", "kHz") == parse_frequency(518, "kHz") == parse_frequency("518kHz", "MHz") == 518e3


@pytest.mark.parametrize(
    ("text", "watts"),
    [("60W", 60), ("1,000 W", 1000), ("1,5 kW", 1500), ("100 mw", 0.1), ("30dBm", 1), ("−10 dBW", 0.1), ("5µW", 5e-6)],
)
def test_powers(text, watts):
    assert parse_power(text) == pytest.approx(watts)


def test_lengths_and_bandwidths():
    assert [parse_length(text) for text in ("450m", "1,200 m", "2.5 km", "100 NM")] == [450, 1200, 2500, 185_200]
    assert [parse_bandwidth(text) for text in ("12,5 kHz", "2,700 Hz")] == [12_500, 2700]


@pytest.mark.parametrize(
    "text",
    [
        "50.45,-3.52",
        "(50.45, -3.52)",
        "50.45 −3.52",
        "50,45 -3,52",
        "50,45; -3,52",
        "50,45, -3,52",
        "50.45N 3.52W",
        "50.45° N, 3.52° W",
        "50°27'N 3°31.2'W",
        "50º27’N 003º31’12”W",
        "50°27′00″N 3°31′12″W",
        "50°27' -3°31.2'",
        "50 27 n 3 31,2 w",
        "N50°27' W3°31.2'",
        "50-27N 003-31.2W",
        "50:27:00N/3:31:12W",
        "5027.00,N,00331.20,W",
        "502700N0033112W",
        "3.52W 50.45N",
        "50 deg 27' north, 3 deg 31.2' west",
    ],
)
def test_positions(text):
    assert parse_position(text) == pytest.approx((50.45, -3.52))


def test_the_sign_covers_the_minutes_too():
    assert parse_longitude("-0°30'") == -0.5
    assert parse_latitude(-1e-5) == -1e-5


@pytest.mark.parametrize(
    ("parse", "text", "message"),
    [
        (parse_frequency, "2182", "ambiguous without a unit"),
        (parse_frequency, "2,182 MHz", "ambiguous: write 2182 MHz or 2.182 MHz"),
        (parse_frequency, "518,000 kHz", "ambiguous"),
        (parse_frequency, "2,18,2 kHz", "not a frequency"),
        (parse_frequency, "2182 kW", "not a unit of frequency"),
        (parse_frequency, "-5 MHz", "above zero"),
        (parse_frequency, "nan", "not a frequency"),
        (parse_frequency, "9" * 500, "longer than"),
        (parse_bandwidth, "12,500 kHz", "ambiguous"),
        (parse_power, "1,500 kW", "ambiguous"),
        (parse_power, "100 MW", "ambiguous"),
        (parse_power, "30 dB", "not a unit of power"),
        (parse_power, "9999 dBm", "from -300 to 300"),
        (parse_latitude, "-50S", "ambiguous"),
        (parse_latitude, "50.27'N", "ambiguous"),
        (parse_latitude, "50.5 27 N", "ambiguous"),
        (parse_latitude, "50°61'N", "below 60"),
        (parse_latitude, "91", "from -90 to 90"),
        (parse_latitude, "3W", "N or S"),
        (parse_longitude, "181E", "from -180 to 180"),
        (parse_position, "50,45", "ambiguous"),
        (parse_position, "50 27 3 31", "not a position"),
        (parse_position, "50°27'N", "not a position"),
        (parse_position, "50N 3S", "E or W"),
    ],
)
def test_refusals_give_the_cause(parse, text, message):
    with pytest.raises(InputError, match=message):
        parse(text)


@given(st.text("0123456789.,+- °'\"NSEWekHzm;/", max_size=14))
def test_any_text_is_read_or_refused(text):
    for parse in (parse_frequency, parse_power, parse_length, parse_latitude):
        with contextlib.suppress(InputError):
            assert isinstance(parse(text), float)


@given(st.floats(-90, 90), st.floats(-180, 180))
def test_a_printed_position_can_be_typed_back(lat, lon):
    assert parse_position(format_position(lat, lon)) == pytest.approx((lat, lon), abs=1e-4)


def test_formats():
    assert format_position(50.45, -3.52) == "50°27.00'N 003°31.20'W"
    assert format_position(-9.999999, -1e-9) == "10°00.00'S 000°00.00'E"
    assert [format_frequency(hertz) for hertz in (300, 2_187_500, 851_012_500, 14e9)] == [
        "300 Hz",
        "2187.5 kHz",
        "851.0125 MHz",
        "14 GHz",
    ]
