"""What a БАР knows: its clock, the meter's flow and totaliser, and the archives that it keeps."""

import math
import struct
from collections.abc import Mapping
from datetime import datetime, timedelta

from bridge.model import Clock
from bridge.simulation.physics.demand import Demand
from bridge.simulation.physics.rings import LoggedEvent, Page, Ring, Slot, to_date, to_seconds

SLOTS = {"minute": 60, "hourly": 24, "monthly": 12}
POWER_OFF, NO_LINK, PARAMETERS_CHANGED, CLOCK_SET = 1, 2, 3, 4
RESET_EVENTS = {"minute": 5, "hourly": 6, "monthly": 7, "events": 8}


def archived_flow(flow: float) -> float:
    """The flow without the lowest byte of its float, which a minute slot gives to the status."""
    rounded: float = struct.unpack("<f", b"\0" + struct.pack("<f", flow)[1:])[0]
    return rounded


class Meter:
    def __init__(self, clock: Clock, time: float, capacity: Mapping[str, int]) -> None:
        self.time = time
        self.drift = 0.0  # seconds gained in a day
        self.demand: Demand | None = None
        self.steady_flow = 0.0  # shown while there is no demand, and never counted
        self.leak = 0.0
        self.total = 0.0
        self.status = 0
        self.rings = {archive: Ring[Page](capacity[archive]) for archive in SLOTS}
        self.journal = Ring[LoggedEvent](capacity["events"])
        self.flushed: list[Slot | None] = []  # the part of the newest minute record in flash
        self._clock = clock
        self._wall_time = clock()
        self._power_back = -math.inf
        self.no_link: LoggedEvent | None = None  # while it is open

    @property
    def now(self) -> datetime:
        return to_date(math.floor(self.time + 1e-6))

    @property
    def flow(self) -> float:
        if self.demand is None:
            return self.steady_flow + self.leak
        return self.demand.flow(self.time) * (1 + 0.01 * math.sin(self.time / 2)) + self.leak

    def advance(self) -> None:
        wall_time = self._clock()
        end = self.time + max(wall_time - self._wall_time, 0) * (1 + self.drift / 86400)
        self._wall_time = wall_time
        while self.time < end:
            tick = (self.time // 60 + 1) * 60
            self.total += self._counted_flow() * (min(tick, end) - self.time) / 3600
            self.time = min(tick, end)
            if self.time == tick and tick >= self._power_back and not self.no_link:
                self._record()

    def set_time(self, date: datetime) -> None:
        self.time = to_seconds(date)
        self._power_back = -math.inf
        self.log(CLOCK_SET)

    def log(self, code: int, *, still_open: bool = False) -> LoggedEvent:
        event = LoggedEvent(self.now, None if still_open else self.now, code)
        self.journal.append(event)
        return event

    def reset(self, archive: str) -> None:
        (self.journal if archive == "events" else self.rings[archive]).clear()
        self.log(RESET_EVENTS[archive])

    def flush(self) -> None:
        if pages := self.rings["minute"].records:
            self.flushed = pages[-1].slots.copy()

    def cut_power(self, seconds: float) -> None:
        if pages := self.rings["minute"].records:
            pages[-1].slots = self.flushed.copy()
        self._power_back = self.time + seconds
        self.log(POWER_OFF).end = self.now + timedelta(seconds=int(seconds))

    def missed(self, time: datetime) -> bool:
        """Whether it had no power or no link then, as far as its journal still tells."""
        outages = (e for e in self.journal.records if e.code in (POWER_OFF, NO_LINK))
        return any(event.start <= time < (event.end or self.now) for event in outages)

    def fill(self, history: Mapping[str, int]) -> None:
        """Write that many records of each archive, the present one included, up to now."""
        demand, now = self.demand or Demand(), self.now
        hour, day = now.replace(minute=0, second=0), now.replace(hour=0, minute=0, second=0)
        starts = {
            "minute": [hour - timedelta(hours=back) for back in range(history["minute"])],
            "hourly": [day - timedelta(days=back) for back in range(history["hourly"])],
            "monthly": [datetime(now.year - back, 1, 1) for back in range(history["monthly"])],
        }
        # A long history is scaled down, so that the totaliser does not start below zero.
        first = min([now, *starts["hourly"], *starts["monthly"]])
        present = demand.total(self.time)
        drawn = present - demand.total(to_seconds(first))
        scale = min(1, 0.9 * self.total / drawn) if drawn else 1

        def value(archive: str, time: float) -> float:
            if archive == "minute":
                return archived_flow(demand.flow(time))
            return int(self.total - scale * (present - demand.total(time)))

        for archive, dates in starts.items():
            for start in reversed(dates):
                page = Page(start, [None] * SLOTS[archive])
                for index in range(SLOTS[archive]):
                    if (time := to_seconds(page.time_of(index))) <= self.time:
                        page.slots[index] = Slot(value(archive, time), 0)
                self.rings[archive].append(page)
        for back in range(history["events"], 0, -1):
            start = hour - back * timedelta(hours=7, seconds=131)
            code = (POWER_OFF, NO_LINK, PARAMETERS_CHANGED)[back % 3]
            self.journal.append(LoggedEvent(start, start + timedelta(seconds=40), code))
        self._blank_idle_minutes()
        self.flush()

    def _blank_idle_minutes(self) -> None:
        """Those around an outage of the made-up past, which an unfilled slot would look like."""
        pages = {page.start: page for page in self.rings["minute"].records}
        for event in self.journal.records:
            page = pages.get(event.start.replace(minute=0, second=0))
            if page and event.end and event.code in (POWER_OFF, NO_LINK):
                first = 0 if event.code == POWER_OFF else event.start.minute
                for minute in range(first, 60):
                    if page.time_of(minute) < event.end and page.slots[minute] == Slot(0, 0):
                        page.slots[minute] = None

    def _counted_flow(self) -> float:
        return (self.demand.flow(self.time) if self.demand else 0) + self.leak

    def _record(self) -> None:
        now = self.now
        hour = now.replace(minute=0)
        flow = self._counted_flow() if self.demand else self.flow
        self._write("minute", hour, now.minute, archived_flow(flow))
        periods = (
            ("hourly", hour.replace(hour=0), now.hour, now.minute == 0),
            (
                "monthly",
                datetime(now.year, 1, 1),
                now.month - 1,
                now == hour.replace(day=1, hour=0),
            ),
        )
        for archive, start, index, begins in periods:
            if begins:
                self._write(archive, start, index, int(self.total))
            elif self.status:
                self._add_status(archive, start, index)

    def _write(self, archive: str, start: datetime, index: int, value: float) -> None:
        """A record is begun whenever the newest has another date, so a date can occur twice."""
        ring = self.rings[archive]
        if not ring.records or ring.records[-1].start != start:
            ring.append(Page(start, [None] * SLOTS[archive]))
            if archive == "minute":
                self.flush()
        ring.records[-1].slots[index] = Slot(value, self.status)

    def _add_status(self, archive: str, start: datetime, index: int) -> None:
        pages = self.rings[archive].records
        if pages and pages[-1].start == start and (slot := pages[-1].slots[index]):
            pages[-1].slots[index] = Slot(slot.value, slot.status | self.status)
