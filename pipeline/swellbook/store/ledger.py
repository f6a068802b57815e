"""Which files a version has seen, what became of each, and which stretches of time each one feeds."""

import json
import math
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from swellbook.core.clock import DAY
from swellbook.core.errors import Damaged
from swellbook.core.rows import decode_sources
from swellbook.store.files import FORMAT_VERSION, check_format_version

LONGEST_SPAN = DAY

_SCHEMA = f"""
BEGIN;
CREATE TABLE files (
    name TEXT PRIMARY KEY, signature TEXT, companions TEXT, size INTEGER, sha256 TEXT, outcome TEXT, reason TEXT,
    damaged_rows INTEGER, clipped INTEGER, first REAL, last REAL, ever_first REAL, ever_last REAL
) WITHOUT ROWID;
CREATE TABLE spans (name TEXT, kind TEXT, start REAL, end REAL, digest TEXT);
CREATE TABLE years (year INTEGER PRIMARY KEY, sea_states INTEGER);
CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT);
CREATE INDEX spans_by_name ON spans (name);
CREATE INDEX spans_by_start ON spans (start);
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""


class Outcome(StrEnum):
    READ = "read"
    NO_WAVES = "no waves"
    REJECTED = "rejected"
    GONE = "gone"


class Entry(NamedTuple):
    # Percent-encoded as in a sea state's `source`.
    name: str
    # Size and change times of the file and its companions. Empty if it must be read again whatever they are.
    signature: str
    # A JSON list of the other files that its reader looks at.
    companions: str
    size: int
    sha256: str
    outcome: str
    reason: str = ""
    damaged_rows: int = 0
    # Whether it holds samples outside the periods that it was read for.
    clipped: bool = False
    # Its first and last stamps, now and over every content that it has had.
    first: float = math.inf
    last: float = -math.inf
    ever_first: float = math.inf
    ever_last: float = -math.inf

    @property
    def file(self) -> str:
        return decode_sources(self.name.encode())[0]

    @property
    def is_barometer(self) -> bool:
        return self.signature.startswith("b")

    @property
    def is_out_of_period(self) -> bool:
        return self.outcome == Outcome.NO_WAVES and bool(self.clipped)

    def still_holds(self, start: float, end: float) -> bool:
        """Whether the file is there, and has lost nothing from its ends within this stretch."""
        lost_head = self.ever_first < self.first and start < self.first
        lost_tail = self.ever_last > self.last and end > self.last
        return self.outcome == Outcome.READ and not (lost_head or lost_tail)


class Span(NamedTuple):
    """An unbroken stretch of one file, with a digest that tells whether its values have changed."""

    name: str
    kind: str
    start: float
    end: float
    digest: str


class Ledger:
    """Changes stay invisible to others, and are undone by a crash, until `commit`."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._db = connection

    def signatures(self) -> Iterator[tuple[str, str, list[str]]]:
        query = "SELECT name, signature, companions FROM files WHERE outcome != ?"
        for name, signature, companions in self._db.execute(query, [Outcome.GONE]):
            yield name, signature, json.loads(companions) if companions != "[]" else []

    def entry(self, name: str) -> Entry | None:
        found = self._db.execute("SELECT * FROM files WHERE name = ?", [name]).fetchone()
        return Entry(*found) if found else None

    def entries(self) -> Iterator[Entry]:
        # Fetched at once, since a writer cannot commit while a query is open.
        return map(Entry._make, self._db.execute("SELECT * FROM files ORDER BY name").fetchall())

    def spans(self, start: float, end: float) -> list[Span]:
        query = "SELECT * FROM spans WHERE start BETWEEN ? AND ? AND end >= ? ORDER BY start"
        return list(map(Span._make, self._db.execute(query, [start - LONGEST_SPAN, end, start])))

    def record(self, entry: Entry, spans: Iterable[Span]) -> set[Span]:
        """Note what a file holds now, and give the spans that came or went."""
        new, old = set(spans), set()
        if known := self.entry(entry.name):
            old = set(map(Span._make, self._db.execute("SELECT * FROM spans WHERE name = ?", [entry.name])))
        before = known or entry
        entry = entry._replace(
            ever_first=min(before.ever_first, entry.first), ever_last=max(before.ever_last, entry.last)
        )
        if entry != known:
            self._db.execute(f"INSERT OR REPLACE INTO files VALUES ({', '.join('?' * len(entry))})", entry)
        if new != old:
            self._db.execute("DELETE FROM spans WHERE name = ?", [entry.name])
            self._db.executemany("INSERT INTO spans VALUES (?, ?, ?, ?, ?)", new)
        return new ^ old

    def mark_gone(self, names: Iterable[str]) -> None:
        for name in names:
            self._db.execute("UPDATE files SET outcome = ?, reason = '' WHERE name = ?", [Outcome.GONE, name])
            self._db.execute("DELETE FROM spans WHERE name = ?", [name])

    def reconsider_unused(self) -> None:
        """Have every file read again that other settings might get more out of."""
        query = "UPDATE files SET signature = '' WHERE outcome != ? OR clipped OR reason != ''"
        self._db.execute(query, [Outcome.READ])

    def forget(self, start: float, end: float) -> None:
        """Have the files of this stretch read again, and its sea states made again."""
        stretch, bounds = "spans WHERE start BETWEEN ? AND ? AND end >= ?", [start - LONGEST_SPAN, end, start]
        self._db.execute(f"UPDATE files SET signature = '' WHERE name IN (SELECT name FROM {stretch})", bounds)
        self._db.execute(f"DELETE FROM {stretch}", bounds)

    def copy_files(self, other: "Ledger") -> None:
        with other._snapshot():
            for table, width in (("files", len(Entry._fields)), ("spans", len(Span._fields))):
                rows = other._db.execute(f"SELECT * FROM {table}")
                self._db.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * width)})", rows)

    @contextmanager
    def _snapshot(self) -> Iterator[None]:
        self._db.execute("BEGIN")
        try:
            yield
        finally:
            self._db.rollback()

    def years(self) -> dict[int, int]:
        """How many sea states each archive file holds."""
        return dict(self._db.execute("SELECT * FROM years WHERE sea_states > 0"))

    def note_year(self, year: int, sea_states: int) -> None:
        if self.years().get(year, 0) != sea_states:
            self._db.execute("INSERT OR REPLACE INTO years VALUES (?, ?)", [year, sea_states])

    def fact(self, name: str) -> str | None:
        found = self._db.execute("SELECT value FROM facts WHERE name = ?", [name]).fetchone()
        return found[0] if found else None

    def note_fact(self, name: str, value: str) -> None:
        """Note something that decides what can be got out of a file, such as the release that reads it."""
        if self.fact(name) != value:
            self._db.execute("INSERT OR REPLACE INTO facts VALUES (?, ?)", [name, value])
            self.reconsider_unused()

    def check(self) -> None:
        if (verdict := self._db.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
            raise sqlite3.DatabaseError(verdict)

    def commit(self) -> None:
        self._db.commit()


@contextmanager
def open_ledger(path: Path | None, *, write: bool = True) -> Iterator[Ledger]:
    """Without a path, or to read one that is not there, an empty ledger in memory."""
    on_disk = path is not None and (write or (path.exists() and path.stat().st_size > 0))
    try:
        with closing(sqlite3.connect(path if path and on_disk else ":memory:", timeout=60)) as db:
            # Spilling would lock readers out for a whole run; this way only for the moment of a commit.
            db.execute("PRAGMA cache_spill = OFF")
            version = db.execute("PRAGMA user_version").fetchone()[0]
            if path:
                check_format_version(version, path)
            if not version:
                db.executescript(_SCHEMA)
            yield Ledger(db)
    except sqlite3.OperationalError as fault:
        raise OSError(f"{path}: {fault}") from None
    except sqlite3.DatabaseError as fault:
        raise Damaged(f"{path} is damaged ({fault}); use `swellbook verify --repair`") from None
