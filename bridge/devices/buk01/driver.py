"""Reads and writes a БУК-01, keeping an image of the registers that matter."""

from collections.abc import Iterable, Sequence
from typing import Any

from bridge.devices import reads
from bridge.devices.buk01 import points, registers, tables
from bridge.devices.buk01.filling import Trend, filling
from bridge.devices.buk01.registers import GAUGE_STATUSES, PROBE_STATUSES, UNIT_NAMES
from bridge.devices.buk01.workload import (
    SECONDS_PER_READ,
    SETTINGS_INTERVAL,
    TABLES_INTERVAL,
    TURNAROUND,
)
from bridge.devices.codec import confirm
from bridge.devices.driver import Driver, LayoutChanged, Poll
from bridge.line.wire import Wire
from bridge.model import Code, CommandError, Description, Json, Link, Part, Value
from bridge.protocols import modbus
from bridge.protocols.modbus import Registers
from bridge.protocols.request import Request

LONGEST_TURNAROUND = 0.9  # with the line's slack, the second that the manual advises
FLASH_SILENCE = 4.0  # about 2 s by the manual
FAILED = ("no_data", "error")
SET_UP = (registers.gauge, registers.probe)


class Buk01(Driver):
    survey_sweeps = True  # an exchange costs 150 ms, and the statuses come with the levels

    def prepare(self) -> None:
        self.station.patience = FLASH_SILENCE
        self._image: dict[int, int] = {}
        self._tanks: list[int] = []
        self._trends: dict[int, Trend] = {}
        self._tables: dict[int, list[tables.Row]] = {}

    def outline(self) -> Description:
        return points.describe()

    def allowance(self, request: int, reply: int) -> float:
        return LONGEST_TURNAROUND

    def probes(self, link: Link) -> Sequence[Request[Any]]:
        return [modbus.read(link.address, Registers(0, count)) for count in (1, 2)]

    def lost(self) -> None:
        self._tables.clear()
        self._forget_setpoints()

    async def survey(self, wire: Wire) -> None:
        await self._read(wire, [registers.live(points.INPUTS[-1])])
        surveyed = self.state.clock()
        await self._read(wire, [UNIT_NAMES, PROBE_STATUSES])
        tanks = self._in_use()
        await self._read(wire, [group(n) for n in tanks for group in SET_UP])
        self._tanks = tanks
        self._trends = {n: Trend(self.memory, f"tank_{n}", self.interval) for n in tanks}
        self._show_settings()
        self._surveyed_probes = [self._sensor_count(n) for n in tanks]
        self._show_live(age=self.state.clock() - surveyed)

    async def sweep(self, wire: Wire) -> None:
        await self._read(wire, [registers.live(max(self._tanks, default=0))])
        probes = [self._sensor_count(n) for n in self._tanks]
        if self._in_use() != self._tanks or probes != self._surveyed_probes:
            raise LayoutChanged
        self._show_live()

    def background(self) -> Sequence[Poll]:
        settings = self._plan(self._settings_groups())
        return (
            Poll(
                "the temperatures",
                self._read_temperatures,
                float(self.options["temperature_interval"] or 0),
                forget=self._forget_temperatures,
            ),
            Poll(
                "the settings",
                self._read_settings,
                max(SETTINGS_INTERVAL, SECONDS_PER_READ * len(settings)),
                forget=self._withdraw_setpoints,
            ),
            Poll("the tank tables", self._read_tables, TABLES_INTERVAL, forget=self._tables.clear),
        )

    def reconsider(self) -> None:
        for n in self._tanks:
            if self.state.value("status", f"tank_{n}"):
                self._show_level(n, fresh=False)

    async def write(self, wire: Wire, part: str | None, key: str, value: Any) -> Json:
        point = self.state.readings[part].points[key]
        place = registers.settings(int(part.removeprefix("tank_")) if part else None)[key]
        await self._store(wire, place, registers.setting_words(point, place, value))
        found = registers.setting(self._image, point, place)
        self._show_settings()
        self.state.update(part, {key: found}, fresh=False)
        confirm(key, value.strip() if isinstance(value, str) else value, found)
        if key == "table":
            await self._read_tables(wire, [value])
        return {"value": found}

    async def command(self, wire: Wire, name: str, arguments: Json) -> Json:
        number = arguments["table"]
        if name == "read_table":
            await self._read_tables(wire, [number])
        else:
            try:
                wanted = tables.normalised(arguments["rows"])
            except ValueError as error:
                raise CommandError(Code.INVALID, str(error)) from None
            await self._store(wire, registers.table(number), tables.to_registers(wanted), True)
            self._take_table(number)
            if self._tables[number] != wanted:
                raise CommandError(Code.NOT_APPLIED, f"table {number} reads back different")
        return {"table": number, "rows": self._tables[number]}

    async def _store(
        self, wire: Wire, place: Registers, words: list[int], look_first: bool = False
    ) -> None:
        """Write and read back. A write that changes nothing is skipped, to spare the flash."""
        if look_first or registers.words(self._image, place) in (words, None):
            await self._read(wire, [place])
        # While it saves to flash the unit hears nothing. The read-back outlasts that, and if it
        # shows that an unacknowledged write was not taken, that write is safe to repeat.
        for _ in range(2):
            if registers.words(self._image, place) == words:
                return
            heard = await wire.tell(modbus.write_many(self.link.address, place.start, words))
            await self._read(wire, [place])
            if heard:
                return

    def _plan(self, groups: Iterable[Registers]) -> list[Registers]:
        cost = reads.overhead(self.link.framing, TURNAROUND)
        return reads.plan(tuple(groups), modbus.LARGEST_READ, cost)

    async def _read(self, wire: Wire, groups: Iterable[Registers]) -> None:
        for block in self._plan(groups):
            words = await wire.ask(modbus.read(self.link.address, block))
            self._image.update(zip(block.numbers, words, strict=True))

    def _status(self, n: int, statuses: Registers = GAUGE_STATUSES) -> str:
        return registers.status(self._image, statuses, n)

    def _in_use(self) -> list[int]:
        off = ("off", "off")
        return [
            n for n in points.INPUTS if (self._status(n), self._status(n, PROBE_STATUSES)) != off
        ]

    def _word(self, n: int, key: str) -> int:
        return self._image[registers.settings(n)[key].start]

    def _sensor_count(self, n: int) -> int:
        return min(self._word(n, "probe_sensors"), 32) if self._word(n, "probe_enabled") else 0

    def _show_live(self, age: float = 0) -> None:
        for n in self._tanks:
            self._show_level(n, True, age)
        inputs = {f"input_{n}_enabled": self._status(n) != "off" for n in points.INPUTS}
        self.state.update(None, {"tanks": len(self._tanks), **inputs}, age=age)

    def _show_level(self, n: int, fresh: bool, age: float = 0) -> None:
        part, status = f"tank_{n}", self._status(n)
        level, volume = registers.level(self._image, n), registers.volume(self._image, n)
        rate = self._trends[n].rate(self.state.clock() - age, level)
        table = self._tables.get(self._word(n, "table"), ())
        values: dict[str, Value] = {"status": status, "level": level, "volume": volume}
        values |= registers.alarms(self._image, n)
        values |= filling(level, volume, rate, self.state.value("height", part), table)
        if status in FAILED:
            values |= {f"temperature_{k}": None for k in range(1, self._sensor_count(n) + 1)}
        if status != "ok":
            values["temperature"] = None
        self.state.update(part, values, fresh, age)
        self.state.fault(part, "level", level is None and status != "off")

    async def _read_temperatures(self, wire: Wire) -> None:
        counts = {n: self._sensor_count(n) for n in self._tanks}
        blocks = [(registers.sensors(n, c), registers.mean(n)) for n, c in counts.items() if c]
        await self._read(wire, [PROBE_STATUSES, *(group for pair in blocks for group in pair)])
        for n, count in counts.items():
            part, status = f"tank_{n}", self._status(n, PROBE_STATUSES)
            values: dict[str, Value] = {"probe_status": status}
            if count:
                values |= self._temperatures(
                    n, count, status == "ok" and self._status(n) not in FAILED
                )
            self.state.update(part, values, fresh=False)
            self.state.fault(part, "temperature", status in FAILED)

    def _temperatures(self, n: int, count: int, good: bool) -> dict[str, Value]:
        first, values = registers.sensors(n, count).start, dict[str, Value]()
        for k in range(1, count + 1):
            reported = good and k <= self._image[first]
            degrees = registers.temperature(self._image[first + k]) if reported else None
            values[f"temperature_{k}"] = degrees
            if good:
                self.state.fault(f"tank_{n}", f"temperature_{k}", degrees is None)
        # The unit averages the sensors below the surface, so the mean needs the level too.
        usable = good and self._status(n) == "ok"
        mean = self._image[registers.mean(n).start]
        return values | {"temperature": registers.temperature(mean) if usable else None}

    def _forget_temperatures(self) -> None:
        for part, reading in self.state.readings.items():
            keys = [key for key in reading.points if key.startswith(("temperature", "probe_st"))]
            self.state.update(part, dict.fromkeys(keys), fresh=False)

    def _settings_groups(self) -> list[Registers]:
        groups = (*SET_UP, registers.setpoints)
        return [UNIT_NAMES, *(group(n) for n in self._tanks for group in groups)]

    async def _read_settings(self, wire: Wire) -> None:
        # Just after a survey, only the setpoints are missing, and people are waiting for them.
        setpoints = [registers.setpoints(n) for n in self._tanks]
        missing = [group for group in setpoints if registers.words(self._image, group) is None]
        before = self._tables_in_use()
        await self._read(wire, missing or self._settings_groups())
        self._show_settings()
        await self._read_tables(wire, self._tables_in_use() - before)

    def _forget_setpoints(self) -> None:
        for n in self._tanks:
            for number in registers.setpoints(n).numbers:
                self._image.pop(number, None)

    def _withdraw_setpoints(self) -> None:
        self._forget_setpoints()
        self._show_settings()

    def _show_settings(self) -> None:
        self.state.describe(points.describe(map(self._part, self._tanks)))
        for n in (None, *self._tanks):
            part = f"tank_{n}" if n else None
            described = self.state.readings[part].points
            values = {
                key: registers.setting(self._image, described[key], place)
                for key, place in registers.settings(n).items()
                if not key.startswith("input_")  # each sweep sees these in the statuses
            }
            self.state.update(part, values, fresh=False)

    def _part(self, n: int) -> Part:
        name = registers.text(self._image, registers.settings(n)["name"])
        unit, height = registers.unit(self._image, n), self.options[f"tank_{n}_height"]
        return points.tank(n, name, unit, self._sensor_count(n), int(height or 0))

    def _tables_in_use(self) -> set[int]:
        return {self._word(n, "table") for n in self._tanks} & set(points.INPUTS)

    async def _read_tables(self, wire: Wire, numbers: Iterable[int] | None = None) -> None:
        for number in sorted(self._tables_in_use() if numbers is None else numbers):
            await self._read(wire, [registers.table(number)])
            self._take_table(number)

    def _take_table(self, number: int) -> None:
        words = registers.words(self._image, registers.table(number))
        self._tables[number] = tables.from_registers(words or ())
