"""What the archiver's dates, statistics and records hold. Its times are local and have no zone."""

import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from bridge.devices.codec import single

NO_END = datetime(2000, 1, 1)  # of an event that is open, or whose end is unknown
MOST_FLOW = 100_000  # m³/h, which is 10 m/s in a pipe of two metres
SMALL_STEP = 10  # m³ by which a count may move either way with no flow to show for it
LARGEST_LONG = 0x7FFFFFFF  # what a failed conversion gives

POWER_OFF, NO_LINK, JOURNAL_RESET, MEMORY_ERROR = 1, 2, 8, 9
ENDS_NO_LINK = (POWER_OFF, NO_LINK, JOURNAL_RESET)  # after these, an open one has an unknown end
EVENT_NAMES = {
    1: "power_off",
    2: "no_link_to_meter",
    3: "meter_parameters_changed",
    4: "clock_changed",
    5: "minute_archive_reset",
    6: "hourly_archive_reset",
    7: "monthly_archive_reset",
    8: "journal_reset",
    9: "memory_error",
}


def moment(data: bytes) -> datetime | None:
    """Day, month, year and as many of hour, minute and second as there are; None if impossible."""
    day, month, year, hour, minute, second = data.ljust(6, b"\0")
    try:
        return datetime(2000 + year, month, day, hour, minute, second) if year < 100 else None
    except ValueError:
        return None


def is_count(value: float) -> bool:
    """Zero is what an unfilled slot holds, and what an archiver gives before it has its meter's."""
    return 0 < value < LARGEST_LONG


def flow(data: bytes) -> float | None:
    """None for what no pipe can carry."""
    value = single(data, "<")
    return value if value is not None and abs(value) <= MOST_FLOW else None


def clock_bytes(time: datetime) -> bytes:
    return bytes([time.day, time.month, time.year % 100, time.hour, time.minute, time.second])


def period(archive: str, time: datetime) -> datetime:
    """The start of the record that holds this time; for an event, its minute."""
    time = time.replace(second=0)
    if archive == "events":
        return time
    if archive == "minute":
        return time.replace(minute=0)
    day = time.replace(hour=0, minute=0)
    return day if archive == "hourly" else day.replace(month=1, day=1)


class Slot(NamedTuple):
    time: datetime
    value: float
    status: int


@dataclass(frozen=True)
class Statistics:
    first: datetime | None
    last: datetime | None
    count: int

    @classmethod
    def of(cls, data: bytes) -> "Statistics":
        return cls(moment(data[:5]), moment(data[5:10]), int.from_bytes(data[12:14], "little"))


@dataclass(frozen=True)
class Record:
    archive: str
    start: datetime
    data: bytes

    @classmethod
    def of(cls, archive: str, data: bytes) -> "Record | None":
        """None for a record with an impossible date."""
        if archive == "monthly":
            start = moment(bytes([1, 1, data[0]]))
        else:
            start = moment(data[: {"hourly": 3, "minute": 4, "events": 6}[archive]])
        return cls(archive, start, data) if start else None

    @property
    def fingerprint(self) -> str:
        """Tells it from every other closed record. An event keeps its own when it ends."""
        lasting = self.data[:6] + self.data[12:13] if self.archive == "events" else self.data
        return f"{self.start:%y%m%d%H}{zlib.crc32(lasting):08x}"

    @property
    def code(self) -> int:
        return self.data[12]

    @property
    def end(self) -> datetime | None:
        end = moment(self.data[6:12])
        return None if end == NO_END else end

    @property
    def open(self) -> bool:
        """Whether it is an event that may yet end."""
        return self.archive == "events" and self.end is None

    def slots(self) -> Iterator[Slot]:
        """Those that are not plainly unfilled."""
        if self.archive == "minute":
            for minute in range(60):
                slot = self.data[5 + 4 * minute : 9 + 4 * minute]
                # The status takes the float's low byte, and an erased slot reads as NaN.
                if (value := flow(b"\0" + slot[1:])) is not None:
                    yield Slot(self.start + timedelta(minutes=minute), value, slot[0])
            return
        header, count = (4, 24) if self.archive == "hourly" else (2, 12)
        volumes = struct.unpack_from(f"<{count}i", self.data, header)
        statuses = self.data[header + 4 * count :]
        for i, volume in enumerate(volumes):
            if is_count(volume):
                hourly = self.archive == "hourly"
                time = self.start.replace(hour=i) if hourly else self.start.replace(month=i + 1)
                yield Slot(time, volume, statuses[i])
