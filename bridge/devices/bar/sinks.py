"""Where copied records go: samples into the store, and the meter's events into the journal."""

from datetime import datetime, timedelta

from bridge.devices.bar.copy import Entry
from bridge.devices.bar.records import EVENT_NAMES, Record
from bridge.devices.state import State
from bridge.devices.storage import History
from bridge.model import Event, Json, Sample
from bridge.values import iso

MINUTE = timedelta(minutes=1)


class _Sink:
    def __init__(self, state: State, history: History, archive: str) -> None:
        self._state, self._history, self._archive = state, history, archive
        self._zone = state.settings.timezone

    def gap(self, number: int, near: str) -> None:
        data = {"archive": self._archive, "record": number}
        origin = f"gap/{self._archive}/{near}"
        self._state.record(Event(self._state.clock(), "archive_gap", None, data, origin))


class Samples(_Sink):
    def __init__(self, state: State, history: History, archive: str) -> None:
        super().__init__(state, history, archive)
        self._samples: list[Sample] = []

    def take(self, entry: Entry) -> None:
        for time, value, status in entry.record.slots():
            if entry.until and time > entry.until:
                continue
            # An unfilled minute can read as zero: the present one, and those before the first.
            unbegun = entry.since and time < entry.since
            unended = entry.until and time + MINUTE > entry.until
            if not value and (unbegun or unended):
                continue
            local = time.replace(tzinfo=self._zone)
            # When summer time ends, the second record of an hour is the second such hour.
            if entry.repeated and local.replace(fold=1).timestamp() > local.timestamp():
                local = local.replace(fold=1)
            offset = int((local.utcoffset() or timedelta()).total_seconds())
            self._samples.append(Sample(int(local.timestamp()), offset, value, status, entry.rank))

    async def save(self, bookmark: Json, finished: bool) -> None:
        await self._history.add_samples(self._archive, self._samples, bookmark)
        self._samples = []


class Events(_Sink):
    """Holds them until the walk is over, so that the journal gets them oldest first."""

    def __init__(self, state: State, history: History) -> None:
        super().__init__(state, history, "events")
        self._records: list[Record] = []

    def take(self, entry: Entry) -> None:
        self._records.append(entry.record)

    async def save(self, bookmark: Json, finished: bool) -> None:
        if not finished:
            return
        events = [event for record in reversed(self._records) for event in self._events(record)]
        for event in sorted(events, key=lambda event: event.time):
            self._state.record(event)
        await self._history.settle()
        await self._history.add_samples(self._archive, [], bookmark)

    def _events(self, record: Record) -> list[Event]:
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
