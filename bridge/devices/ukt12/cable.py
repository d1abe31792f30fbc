"""Turns one cable's words into its state, and holds back those that are no readings."""

import asyncio
from collections.abc import Sequence
from functools import cache
from operator import sub

from bridge.devices.confirmation import Confirmation
from bridge.devices.state import State
from bridge.devices.ukt12.dialects import MOST_SENSORS, SENSOR_ERROR, UNHEARD, Temperatures
from bridge.model import Value
from bridge.protocols.modbus import signed

CYCLE = 60.0  # seconds in which the unit measures every sensor anew
POWER_ON = 85.0  # what a sensor reads after a loss of power, until it has measured
JUMP = 2.0  # degrees between two sweeps, which grain does not do
NEAR_ZERO = 0.5  # degrees from which a whole cable may truly come to read zero
LASTING_BLANK = 30.0  # seconds, after which it is a fault

TEMPERATURES = [f"temperature_{k}" for k in range(1, MOST_SENSORS + 1)]
RISES = [f"rise_{k}" for k in range(1, MOST_SENSORS + 1)]

Degrees = list[float | None]


@cache
def temperature(word: int) -> float | None:
    """Degrees Celsius, or None where the unit marks the sensor as failed."""
    degrees = signed(word) / 16
    return degrees if word not in (SENSOR_ERROR, UNHEARD) and -55 <= degrees <= 125 else None


def spread(good: Sequence[float]) -> dict[str, Value]:
    return {
        "minimum": min(good, default=None),
        "mean": round(sum(good) / len(good), 2) if good else None,
        "maximum": max(good, default=None),
    }


class Cable:
    def __init__(self, state: State, number: int, sensors: int) -> None:
        self.sensors = sensors  # that it is known to have; the unit may now find fewer
        self.degrees: Degrees = [None] * sensors
        self.rises: Degrees = [None] * sensors
        self.failed = 0
        self._state, self._part = state, f"cable_{number}"
        self._now = asyncio.get_running_loop().time
        self._words: Sequence[int] = ()  # as last read
        self._powered_on: dict[int, Confirmation[float]] = {}  # by the index of the sensor
        self._blank = Confirmation[bool](LASTING_BLANK)
        self._all_sound = False  # as its sensors' faults were last reported

    @property
    def unconfirmed(self) -> bool:
        return bool(self._powered_on)

    def surprising(self, found: Temperatures) -> bool:
        """Whether it reads as if it had been unplugged, exchanged or shorted."""
        words, before = found.words, self._words
        if len(words) != len(before) or not words:
            return bool(before)
        if max(map(abs, map(sub, words, before))) <= JUMP * 16:
            return False
        pairs = zip(map(temperature, words), map(temperature, before), strict=True)
        return any(not _near(new, old, JUMP) and new != old for new, old in pairs)

    def show(self, found: Temperatures, earlier: Sequence[int], spoiled: bool) -> None:
        """`earlier` are its words of 24 hours ago."""
        self._words = found.words
        if spoiled or not found.words or self._is_blank(found):
            self.withhold()
            return
        words = [*found.words, *[SENSOR_ERROR] * (self.sensors - len(found.words))]
        degrees = list(map(temperature, words))
        if None in degrees or not self._all_sound:
            self._report_sensors(words, degrees)
        if self._powered_on or POWER_ON in degrees:
            self._hold_back_power_on(degrees)
        self._publish(degrees, earlier)

    def withhold(self) -> None:
        self.failed, self._powered_on = 0, {}
        self._publish([None] * self.sensors, ())

    def _is_blank(self, found: Temperatures) -> bool:
        """A unit may give zeros until its first cycle ends. Grain gets there only by degrees."""
        blank = found.blank and not all(
            new == old or _near(new, old, NEAR_ZERO)
            for new, old in zip(map(temperature, found.words), self.degrees, strict=False)
        )
        if not blank:
            self._blank.reset()
            self._state.faults.report(self._part, "blank", None)
        elif self._blank.confirms(True, self._now()):
            self._state.faults.report(self._part, "blank", "gives no temperatures")
        return blank

    def _report_sensors(self, words: Sequence[int], degrees: Degrees) -> None:
        self.failed, self._all_sound = 0, None not in degrees
        for key, word, value in zip(TEMPERATURES, words, degrees, strict=False):
            if word != UNHEARD:
                self._state.fault(self._part, key, value is None)
                self.failed += 1 if value is None else 0

    def _hold_back_power_on(self, degrees: Degrees) -> None:
        """It is believed once the unit has measured again, or if the sensor climbed there."""
        interval, waiting = self._state.settings.interval, {}
        # The last sweep within the cycle decides; the driver makes one if the interval is longer.
        seconds = CYCLE - 1 if interval < 1 else (CYCLE // interval - 0.5) * interval
        for i, (new, old) in enumerate(zip(degrees, self.degrees, strict=True)):
            if new == POWER_ON and not _near(new, old, JUMP):
                lasting = self._powered_on.get(i) or Confirmation(max(seconds, 0))
                if not lasting.confirms(POWER_ON, self._now()):
                    waiting[i], degrees[i] = lasting, None
        self._powered_on = waiting

    def _publish(self, degrees: Degrees, earlier: Sequence[int]) -> None:
        rises: Degrees = [None] * self.sensors
        if len(earlier) == self.sensors:
            rises = [
                None if new is None or old is None else new - old
                for new, old in zip(degrees, map(temperature, earlier), strict=True)
            ]
        values = spread([value for value in degrees if value is not None])
        values.update(zip(TEMPERATURES, degrees, strict=False))
        values.update(zip(RISES, rises, strict=False))
        self._state.update(self._part, values)
        self.degrees, self.rises = degrees, rises


def _near(one: float | None, other: float | None, within: float) -> bool:
    return one is not None and other is not None and abs(one - other) <= within
