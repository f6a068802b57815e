"""The contents that a version has read, whatever their files were called, and which of them begin with which."""

import sqlite3
from collections.abc import Iterable, Set
from typing import NamedTuple

from swellbook.core.arrays import Mask, Rows
from swellbook.core.rows import for_each_value

# Contents that may begin alike are found by this many of their first bytes.
HEAD_BYTES = 4096

SCHEMA = """
CREATE TABLE contents (id TEXT PRIMARY KEY, size INTEGER, head TEXT) WITHOUT ROWID;
CREATE TABLE parts (content TEXT, part TEXT, PRIMARY KEY (content, part)) WITHOUT ROWID;
CREATE TABLE contents_read (id TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE INDEX contents_by_head ON contents (head, size);
"""
_WITH_PARTS = """
WITH RECURSIVE found(id) AS ({seed} UNION SELECT part FROM parts JOIN found ON content = id) SELECT id FROM found
"""
_WHOLE = "content != '' AND ((outcome = 'read' AND reason = '') OR outcome = 'no waves')"


class Content(NamedTuple):
    """The bytes of a file, with gzip undone."""

    id: str
    size: int = 0
    # The id of its first HEAD_BYTES. This is empty if the content is shorter, or if those bytes are not known.
    head: str = ""


def content_id(sha256: str) -> str:
    return sha256[:16]


def ids_in(content: bytes) -> list[str]:
    """The ids in the `content` of a sea state. There are none if its content is not known."""
    return content.decode().split(";") if content else []


def joined_ids(ids: Iterable[str]) -> bytes:
    return ";".join(sorted(set(ids))).encode()


def has_contents_among(rows: Rows, contents: Set[str]) -> Mask:
    """Whether every content that each sea state came from is known, and is one of these."""
    return for_each_value(rows["content"], lambda content: bool(content) and contents >= {*ids_in(content)})


class Contents:
    """The ledger's tables of contents. A file that has grown still holds each earlier content, as a part."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._db = connection

    def __contains__(self, content: str) -> bool:
        return bool(self._db.execute("SELECT 1 FROM contents WHERE id = ?", [content]).fetchone())

    def add(self, content: Content, parts: Iterable[str] = ()) -> None:
        """Note a content. Give its longest part first, since the shorter ones are most often parts of that."""
        self._db.execute("INSERT OR IGNORE INTO contents VALUES (?, ?, ?)", content)
        linked = {content.id}
        for part in parts:
            if part not in linked:
                self._db.execute("INSERT OR IGNORE INTO parts VALUES (?, ?)", [content.id, part])
                linked |= self.with_parts(part)

    def sizes(self, head: str) -> list[int]:
        """The sizes of the known contents that begin with this head."""
        return [size for (size,) in self._db.execute("SELECT DISTINCT size FROM contents WHERE head = ?", [head])]

    def note_read(self, content: str) -> None:
        """Note that this version has made sea states from a content. Of others it may merely have heard."""
        self._db.execute("INSERT OR IGNORE INTO contents_read VALUES (?)", [content])

    def with_parts(self, content: str) -> set[str]:
        # Few contents have parts, and the recursive query costs several plain ones.
        has_parts = self._db.execute("SELECT 1 FROM parts WHERE content = ?", [content]).fetchone()
        return self._with_parts("SELECT ?", content) if has_parts else {content}

    def ever_read(self) -> set[str]:
        return self._with_parts("SELECT id FROM contents_read")

    def note_taken_over(self, contents: Iterable[str]) -> None:
        """Note that this version has been offered another version's sea states from these contents."""
        self._db.executemany("INSERT OR IGNORE INTO contents_taken_over VALUES (?)", ([each] for each in contents))

    def accounted_for(self) -> set[str]:
        """The contents whose sea states this version has made for itself, or has taken over from another."""
        return self._with_parts("SELECT id FROM contents_read UNION SELECT id FROM contents_taken_over")

    def read_in_part(self) -> set[str]:
        """The contents of the files that have samples outside the deployments that name them."""
        return self._with_parts("SELECT content FROM files WHERE clipped")

    def withdrawn(self) -> set[str]:
        """The contents of the present files that `withdraw` names."""
        return self._with_parts("SELECT content FROM files WHERE outcome = 'withdrawn'")

    def held(self) -> set[str]:
        """The contents of the present files that were read whole, or that `deployments` leaves out on purpose."""
        # The ids are fetched as one text, since a station may have a hundred thousand of them.
        query = f"SELECT group_concat(content, ';') FROM files NOT INDEXED WHERE {_WHOLE}"
        (joined,) = self._db.execute(query).fetchone()
        is_held = f"EXISTS (SELECT 1 FROM files WHERE files.content = parts.content AND {_WHOLE})"
        held = self._with_parts(f"SELECT part FROM parts WHERE {is_held}")
        held.update(joined.split(";") if joined else ())
        return held

    def _with_parts(self, seed: str, *values: str) -> set[str]:
        return {found for (found,) in self._db.execute(_WITH_PARTS.format(seed=seed), values)}
