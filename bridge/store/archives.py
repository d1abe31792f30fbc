"""The SQL of the archives. Nothing is overwritten: of two values for one time, both stay."""

import json
import math
from collections.abc import Iterator, Sequence
from sqlite3 import Connection

from bridge.model import Json, Sample

SERIES = "(SELECT id FROM series WHERE device = ? AND archive = ?)"


def add(
    db: Connection, device: str, archive: str, samples: Sequence[Sample], bookmark: Json
) -> None:
    (series,) = db.execute(
        "INSERT INTO series (device, archive, bookmark) VALUES (?, ?, ?)"
        " ON CONFLICT (device, archive) DO UPDATE SET bookmark = excluded.bookmark RETURNING id",
        (device, archive, json.dumps(bookmark)),
    ).fetchone()
    db.executemany(
        "INSERT INTO samples VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT (series, time, offset, value)"
        " DO UPDATE SET status = excluded.status, rank = excluded.rank WHERE excluded.rank > rank",
        ((series, s.time, s.offset, s.value, s.status, s.rank) for s in samples),
    )


def bookmark(db: Connection, device: str, archive: str) -> Json | None:
    row = db.execute(
        f"SELECT bookmark FROM series WHERE id = {SERIES}", (device, archive)
    ).fetchone()
    return json.loads(row[0]) if row and row[0] else None


def read(
    db: Connection,
    device: str,
    archive: str,
    start: float | None = None,
    end: float | None = None,
    superseded: bool = False,
) -> Iterator[Sample]:
    """Oldest first. Without `superseded`, only the value that the device wrote last."""
    rows = db.execute(
        f"SELECT time, offset, value, status, max(rank) FROM samples WHERE series = {SERIES}"
        " AND time >= ? AND time < ? GROUP BY time, offset" + (", value" if superseded else ""),
        (device, archive, -math.inf if start is None else start, math.inf if end is None else end),
    )
    for time, offset, value, status, rank in rows:
        yield Sample(time, offset, value if archive == "minute" else int(value), status, rank)


def reach(
    db: Connection, device: str, archive: str, before: float = math.inf
) -> tuple[int, int] | None:
    first, last = (
        db.execute(
            f"SELECT {end}(time) FROM samples WHERE series = {SERIES} AND time < ?",
            (device, archive, before),
        ).fetchone()[0]
        for end in ("min", "max")
    )
    return None if first is None else (first, last)


def prune(db: Connection, archive: str, now: float, keep: float) -> None:
    """Counts back from the newest sample at most, so this machine's clock cannot wipe it all."""
    for (device,) in db.execute(
        "SELECT device FROM series WHERE archive = ?", (archive,)
    ).fetchall():
        if span := reach(db, device, archive):
            db.execute(
                f"DELETE FROM samples WHERE series = {SERIES} AND time < ?",
                (device, archive, min(now, span[1]) - keep),
            )
