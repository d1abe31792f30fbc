"""The БУК-01 level controller, on Modbus RTU."""

import random
import struct
from collections.abc import Sequence
from typing import Literal

from bridge.model import Clock, Framing, Parity
from bridge.simulation import modbus
from bridge.simulation.device import Device
from bridge.simulation.envelopes import Envelope
from bridge.simulation.modbus import RefusedError
from bridge.simulation.physics.choices import one_of
from bridge.simulation.physics.tank import (
    GAUGES,
    PROBES,
    STATUSES,
    TABLE_SIZE,
    TABLES,
    UNITS,
    Tank,
    table_rows,
    to_words,
)

GAUGE_STATUSES, LEVELS, VOLUMES, ALARMS = 0, 4, 68, 100
PROBE_STATUSES, PROBE_READINGS, PROBE_READING_SIZE = 3510, 3514, 33
MEANS, END = 4730, 4762
SENSOR_ERROR = 0x1234
SAVE_AFTER = 5.0

NEVER, FLAG, BYTE, WORD = range(0), range(2), range(256), range(65536)
ALLOWED = (  # what each register accepts
    [NEVER] * GAUGES
    + [FLAG, range(3), WORD, BYTE, WORD, range(1, 33), range(1, 11), WORD, WORD, WORD] * 32
    + [FLAG, WORD, FLAG, WORD, FLAG, range(1, 2), BYTE, range(1, 9)] * 4 * 32
    + [WORD, range(10000)] * 32 * 32
    + [WORD] * 10
    + [NEVER] * (PROBES - PROBE_STATUSES)
    + [FLAG, range(1, 2), WORD, BYTE, range(1, 33)] * 32
    + [NEVER] * 32
)
FACTORY_SETTINGS = [allowed.start for allowed in ALLOWED]
FACTORY_SETTINGS[UNITS : UNITS + 10] = to_words("м3л % ", 10)


