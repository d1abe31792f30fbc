"""Where copied records go: samples into the store, and the meter's events into the journal."""

import math
import zlib
from collections.abc import Iterator
from datetime import datetime, timedelta

from bridge.devices.bar.copy import Entry
from bridge.devices.bar.outages import NO_GAPS, Gaps
from bridge.devices.bar.records import EVENT_NAMES, JOURNAL_RESET, Record, Slot
from bridge.devices.state import State
from bridge.devices.storage import History
from bridge.model import Event, Json, Sample
from bridge.values import iso

MINUTE = timedelta(minutes=1)


class _Sink:
    """What lies before `after` belongs to a time in which the id stood for another meter."""

    def __init__(self, state: State, history: History, archive: str, after: float) -> None:
        self._state, self._history, self._archive, self._after = state, history, archive, after
        self._zone = state.settings.timezone
        self._events: list[Event] = []
        self._samples: list[Sample] = []

    def gap(self, number: int, name: str) -> None:
        data = {"archive": self._archive, "record": number}
        origin = f"gap/{self._archive}/{name}"
        self._events.append(Event(self._state.clock(), "archive_gap", None, data, origin))

    async def _store(self, bookmark: Json) -> None:
        """The events go first: the journal drops a repeat, but a bookmark would hide a loss."""
        if self._events:
            self._events.reverse()  # so that those of one second stay oldest first
            for event in sorted(self._events, key=lambda event: event.time):
                self._state.record(event)
            await self._history.settle()
        await self._history.add_samples(self._archive, self._samples, bookmark)
        self._events, self._samples = [], []


class Samples(_Sink):
    def __init__(
        self,
        state: State,
        history: History,
        archive: str,
        after: float = -math.inf,
        gaps: Gaps = NO_GAPS,
    ) -> None:
        super().__init__(state, history, archive, after)
        self._gaps = gaps

    def take(self, entry: Entry) -> None:
        filled = _minutes if self._archive == "minute" else _totals
        for time, value, status in filled(entry):
            local = time.replace(tzinfo=self._zone)
            # When summer time ends, the second record of an hour is the second such hour.
            if entry.repeated and local.replace(fold=1).timestamp() > local.timestamp():
                local = local.replace(fold=1)
            offset = int((local.utcoffset() or timedelta()).total_seconds())
            # A minute that was never written can read as zero, and must not hide one that was.
            rank = entry.rank if value or status else 0
            sample = Sample(int(local.timestamp()), offset, value, status, rank)
            if sample.time > self._after and not self._gaps.cover(sample):
                self._samples.append(sample)

    async def save(self, bookmark: Json, finished: bool) -> None:
        await self._store(bookmark)


def _minutes(entry: Entry) -> Iterator[Slot]:
    first, last = entry.statistics.first, entry.statistics.last
    now = entry.now or last or entry.record.start
    # The last date is either that of the last slot or that of its record.
    until = min(now, last) if last and last > entry.record.start else now
    for slot in entry.record.slots():
        unbegun = entry.oldest and first and slot.time < first
        blank = not slot.value and (unbegun or slot.time + MINUTE > now)
        if not blank and not (entry.newest and slot.time > until):
            yield slot


def _totals(entry: Entry) -> Iterator[Slot]:
    last, count = entry.statistics.last or entry.record.start, 0.0
    for slot in entry.record.slots():
        # Slots that the clock jumped over can hold the lower counts of the ring's last lap.
        stale = slot.time > last and slot.value < count
        if not entry.newest or (slot.time <= (entry.now or last) and not stale):
            count = slot.value
            yield slot


class Events(_Sink):
    """Holds them until the walk is over, so that the journal gets them oldest first."""

    def __init__(
        self, state: State, history: History, bookmark: Json, after: float = -math.inf
    ) -> None:
        super().__init__(state, history, "events", after)
        self._digest = bookmark.get("digest")
        self._copied_to: float = bookmark.get("newest", math.inf)  # by the last walk
        self._newest: Json = {}

    def take(self, entry: Entry) -> None:
        record, start = entry.record, self._seconds(entry.record.start)
        if entry.newest:
            self._newest = {"newest": start}
        if record.end is None or self._seconds(record.end) > self._after:
            self._events += reversed(self._told_by(record))
        if entry.oldest and start > self._copied_to and record.code != JOURNAL_RESET:
            data = {"archive": "events", "record": None, "lost": True}
            origin = f"gap/events/before/{record.fingerprint}"
            self._events.append(Event(start, "archive_gap", None, data, origin))

    async def save(self, bookmark: Json, finished: bool) -> None:
        # Most walks find just what the last one did, and those leave the disk alone.
        digest = zlib.crc32(str([event.origin for event in self._events]).encode())
        if finished and (digest != self._digest or self._copied_to == math.inf):
            await self._store(bookmark | self._newest | {"digest": digest})

    def _told_by(self, record: Record) -> list[Event]:
        data = {"code": record.code, "name": EVENT_NAMES.get(record.code, "other")}
        origin, start = f"{record.start.isoformat()}/{record.code}", self._seconds(record.start)
        events = [Event(start, "meter_event", None, data, origin)]
        if record.end:
            ended = data | {"started": iso(start)}
            end = self._seconds(record.end)
            events.append(Event(end, "meter_event_ended", None, ended, f"{origin}/end"))
        return events

    def _seconds(self, time: datetime) -> float:
        return time.replace(tzinfo=self._zone).timestamp()
