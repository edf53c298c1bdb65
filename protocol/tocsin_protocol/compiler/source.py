"""Writes Python the way `ruff format` would, so that generating needs no formatter."""

import json
import textwrap
from dataclasses import dataclass

NOTICE = "Written by `tocsin generate`"
WIDTH = 120
INDENT = "    "


@dataclass(frozen=True)
class Brackets:
    """A call, tuple or dict: on one line if that fits and `spread` is off, and otherwise an item to a line."""

    opening: str
    items: tuple["str | Brackets", ...]
    closing: str = ")"
    spread: bool = False
    is_tuple: bool = False

    def flat(self) -> str:
        inside = ", ".join(item if isinstance(item, str) else item.flat() for item in self.items)
        return self.opening + inside + ("," if self.is_tuple and len(self.items) == 1 else "") + self.closing


Code = str | Brackets


def literal(value: object, prefix: str = "") -> Code:
    """A string, bytes, number or None, or a tuple or dict of them. `prefix` is a keyword, key or assignment."""
    if type(value) is tuple:
        return Brackets(prefix + "(", tuple(literal(item) for item in value), is_tuple=True)
    if type(value) is dict:
        items = tuple(literal(item, f"{render(literal(key))}: ") for key, item in value.items())
        return Brackets(prefix + "{", items, "}")
    if type(value) is bytes:
        return (
            prefix
            + 'b"'
            + "".join(chr(octet) if bytes([octet]).isalnum() else f"\\x{octet:02x}" for octet in value)
            + '"'
        )
    if type(value) is str:
        text = json.dumps(value, ensure_ascii=False)
        if value.count('"') > value.count("'"):  # the quotes that need fewer escapes
            text = "'" + text[1:-1].replace('\\"', '"').replace("'", "\\'") + "'"
        return prefix + text
    if value is None or type(value) in (int, bool):
        return prefix + repr(value)
    raise TypeError(f"cannot translate {type(value).__name__}")


def call(function: str, *arguments: Code, spread: bool = False) -> Brackets:
    return Brackets(function + "(", arguments, spread=spread)


def render(code: Code, indent: str = "", ending: str = "") -> str:
    if isinstance(code, str):
        return indent + code + ending
    line = indent + code.flat() + ending
    if not code.items or (len(line) <= WIDTH and not code.spread):
        return line
    items = [render(item, indent + INDENT, ",") for item in code.items]
    return "\n".join([indent + code.opening, *items, indent + code.closing + ending])


def docstring(*paragraphs: str) -> str:
    plain = [paragraph.replace("\\", "/").replace('"', "'") for paragraph in paragraphs if paragraph.strip()]
    filled = [textwrap.fill(" ".join(paragraph.split()), WIDTH - 3) for paragraph in plain]
    return '"""' + "\n\n".join(filled) + ('\n"""' if len(filled) > 1 or "\n" in filled[0] else '"""')
