"""Which of a device's alarms are on, and what holds them on, also across restarts.

An alarm ends only on a good reading from what raised it. Without a reading it is held.
"""

from collections.abc import Callable, Mapping

from bridge.devices.storage import Memory

ALARM_EVENTS = ("alarm_off", "alarm_on")
SENSOR_EVENTS = ("sensor_restored", "sensor_fault")

Alarm = tuple[str | None, str]  # a part and a key


class Alarms:
    def __init__(self, memory: Memory, event: Callable[..., None]) -> None:
        self._memory, self._event = memory, event
        self._journalled: set[str] = set(memory.get("raised", ()))
        self._sources: dict[str, list[str]] = dict(memory.get("raised_by", {}))
        self._read_as_on: dict[Alarm, set[str]] = {}  # in the latest reading, and by which sources

    def raised(self, part: str | None, key: str, source: str | None = None) -> bool:
        """Whether it is on or held; with a source, whether that is one of those that raised it."""
        if f"alarm_on/{part}/{key}" not in self._journalled:
            return False
        sources = self._sources.get(f"{part}/{key}")
        return source is None or sources is None or source in sources

    def combine(
        self, part: str | None, key: str, readings: Mapping[str, bool | None]
    ) -> bool | None:
        """The reading of an alarm that several sources can raise, to be given to `State.update`.

        A source that is None or left out has no reading. If it raised the alarm, the result is
        None whatever the other sources say, and so the alarm is held.
        """
        on = {source for source, reading in readings.items() if reading}
        before = self._sources.get(f"{part}/{key}", readings if self.raised(part, key) else ())
        silent = {source for source in before if readings.get(source) is None}
        self._set_sources(part, key, on | silent)
        if on:
            self._read_as_on[part, key] = on
            return True
        return None if silent or False not in readings.values() else False

    def take(self, part: str | None, key: str, reading: bool | None) -> bool | None:
        """Take in a reading, and return what to publish."""
        if reading:
            self._read_as_on.setdefault((part, key), set())
        else:
            self._read_as_on.pop((part, key), None)
        if reading is None:
            return self.raised(part, key) or None
        self.journal(ALARM_EVENTS, part, key, reading)
        if not reading and self._sources:
            self._set_sources(part, key, set())
        return reading

    def forget_readings(self) -> None:
        self._read_as_on.clear()

    def end_held(self) -> list[Alarm]:
        """End every alarm that no present reading keeps on, and return those."""
        ended = []
        for name in sorted(self._journalled):
            kind, stored_part, key = name.split("/", 2)
            part = None if stored_part == "None" else stored_part
            if kind != "alarm_on":
                continue
            self._set_sources(part, key, self._read_as_on.get((part, key), set()))
            if (part, key) not in self._read_as_on:
                self.journal(ALARM_EVENTS, part, key, False)
                ended.append((part, key))
        return ended

    def journal(self, events: tuple[str, str], part: str | None, key: str, on: bool) -> None:
        """Record one of a pair of events, if it is not the one that was last recorded."""
        name = f"{events[1]}/{part}/{key}"
        if on != (name in self._journalled):
            self._journalled ^= {name}
            self._memory.put("raised", sorted(self._journalled))
            self._event(events[1] if on else events[0], part, key=key)

    def _set_sources(self, part: str | None, key: str, sources: set[str]) -> None:
        name = f"{part}/{key}"
        if sources != set(self._sources.get(name, ())):
            self._sources[name] = sorted(sources)
            self._sources = {name: each for name, each in self._sources.items() if each}
            self._memory.put("raised_by", dict(self._sources) or None)
