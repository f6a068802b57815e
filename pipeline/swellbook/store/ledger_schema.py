"""The tables of a ledger, format by format."""

from swellbook.store import contents
from swellbook.store.files import FORMAT_VERSION

_FORMAT_1 = """
CREATE TABLE files (
    name TEXT PRIMARY KEY, signature TEXT, companions TEXT, size INTEGER, sha256 TEXT, outcome TEXT, reason TEXT,
    damaged_rows INTEGER, clipped INTEGER, first REAL, last REAL, ever_first REAL, ever_last REAL
) WITHOUT ROWID;
CREATE TABLE spans (name TEXT, kind TEXT, start REAL, end REAL, digest TEXT);
CREATE TABLE years (year INTEGER PRIMARY KEY, sea_states INTEGER);
CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT);
CREATE INDEX spans_by_name ON spans (name);
CREATE INDEX spans_by_start ON spans (start);
"""
_FORMAT_2 = f"""
ALTER TABLE files ADD COLUMN content TEXT DEFAULT '';
ALTER TABLE files ADD COLUMN receipt INTEGER DEFAULT 0;
CREATE INDEX files_by_content ON files (content);
CREATE TABLE receipts (id INTEGER PRIMARY KEY, receipt TEXT UNIQUE);
CREATE TABLE moves (name TEXT, former TEXT, PRIMARY KEY (name, former)) WITHOUT ROWID;
CREATE TABLE counterparts (time REAL, fingerprint INTEGER, PRIMARY KEY (time, fingerprint)) WITHOUT ROWID;
{contents.SCHEMA}
UPDATE files SET content = substr(sha256, 1, 16) WHERE first <= last;
INSERT INTO facts SELECT 'migration', 'due' FROM years LIMIT 1;
"""
_SEA_STATES = """(
    time REAL, fingerprint INTEGER, fate INTEGER, end REAL, checksum INTEGER, since REAL, source BLOB, content BLOB,
    flags BLOB, PRIMARY KEY (time, fingerprint, fate)
) WITHOUT ROWID"""
_FORMAT_3 = f"""
CREATE TABLE published (name TEXT PRIMARY KEY, checksum TEXT, waves TEXT) WITHOUT ROWID;
CREATE TABLE stored {_SEA_STATES};
CREATE TABLE lost {_SEA_STATES};
CREATE TABLE contents_taken_over (id TEXT PRIMARY KEY) WITHOUT ROWID;
"""
# Each script leads from one format to the next, and a new ledger goes through them all.
_SCHEMAS = (_FORMAT_1, _FORMAT_2, _FORMAT_3)


def upgrade_script(version: int) -> str:
    """The script is one transaction, so that a ledger is never left between two formats."""
    return f"BEGIN; {''.join(_SCHEMAS[version:])} PRAGMA user_version = {FORMAT_VERSION}; COMMIT;"
