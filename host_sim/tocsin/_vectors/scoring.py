"""Holds a decoder's answers against what the vectors expect."""

import json
import re
import shlex
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tocsin._conform.channels import DeviceFault, Process
from tocsin._errors import InputError
from tocsin._files import read_text

RIGHT, MISSED, WRONG = "right", "missed", "wrong"
_DEGREES = 0.0002  # about 20 m, and finer than any step that a vector tests
_MOST_OUTPUT = 1 << 20

Answer = Mapping[str, Any]
Entry = Mapping[str, Any]


@dataclass(frozen=True)
class Score:
    entry: Entry
    verdict: str
    reason: str = ""


def _objects(text: str) -> Iterator[tuple[int, Answer | None]]:
    """Each line's number and its object, if it holds one. One JSON array will do as well."""
    whole = _parsed(text) if text.lstrip().startswith("[") else None
    lines = whole if isinstance(whole, list) else [_parsed(line) if line.strip() else {} for line in text.split("\n")]
    for number, value in enumerate(lines, start=1):
        if value != {}:
            yield number, value if isinstance(value, dict) else None


def _parsed(text: str) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None


def read_answers(path: str, ids: Collection[str], complain: Callable[[str], object]) -> dict[str, list[Answer]]:
    """An answer names its vector by id or by file, under `vector`, `input` or `source`."""
    answers = defaultdict(list)
    for number, answer in _objects(read_text(path)):
        if answer is None:
            raise InputError(f"{path}, line {number}: not a JSON object")
        named = (
            re.split(r"[/\\]", str(answer.get(key)))[-1].partition(".")[0] for key in ("vector", "input", "source")
        )
        if found := next((name for name in named if name in ids), None):
            answers[found].append(answer)
        else:
            complain(f"{path}, line {number}: names no vector under 'vector', 'input' or 'source'; skipped")
    return answers


def ask(decoder: str, folder: Path, entry: Entry, seconds: float) -> list[Answer]:
    """Run a decoder on one vector's file. Lines that are not JSON objects are its own business."""
    try:
        words = shlex.split(decoder)
    except ValueError as error:
        raise InputError(f"--decoder {decoder}: {str(error).lower()}") from error
    if not words:
        raise InputError("--decoder is empty: give a command, with {file} where the file's name goes")
    words += [] if "{file}" in decoder else ["{file}"]
    process = Process(
        [word.replace("{kind}", entry["kind"]).replace("{file}", str(folder / entry["file"])) for word in words]
    )
    try:
        output = process.read_to_end(seconds, _MOST_OUTPUT)
    finally:
        process.close()
    return [answer for _, answer in _objects(output.decode(errors="replace")) if answer]


def _is_disowned(answer: Answer) -> bool:
    failed = any(answer.get(key) is False for key in ("ecc_ok", "crc_ok", "valid", "second_valid", "complete"))
    return failed or bool(answer.get("errors"))


def _agrees(key: str, wanted: object, found: object) -> bool:
    if key in ("lat", "lon") and isinstance(wanted, int | float):
        return isinstance(found, int | float) and wanted - _DEGREES <= found <= wanted + _DEGREES
    if isinstance(wanted, str) and isinstance(found, str):
        return wanted.upper().split() == found.upper().split()
    return wanted == found


def score(entry: Entry, answers: Sequence[Answer], keys: Collection[str] = ()) -> Score:
    """An answer that the decoder marks as damaged is no claim. With `keys`, only those are compared."""
    claims = [answer for answer in answers if not _is_disowned(answer)]
    if entry["expected"] is None:
        return Score(entry, WRONG, "reported a message as sound") if claims else Score(entry, RIGHT)
    for claim in claims:
        for key, wanted in entry["expected"].items():
            if (not keys or key in keys) and not _agrees(key, wanted, claim.get(key)):
                return Score(entry, WRONG, f"{key} is {json.dumps(claim.get(key)):.80}, not {json.dumps(wanted)}")
    return Score(entry, RIGHT) if claims else Score(entry, MISSED, "reported no sound message")


def score_decoder(decoder: str, folder: Path, entry: Entry, seconds: float, keys: Collection[str]) -> Score:
    try:
        return score(entry, ask(decoder, folder, entry, seconds), keys)
    except DeviceFault as fault:
        return Score(entry, WRONG, f"the decoder {fault}")
