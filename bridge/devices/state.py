"""What is known of one device now: its description, its values and whether it answers."""

import asyncio
import logging
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Protocol

from bridge.devices.settings import DeviceSettings
from bridge.devices.storage import Memory
from bridge.model import Clock, Description, Event, Point, Value, Values

log = logging.getLogger(__name__)

HEARTBEAT = 55.0  # an unchanged state is repeated before a minute is over


class Observer(Protocol):
    def described(self, state: "State") -> None: ...

    def changed(self, state: "State", part: str | None) -> None: ...

    def availability(self, state: "State") -> None: ...

    def happened(self, device: str, event: Event) -> None: ...


@dataclass
class Reading:
    """The values of the device itself, or of one part."""

    points: dict[str, Point]
    values: dict[str, Value]
    time: float | None = None
    sent: float = float("-inf")
    alarms: list[str] = field(init=False)

    def __post_init__(self) -> None:
        self.alarms = [key for key, point in self.points.items() if point.alarm]


class State:
    def __init__(
        self, settings: DeviceSettings, memory: Memory, observer: Observer, clock: Clock
    ) -> None:
        self.settings = settings
        self.memory = memory
        self.clock = clock
        self.readings: dict[str | None, Reading] = {}
        self.surveyed = False  # until then, the description is only what the model always has
        self.online: bool | None = None
        self._observer = observer
        self._now = asyncio.get_running_loop().time
        self._raised: set[str] = set(memory.get("raised", ()))

    @property
    def expire_after(self) -> int:
        return round(max(180, 2 * self.settings.interval + 60))

    def local_time(self) -> datetime:
        return datetime.fromtimestamp(self.clock(), self.settings.timezone)

    def describe(self, description: Description, surveyed: bool = True) -> None:
        if self.surveyed and description == self.description:
            return
        self.description: Description = description
        self.surveyed = surveyed
        groups = {None: description.by_key} | {p.key: p.by_key for p in description.parts}
        before, self.readings = self.readings, {}
        for part, points in groups.items():
            reading = Reading(points, {})
            self.readings[part] = reading
            reading.values = self._blank(part)
            if old := before.get(part):
                reading.time = old.time
                reading.values |= {
                    point.key: old.values[point.key]
                    for point in points.values()
                    if not point.local and _comparable(point, old.points.get(point.key))
                }
        if surveyed:
            self._observer.described(self)

    def update(self, part: str | None, values: Values, fresh: bool = True, age: float = 0) -> None:
        """Take in new values. Only `fresh` ones, read live `age` seconds ago, move its time."""
        reading = self.readings.get(part)
        if reading is None:
            return  # the part went away while it was being read
        changed = not values.items() <= reading.values.items()
        if changed:
            reading.values.update(values)
            if len(reading.values) > len(reading.points):  # keys that this variant lacks
                reading.values = {key: reading.values[key] for key in reading.points}
            for key in reading.alarms:
                if (raised := values.get(key)) is not None:
                    self._journal(("alarm_off", "alarm_on"), part, key, bool(raised))
        if fresh:
            reading.time = self.clock() - age
        due = fresh and self._now() - reading.sent >= HEARTBEAT - self.settings.interval
        if self.online and (changed or due):
            self._send(part)

    def value(self, key: str, part: str | None = None) -> Any:
        reading = self.readings.get(part)
        return reading.values.get(key) if reading else None

    def raised(self, key: str, part: str | None = None) -> bool:
        """Whether an alarm was on when it was last known, even before a restart."""
        return f"alarm_on/{part}/{key}" in self._raised

    def fault(self, part: str | None, key: str, failed: bool) -> None:
        self._journal(("sensor_restored", "sensor_fault"), part, key, failed)

    def event(self, kind: str, part: str | None = None, **data: Any) -> None:
        self.record(Event(self.clock(), kind, part, data))

    def record(self, event: Event) -> None:
        self._observer.happened(self.settings.id, event)

    async def keep(self, part: str | None, key: str, value: Value) -> None:
        """Change a setting that the bridge keeps. Raises StoreError, and then changes nothing."""
        name = f"setting/{part}/{key}"
        before = self.memory.get(name)
        try:
            await self.memory.keep(name, value)
        except BaseException:
            self.memory.put(name, before)
            raise
        self.show(part, key, value)

    def show(self, part: str | None, key: str, value: Value) -> None:
        """Publish a value that is the bridge's own, with or without the device."""
        self.update(part, {key: value}, fresh=not self.online)
        if not self.online and self.surveyed:
            self._send(part)

    def set_online(self) -> None:
        if self.online:
            return
        log.info("%s: online", self.settings.id)
        self._note_availability(True)
        for part in self.readings:
            self._send(part)
        self._observer.availability(self)

    def set_offline(self, cause: str) -> None:
        self.forget()
        if self.online is not False:
            log.warning("%s: offline: %s", self.settings.id, cause)
            self._note_availability(False, cause=cause)
            self._observer.availability(self)

    def forget(self) -> None:
        """Drop every value that came from the device, so that none returns with a new time."""
        for part, reading in self.readings.items():
            reading.values, reading.time = self._blank(part), None

    def _note_availability(self, online: bool, **data: Any) -> None:
        self.online = online
        if self.memory.get("online") != online:
            self.memory.put("online", online)
            self.event("online" if online else "offline", **data)

    def _send(self, part: str | None) -> None:
        reading = self.readings.get(part)
        if reading and reading.time is not None:
            reading.sent = self._now()
            self._observer.changed(self, part)

    def _blank(self, part: str | None) -> dict[str, Value]:
        return {
            key: self.memory.get(f"setting/{part}/{key}", point.default) if point.local else None
            for key, point in self.readings[part].points.items()
        }

    def _journal(self, kinds: tuple[str, str], part: str | None, key: str, raised: bool) -> None:
        name = f"{kinds[True]}/{part}/{key}"
        if raised != (name in self._raised):
            self._raised ^= {name}
            self.memory.put("raised", sorted(self._raised))
            self.event(kinds[raised], part, key=key)


def _comparable(point: Point, old: Point | None) -> bool:
    return old is not None and old.unit == point.unit
