"""Reading console lines. Only ASCII has meaning in them, since the runtimes disagree about the rest of Unicode."""

import binascii

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

MAX_LINE = 400


class BadLine(Exception):
    """A line that cannot be obeyed. The station reports the message in an `error` event."""


def split(line: str) -> "list[str]":
    if len(line) > MAX_LINE:
        raise BadLine(f"a line may have {MAX_LINE} characters at most")
    line = line.replace("\t", " ").strip(" \r\n")
    for character in line:
        if character < " " or character == "\x7f" or 0xD800 <= ord(character) <= 0xDFFF:
            raise BadLine("the line has a control character in it")
    return [word for word in line.split(" ") if word]


def namespaces(kind: type) -> "list[Any]":
    """A class's attributes and its ancestors'. On a Pico `dir` takes 100 ms, as it tries every name that it knows."""
    spaces: list[Any] = []
    while kind is not object:
        spaces.append(kind.__dict__)
        kind = kind.__bases__[0]
    return spaces


def lower(word: str) -> str:
    return word.lower() if len(word.encode()) == len(word) else word


def expect(words: "list[str]", least: int, most: int, usage: str) -> None:
    if not least <= len(words) <= most:
        raise BadLine("usage: " + usage)


def is_number(word: str) -> bool:
    return 0 < len(word) < 11 and not word.strip("0123456789")


def number(word: str, low: int, high: int, what: str) -> int:
    if not is_number(word) or not low <= int(word) <= high:
        raise BadLine(f"{what} must be a number from {low} to {high}, not '{word}'")
    return int(word)


def choice(word: str, choices: "Sequence[str]", what: str) -> int:
    """The place of `word` among `choices`."""
    if lower(word) not in choices:
        raise BadLine(f"{what} must be one of {', '.join(choices)}, not '{word}'")
    return choices.index(lower(word))


def switch(words: "list[str]", command: str) -> bool:
    """The `on` or `off` after a command."""
    if len(words) != 1 or lower(words[0]) not in ("on", "off"):
        raise BadLine(f"usage: {command} on|off")
    return lower(words[0]) == "on"


def octets(word: str, most: int, what: str) -> bytes:
    if len(word) % 2 or word.strip("0123456789abcdefABCDEF") or len(word) > 2 * most:
        raise BadLine(f"{what} must be pairs of hex digits, {most} at most")
    return binascii.unhexlify(word)


def readable(data: bytes) -> "str | None":
    """The text in `data`, if it is strict UTF-8 without control characters. MicroPython alone would let more pass."""
    try:
        text = data.decode()
    except UnicodeError:
        return None
    size = 0
    for character in text:
        code = ord(character)
        if code < 32 or code == 127 or 0xD800 <= code <= 0xDFFF or code > 0x10FFFF:
            return None
        size += 1 if code < 0x80 else 2 if code < 0x800 else 3 if code < 0x10000 else 4
    return text if size == len(data) else None
