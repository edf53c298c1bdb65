"""The figures of finished runs, on disk, so that an interrupted sweep resumes."""

import json
from pathlib import Path
from typing import Any

from tocsin._errors import InputError
from tocsin._files import read_text
from tocsin._report.figures import CAPTIONS

_HEADER = {"journal": "tocsin sweep", "format": 1}


class Journal:
    """A header line, then a line for each run. Lines are only added, so a crash can spoil no more than the last."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.figures: dict[str, dict[str, Any]] = {}  # by run
        text = read_text(path) if path.exists() else ""
        if not text:
            self._append(json.dumps(_HEADER) + "\n")
            return
        first, *lines = map(_record, text.split("\n"))
        if first != _HEADER:
            raise InputError(f"{path}: this is not a sweep's journal of format {_HEADER['format']}; name another file")
        for line in lines:
            if isinstance(line.get("run"), str) and line.keys() >= CAPTIONS.keys():
                self.figures[line.pop("run")] = line
        if not text.endswith("\n"):
            self._append("\n")

    def add(self, run: str, figures: dict[str, Any]) -> None:
        self._append(json.dumps({"run": run} | figures) + "\n")
        self.figures[run] = figures

    def _append(self, text: str) -> None:
        try:
            with self.path.open("a", encoding="utf-8") as file:
                file.write(text)
        except OSError as error:
            raise InputError(f"{self.path}: cannot write the journal: {error.strerror}; try --journal") from error


def _record(line: str) -> dict[str, Any]:
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return record if isinstance(record, dict) else {}
