"""A system file's TOML, and the line on which each key of it stands."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tocsin._errors import InputError
from tocsin._files import read_named_text

MAX_BYTES = 16 << 20
MAX_LINE = 100_000

Keys = tuple[str | int, ...]

_KEY = r"""(?:[\w-]+|"[^"\n]*"|'[^'\n]*')"""
_DOTTED = rf"{_KEY}(?:[ \t]*\.[ \t]*{_KEY})*"
_STATEMENT = re.compile(rf"[ \t]*(?:(\[\[?)[ \t]*({_DOTTED})[ \t]*\]\]?|({_DOTTED})[ \t]*=)")
_TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?\'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*|[][{}\n]''', re.S
)
_HINTS = (
    (r"^[^\"'#]*[“”‘’]", "use straight quotation marks, not curly ones"),
    (r"^[^\"'#]*[\xa0\u2000-\u200b\u202f\ufeff]", "the line has a no-break or invisible space: type it again"),
    (r"^[^\"'#]*[−–]", "use a plain minus sign"),
    (r"=\s*(True|False|TRUE|FALSE)\b", "write true or false in small letters"),
    (r"=\s*0\d+\s*(#|$)", "a number cannot start with 0: put it in quotation marks"),
    (r"=\s*\d+,\d+\s*(#|$)", "write a number with a decimal point and no commas, and a list in [brackets]"),
    (r'=\s*"[^"]*\\', "write a path with / in place of \\, or put it in 'single quotes'"),
    (r"=\s*[^\s\"'\[{][^\"']*$", 'text and times need quotation marks, as in "90s"'),
    (r"^\s*\[[\w-]+\]", "a table that comes more than once needs [[double brackets]]"),
    (r"^\s*[\w-]+\s*:", "write key = value"),
)


@dataclass(frozen=True)
class Source:
    """Where a document came from. One built in code has no text."""

    name: str = "the simulation"
    text: str = ""
    folder: Path = Path()

    def __repr__(self) -> str:
        return f"<source {self.name}>"  # the text may hold keys

    def line(self, keys: Keys) -> int | None:
        """The line of this key, or else of the nearest table around it."""
        lines: dict[Keys, int] = {}
        for found, line in _statements(self.text):
            for length in range(1, len(found) + 1):
                lines.setdefault(found[:length], line)
        return next((lines[keys[:length]] for length in range(len(keys), 0, -1) if keys[:length] in lines), None)

    def error(self, keys: Keys, message: str) -> InputError:
        line = self.line(keys)
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {message}")


def _split(dotted: str) -> Keys:
    return tuple(plain_key(key.strip("\"'")) for key in re.findall(_KEY, dotted))


def plain_key(key: str) -> str:
    return key.strip().lower().replace("-", "_")


def _statements(text: str) -> Iterator[tuple[Keys, int]]:
    """The keys of each header and assignment in valid TOML, with its line."""
    table: Keys = ()
    counts: dict[Keys, int] = {}
    place, line = 0, 1
    while place < len(text):
        start = place
        if statement := _STATEMENT.match(text, place):
            place = statement.end()
            if statement[3]:
                yield table + _split(statement[3]), line
            else:
                table = ()
                keys = _split(statement[2])
                for depth, key in enumerate(keys, start=1):
                    table += (key,)
                    if statement[1] == "[[" and depth == len(keys):
                        counts[table] = counts.get(table, -1) + 1
                    if table in counts:
                        table += (counts[table],)
                yield table, line
        place = _end_of_statement(text, place)
        line += text.count("\n", start, place)


def _end_of_statement(text: str, place: int) -> int:
    depth = 0
    for token in _TOKEN.finditer(text, place):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if token[0] == "\n" and depth <= 0:
            return token.end()
    return len(text)


def read_toml(path: str | Path) -> tuple[dict[str, Any], Source]:
    source = Source(str(path), read_named_text(path, MAX_BYTES), Path(path).parent)
    lines = source.text.split("\n")
    for number, line in enumerate(lines, start=1):
        if len(line) > MAX_LINE:
            raise InputError(f"{path}, line {number}: longer than the limit of {MAX_LINE:,} characters")
    try:
        return tomllib.loads(source.text), source
    except tomllib.TOMLDecodeError as error:
        raise InputError(_syntax_message(path, str(error), lines)) from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: not a system file: a value is nested too deeply or is too long") from None


def _syntax_message(path: str | Path, complaint: str, lines: list[str]) -> str:
    """The line itself is never quoted, since it may hold a key."""
    match = re.fullmatch(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", complaint, re.S)
    number = int(match[2]) if match and match[2] else len(lines)
    cause = match[1] if match else complaint
    if cause.startswith("Cannot overwrite a value") and "=" in lines[number - 1]:
        return f"{path}, line {number}: this key is given twice; remove one, or start a new [[table]] above it"
    hint = next((hint for pattern, hint in _HINTS if re.search(pattern, lines[number - 1][:500])), None)
    return f"{path}, line {number}: not valid TOML: {hint or cause[:1].lower() + cause[1:]}"
