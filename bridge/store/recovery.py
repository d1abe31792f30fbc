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
# The samples come last, in case the disk has no room for a second copy of them.
SALVAGE = {
    "memory": ("device, key, value", "rowid"),
    "events": ("device, seq, time, type, part, data", "device, seq"),
    "origins": ("device, origin, seq", "device, origin"),
    "series": ("id, device, archive", "id"),
    "samples": ("series, time, offset, value, status, rank", "series, time, offset, value"),
}


class DamageError(sqlite3.DatabaseError):
    """Damage over which SQLite itself raises nothing."""


def is_damage(error: Exception) -> bool:
    if isinstance(error, DamageError | json.JSONDecodeError | UnicodeDecodeError):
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
    with schema.creating(path) as new:
        rows = _salvage(path, new)
        for suffix in schema.SUFFIXES:
            with suppress(FileNotFoundError):
                Path(f"{path}{suffix}").rename(f"{aside}{suffix}")
    log.error(
        "%s is damaged (%s). It is set aside as %s; the %d readable rows are kept",
        path,
        cause,
        aside.name,
        rows,
    )


def _salvage(damaged: Path, new: sqlite3.Connection) -> int:
    """Returns the number of rows."""
    with closing(schema.read_only(damaged)) as old:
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
            with suppress(sqlite3.OperationalError):
                new.commit()
    with new:
        # A series that is lost must not hand its number, and its samples, to another archive.
        new.execute("DELETE FROM samples WHERE series NOT IN (SELECT id FROM series)")
        # What is copied from now on must outrank what is kept.
        new.execute(
            "UPDATE series SET bookmark = json_object("
            "'rank', (SELECT coalesce(max(rank), 0) FROM samples WHERE series = id))"
        )
    return sum(new.execute(f"SELECT count(*) FROM {table}").fetchone()[0] for table in SALVAGE)
