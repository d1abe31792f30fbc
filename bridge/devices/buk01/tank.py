"""Turns the controller's registers into the readings of one tank, and its faults."""

import asyncio
import math
from collections.abc import Iterable, Sequence

from bridge.devices.buk01 import registers
from bridge.devices.buk01.filling import Trend, filling
from bridge.devices.buk01.registers import GAUGE_STATUSES, PROBE_STATUSES, SENSOR_ERROR, Image
from bridge.devices.buk01.tables import Row, volume_at
from bridge.devices.confirmation import Confirmation
from bridge.devices.state import HEARTBEAT, State
from bridge.model import Value

FAILED = ("no_data", "error")
LARGEST_JUMP = 1000.0  # mm between two readings, besides what can flow meanwhile
FASTEST_FLOW = 100.0  # mm/s
VOLUME_TOLERANCE = 5.0  # between the controller's volume and the table's
MEAN_TOLERANCE = 1.0  # °C beyond the sensors, which are read a moment earlier
BLANK_MEANS = (0.0, -0.1)  # what a register of zeros, or of ones, reads as
TREND = ("rate", "time_to_full", "time_to_empty")
WITH_THE_LEVEL = ("level", "volume", "percent", *TREND)


class Tank:
    def __init__(self, n: int, state: State, image: Image) -> None:
        self.n, self.part = n, f"tank_{n}"
        self._state, self._image = state, image
        self._now = asyncio.get_running_loop().time
        self._trend = Trend(state.memory, self.part, state.settings.interval)
        self._deadband = float(state.settings.options["level_deadband"] or 0)
        self._jump = Confirmation[float](alike=lambda one, other: abs(one - other) <= LARGEST_JUMP)
        self._level: float | None = None
        self._last_good: tuple[float, float] | None = None  # a level, and when it was read
        self._shown_at = -math.inf

    def take_level(self, had_gauge: bool) -> None:
        """Judge the level that has just been read."""
        status = self._status()
        level = registers.level(self._image, self.n)
        self._level = level if level is not None and self._believes(level) else None
        unread = status is None or (
            status == "ok" and registers.level_words(self._image, self.n) is None
        )
        if not unread:
            self._state.fault(self.part, "level", level is None and had_gauge)

    def show_level(self, table: Sequence[Row] | None, fresh: bool = True, age: float = 0) -> None:
        """`table` is None until it has been read."""
        state, level = self._state, self._level
        volume = self._volume(table)
        rate = self._trend.rate(state.clock() - age, level)
        status = registers.shown_status(self._image, GAUGE_STATUSES, self.n)
        values: dict[str, Value] = {"status": status, "level": level, "volume": volume}
        for k, on in enumerate(registers.alarms(self._image, self.n), 1):
            # Without a level, the controller cannot know that a setpoint is no longer passed.
            values[f"alarm_{k}"] = None if level is None and not on else on
        values |= filling(level, volume, rate, state.value("height", self.part), table or ())
        if self._status() != "ok":
            values["temperature"] = None
        if fresh and self._only_jitters(values):
            values = {}
        else:
            self._shown_at = self._now()
        state.update(self.part, values, fresh, age)

    def show_temperatures(self, count: int) -> None:
        state, image = self._state, self._image
        status = registers.status(image, PROBE_STATUSES, self.n)
        first = registers.sensors(self.n, count).start
        reported = image.get(first, count) if status == "ok" else 0
        sensors: dict[str, float | None] = {}
        for k in range(1, count + 1):
            key, word = f"temperature_{k}", image.get(first + k)
            sensors[key] = registers.temperature(word) if k <= reported else None
            if status == "ok" and word is not None:
                state.fault(self.part, key, sensors[key] is None)
        mean = None
        # The unit averages the sensors below the surface, so the mean needs the gauge too.
        if count and status == "ok" and self._status() == "ok":
            mean = registers.temperature(image.get(registers.mean(self.n).start))
        impossible = mean is not None and not _among(mean, sensors.values())
        shown = registers.shown_status(image, PROBE_STATUSES, self.n)
        values = {"probe_status": shown, "temperature": None if impossible else mean}
        state.update(self.part, {**sensors, **values}, fresh=False)
        if status is not None:
            state.fault(self.part, "temperature", status in FAILED or impossible)

    def _status(self) -> str | None:
        return registers.status(self._image, GAUGE_STATUSES, self.n)

    def _believes(self, level: float) -> bool:
        """A jump that no pump can make is a false echo, unless the next reading agrees."""
        now = self._now()
        before, then = self._last_good or (level, now)
        jumped = abs(level - before) > LARGEST_JUMP + FASTEST_FLOW * (now - then)
        if jumped and not self._jump.confirms(level, now):
            return False
        self._jump.reset()
        self._last_good = level, now
        return True

    def _volume(self, table: Sequence[Row] | None) -> float | None:
        """0x1234 is both the error mark and 466.0, so there the table decides."""
        word = registers.volume_word(self._image, self.n)
        if self._level is None or word is None:
            return None
        if not word and table is not None and not table:
            return None  # with an empty table, the controller gives zero at any level
        good = word <= registers.LARGEST_VOLUME
        if word == SENSOR_ERROR:
            expected = volume_at(table or (), self._level)
            if expected is None:  # with no table, there is no volume to lose
                return None
            good = abs(expected - word / 10) <= VOLUME_TOLERANCE
        self._state.fault(self.part, "volume", not good)
        return word / 10 if good else None

    def _only_jitters(self, values: dict[str, Value]) -> bool:
        """Whether the level has moved by less than the deadband, and nothing else is new."""
        shown = self._state.readings[self.part].values
        level, before = self._level, self._state.value("level", self.part)
        if level is None or before is None or abs(level - before) >= self._deadband:
            return False
        if self._now() - self._shown_at >= HEARTBEAT - self._state.settings.interval:
            return False
        volume_came_or_went = (values["volume"] is None) != (shown["volume"] is None)
        may_wait = TREND if level == before else WITH_THE_LEVEL
        others = (key for key in values if key not in may_wait)
        return not volume_came_or_went and all(values[key] == shown[key] for key in others)


def _among(mean: float, sensors: Iterable[float | None]) -> bool:
    """Whether a mean can be one of these sensors. With none to go by, all but a blank can."""
    good = [degrees for degrees in sensors if degrees is not None]
    if not good:
        return mean not in BLANK_MEANS
    return min(good) - MEAN_TOLERANCE <= mean <= max(good) + MEAN_TOLERANCE
