"""Daily consumption, the night flow and the leak warning, from the stored archives."""

from datetime import datetime, time, timedelta
from statistics import fmean

from bridge.devices.bar.meters import Meters
from bridge.devices.bar.readings import Reading
from bridge.devices.bar.records import SMALL_STEP
from bridge.devices.bar.stored import Stored
from bridge.devices.state import State
from bridge.model import Value

HOUR = 3600
FEWEST_MINUTES = 50  # an hour with fewer is a gap
NIGHT = (2, 3)  # the hours from 02:00 to 04:00
STALE = 3 * HOUR


class Consumption:
    def __init__(self, state: State, stored: Stored, meters: Meters) -> None:
        self._state, self._stored, self._meters = state, stored, meters
        self._totaliser: dict[int, Reading] = {}  # by time
        self._flows: dict[int, float] = {}  # the mean of each hour, by its start

    async def refresh(self, archive: str) -> None:
        """Take in what a copy of this archive has stored."""
        now = self._state.clock()
        if archive == "hourly":
            hourly = await self._stored.readings(archive, now - 50 * HOUR, None, 100)
            self._totaliser = {reading.sample.time: reading for reading in hourly}
        elif archive == "minute":
            await self._refresh_flows(now)

    async def _refresh_flows(self, now: float) -> None:
        hours: dict[int, list[float]] = {}
        since = max(now - 28 * HOUR, self._meters.first_own("minute") + 1)
        for sample, _ in await self._stored.readings("minute", since, now + HOUR, 2000):
            start = sample.time - (sample.time + sample.offset) % HOUR
            hours.setdefault(start, []).append(sample.value)
        self._flows = {
            t: fmean(flows) for t, flows in hours.items() if len(flows) >= FEWEST_MINUTES
        }

    def values(self, volume: float | None) -> dict[str, Value]:
        if self._meters.unsettled:
            self._totaliser, self._flows = {}, {}
        now = self._state.local_time()
        today, yesterday = (self._at(now, days, 0) for days in (0, 1))
        night = [self._flows.get(self._at(now, now.hour < 4, hour)) for hour in NIGHT]
        known = [flow for flow in night if flow is not None]
        if len(known) < len(NIGHT) and now.hour == 4:  # its second hour is not copied yet
            known = [f for h in NIGHT if (f := self._flows.get(self._at(now, 1, h))) is not None]
        midnight = self._totaliser[today].sample.value if today in self._totaliser else None
        return {
            "consumption_today": self._used(today, self._state.clock(), volume),
            "consumption_yesterday": self._used(yesterday, today, midnight),
            "night_flow": round(min(known), 3) if len(known) == len(NIGHT) else None,
            "leak_alarm": self._leak(),
        }

    def _at(self, now: datetime, days_ago: int, hour: int) -> int:
        day = now.date() - timedelta(days=days_ago)
        return int(datetime.combine(day, time(hour), now.tzinfo).timestamp())

    def _used(self, start: int, end: float, volume: float | None) -> int | None:
        """None across a replaced meter."""
        if start not in self._totaliser or volume is None:
            return None
        used = int(volume - self._totaliser[start].sample.value)
        replaced = any(row.baseline for at, row in self._totaliser.items() if start < at <= end)
        changed = any(change.parts(start, end) for change in self._meters.changes("hourly"))
        return None if replaced or changed or used < -SMALL_STEP else max(used, 0)

    def _leak(self) -> bool | None:
        if not self._state.value("leak_detection"):
            return False
        last = max(self._flows, default=0)
        if self._state.clock() - last > STALE:
            return None
        day = [self._flows.get(last - hours * HOUR) for hours in range(24)]
        if any(flow is not None and abs(flow) <= self._state.value("leak_flow") for flow in day):
            return False
        return None if None in day else True
