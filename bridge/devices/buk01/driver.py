"""Reads and writes a БУК-01."""

from collections.abc import Iterable, Sequence
from typing import Any

from bridge.devices.buk01 import image, points, registers, tables
from bridge.devices.buk01.filling import forget_trends
from bridge.devices.buk01.image import Image
from bridge.devices.buk01.layout import Layout, layout_of
from bridge.devices.buk01.registers import GAUGE_STATUSES, UNIT_NAMES
from bridge.devices.buk01.statuses import UnheardStatuses
from bridge.devices.buk01.tank import Tank
from bridge.devices.buk01.workload import SECONDS_PER_READ, SETTINGS_INTERVAL, TABLES_INTERVAL
from bridge.devices.codec import confirm
from bridge.devices.driver import Driver, LayoutChanged, Poll
from bridge.devices.items import insist
from bridge.line.wire import Wire
from bridge.model import Access, Code, CommandError, Description, Json, Link, Part, Value
from bridge.protocols import modbus
from bridge.protocols.modbus import Registers, Table
from bridge.protocols.request import Request

LONGEST_TURNAROUND = 0.9  # with the line's slack, the second that the manual advises
FLASH_SILENCE = 4.0  # about 2 s by the manual
# With the first probe's count of sensors, so that 32 healthy probes are not all zeros.
PROBE_STATUSES = Registers(registers.PROBE_STATUSES.start, count=5)
UNITS_AND_PROBES = Registers(UNIT_NAMES.start, UNIT_NAMES.count + PROBE_STATUSES.count)


