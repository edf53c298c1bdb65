"""Reading the words of a console line."""

import pytest

from tocsin_firmware import console
from tocsin_firmware.console import BadLine


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", []),
        (" \t\r\n", []),
        ("\tptt \t on \r\n", ["ptt", "on"]),
        ("text é\u00a0ü", ["text", "é\u00a0ü"]),
        ("x" * 400, ["x" * 400]),
    ],
    ids=lambda value: ascii(value)[:12],
)
def test_words_are_parted_by_spaces_and_tabs(line, words):
    assert console.split(line) == words


@pytest.mark.parametrize("line", ["ptt\0on", "ptt on\nptt off", "\x1b[A", "a\x7f"])
def test_control_characters_are_refused(line):
    with pytest.raises(BadLine, match="control character"):
        console.split(line)


def test_a_long_line_is_refused():
    with pytest.raises(BadLine, match="400 characters at most"):
        console.split("x" * 401)


def test_only_ascii_words_change_case():
    assert [console.lower(word) for word in ("PTT", "ÉA", "AC\u212a")] == ["ptt", "ÉA", "AC\u212a"]


def test_numbers_include_their_limits():
    assert [console.number(word, 1, 65535, "a group") for word in ("1", "007", "65535")] == [1, 7, 65535]


@pytest.mark.parametrize("word", ["", "0", "65536", "-1", "+1", "1.0", "1_0", "0x10", "1e2", "١", "²", "9" * 11])
def test_what_is_not_a_number_in_range(word):
    with pytest.raises(BadLine) as refused:
        console.number(word, 1, 65535, "a group")
    assert str(refused.value) == f"a group must be a number from 1 to 65535, not '{word}'"


def test_choices():
    assert console.choice("Flooding", ("fire", "flooding"), "the nature") == 1
    with pytest.raises(BadLine, match="the nature must be one of fire, flooding, not 'flood'"):
        console.choice("flood", ("fire", "flooding"), "the nature")


def test_switches():
    assert [console.switch([word], "ptt") for word in ("ON", "off")] == [True, False]
    for words in ([], ["1"], ["on", "off"]):
        with pytest.raises(BadLine, match=r"usage: ptt on\|off"):
            console.switch(words, "ptt")


def test_the_count_of_words():
    for words in (["a"], ["a", "b"]):
        console.expect(words, 1, 2, "call A [B]")
    for words in ([], ["a", "b", "c"]):
        with pytest.raises(BadLine, match=r"usage: call A \[B\]"):
            console.expect(words, 1, 2, "call A [B]")


def test_octets():
    assert console.octets("00aBFf", 3, "data") == b"\0\xab\xff"
    for word in ("abc", "0g", "0xx0", "0x00", "00112233", "0é"):
        with pytest.raises(BadLine, match="data must be pairs of hex digits, 3 at most"):
            console.octets(word, 3, "data")
