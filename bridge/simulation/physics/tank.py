"""One input of a БУК-01: a tank, its gauge, its probe and its four setpoints."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import Literal, NamedTuple

from bridge.model import Clock
from bridge.simulation.physics.choices import one_of

# Where the settings of input 1 begin, and how many registers each input or table takes.
GAUGES, GAUGE_SIZE = 108, 10
SETPOINTS, SETPOINT_SIZE = 428, 8
TABLES, TABLE_SIZE = 1452, 64
UNITS = 3500
PROBES, PROBE_SIZE = 4570, 5

Status = Literal["ok", "off", "no_data", "error"]
STATUSES: tuple[Status, ...] = ("ok", "off", "no_data", "error")  # by code
DIRECTIONS = ("falling", "rising")


class Setpoint(NamedTuple):
    enabled: bool
    level: int
    direction: str
    differential: int
    output_enabled: bool
    output_type: int
    output_address: int
    output_number: int


def to_words(text: str, count: int) -> list[int]:
    data = text.encode("cp866").ljust(2 * count)
    if len(data) > 2 * count:
        raise ValueError(f"{text!r} is longer than {2 * count} characters")
    return [int.from_bytes(data[at : at + 2]) for at in range(0, len(data), 2)]


def to_text(words: Sequence[int]) -> str:
    return b"".join(word.to_bytes(2) for word in words).decode("cp866").rstrip(" \0")


def table_rows(registers: Sequence[int], number: int) -> list[tuple[int, float]]:
    start = TABLES + TABLE_SIZE * (number - 1)
    return [(registers[at], registers[at + 1] / 10) for at in range(start, start + TABLE_SIZE, 2)]


class Tank:
    """Its settings live in the controller's registers, where the panel and Modbus both reach."""

    def __init__(self, number: int, registers: list[int], clock: Clock) -> None:
        self.number = number
        self.volume_error = False  # its volume is the error mark, whatever its level
        self._registers = registers
        self._clock = clock
        self._gauge = GAUGES + GAUGE_SIZE * (number - 1)
        self._setpoints = SETPOINTS + 4 * SETPOINT_SIZE * (number - 1)
        self._probe = PROBES + PROBE_SIZE * (number - 1)
        self._status: Status = "ok"
        self._probe_status: Status = "ok"
        self._temperatures: list[float | None] = []
        self._level = 0.0
        self._rate = 0.0
        self._bounds = (0.0, 65535.0)
        self._turns = False
        self._alarms = [False] * 4
        self._time = clock()

    @property
    def level(self) -> float:
        """In mm. It may be NaN."""
        self.advance()
        return self._level

    @level.setter
    def level(self, level: float) -> None:
        self.advance()
        self._level = level

    @property
    def rate(self) -> float:
        """In mm/s."""
        self.advance()
        return self._rate

    @rate.setter
    def rate(self, rate: float) -> None:
        self.advance()
        self._rate = rate

    @property
    def in_use(self) -> bool:
        return bool(self._registers[self._gauge])

    @in_use.setter
    def in_use(self, in_use: bool) -> None:
        self._registers[self._gauge] = int(in_use)

    @property
    def status(self) -> Status:
        return self._status if self._registers[self._gauge] else "off"

    @status.setter
    def status(self, status: Status) -> None:
        self.advance()
        self.in_use = one_of("status", status, STATUSES) != "off"
        self._status = status if self.in_use else "ok"

    @property
    def probe_status(self) -> Status:
        return self._probe_status if self._registers[self._probe] else "off"

    @probe_status.setter
    def probe_status(self, status: Status) -> None:
        self._registers[self._probe] = int(one_of("status", status, STATUSES) != "off")
        self._probe_status = "ok" if status == "off" else status

    @property
    def name(self) -> str:
        return to_text(self._registers[self._gauge + 7 : self._gauge + 10])

    @name.setter
    def name(self, name: str) -> None:
        self._registers[self._gauge + 7 : self._gauge + 10] = to_words(name, 3)

    @property
    def table_number(self) -> int:
        return self._registers[self._gauge + 5]

    @table_number.setter
    def table_number(self, number: int) -> None:
        self._registers[self._gauge + 5] = number

    @property
    def unit(self) -> str:
        return to_text([self._registers[UNITS + self._registers[self._gauge + 6] - 1]])

    @unit.setter
    def unit(self, unit: str) -> None:
        """Picks that one of the ten unit names, and fills in a blank one if it is new."""
        names = [to_text([word]) for word in self._registers[UNITS : UNITS + 10]]
        index = names.index(unit if unit in names else "")
        self._registers[UNITS + index] = to_words(unit, 1)[0]
        self._registers[self._gauge + 6] = index + 1

    @property
    def temperatures(self) -> list[float | None]:
        """°C, None for a failed sensor. Change an item, or assign a list to fit another probe."""
        return self._temperatures

    @temperatures.setter
    def temperatures(self, temperatures: Sequence[float | None]) -> None:
        self._temperatures = list(temperatures)
        self._registers[self._probe] = int(bool(temperatures))
        self._registers[self._probe + 4] = max(len(temperatures), 1)

    @property
    def probe_readings(self) -> list[float | None]:
        """One for each sensor that the settings expect, whether the probe has it or not."""
        count = self._registers[self._probe + 4]
        return [*self._temperatures, *[None] * count][:count]

    @property
    def temperature(self) -> float | None:
        """The mean of the working sensors."""
        good = [degrees for degrees in self.probe_readings if degrees is not None]
        return round(sum(good) / len(good), 1) if good else None

    @property
    def volume(self) -> float | None:
        """By the tank's table, whose end segments extend beyond it."""
        level = self.level
        if not math.isfinite(level):
            return None
        rows = sorted(dict(table_rows(self._registers, self.table_number)).items())
        if len(rows) == 1:
            return rows[0][1]
        upper = min(max(bisect_left(rows, level, key=lambda row: row[0]), 1), len(rows) - 1)
        (low, low_volume), (high, high_volume) = rows[upper - 1 : upper + 1]
        volume = low_volume + (high_volume - low_volume) * (level - low) / (high - low)
        return round(min(max(volume, 0.0), 999.9), 1)

    @property
    def alarms(self) -> list[bool]:
        self.advance()
        return self._alarms.copy()

    def setpoint(self, number: int) -> Setpoint:
        start = self._setpoints + SETPOINT_SIZE * (number - 1)
        used, level, rising, differential, output, *wiring = self._registers[start : start + 8]
        return Setpoint(bool(used), level, DIRECTIONS[rising], differential, bool(output), *wiring)

    def set_setpoint(
        self,
        number: int,
        level: int,
        direction: str = "rising",
        differential: int = 0,
        *,
        enabled: bool = True,
    ) -> None:
        self.advance()
        start = self._setpoints + SETPOINT_SIZE * (one_of("setpoint", number, (1, 2, 3, 4)) - 1)
        rising = DIRECTIONS.index(one_of("direction", direction, DIRECTIONS))
        self._registers[start : start + 4] = int(enabled), level, rising, differential

    def move_to(self, level: float, rate: float) -> None:
        """Fill or drain at `rate` mm/s, and stop there."""
        start = self.level
        self._bounds, self._turns = (min(start, level), max(start, level)), False
        self._rate = math.copysign(rate, level - start)

    def cycle(self, low: float, high: float, rate: float) -> None:
        """Fill and drain between two levels for ever. A negative `rate` drains first."""
        self._level = min(max(self.level, low), high)
        self._bounds, self._turns, self._rate = (low, high), low < high, rate

    def hold(self) -> None:
        self.rate = 0.0
        self._bounds, self._turns = (0.0, 65535.0), False

    def advance(self) -> None:
        now = self._clock()
        distance = abs(self._rate) * max(now - self._time, 0)
        self._time = now
        self._trip()
        low, high = self._bounds
        lap = 2 * (high - low)
        if self._turns and distance > 2 * lap:  # one whole lap settles every setpoint
            distance = lap + distance % lap
        while distance > 0 and self._rate and math.isfinite(self._level):
            end = high if self._rate > 0 else low
            room = abs(end - self._level)
            if distance < room:
                self._level += math.copysign(distance, end - self._level)
            elif self._turns:
                self._level, self._rate = end, -self._rate
            else:
                self._level, self._rate, self._bounds = end, 0.0, (0.0, 65535.0)
            distance -= room
            self._trip()

    def _trip(self) -> None:
        status = self.status
        for index in range(4):
            start = self._setpoints + SETPOINT_SIZE * index
            used, level, rising, differential = self._registers[start : start + 4]
            beyond = self._level - level if rising else level - self._level
            if not used or status == "off":
                self._alarms[index] = False
            elif status == "ok" and (beyond >= 0 or beyond <= -differential):
                self._alarms[index] = beyond >= 0