class Buk01(Driver):
    survey_sweeps = True  # an exchange costs 150 ms, and the statuses come with the levels

    def prepare(self) -> None:
        self.station.patience = FLASH_SILENCE
        self._image = Image(self.state, self.items, self.station)
        self._words = self._image.words
        self._unheard = UnheardStatuses(self.state, self._words)
        self._layouts: dict[int, Layout] = {}  # of the known tanks, the lost ones too
        self._tanks: dict[int, Tank] = {}  # those in use
        self._tables: dict[int, list[tables.Row]] = {}
        self._surveyed_sensors: list[int] = []
        self._just_surveyed = False

    def outline(self) -> Description:
        return points.describe()

    def allowance(self, request: int, reply: int) -> float:
        return LONGEST_TURNAROUND

    def probes(self, link: Link) -> Sequence[Request[Any]]:
        return [modbus.read(link.address, Registers(0, count)) for count in (1, 2)]

    def lost(self) -> None:
        self._tables.clear()
        self._words.clear()

    def unit_changed(self) -> None:
        forget_trends(self.memory)

    async def survey(self, wire: Wire) -> None:
        self._take_layouts(self.state.parts.known)
        if not await self._read_levels(wire, points.INPUTS):
            await self._read_levels(wire, self._layouts)  # a shorter read may still be given
        surveyed = self.state.clock()
        await self._read_units_and_probe_statuses(wire)
        await self._unheard.assume_probes(wire, self._layouts)
        in_use = self._in_use()
        await self._read_set_up(wire, in_use)
        self._tanks = {n: self._tanks.get(n) or Tank(n, self.state, self._words) for n in in_use}
        self._show_settings()
        self._surveyed_sensors, self._just_surveyed = self._sensor_counts(), True
        self._show_live(age=self.state.clock() - surveyed)

    async def sweep(self, wire: Wire) -> None:
        await self._unheard.assume_probes(wire, self._layouts)
        await self._read_levels(wire, self._tanks)
        if self._in_use() != list(self._tanks) or self._sensor_counts() != self._surveyed_sensors:
            raise LayoutChanged
        self._show_live()

    def background(self) -> Sequence[Poll]:
        groups = (registers.gauge, registers.probe, registers.setpoints)
        settings = self._image.plan([UNIT_NAMES, *(g(n) for n in self._tanks for g in groups)])
        return (
            Poll(
                "the temperatures",
                self._read_temperatures,
                float(self.options["temperature_interval"] or 0),
            ),
            Poll(
                "the settings",
                self._read_settings,
                max(SETTINGS_INTERVAL, SECONDS_PER_READ * len(settings)),
            ),
            Poll("the tank tables", self._read_tables, TABLES_INTERVAL),
        )

    def reconsider(self) -> None:
        for tank in self._tanks.values():
            tank.show_level(self._table_of(tank.n), fresh=False)

    def write_access(self, table: Table, span: range) -> Access:
        daily = table is Table.HOLDING and registers.daily().issuperset(span)
        return Access.CONTROL if daily else Access.SERVICE

    async def write(self, wire: Wire, part: str | None, key: str, value: Any) -> Json:
        point = self.state.readings[part].points[key]
        place = registers.settings(int(part.removeprefix("tank_")) if part else None)[key]
        await self._store(wire, place, registers.setting_words(point, place, value))
        found = registers.setting(self._words, point, place)
        self._show_settings()
        self.state.update(part, {key: found}, fresh=False)
        confirm(key, value.strip() if isinstance(value, str) else value, found)
        if key == "table":
            await self._read_table(wire, value)
        return {"value": found}

    async def command(self, wire: Wire, name: str, arguments: Json) -> Json:
        number = arguments["table"]
        if name == "read_table":
            await self._image.fetch(wire, registers.table(number))
            self._take_table(number)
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
        if look_first or registers.words(self._words, place) in (words, None):
            await self._image.fetch(wire, place)
        # While it saves to flash the unit hears nothing. The read-back outlasts that, and if it
        # shows that an unacknowledged write was not taken, that write is safe to repeat.
        for _ in range(2):
            if registers.words(self._words, place) == words:
                return
            heard = await wire.tell(modbus.write_many(self.link.address, place.start, words))
            await self._image.fetch(wire, place)
            if heard:
                return

    async def _read_levels(self, wire: Wire, inputs: Iterable[int]) -> bool:
        block = registers.live(max(inputs, default=1))
        came = await self._image.read_block(wire, image.LEVELS, block)
        self._unheard.assume_gauges(self._layouts)
        return came

    async def _read_units_and_probe_statuses(self, wire: Wire) -> None:
        """In one exchange, unless the unit's registers end between the two."""
        words = await wire.optional(modbus.read(self.link.address, UNITS_AND_PROBES)) or [0]
        if len(set(words)) > 1:
            self._image.put(UNITS_AND_PROBES, words)
            self._image.expect(image.TEMPERATURES)
            return
        await self._image.read_block(wire, image.TEMPERATURES, PROBE_STATUSES)
        has_units = await self._image.read_block(wire, image.UNITS, UNIT_NAMES)
        if not has_units and not self.settings.listening:
            # Every firmware has these too. If they are refused as well, it is another model.
            await insist(wire, modbus.read(self.link.address, registers.setpoints(1)))

    async def _read_set_up(self, wire: Wire, inputs: Iterable[int]) -> None:
        await self._image.read(wire, image.GAUGES, map(registers.gauge, inputs))
        await self._image.read(wire, image.PROBES, map(registers.probe, inputs))

    async def _read_temperatures(self, wire: Wire) -> None:
        counts = {n: count for n in self._tanks if (count := self._layouts[n].sensors)}
        sensors = [registers.sensors(n, count) for n, count in counts.items()]
        # Where a probe's set-up cannot be read, its readings tell how many sensors it has.
        uncounted = [
            registers.sensors(n, 0)
            for n in self._tanks
            if n not in counts and registers.status(self._words, PROBE_STATUSES, n) == "ok"
        ]
        await self._image.read(wire, image.TEMPERATURES, [PROBE_STATUSES, *sensors, *uncounted])
        await self._unheard.assume_probes(wire, self._layouts)
        await self._image.read(wire, image.MEANS, map(registers.mean, counts))
        for n, tank in self._tanks.items():
            tank.show_temperatures(counts.get(n, 0))
        if uncounted:
            self._show_settings()

    async def _read_settings(self, wire: Wire) -> None:
        # The setpoints go first, as just after a survey only they are missing.
        just_surveyed, self._just_surveyed = self._just_surveyed, False
        await self._image.read(wire, image.SETPOINTS, map(registers.setpoints, self._tanks))
        set_up = [
            UNIT_NAMES,
            *(g(n) for n in self._tanks for g in (registers.gauge, registers.probe)),
        ]
        before = self._tables_in_use()
        if not (just_surveyed and all(registers.words(self._words, group) for group in set_up)):
            await self._image.read(wire, image.UNITS, [UNIT_NAMES])
            await self._read_set_up(wire, self._tanks)
        self._show_settings()
        for number in self._tables_in_use() - before:
            await self._read_table(wire, number)

    async def _read_tables(self, wire: Wire) -> None:
        numbers = sorted(self._tables_in_use())
        self._image.need_only(image.TABLES, map(registers.table, numbers))
        for number in numbers:
            await self._read_table(wire, number)

    async def _read_table(self, wire: Wire, number: int) -> None:
        await self._image.read_block(wire, image.TABLES, registers.table(number))
        self._take_table(number)

    def _take_table(self, number: int) -> None:
        if words := registers.words(self._words, registers.table(number)):
            self._tables[number] = tables.from_registers(words)
        else:
            self._tables.pop(number, None)

    def _tables_in_use(self) -> set[int]:
        return {self._layouts[n].table for n in self._tanks} & set(points.INPUTS)

    def _table_of(self, n: int) -> list[tables.Row] | None:
        return self._tables.get(self._layouts[n].table)

    def _in_use(self) -> list[int]:
        return [n for n in points.INPUTS if self._is_in_use(n)]

    def _is_in_use(self, n: int) -> bool:
        """Where a status cannot be read, a tank stays what it was."""
        gauge = registers.status(self._words, GAUGE_STATUSES, n)
        probe = registers.status(self._words, PROBE_STATUSES, n)
        if gauge not in (None, "off") or probe not in (None, "off"):
            return True
        known = self._layouts.get(n)
        if known is None or self.state.parts.is_lost(f"tank_{n}"):
            return False
        return (gauge is None and known.gauge) or (probe is None and known.sensors > 0)

    def _sensor_counts(self) -> list[int]:
        return [self._layouts[n].sensors for n in self._tanks]

    def _take_layouts(self, known: Json) -> None:
        layouts = {int(part.removeprefix("tank_")): Layout(*facts) for part, facts in known.items()}
        self._layouts = dict(sorted(layouts.items()))

    def _show_live(self, age: float = 0) -> None:
        statuses = {n: registers.status(self._words, GAUGE_STATUSES, n) for n in points.INPUTS}
        shown = {n: registers.shown_status(self._words, GAUGE_STATUSES, n) for n in statuses}
        if any(
            statuses[n] not in (None, "off") and not self._layouts[n].gauge for n in self._tanks
        ):
            self._show_settings()  # a tank that had only a probe has gained a gauge
        for n, tank in self._tanks.items():
            tank.take_level(had_gauge=self._layouts[n].gauge)
            tank.show_level(self._table_of(n), age=age)
        values: dict[str, Value] = {
            f"input_{n}_enabled": status and status != "off" for n, status in shown.items()
        }
        self.state.update(None, values | {"tanks": len(self._tanks)}, age=age)

    def _show_settings(self) -> None:
        known = self.state.parts.known
        present = {
            tank.part: list(layout_of(self._words, n, Layout(*known.get(tank.part, ()))))
            for n, tank in self._tanks.items()
        }
        self._take_layouts(self.state.parts.found(present))
        self.state.describe(points.describe(map(self._part, self._layouts)))
        for n in (None, *self._tanks):
            part = f"tank_{n}" if n else None
            described = self.state.readings[part].points
            values = {
                key: registers.setting(self._words, described[key], place)
                for key, place in registers.settings(n).items()
                if not key.startswith("input_")  # each sweep sees these in the statuses
            }
            self.state.update(part, values, fresh=False)

    def _part(self, n: int) -> Part:
        layout, height = self._layouts[n], self.options[f"tank_{n}_height"]
        return points.tank(n, layout.name, layout.unit or None, layout.sensors, int(height or 0))
