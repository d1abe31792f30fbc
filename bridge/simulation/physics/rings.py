"""The БАР's archives: rings of dated records.

Times here are the device's own wall time, in seconds since 1970 on that clock, with no zone.
"""

from collections import deque
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Generic, Literal, NamedTuple, TypeVar

Order = Literal["physical", "oldest_first", "newest_first"]

EPOCH = datetime(1970, 1, 1)


def to_date(seconds: float) -> datetime:
    return EPOCH + timedelta(seconds=seconds)


def to_seconds(date: datetime) -> float:
    return (date - EPOCH).total_seconds()


class Slot(NamedTuple):
    value: float
    status: int


class Reading(NamedTuple):
    """One filled slot, at a time of the device's clock."""

    time: datetime
    value: float
    status: int


@dataclass(eq=False)
class Page:
    """A record of values: an hour of minutes, a day of hours or a year of months."""

    start: datetime
    slots: list[Slot | None]
    damaged: bool = False

    def time_of(self, index: int) -> datetime:
        if len(self.slots) == 12:
            return self.start.replace(month=index + 1)
        return self.start + index * timedelta(minutes=1 if len(self.slots) == 60 else 60)

    @property
    def last_filled(self) -> int:
        return max((index for index, slot in enumerate(self.slots) if slot), default=0)

    @property
    def latest(self) -> datetime:
        return self.time_of(self.last_filled)


@dataclass(eq=False)
class LoggedEvent:
    start: datetime
    end: datetime | None  # None while it is open
    code: int
    damaged: bool = False

    @property
    def latest(self) -> datetime:
        return self.start


R = TypeVar("R", Page, LoggedEvent)


class Ring(Generic[R]):
    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.records: deque[R] = deque(maxlen=capacity)  # oldest first
        self.last_read = 0
        self._written = 0

    def append(self, record: R) -> None:
        self.records.append(record)
        self._written += 1

    def clear(self) -> None:
        self.records.clear()
        self._written = self.last_read = 0

    def at(self, index: int, order: Order) -> R | None:
        """The record with this number, counted from 0."""
        count = len(self.records)
        if not 0 <= index < count:
            return None
        if order == "physical":
            return self.records[(index - self._written) % count]
        return self.records[index if order == "oldest_first" else -1 - index]

    def newest_index(self, order: Order) -> int:
        if not self.records or order == "newest_first":
            return 0
        return (self._written - 1) % self.capacity if order == "physical" else len(self.records) - 1
