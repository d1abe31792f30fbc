"""What is known of one device now: its description, its values and whether it answers."""

import asyncio
import logging
from dataclasses import replace
from datetime import datetime
from typing import Any, Protocol

from bridge.devices.alarms import SENSOR_EVENTS, Alarms
from bridge.devices.faults import FAULT_ALARM, FAULTS, Faults, with_faults
from bridge.devices.overheard import heard_at
from bridge.devices.parts import KnownParts
from bridge.devices.raw import READ_REGISTERS
from bridge.devices.reading import Reading
from bridge.devices.settings import DeviceSettings
from bridge.devices.storage import Memory
from bridge.model import Clock, Description, Event, Json, Point, Value, Values

log = logging.getLogger(__name__)

HEARTBEAT = 55.0  # an unchanged state is repeated before a minute is over


class Observer(Protocol):
    def described(self, state: "State") -> None: ...

    def changed(self, state: "State", part: str | None) -> None: ...

    def availability(self, state: "State") -> None: ...

    def happened(self, device: str, event: Event) -> None: ...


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
        self.alarms = Alarms(memory, self.event)
        self.faults = Faults(memory, self._show_faults)
        self.parts = KnownParts(memory, self.faults)

    @property
    def expire_after(self) -> int:
        return round(max(180, 2 * self.settings.interval + 60))

    def local_time(self) -> datetime:
        return datetime.fromtimestamp(self.clock(), self.settings.timezone)

    def describe(self, description: Description, surveyed: bool = True) -> None:
        description = _completed(description, self.settings)
        if self.surveyed and description == self.description:
            return
        self.description: Description = description
        self.surveyed = surveyed
        groups = {None: description.by_key} | {p.key: p.by_key for p in description.parts}
        before, self.readings = self.readings, {}
        for part, points in groups.items():
            reading = self.readings[part] = Reading(points)
            reading.take(self._blank(part))
            if old := before.get(part):
                reading.time = old.time
                kept = (p.key for p in points.values() if _carries_over(old.points.get(p.key), p))
                reading.take({key: old.get(key) for key in kept})
        if surveyed:
            self._observer.described(self)
            self.faults.keep_described(description)
            self._show_faults()  # under the parts' new names

    def update(self, part: str | None, values: Values, fresh: bool = True, age: float = 0) -> None:
        """Take in new values. Only `fresh` ones, read live `age` seconds ago, move its time.

        An alarm that is on stays on when it is given as None.
        """
        reading = self.readings.get(part)
        if reading is None:
            return  # the part went away while it was being read
        for key in reading.alarms:
            if key in values:
                given = values[key]
                shown = self.alarms.take(part, key, None if given is None else bool(given))
                if shown is not given:
                    values = {**values, key: shown}
        changed = reading.take(values)
        if fresh:
            reading.time = heard_at(newest=part is None) or self.clock() - age
        if self.online and (changed or (fresh and self._heartbeat_is_due(reading))):
            self._send(part)

    def value(self, key: str, part: str | None = None) -> Any:
        reading = self.readings.get(part)
        return reading.get(key) if reading else None

    def withdraw(self, part: str | None) -> None:
        """Publish a part as unread: every value that came from the device is None."""
        if part in self.readings:
            unread = {key: None for key in self.readings[part].alarms if key != FAULT_ALARM.key}
            self.update(part, self._blank(part) | unread)

    def raised(self, key: str, part: str | None = None, source: str | None = None) -> bool:
        """Whether an alarm was on when it was last known, even before a restart."""
        return self.alarms.raised(part, key, source)

    def fault(self, part: str | None, key: str, failed: bool) -> None:
        """Say whether the sensor behind a point has failed."""
        self.alarms.journal(SENSOR_EVENTS, part, key, failed)
        self.faults.report(part, key, "" if failed else None)

    def accept_faults(self) -> Json:
        """What is missing now becomes normal. Returns what that has changed."""
        accepted = self.faults.summary(self.description)
        self.faults.accept()
        ended = self.alarms.end_held()
        if gone := self.parts.drop_lost():
            parts = tuple(part for part in self.description.parts if part.key not in gone)
            self.describe(replace(self.description, parts=parts), self.surveyed)
        for part, key in ended:
            self.show(part, key, None)
        self._show_faults()
        alarms = [f"{part}/{key}" if part else key for part, key in ended]
        return {"faults": accepted, "alarms": alarms, "parts": gone}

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
        self._show_faults()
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
        self.alarms.forget_readings()
        for part, reading in self.readings.items():
            reading.take(self._blank(part))
            reading.time = None

    def _note_availability(self, online: bool, **data: Any) -> None:
        self.online = online
        if self.memory.get("online") != online:
            self.memory.put("online", online)
            self.event("online" if online else "offline", **data)

    def _heartbeat_is_due(self, reading: Reading) -> bool:
        until_next = 0 if self.settings.listening else self.settings.interval
        return self._now() - reading.sent >= HEARTBEAT - until_next

    def _send(self, part: str | None) -> None:
        reading = self.readings.get(part)
        if reading and reading.time is not None:
            reading.sent = self._now()
            self._observer.changed(self, part)

    def _blank(self, part: str | None) -> dict[str, Value]:
        """What is known without the device: the bridge's settings, held alarms and faults."""
        reading = self.readings[part]
        values = {
            key: self.memory.get(f"setting/{part}/{key}", point.default) if point.local else None
            for key, point in reading.points.items()
        }
        values |= {key: True for key in reading.alarms if self.raised(key, part)}
        return values if part else values | self._fault_values()

    def _fault_values(self) -> dict[str, Value]:
        summary, described = self.faults.summary(self.description), self.description.by_key
        values: dict[Point, Value] = {FAULT_ALARM: bool(summary), FAULTS: summary}
        # A model may have a point of its own under one of these keys.
        return {p.key: value for p, value in values.items() if described.get(p.key) == p}

    def _show_faults(self) -> None:
        self.update(None, self._fault_values(), fresh=False)


def _completed(description: Description, settings: DeviceSettings) -> Description:
    """With what no driver has to provide."""
    if not settings.line:  # the bridge's own device, which is no instrument
        return description
    can_read_registers = settings.link.protocol == "modbus" and not settings.listening
    if can_read_registers and READ_REGISTERS not in description.commands:
        description = replace(description, commands=(*description.commands, READ_REGISTERS))
    return with_faults(description)


def _carries_over(old: Point | None, point: Point) -> bool:
    """Whether a value read under the old description still holds under the new one."""
    return old is not None and old.unit == point.unit and not point.local