class Buk01(Device):
    """Starts with no input in use: see `add_tank`.

    readable_to: the last register that it has: 3509, 4729 or 4761.
    writable_to: the last register that takes a write: 3509, 4697 or 4729.
    unwritable: whether a write beyond that gets exception 2, or is acknowledged and dropped.
    slowest: if given, each turnaround is drawn between `turnaround` and this.
    fault_delay: added to the turnaround while a gauge or a probe is not answering.
    save_time: how long it is silent while it saves to flash.
    """

    def __init__(
        self,
        address: int,
        clock: Clock,
        *,
        framing: Framing | None = None,
        turnaround: float = 0.15,
        slowest: float | None = None,
        fault_delay: float = 0.0,
        readable_to: int = END - 1,
        writable_to: int = 4697,
        unwritable: Literal["exception", "dropped"] = "exception",
        save_time: float = 2.0,
    ) -> None:
        super().__init__(address, clock, framing or Framing(9600, Parity.EVEN), turnaround)
        self.slowest = slowest
        self.fault_delay = fault_delay
        self.readable_to = one_of("readable_to", readable_to, (3509, 4729, END - 1))
        self.writable_to = one_of("writable_to", writable_to, (3509, 4697, 4729))
        self.unwritable = one_of("unwritable", unwritable, ("exception", "dropped"))
        self.save_time = save_time
        self.registers = FACTORY_SETTINGS.copy()
        self.tanks = {number: Tank(number, self.registers, clock) for number in range(1, 33)}
        self.dropped_writes = 0  # registers that were acknowledged and left unchanged
        self._dice = random.Random(address)
        self._functions = {
            modbus.READ: self._read,
            modbus.WRITE_ONE: self._write_one,
            modbus.WRITE_MANY: self._write_many,
        }

    @property
    def envelope(self) -> Envelope:
        return modbus.MODBUS

    def add_tank(
        self,
        number: int,
        name: str = "",
        *,
        level: float = 0.0,
        temperatures: Sequence[float | None] = (),
        table: Sequence[tuple[int, float]] = (),
        unit: str = "м3",
    ) -> Tank:
        """Put an input to use, with the tank table of the same number."""
        tank = self.tanks[number]
        tank.name, tank.unit, tank.table_number = name, unit, number
        tank.level, tank.temperatures, tank.status = level, list(temperatures), "ok"
        if table:
            self.set_table(number, table)
        return tank

    def remove_tank(self, number: int) -> None:
        self.tanks[number].status = self.tanks[number].probe_status = "off"

    def table(self, number: int) -> list[tuple[int, float]]:
        """All 32 rows, as level in mm and volume."""
        return table_rows(self.registers, number)

    def set_table(self, number: int, rows: Sequence[tuple[int, float]]) -> None:
        """The last row is repeated to fill the table."""
        full = [*rows, *[rows[-1]] * 32][:32]
        start = TABLES + TABLE_SIZE * (number - 1)
        words = [word for level, volume in full for word in (level, round(volume * 10))]
        self.registers[start : start + TABLE_SIZE] = words

    def panel_edit(self, register: int, value: int) -> None:
        """Change a setting in the menu, and leave it."""
        if value not in ALLOWED[register]:
            raise ValueError(f"register {register} does not take {value}")
        self._store(register, [value])
        self.leave_menu()

    def leave_menu(self) -> None:
        self.fall_silent(self.save_time)

    def delay(self) -> float:
        delay = super().delay()
        if self.slowest is not None:
            delay = self._dice.uniform(delay, self.slowest)
        if self.fault_delay and any(
            "no_data" in (tank.status, tank.probe_status) for tank in self.tanks.values()
        ):
            delay += self.fault_delay
        return delay

    def _answer(self, frame: bytes) -> bytes | None:
        return modbus.answer(frame, self._functions)

    def _read(self, data: bytes) -> bytes:
        start, count = modbus.two_words(data)
        end = start + count
        if not 1 <= count <= 125:
            raise RefusedError(modbus.ILLEGAL_VALUE)
        if end - 1 > self.readable_to:
            raise RefusedError(modbus.ILLEGAL_ADDRESS)
        if start < GAUGES:
            self._measure_levels()
        if (start < PROBES and end > PROBE_STATUSES) or end > MEANS:
            self._measure_temperatures()
        return modbus.read_reply(self.registers[start:end])

    def _measure_levels(self) -> None:
        """An input that is not well keeps a plausible level: only its status gives it away."""
        registers = self.registers
        statuses = alarms = 0
        for index, tank in enumerate(self.tanks.values()):
            status = tank.status
            statuses |= STATUSES.index(status) << 2 * index
            if status == "off":
                continue
            level = struct.unpack(">2H", struct.pack(">f", tank.level))
            registers[LEVELS + 2 * index : LEVELS + 2 * index + 2] = level
            failed = status == "error" or tank.volume_error
            registers[VOLUMES + index] = _tenths(None if failed else tank.volume)
            alarms |= sum(alarm << bit for bit, alarm in enumerate(tank.alarms)) << 4 * index
        registers[GAUGE_STATUSES:LEVELS] = _split(statuses, 4)
        registers[ALARMS:GAUGES] = _split(alarms, 8)

    def _measure_temperatures(self) -> None:
        registers = self.registers
        statuses = 0
        for index, tank in enumerate(self.tanks.values()):
            statuses |= STATUSES.index(tank.probe_status) << 2 * index
            if tank.probe_status == "off":
                continue
            words = [_tenths(degrees) for degrees in tank.probe_readings]
            start = PROBE_READINGS + PROBE_READING_SIZE * index
            registers[start : start + PROBE_READING_SIZE] = [len(words), *words, *[0] * 32][:33]
            registers[MEANS + index] = _tenths(tank.temperature)
        registers[PROBE_STATUSES:PROBE_READINGS] = _split(statuses, 4)

    def _write_one(self, data: bytes) -> bytes:
        register, value = modbus.two_words(data)
        self._write(register, [value])
        return data

    def _write_many(self, data: bytes) -> bytes:
        self._write(*modbus.written_words(data))
        return data[:4]

    def _write(self, start: int, values: Sequence[int]) -> None:
        self.writes += 1
        last = self.writable_to if self.unwritable == "exception" else END - 1
        if start < GAUGES or start + len(values) - 1 > min(last, self.readable_to):
            raise RefusedError(modbus.ILLEGAL_ADDRESS)
        kept = self.registers[start : start + len(values)]
        for register, value in enumerate(values, start):
            if register <= self.writable_to and value in ALLOWED[register]:
                kept[register - start] = value
            else:
                self.dropped_writes += 1
        self._store(start, kept)
        self.fall_silent(self.save_time, after=SAVE_AFTER)

    def _store(self, start: int, values: Sequence[int]) -> None:
        for tank in self.tanks.values():  # the past ran under the old setpoints
            tank.advance()
        self.registers[start : start + len(values)] = values


def _tenths(value: float | None) -> int:
    return SENSOR_ERROR if value is None else round(value * 10) & 0xFFFF


def _split(bits: int, count: int) -> list[int]:
    return [bits >> 16 * index & 0xFFFF for index in range(count)]
