"""Tables that know what has changed, so that each reader can catch up at its own pace without a queue of its own."""

from collections import OrderedDict
from collections.abc import Iterator
from typing import Any, Generic, TypeVar

Row = TypeVar("Row")
Patch = dict[str, dict[str, dict[str, Any] | None]]  # by table and key; None is a row that has gone

_MOST_REMEMBERED = 100_000


class Tables:
    def __init__(self) -> None:
        self.version = 0
        self.named: dict[str, Table[Any]] = {}
        self._changed: OrderedDict[tuple[str, str], int] = OrderedDict()  # oldest first
        self._forgotten = 0

    def add(self, name: str, kind: type[Row], most: int | None = None) -> "Table[Row]":
        """With `most`, the oldest row gives way."""
        table = self.named[name] = Table(self, name, kind, most)
        return table

    def touch(self, table: str, key: str) -> None:
        self.version += 1
        self._changed[table, key] = self.version
        self._changed.move_to_end((table, key))
        if len(self._changed) > _MOST_REMEMBERED:
            self._forgotten = self._changed.popitem(last=False)[1]

    def whole(self) -> Patch:
        return {name: {key: vars(row) for key, row in table.rows.items()} for name, table in self.named.items()}

    def since(self, version: int) -> Patch | None:
        """None if that was too long ago."""
        if version < self._forgotten:
            return None
        patch: Patch = {}
        for (name, key), changed in reversed(self._changed.items()):
            if changed <= version:
                break
            row = self.named[name].rows.get(key)
            patch.setdefault(name, {})[key] = None if row is None else vars(row)
        return patch


class Table(Generic[Row]):
    def __init__(self, tables: Tables, name: str, kind: type[Row], most: int | None) -> None:
        self.kind = kind
        self.rows: dict[str, Row] = {}
        self._tables = tables
        self._name = name
        self._most = most

    def __iter__(self) -> Iterator[Row]:
        return iter(list(self.rows.values()))

    def get(self, key: object) -> Row | None:
        return self.rows.get(str(key))

    def put(self, key: object, row: Row) -> Row:
        self.rows[str(key)] = row
        self._tables.touch(self._name, str(key))
        if self._most and len(self.rows) > self._most:
            self.drop(next(iter(self.rows)))
        return row

    def change(self, key: object, /, **fields: Any) -> None:
        row = self.get(key)
        if row is not None and any(getattr(row, name) != value for name, value in fields.items()):
            vars(row).update(fields)
            self._tables.touch(self._name, str(key))

    def drop(self, key: object) -> None:
        if self.rows.pop(str(key), None) is not None:
            self._tables.touch(self._name, str(key))
