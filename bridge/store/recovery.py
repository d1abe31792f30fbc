"""Sets a damaged database aside, and carries what can still be read into a new one."""

import json
import logging
import os
import sqlite3
import time
import uuid
from contextlib import closing, suppress
from pathlib import Path

from bridge.store import schema

log = logging.getLogger(__name__)

MARKER = "was-damaged"
# Bookmarks are left behind, so that each archive is copied afresh and its holes are filled.
SALVAGE = {
    "memory": ("device, key, value", "rowid"),
    "series": ("id, device, archive", "id"),
    "samples": ("series, time, offset, value, status, rank", "series, time, offset, value"),
    "events": ("device, seq, time, type, part, data", "device, seq"),
    "origins": ("device, origin, seq", "device, origin"),
}


def is_damage(error: Exception) -> bool:
    if isinstance(error, json.JSONDecodeError):
        return True
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    signs = ("no such table", "no such column", "unsupported file format", "Could not decode")
    return code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB) or str(error).startswith(signs)


def epoch(folder: Path) -> str:
    """Empty until the first damage, and different after each."""
    try:
        return (folder / MARKER).read_text(errors="replace") or MARKER
    except FileNotFoundError:
        return ""


def replace_damaged(path: Path, cause: object) -> None:
    # The marker comes first: whatever happens next, no interlock is taken for released.
    with (path.parent / MARKER).open("w") as marker:
        marker.write(uuid.uuid4().hex)
        marker.flush()
        os.fsync(marker.fileno())
    aside = path.with_name(
        f"damaged-{time.strftime('%Y%m%d-%H%M%S')}-{uuid.uuid4().hex[:4]}.sqlite"
    )
    for suffix in ("-wal", "-shm", ""):
        with suppress(FileNotFoundError):
            Path(f"{path}{suffix}").rename(f"{aside}{suffix}")
    with closing(schema.connect(path)) as new, new:
        _salvage(aside, new)
        log.error(
            "%s is damaged (%s). It is set aside as %s; the %d readable rows are kept",
            path,
            cause,
            aside.name,
            new.total_changes,
        )


def _salvage(damaged: Path, new: sqlite3.Connection) -> None:
    with closing(sqlite3.connect(f"{damaged.absolute().as_uri()}?mode=ro", uri=True)) as old:
        with suppress(sqlite3.DatabaseError):
            old.execute("PRAGMA writable_schema = ON")  # reads a file that was cut short
        for table, (columns, order) in SALVAGE.items():
            slots = ", ".join("?" for _ in columns.split(","))
            insert = f"INSERT OR IGNORE INTO {table} ({columns}) VALUES ({slots})"
            # From each end, up to the damage.
            for by in (order, order.replace(",", " DESC,") + " DESC"):
                with suppress(sqlite3.DatabaseError, UnicodeDecodeError):
                    new.executemany(
                        insert, old.execute(f"SELECT {columns} FROM {table} ORDER BY {by}")
                    )
                    break
    # A series that is lost must not hand its number, and its samples, to another archive.
    new.execute("DELETE FROM samples WHERE series NOT IN (SELECT id FROM series)")
