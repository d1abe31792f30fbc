"""The SQL of the journal."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from sqlite3 import Connection

from bridge.model import Event, Json
from bridge.values import iso

ORIGINS = 5000  # several times what a device's own log holds


@dataclass(frozen=True)
class Entry:
    seq: int
    event: Event

    def as_json(self) -> Json:
        event = self.event
        head = {"seq": self.seq, "time": iso(event.time), "type": event.type, "part": event.part}
        return head | event.data


def last_seq(db: Connection, device: str) -> int:
    row = db.execute("SELECT max(seq) FROM events WHERE device = ?", (device,)).fetchone()
    return int(row[0] or 0)


def last_time(db: Connection, device: str) -> float:
    last = next(read(db, device, backward=True), None)
    return last.event.time if last else 0.0


def append(db: Connection, device: str, events: Sequence[Event], floor: int) -> int:
    """Number the events on from `floor` at least, and return the last number."""
    seq = max(last_seq(db, device), floor)
    for event in events:
        if event.origin is not None:
            new = db.execute(
                "INSERT OR IGNORE INTO origins VALUES (?, ?, ?)", (device, event.origin, seq + 1)
            )
            if not new.rowcount:
                continue
        seq += 1
        db.execute(
            "INSERT INTO events VALUES (?, ?, ?, ?, ?, ?)",
            (device, seq, event.time, event.type, event.part, json.dumps(event.data)),
        )
    return seq


def read(
    db: Connection,
    device: str,
    start: float | None = None,
    end: float | None = None,
    after: int | None = None,
    kind: str | None = None,
    backward: bool = False,
) -> Iterator[Entry]:
    rows = db.execute(
        "SELECT seq, time, type, part, data FROM events WHERE device = ? AND seq > ?"
        " AND time >= ? AND time < ? AND type = coalesce(?, type)"
        f" ORDER BY seq {'DESC' if backward else 'ASC'}",
        (
            device,
            after or 0,
            -math.inf if start is None else start,
            math.inf if end is None else end,
            kind,
        ),
    )
    for seq, time, event_type, part, data in rows:
        yield Entry(seq, Event(time, event_type, part, json.loads(data)))


def prune(db: Connection, device: str, before: float, most: int, acknowledged: int) -> None:
    """The last event stays, to carry the count.

    Age drops only what the broker has taken, and nothing that follows a younger event: that one
    was stamped by a clock which was behind.
    """
    last = last_seq(db, device)
    young = next(read(db, device, start=before), None)
    aged = min(acknowledged, young.seq - 1 if young else last)
    db.execute(
        "DELETE FROM events WHERE device = ? AND seq < ? AND seq <= ?",
        (device, last, max(aged, last - most)),
    )
    db.execute(
        "DELETE FROM origins WHERE device = ?1 AND seq <="
        " (SELECT seq FROM origins WHERE device = ?1 ORDER BY seq DESC LIMIT 1 OFFSET ?2)",
        (device, ORIGINS),
    )
