"""Copies one archive, newest record first, reading only what the store does not have.

The bookmark lists the runs of closed records that are stored. A walk that meets the top of a run
skips the whole of it, so a later copy, or one that resumes after a kill, reads little.
"""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Protocol

from bridge.devices.bar.records import Record, Statistics, moment, period
from bridge.devices.bar.ring import Ring
from bridge.line.wire import Wire
from bridge.model import ExchangeError, Json
from bridge.protocols.bar import CLOCK, RINGS, Bar

BATCH = 20  # records between two writes to the disk
ANCHORS = 8  # fingerprints kept of a run's top, in case the first ones get damaged
REVISITED = 16  # of the newest open events
RANKS = 1 << 17  # for each walk; a record written later has the higher rank
RESTARTS = 5


@dataclass
class Run:
    rank: int  # of its newest record
    length: int = 0
    anchors: list[str | None] = field(default_factory=list)
    unfinished: list[int] = field(default_factory=list)  # the places of its open events

    def add(self, fingerprint: str | None, unfinished: bool = False) -> None:
        if unfinished and len(self.unfinished) < REVISITED:
            self.unfinished.append(self.length)
        if len(self.anchors) == self.length < ANCHORS:
            self.anchors.append(fingerprint)
        self.length += 1


@dataclass(frozen=True)
class Entry:
    """A record, with what its neighbours tell about it."""

    record: Record
    rank: int
    repeated: bool  # the record before it has the same date
    since: datetime | None  # the archive's beginning, if this is its oldest record
    until: datetime | None  # the device's clock, if this is its newest


class Sink(Protocol):
    def take(self, entry: Entry) -> None: ...

    def gap(self, number: int, near: str) -> None:
        """A damaged record; `near` names its place for good, as its number may change."""

    async def save(self, bookmark: Json, finished: bool) -> None: ...


class ShiftedError(Exception):
    """The ring gained a record during the walk, so its numbers may have moved."""


class Copy:
    def __init__(self, wire: Wire, bar: Bar, archive: str, sink: Sink, bookmark: Json) -> None:
        self._wire, self._bar, self._archive, self._sink = wire, bar, archive, sink
        self._rank: int = bookmark.get("rank", 0)
        self._known: Json = bookmark.get("ring", {})
        self._runs = [Run(**run) for run in bookmark.get("runs", ())]

    async def run(self, progress: Callable[[float], None]) -> None:
        for _ in range(RESTARTS):
            # The clock is read first, so every slot before that time is filled when it is read.
            now = moment(await self._wire.ask(self._bar.read(CLOCK)))
            statistics = await self._statistics()
            if not statistics.count:
                return
            ring = Ring(self._wire, self._bar, self._archive, statistics, self._known)
            await ring.locate()
            self._known, self._rank = ring.known, self._rank + RANKS
            try:
                await self._walk(ring, statistics, now or statistics.last, progress)
            except ShiftedError:
                await self._save(finished=False)
            else:
                return
        raise ExchangeError("the archive changes faster than it can be read")

    async def _statistics(self) -> Statistics:
        return Statistics.of(await self._wire.ask(self._bar.read(RINGS[self._archive].statistics)))

    async def _walk(
        self,
        ring: Ring,
        statistics: Statistics,
        now: datetime | None,
        progress: Callable[[float], None],
    ) -> None:
        run, older = Run(self._rank - 1), self._runs
        self._runs = [run, *older]
        depth, rank, unsaved, near = 0, self._rank, 0, ("newest", 0)
        while depth < ring.count:
            record = await ring.at_depth(depth)
            if record and depth and (met := _meet(older, record)):
                depth, rank = await self._skip(ring, run, depth, *met)
                del older[: older.index(met[0]) + 1]
                self._runs = [run, *older]
                near = record.fingerprint, depth - met[0].length + met[1]
                continue
            if record:
                following = await ring.at_depth(depth + 1) if depth + 1 < ring.count else None
                await self._require_unshifted(ring, statistics, depth, record, following)
                repeated = following is not None and following.start == record.start
                since = statistics.first if depth == ring.count - 1 else None
                self._sink.take(Entry(record, rank, repeated, since, None if depth else now))
                if depth:
                    near = record.fingerprint, depth
            else:
                self._sink.gap(ring.number_at(depth), f"{near[0]}+{depth - near[1]}")
            if depth:  # the newest record is still being filled
                open_event = self._archive == "events" and record is not None and not record.end
                run.add(record.fingerprint if record else None, open_event)
            depth, rank, unsaved = depth + 1, rank - 1, unsaved + 1
            if unsaved == BATCH:
                await self._save(finished=False)
                progress(depth / ring.count)
                unsaved = 0
        run.length = min(run.length, ring.count - 1)
        self._runs = [run]
        await self._save(finished=True)

    async def _skip(
        self, ring: Ring, run: Run, depth: int, met: Run, place: int
    ) -> tuple[int, int]:
        """Join a stored run to the walk's own. Returns the depth and the rank that follow it."""
        still_open = set()
        for i in met.unfinished:
            inside = place <= i and depth + i - place < ring.count
            if inside and (event := await ring.at_depth(depth + i - place)):
                self._sink.take(Entry(event, met.rank - i, False, None, None))
                still_open |= set() if event.end else {i}
        for i in range(place, met.length):
            run.add(met.anchors[i] if i < len(met.anchors) else None, i in still_open)
        run.rank = met.rank - met.length + run.length
        return depth + met.length - place, met.rank - met.length

    async def _require_unshifted(
        self,
        ring: Ring,
        statistics: Statistics,
        depth: int,
        record: Record,
        following: Record | None,
    ) -> None:
        """A shift shows as the same record twice, or as a new one in place of the oldest."""
        last = period(self._archive, statistics.last) if statistics.last else record.start
        overwritten = depth >= ring.count - 3 and period(self._archive, record.start) > last
        if overwritten or record == following:
            fresh = await self._statistics()
            grown = fresh.last and period(self._archive, fresh.last) != last
            if grown or (fresh.first, fresh.count) != (statistics.first, statistics.count):
                raise ShiftedError

    async def _save(self, finished: bool) -> None:
        runs = [asdict(run) for run in self._runs if run.length]
        bookmark = {"rank": self._rank, "ring": self._known, "runs": runs}
        await self._sink.save(bookmark, finished)


def _meet(runs: list[Run], record: Record) -> tuple[Run, int] | None:
    fingerprint = record.fingerprint
    for run in runs:
        if fingerprint in run.anchors:
            return run, run.anchors.index(fingerprint)
    return None
