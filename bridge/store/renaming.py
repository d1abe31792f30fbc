"""The SQL that gives one device's rows to another id, which may have rows of its own."""

from sqlite3 import Connection

from bridge.store.archives import SERIES


def move(db: Connection, former: str, device: str, last_seq: int) -> None:
    """`last_seq` is the former id's. The events of the new id are numbered on from it."""
    _move_events(db, former, device, last_seq)
    _move_archives(db, former, device)
    for table in ("memory", "origins"):
        db.execute(f"UPDATE OR IGNORE {table} SET device = ? WHERE device = ?", (device, former))
        db.execute(f"DELETE FROM {table} WHERE device = ?", (former,))


def _move_events(db: Connection, former: str, device: str, last_seq: int) -> None:
    # Both ids may have copied the same records of the device's own log.
    db.execute(
        "DELETE FROM events WHERE device = ?1 AND seq IN (SELECT seq FROM origins"
        " WHERE device = ?1 AND origin IN (SELECT origin FROM origins WHERE device = ?2))",
        (former, device),
    )
    # By way of negative numbers, so that no two rows ever have one key.
    db.execute("UPDATE events SET seq = -seq WHERE device = ?", (device,))
    db.execute("UPDATE events SET seq = ? - seq WHERE device = ?", (last_seq, device))
    db.execute("UPDATE origins SET seq = ? + seq WHERE device = ?", (last_seq, device))
    db.execute("UPDATE events SET device = ? WHERE device = ?", (device, former))


def _move_archives(db: Connection, former: str, device: str) -> None:
    db.execute("UPDATE OR IGNORE series SET device = ? WHERE device = ?", (device, former))
    shared = db.execute("SELECT id, archive FROM series WHERE device = ?", (former,)).fetchall()
    for series, archive in shared:
        db.execute(
            f"UPDATE OR IGNORE samples SET series = {SERIES} WHERE series = ?",
            (device, archive, series),
        )
        db.execute("DELETE FROM samples WHERE series = ?", (series,))
        db.execute("DELETE FROM series WHERE id = ?", (series,))
