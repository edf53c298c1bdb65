"""The file of known failures: a case's name on each line, or the JSON Lines of an earlier run."""

import json
from collections.abc import Iterator
from pathlib import Path

from tocsin._conform.runner import FAIL, INCONCLUSIVE
from tocsin._conform.suites import named
from tocsin._errors import InputError
from tocsin._files import read_text

_MOST_BYTES = 64 << 20


def commented_lines(text: str) -> Iterator[tuple[int, str, str]]:
    """The number, content and comment of each line that has content."""
    for number, line in enumerate(text.split("\n"), start=1):
        content, _, comment = (line, "", "") if line.lstrip().startswith("{") else line.partition("#")
        if content.strip():
            yield number, content.strip(), comment.strip()


class KnownFailures:
    def __init__(self, path: str | Path) -> None:
        self._path = path
        self._lines: dict[str, int] = {}
        for number, content, _ in commented_lines(read_text(path, _MOST_BYTES)):
            if name := self._name_in(content, number):
                self._lines.setdefault(name, number)

    def _name_in(self, content: str, number: int) -> str | None:
        place = f"{self._path}, line {number}"
        if not content.startswith("{"):
            name = content.strip("\"',; \t")
            if len(name.split()) > 1:
                raise InputError(f"{place}: write one case's name on a line, and start a comment with #")
            return name.lower()
        try:
            record = json.loads(content)
            return str(record["case"]).lower() if record["verdict"] in (FAIL, INCONCLUSIVE) else None
        except (ValueError, KeyError, RecursionError):
            raise InputError(f"{place}: not a line of tocsin conform --json") from None

    def __contains__(self, case_id: str) -> bool:
        return any(named(name, case_id.lower()) for name in self._lines)

    def strays(self, case_ids: list[str]) -> Iterator[str]:
        """A warning for each line that names no case."""
        for name, number in self._lines.items():
            if not any(named(name, case_id.lower()) for case_id in case_ids):
                yield f"{self._path}, line {number}: no case is named '{name[:80]}'"
