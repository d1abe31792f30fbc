"""The database's format, and its version."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from bridge.model import StoreError

FILE = "bridge.sqlite"
SUFFIXES = ("-wal", "-shm", "-journal", "")  # of the files that make up one database

# Each script takes the format one version up. A released one never changes.
MIGRATIONS = (
    """
    CREATE TABLE memory (
        device TEXT, key TEXT, value TEXT NOT NULL CHECK (json_valid(value)),
        PRIMARY KEY (device, key)
    );
    CREATE TABLE series (
        id INTEGER PRIMARY KEY, device TEXT, archive TEXT, bookmark TEXT,
        UNIQUE (device, archive)
    );
    CREATE TABLE samples (
        series INTEGER, time INTEGER, offset INTEGER, value REAL,
        status INTEGER NOT NULL, rank INTEGER NOT NULL,
        PRIMARY KEY (series, time, offset, value)
    ) WITHOUT ROWID;
    CREATE TABLE events (
        device TEXT, seq INTEGER, time REAL NOT NULL, type TEXT NOT NULL, part TEXT,
        data TEXT NOT NULL CHECK (json_valid(data)),
        PRIMARY KEY (device, seq)
    ) WITHOUT ROWID;
    CREATE TABLE origins (
        device TEXT, origin TEXT, seq INTEGER NOT NULL,
        PRIMARY KEY (device, origin)
    ) WITHOUT ROWID;
    """,
)
VERSION = len(MIGRATIONS)


class NewerFormatError(StoreError):
    """A later release wrote the database."""


def version(connection: sqlite3.Connection, path: Path) -> int:
    found: int = connection.execute("PRAGMA user_version").fetchone()[0]
    if found > VERSION:
        raise NewerFormatError(
            f"{path} has format {found}, and this release reads up to {VERSION}; upgrade the bridge"
        )
    return found


def read_only(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True)


@contextmanager
def creating(path: Path) -> Iterator[sqlite3.Connection]:
    """A new database that takes its name only when it is whole, so an empty file is damage."""
    draft = path.with_suffix(".new")
    _remove(draft)
    with closing(connect(draft)) as connection:
        yield connection
        connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")  # closing would hide a failure
    _remove(path)
    draft.rename(path)


def _remove(path: Path) -> None:
    for suffix in SUFFIXES:
        Path(f"{path}{suffix}").unlink(missing_ok=True)


def connect(path: Path) -> sqlite3.Connection:
    """Open the database for writing, and bring its format up to date."""
    connection = sqlite3.connect(path, check_same_thread=False, timeout=10)
    try:
        found = version(connection, path)
        # Small pages, because most commits change one row and flash wears by the byte.
        connection.execute("PRAGMA page_size = 1024")
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA journal_size_limit = 4194304")
        for number, script in enumerate(MIGRATIONS[found:], found + 1):
            connection.executescript(f"BEGIN; {script} PRAGMA user_version = {number}; COMMIT;")
    except BaseException:
        connection.close()
        raise
    return connection
