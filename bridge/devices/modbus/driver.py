"""Reads and writes a device by its description."""

import asyncio
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from bridge.devices.codec import confirm
from bridge.devices.confirmation import Confirmation
from bridge.devices.driver import Driver
from bridge.devices.items import LASTING
from bridge.devices.modbus import points
from bridge.devices.modbus.client import Client
from bridge.devices.modbus.entries import ONCE, Entry, Number, Sensor, Switch
from bridge.devices.modbus.planner import Planner
from bridge.devices.modbus.reader import Reader
from bridge.devices.modbus.totals import Totals
from bridge.line.wire import Wire
from bridge.model import Access, Code, CommandError, Description, Json, Link, Value
from bridge.protocols import modbus
from bridge.protocols.modbus import Table
from bridge.protocols.request import Request

TURNAROUND = 0.9  # with the line's slack, the second that Modbus masters usually allow
VERIFY_PAUSE = 0.25
LONGEST_SUBJECT = 60


class Modbus(Driver):
    survey_sweeps = True

    def prepare(self) -> None:
        self._entries = {entry.key: entry for entry in self.settings.register_map.entries}
        subjects = {
            entry.source: f"{entry.name[:LONGEST_SUBJECT]} ({entry.source})"
            for entry in reversed(self._entries.values())
        }
        for name in self.state.faults.names(None):
            if name not in self._entries and name not in subjects.values():
                self.state.faults.report(None, name, None)  # its entry has been corrected
        self._client = Client(subjects, int(self.options["message_wait_milliseconds"] or 0) / 1000)
        self._reader = Reader(self._client, Planner(self.settings), self.items, subjects)
        self._counters = {
            entry.key
            for entry in self._entries.values()
            if isinstance(entry, Sensor) and entry.counts
        }
        self._totals = Totals(self.memory, self._counters)
        self._now = asyncio.get_running_loop().time
        self._due: dict[float, float] = {}  # by interval
        self._had_values: set[str] = self._entries.keys() & self.memory.get("had_values", ())
        self._losses: dict[str, Confirmation[None]] = defaultdict(lambda: Confirmation(LASTING))

    def outline(self) -> Description:
        return points.describe(self.settings.register_map, self.settings.access)

    def allowance(self, request: int, reply: int) -> float:
        return TURNAROUND

    def probes(self, link: Link) -> Sequence[Request[Any]]:
        return self._client.probes(link.address)

    async def find(self, wire: Wire) -> None:
        await self._client.probe(wire, most=1)

    def lost(self) -> None:
        self._reader.lost()
        self._losses.clear()

    def unit_changed(self) -> None:
        self._totals.forget()

    async def survey(self, wire: Wire) -> None:
        self._due = {
            entry.interval: self._now() + entry.interval for entry in self._entries.values()
        }
        entries = list(self._entries.values())
        await self._read(wire, entries)
        self.state.describe(self.outline())
        self._show(entries)

    async def sweep(self, wire: Wire) -> None:
        due, words = self._due_intervals(), self._reader.words
        entries = [
            entry
            for entry in self._entries.values()
            if entry.interval in due or not words.get(entry.source)
        ]
        await self._read(wire, entries)
        self._show(entries)

    async def write(self, wire: Wire, part: str | None, key: str, value: Any) -> Json:
        entry = self._entries[key]
        try:
            if isinstance(entry, Switch):
                await self._turn(wire, entry, value)
            elif isinstance(entry, Number):
                value = await self._set(wire, entry, value)
        finally:
            if wire.job.writes:
                self._show_read_back(entry)
        return {"value": value}

    async def command(self, wire: Wire, name: str, arguments: Json) -> Json:
        raise CommandError(Code.INVALID, f"there is no command {name}")

    def write_access(self, table: Table, span: range) -> Access:
        targets = [each.target for each in self._entries.values() if isinstance(each, Switch)]
        targets += [each.source for each in self._entries.values() if isinstance(each, Number)]
        described = {n for t in targets if t.table is table for n in range(t.start, t.end)}
        return Access.CONTROL if described.issuperset(span) else Access.SERVICE

    def _due_intervals(self) -> set[float]:
        """Each is served by the sweep that comes nearest to its time."""
        if self.settings.listening:
            return set(self._due)  # the other master sets the pace
        now, due = self._now(), {self.interval}
        for interval, time in self._due.items():
            if time <= now + self.interval / 2:
                due.add(interval)
                self._due[interval] = max(time, now - self.interval) + interval
        return due - {ONCE}

    async def _read(self, wire: Wire, entries: Sequence[Entry]) -> None:
        await self._reader.read(wire, tuple(entry.source for entry in entries))
        if not self.settings.listening and not any(
            self._reader.words[entry.source] for entry in entries
        ):
            await self._client.probe(wire)  # nothing else has shown that it is there

    async def _turn(self, wire: Wire, switch: Switch, on: bool) -> None:
        table, start, _ = switch.target
        word = switch.command_on if on else switch.command_off
        await self._client.tell(
            modbus.write(self.link.address, table, start, [word], switch.many), wire
        )
        deadline = self._now() + switch.delay
        while True:
            words = await self._reader.read_back(wire, switch.source)
            if switch.value(words) == on or self._now() >= deadline:
                break
            await asyncio.sleep(VERIFY_PAUSE)
        if switch.value(words) is None:
            message = f"{switch.key} reads back as {words[0]}, which is neither on nor off"
            raise CommandError(Code.NOT_APPLIED, message)
        confirm(switch.key, on, switch.value(words))

    async def _set(self, wire: Wire, number: Number, value: float) -> Value:
        table, start, _ = number.source
        words = number.format.words(value)
        if (nearest := number.value(words)) is None or not number.format.holds(value):
            hint = "" if nearest is None else f"; the nearest is {nearest}"
            raise CommandError(Code.INVALID, f"{number.key} cannot hold {value:.16g}{hint}")
        await self._client.tell(
            modbus.write(self.link.address, table, start, words, number.many), wire
        )
        found = await self._reader.read_back(wire, number.source)
        if found != words:
            message = f"{number.key} reads back as {number.format.number(found)}, not {value:.16g}"
            raise CommandError(Code.NOT_APPLIED, message)
        return nearest

    def _show_read_back(self, written: Entry) -> None:
        if self.state.online:
            sharing = (entry for entry in self._entries.values() if entry.source == written.source)
            self._show(sharing, fresh=False)

    def _show(self, entries: Iterable[Entry], fresh: bool = True) -> None:
        values: dict[str, Value] = {}
        for entry in entries:
            words = self._reader.words.get(entry.source)
            value = values[entry.key] = self._judge(entry, words) if words else None
            if entry.alarm:
                values[entry.alarm_key] = None if value is None else bool(value)
        self.state.update(None, values, fresh)

    def _judge(self, entry: Entry, words: list[int]) -> Value:
        value = entry.value(words)
        missing = value is None
        if entry.key in self._counters and isinstance(value, int | float):
            value = self._totals.accept(entry.key, value, self._now())
            missing = self._totals.stays_at_zero(entry.key, self._now())
        self._note_loss(entry.key, missing)
        return value

    def _note_loss(self, key: str, missing: bool) -> None:
        """A value that the device marks as missing is a fault, unless it has never had one."""
        if not missing:
            self._losses.pop(key, None)
            if key not in self._had_values:
                self._had_values.add(key)
                self.memory.put("had_values", sorted(self._had_values))
            if self.state.faults.stands(None, key):
                self.state.fault(None, key, False)
        elif key in self._had_values and self._losses[key].confirms(None, self._now()):
            self.state.fault(None, key, True)
