"""A vector, and the folder that holds a set of them."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tocsin._errors import InputError
from tocsin._files import read_text, write_file

FORMAT = 1
INDEX = "vectors.json"
VALID, EDGE, DAMAGED, NOISY = "valid", "edge", "damaged", "noisy"
SUFFIXES = {"text": ".txt", "audio": ".wav", "dibits": ".bin"}


@dataclass(frozen=True)
class Vector:
    """`expected` has keys of `tocsin decode --json`. None means that no message may be reported as sound."""

    kind: str
    form: str
    grade: str
    name: str
    expected: Mapping[str, Any] | None
    content: str | bytes
    group: str = ""  # for noisy ones, the signal and its level

    @property
    def id(self) -> str:
        return f"{self.kind}-{self.form}-{self.name}"

    def entry(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "kind": self.kind,
            "form": self.form,
            "grade": self.grade,
            "group": self.group or self.grade,
            "file": f"{self.kind}/{self.id}{SUFFIXES[self.form]}",
            "input": self.content if isinstance(self.content, str) else None,
            "expected": self.expected,
        }


def write_set(folder: Path, vectors: Iterable[Vector]) -> int:
    entries = []
    for vector in vectors:
        entries.append(entry := vector.entry())
        try:
            (folder / vector.kind).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot make the folder: {error.strerror or error}") from error
        write_file(folder / entry["file"], vector.content + "\n" if isinstance(vector.content, str) else vector.content)
    lines = ",\n".join(map(json.dumps, entries))
    write_file(folder / INDEX, f'{{"format": {FORMAT}, "vectors": [\n{lines}\n]}}\n')
    return len(entries)


def read_set(folder: Path) -> list[dict[str, Any]]:
    path = folder / INDEX
    try:
        document = json.loads(read_text(path))
        if document["format"] != FORMAT:
            raise InputError(f"{path}: this Tocsin reads format {FORMAT}, not {document['format']!r:.20}")
        entries = list(document["vectors"])
        for entry in entries:
            texts = all(isinstance(entry[key], str) for key in ("id", "kind", "form", "grade", "group", "file"))
            if not texts or not isinstance(entry["expected"], dict | None):
                raise TypeError
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(f"{path}: not an index of vectors; write it again with tocsin vectors export") from None
    return entries
