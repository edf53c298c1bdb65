"""Changing any setting of a document by its dotted name, as `--set`, sweeps and neighbours do."""

import copy
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from tocsin._errors import InputError, suggest
from tocsin._files import bundled
from tocsin._system.source import plain_key
from tocsin._system.values import parse_time


def typed_value(text: str) -> Any:
    """A value from the command line: TOML if it is that, or else text."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text.strip()


def split_setting(text: str, example: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip() or not value.strip():
        raise InputError(f"'{name}' needs a name and a value, as in {example}")
    return name.strip(), value


def typed_changes(settings: list[str], duration: str | None) -> dict[str, Any]:
    """What `--set` and `--duration` ask for."""
    pairs = (split_setting(text, "--set system.channels=8") for text in settings)
    changes = {name: typed_value(value) for name, value in pairs}
    if duration is not None:
        try:
            parse_time(duration)
        except InputError as error:
            raise InputError(f"--duration: {error}") from None
        changes["duration"] = duration
    return changes


def bundled_systems() -> dict[str, Path]:
    """The examples by name. Those in `plan` are studies for the planner, in another format."""
    return {path.stem: path for path in sorted(bundled("examples").rglob("*.toml")) if path.parent.name != "plan"}


def find_scenario(name: str) -> str:
    """A file, or else the bundled example of that name."""
    if name == "-" or Path(name).is_file() or Path(name).suffix or len(Path(name).parts) != 1:
        return name
    examples = bundled_systems()
    if name not in examples:
        raise InputError(f"there is no file or example '{name}'; {suggest(name, examples)}")
    return str(examples[name])


def changed(document: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy with changes such as `system.channels`, `fleet.police.count` or `traffic.2.talk`.

    An entry of a list is picked by name, by id or by number from 1. With none of those, all its entries change.
    """
    result = copy.deepcopy(dict(document))
    for name, value in _flat(changes):
        _change(result, name.split("."), value, name)
    return result


def _flat(changes: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in changes.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _change(table: Any, words: list[str], value: Any, name: str) -> None:
    if isinstance(table, list):
        for entry in table if len(words) == 1 else [_pick(table, words[0], name)]:
            _change(entry, words[1:] or words, value, name)
        return
    if not isinstance(table, dict):
        raise InputError(f"cannot set {name}: what comes before '{words[0]}' is not a table")
    key = next((key for key in table if plain_key(key) == plain_key(words[0])), words[0])
    if len(words) == 1:
        table[key] = value
    else:
        _change(table.setdefault(key, {}), words[1:], value, name)


def _pick(entries: list[Any], word: str, name: str) -> Any:
    labels = {str(number): entry for number, entry in enumerate(entries, start=1)}
    for key in ("id", "name"):
        labels |= {str(entry[key]): entry for entry in entries if isinstance(entry, dict) and key in entry}
    if word not in labels:
        raise InputError(f"cannot set {name}: there is no entry '{word}'; {suggest(word, labels)}")
    return labels[word]
