"""Copies one archive, newest record first, reading only what the store does not have.

The bookmark lists the runs of closed records that are stored. A walk that meets the top of a run
skips the whole of it, so a later copy, or one that resumes after a kill, reads little.
"""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Protocol

from bridge.devices.bar.records import Record, Statistics, moment
from bridge.devices.bar.ring import Ring, ShiftedError, UnreadableError, read_statistics
from bridge.line.wire import Wire
from bridge.model import Json, RefusalError
from bridge.protocols.bar import CLOCK, Bar

BATCH = 20  # records between two writes to the disk
ANCHORS = 8  # fingerprints kept of a run's top, in case the first ones get damaged
REVISITED = 16  # of the newest open events
RANKS = 1 << 17  # for each walk; a record written later has the higher rank
RESTARTS = 5


@dataclass
class Run:
    """Neighbouring records that are stored. A place counts from the newest of them."""

    next_rank: int  # of the record below it
    length: int = 0
    anchors: dict[str, int] = field(default_factory=dict)  # places, by fingerprint
    open_events: list[int] = field(default_factory=list)

    def add(self, record: Record | None) -> None:
        anchors = {record.fingerprint: 0} if record else {}
        self.join(Run(self.next_rank - 1, 1, anchors, [0] if record and record.open else []), 0)

    def join(self, older: "Run", place: int) -> None:
        """Go on with an older run, from that place of it."""
        shift = self.length - place
        for fingerprint, at in older.anchors.items():
            if at >= place and len(self.anchors) < ANCHORS:
                self.anchors.setdefault(fingerprint, at + shift)
        self.open_events += [at + shift for at in older.open_events if at >= place]
        del self.open_events[REVISITED:]
        self.length, self.next_rank = older.length + shift, older.next_rank


@dataclass(frozen=True)
class Entry:
    """A record, with what its ring tells about it."""

    record: Record
    rank: int
    statistics: Statistics
    now: datetime | None  # by the device's clock
    newest: bool
    oldest: bool
    repeated: bool  # the record before it is dated no earlier, so the clock was set back


class Sink(Protocol):
    def take(self, entry: Entry) -> None: ...

    def gap(self, number: int, name: str) -> None:
        """A damaged record. Its number may change, but its name does not."""

    async def save(self, bookmark: Json, finished: bool) -> None: ...


class Copy:
    def __init__(self, wire: Wire, bar: Bar, archive: str, sink: Sink, bookmark: Json) -> None:
        self._wire, self._bar, self._archive, self._sink = wire, bar, archive, sink
        self._rank: int = bookmark.get("rank", 0)
        self._known: Json = bookmark.get("ring", {})
        self._runs = [Run(**run) for run in bookmark.get("runs", ())]  # newest first

    async def run(self, progress: Callable[[float], None]) -> bool:
        """False if the archive has records, and none of them is sound."""
        for _ in range(RESTARTS):
            # The clock is read first, so every slot before that time is filled when it is read.
            clock = await self._wire.optional(self._bar.read(CLOCK))
            self._now = moment(clock) if clock else None
            statistics = await read_statistics(
                self._wire, self._bar, self._archive, had_records=bool(self._known)
            )
            if not statistics.count:
                return True
            self._ring = Ring(self._wire, self._bar, self._archive, statistics, self._known)
            try:
                await self._ring.locate()
                self._known, self._rank = self._ring.known, self._rank + RANKS
                await self._walk(progress)
            except UnreadableError:
                return False
            except ShiftedError:
                await self._save(finished=False)
            else:
                return statistics.count > 1 or await self._ring.at_depth(0) is not None
        raise RefusalError("the archive changes faster than it can be read")

    async def _walk(self, progress: Callable[[float], None]) -> None:
        await self._take(0, self._rank)  # the newest is still being filled, so it joins no run
        run, taken = Run(self._rank - 1), 1
        self._runs.insert(0, run)
        while (depth := run.length + 1) < self._ring.count:
            if await self._skip(run, depth):
                continue
            run.add(await self._take(depth, run.next_rank))
            taken += 1
            if not taken % BATCH:
                await self._save(finished=False)
                progress(depth / self._ring.count)
        run.length, self._runs = self._ring.count - 1, [run]
        await self._save(finished=True)

    async def _take(self, depth: int, rank: int) -> Record | None:
        ring, oldest = self._ring, depth == self._ring.count - 1
        record = await ring.at_depth(depth)
        before = None if oldest else await ring.at_depth(depth + 1)
        # A shift shows as the same record twice, or as a new one among the oldest.
        if not oldest and not (record and before and before.start < record.start):
            await ring.require_unshifted()
        if record:
            repeated = before is not None and before.start >= record.start
            entry = Entry(record, rank, ring.statistics, self._now, not depth, oldest, repeated)
            self._sink.take(entry)
        else:
            self._sink.gap(ring.number_at(depth), await self._name(depth))
        return record

    async def _name(self, depth: int) -> str:
        """A damaged record has no date, so it is named after the sound one before it."""
        for older in range(depth + 1, self._ring.count):
            if record := await self._ring.at_depth(older):
                return f"{record.fingerprint}+{older - depth}"
        return f"{self._ring.statistics.first}+{self._ring.count - depth}"

    async def _skip(self, run: Run, depth: int) -> bool:
        """If a stored run begins at this depth, join it to the walk's own."""
        ring, record = self._ring, await self._ring.at_depth(depth)
        for i, stored in enumerate(self._runs[1:], 1):
            place = stored.anchors.get(record.fingerprint) if record else None
            if place is None or not await self._lies_at(stored, top := depth - place):
                continue
            revisited = [at for at in stored.open_events if depth <= top + at < ring.count]
            events = [await self._take(top + at, 0) for at in revisited]
            if goes_on := top + stored.length < ring.count:
                await ring.at_depth(top + stored.length)
            if revisited or goes_on:
                await ring.require_unshifted()
            stored.open_events = [
                at for at, event in zip(revisited, events, strict=True) if event and event.open
            ]
            run.join(stored, place)
            del self._runs[1 : i + 1]
            return True
        return False

    async def _lies_at(self, run: Run, top: int) -> bool:
        """A clock that was set back can repeat a record exactly, so a second anchor must agree."""
        inside = [pair for pair in run.anchors.items() if top + pair[1] < self._ring.count]
        fingerprint, place = inside[-1]
        record = await self._ring.at_depth(top + place)
        return record is None or record.fingerprint == fingerprint

    async def _save(self, finished: bool) -> None:
        runs = [asdict(run) for run in self._runs if run.length]
        await self._sink.save({"rank": self._rank, "ring": self._known, "runs": runs}, finished)
