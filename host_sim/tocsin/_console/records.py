"""The database. Nothing is shown to a client before it has been written here."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from tocsin._console.tables import Patch
from tocsin._errors import InputError
from tocsin._report.figures import Event

SCHEMA_VERSION = 1

_APPLICATION_ID = 0x546F6373  # "Tocs"
_SCHEMA = f"""
BEGIN;
CREATE TABLE events (serial INTEGER PRIMARY KEY, at INTEGER NOT NULL, station TEXT NOT NULL, event TEXT NOT NULL,
                     json TEXT NOT NULL);
CREATE INDEX events_by_name ON events (event, serial);
CREATE TABLE calls (id INTEGER PRIMARY KEY, site TEXT NOT NULL, channel INTEGER, talk_group INTEGER, target INTEGER,
                    source INTEGER, priority INTEGER, started INTEGER NOT NULL, ended INTEGER);
CREATE INDEX calls_by_group ON calls (talk_group, id);
CREATE INDEX open_calls ON calls (site, channel) WHERE ended IS NULL;
CREATE TABLE speech (call INTEGER NOT NULL, serial INTEGER NOT NULL, encrypted INTEGER NOT NULL, data BLOB NOT NULL,
                     PRIMARY KEY (call, serial)) WITHOUT ROWID;
CREATE TABLE kept (name TEXT NOT NULL, key TEXT NOT NULL, json TEXT NOT NULL, PRIMARY KEY (name, key));
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {SCHEMA_VERSION};
COMMIT;
"""
_MOST_UNWRITTEN = 500_000  # statements held while the disk refuses them; later ones are lost
_KEEP = "INSERT INTO kept VALUES (?, ?, ?) ON CONFLICT (name, key) DO UPDATE SET json = excluded.json"
_OPEN_CALL = "site = ? AND channel = ? AND ended IS NULL"

_encode = json.JSONEncoder(separators=(",", ":")).encode


class Records:
    """`add` and `keep` gather, and `commit` writes all of that or none. One thread writes; any may read."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._unwritten: list[tuple[str, Sequence[object]]] = []
        self._lock = _lock(path)
        try:
            self._db = _open(path)
            last = self._db.execute("SELECT serial, at FROM events ORDER BY serial DESC LIMIT 1").fetchone() or (0, 0)
        except (sqlite3.Error, InputError) as error:
            self._lock.close()
            raise InputError(f"{path}: cannot be used: {error}. Move it away, or name another --state") from error
        self.written: int = last[0]  # the serial of the last event
        self.last_at: int = last[1]
        self._serial = self.written
        self._write("UPDATE calls SET ended = ? WHERE ended IS NULL", self.last_at)

    def add(self, event: Event, at: int) -> Event:
        """The event as recorded: with its serial number and time, and without any speech."""
        self._serial += 1
        self.last_at = max(at, self.last_at)
        entry = event | {"serial": self._serial, "at": self.last_at}
        name, station = entry["event"], entry["station"]
        speech = entry.pop("data", None) if name in ("traffic", "audio", "monitored") else None
        self._write(
            "INSERT INTO events VALUES (?, ?, ?, ?, ?)", self._serial, self.last_at, station, name, _encode(entry)
        )
        if name in ("call_started", "call_finished", "call_preempted", "traffic"):
            self._follow_call(entry, speech)
        elif name in ("site_started", "power_cut"):
            self._write("UPDATE calls SET ended = ? WHERE site = ? AND ended IS NULL", self.last_at, station)
        return entry

    def _follow_call(self, entry: Event, speech: object) -> None:
        serial, at, where = entry["serial"], entry["at"], (entry["station"], _whole(entry.get("channel")))
        if entry["event"] == "traffic":
            try:
                fields = serial, bool(entry.get("encrypted")), bytes.fromhex(str(speech))
            except ValueError:
                return
            self._write(f"INSERT INTO speech SELECT id, ?, ?, ? FROM calls WHERE {_OPEN_CALL}", *fields, *where)
            return
        self._write(f"UPDATE calls SET ended = ? WHERE {_OPEN_CALL}", at, *where)
        if entry["event"] == "call_started":
            parties = [_whole(entry.get(key)) for key in ("group", "target", "source", "priority")]
            self._write("INSERT INTO calls VALUES (?, ?, ?, ?, ?, ?, ?, ?, NULL)", serial, *where, *parties, at)

    def keep(self, patch: Patch) -> None:
        for name, rows in patch.items():
            for key, row in reversed(rows.items()):
                if row is None:
                    self._write("DELETE FROM kept WHERE name = ? AND key = ?", name, ascii(key))
                else:  # a changed row keeps its place, as it does on screen
                    self._write(_KEEP, name, ascii(key), _encode([key, row]))

    def kept(self, name: str) -> dict[str, Any]:
        rows = self._db.execute("SELECT json FROM kept WHERE name = ? ORDER BY rowid", (name,))
        return dict(json.loads(text) for (text,) in rows)

    def _write(self, statement: str, *values: object) -> None:
        if len(self._unwritten) < _MOST_UNWRITTEN:
            self._unwritten.append((statement, values))

    def commit(self, flush: bool = False) -> None:
        """Any commit outlasts the process; one with `flush` outlasts a power cut. After an error, try again."""
        if not self._unwritten:
            return
        self._db.execute(f"PRAGMA synchronous = {'FULL' if flush else 'NORMAL'}")
        with self._db:
            for statement, values in self._unwritten:
                self._db.execute(statement, values)
        self._unwritten.clear()
        self.written = self._serial

    def after(self, serial: int, most: int) -> list[tuple[int, str, str]]:
        """The serial, name and JSON of the next events. For the writing thread."""
        query = "SELECT serial, event, json FROM events WHERE serial > ? ORDER BY serial LIMIT ?"
        return self._db.execute(query, (serial, most)).fetchall()

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """A connection of its own, so that a long report holds nothing up."""
        with closing(sqlite3.connect(self.path, check_same_thread=False)) as db:
            db.execute("PRAGMA query_only = ON")
            yield db

    def close(self) -> None:
        self._db.close()
        self._lock.close()


def _whole(value: object) -> int | None:
    return value if isinstance(value, int) and abs(value) < 1 << 62 else None


def _lock(path: Path) -> sqlite3.Connection:
    """SQLite's file lock works on every platform, and ends with the process however that ends."""
    try:
        lock = sqlite3.connect(path.with_suffix(".lock"), timeout=0, isolation_level=None, check_same_thread=False)
    except sqlite3.Error as error:
        raise InputError(f"{path.parent}: cannot write: {error}") from error
    try:
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        lock.close()
        raise InputError(
            f"{path.parent}: another console is using this folder; stop it, or name another --state"
        ) from error
    return lock


def _open(path: Path) -> sqlite3.Connection:
    db = sqlite3.connect(path, timeout=0.05, check_same_thread=False)
    try:
        if not db.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
            db.executescript(_SCHEMA)
        owner, version = (db.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version"))
        if owner != _APPLICATION_ID:
            raise InputError("it is another program's database")
        if version != SCHEMA_VERSION:
            raise InputError(f"its schema is version {version}, and this Tocsin reads version {SCHEMA_VERSION}")
        db.execute("PRAGMA journal_mode = WAL")
    except BaseException:
        db.close()
        raise
    return db
