"""Turns one cable's temperatures into its state, and holds back those that are no readings."""

import asyncio
import math
from collections.abc import Mapping, Sequence
from functools import cache
from operator import sub

from bridge.devices.confirmation import Confirmation
from bridge.devices.state import State
from bridge.devices.ukt12.codes import CYCLE, MOST_SENSORS, UNHEARD, Degrees
from bridge.devices.ukt12.dialect import Temperatures
from bridge.devices.ukt12.points import CABLE_PARTS
from bridge.model import Value

POWER_ON = 85.0  # what a sensor reads after a loss of power, until it has measured
JUMP = 2.0  # degrees between two sweeps, which grain does not do
NEAR_ZERO = 0.5  # degrees from which a whole cable may truly come to read zero
LASTING_BLANK = 30.0  # seconds, after which it is a fault

TEMPERATURES = [f"temperature_{k}" for k in range(1, MOST_SENSORS + 1)]
RISES = [f"rise_{k}" for k in range(1, MOST_SENSORS + 1)]
NO_SENSORS: Mapping[int, Confirmation[float]] = {}
UNKNOWN: Sequence[Degrees] = [(None,) * sensors for sensors in range(MOST_SENSORS + 1)]


def confirming_interval(interval: float) -> float:
    """While 85 °C is held back, the sweeps are spaced so that one comes just a cycle later."""
    return CYCLE / math.ceil(CYCLE / interval) if interval else 0.0


def readings(degrees: Degrees) -> list[float]:
    return [value for value in degrees if value is not None]


def spread(good: Sequence[float]) -> dict[str, Value]:
    if not good:
        return dict.fromkeys(("minimum", "mean", "maximum"))
    return {"minimum": min(good), "mean": round(sum(good) / len(good), 2), "maximum": max(good)}


class Cable:
    # A large site has thousands.
    __slots__ = (
        "_all_sound",
        "_blank",
        "_earlier",
        "_part",
        "_powered_on",
        "_read",
        "_settled",
        "_state",
        "degrees",
        "failed",
        "fastest_rise",
        "maximum",
        "rises",
        "sensors",
    )

    def __init__(self, state: State, number: int, sensors: int) -> None:
        self.sensors = sensors  # that it is known to have; the unit may now find fewer
        self.degrees = self.rises = UNKNOWN[sensors]  # as published
        self.maximum: float | None = None
        self.fastest_rise: float | None = None
        self.failed = 0
        self._state, self._part = state, CABLE_PARTS[number]
        self._read: Degrees = ()  # the last that the unit gave, shown or not
        self._earlier: Degrees = ()  # what the rises are counted from
        self._settled = False  # the same reading again would change nothing
        self._all_sound = False  # as its sensors' faults were last reported
        self._powered_on = NO_SENSORS  # those whose 85 °C is held back, by index
        self._blank: Confirmation[bool] | None = None

    @property
    def unconfirmed(self) -> bool:
        return bool(self._powered_on)

    def has_jumped(self, answer: Temperatures) -> bool:
        """Whether it reads as if it had been unplugged, exchanged or shorted."""
        new, old = answer.degrees, self._read
        if new == old or not old:
            return False
        if len(new) != len(old):
            return True
        try:
            return bool(max(map(abs, map(sub, new, old))) > JUMP)
        except TypeError:  # a sensor has no reading, which is too rare to look for first
            return not all(a == b or _near(a, b, JUMP) for a, b in zip(new, old, strict=True))

    def show(self, answer: Temperatures, earlier: Degrees, shorted: bool, age: float) -> None:
        """`earlier` are its temperatures of 24 hours ago. The answer came `age` seconds ago."""
        unchanged = answer.degrees == self._read and earlier is self._earlier
        if unchanged and self._settled and not (shorted or answer.blank):
            self._state.update(self._part, {}, age=age)  # only its time moves
            return
        self._read, self._earlier = answer.degrees, earlier
        if shorted or not answer.words or self._is_blank(answer):
            self.withhold()
            return
        degrees = answer.degrees + UNKNOWN[self.sensors - len(answer.degrees)]
        good = readings(degrees)
        if len(good) < self.sensors or not self._all_sound:
            self._report_sensors(answer.words, degrees)
        if self._powered_on or POWER_ON in good:
            degrees = self._without_power_on(degrees)
            good = readings(degrees)
        self._publish(degrees, good, age)
        # On a line that is only listened to, a null may be a failed sensor or an unheard one.
        self._settled = not (self._powered_on or self._state.settings.listening)

    def withhold(self) -> None:
        self.failed, self._powered_on, self._settled = 0, NO_SENSORS, False
        self._publish(UNKNOWN[self.sensors], ())

    def publish_anew(self) -> None:
        """The state may have been emptied, so the next reading counts even if it is the same."""
        self._settled = False

    def _is_blank(self, answer: Temperatures) -> bool:
        """A unit may give zeros until its first cycle ends. Grain gets there only by degrees."""
        blank = answer.blank and not all(
            new == old or _near(new, old, NEAR_ZERO)
            for new, old in zip(answer.degrees, self.degrees, strict=False)
        )
        if blank:
            self._blank = self._blank or Confirmation(LASTING_BLANK)
            if self._blank.confirms(True, _now()):
                self._state.faults.report(self._part, "blank", "gives no temperatures")
        elif not self._settled:
            self._blank = None
            self._state.faults.report(self._part, "blank", None)
        return blank

    def _report_sensors(self, words: Sequence[int], degrees: Degrees) -> None:
        self.failed, self._all_sound = 0, None not in degrees
        unheard = {i for i, word in enumerate(words) if word == UNHEARD}
        for i, value in enumerate(degrees):
            if i not in unheard:
                self._state.fault(self._part, TEMPERATURES[i], value is None)
                self.failed += 1 if value is None else 0

    def _without_power_on(self, degrees: Degrees) -> Degrees:
        """85 °C is believed once the unit has measured again, or if the sensor climbed there."""
        early = confirming_interval(self._state.settings.interval) / 2  # a sweep's time may vary
        waiting = {}
        for i, (new, old) in enumerate(zip(degrees, self.degrees, strict=True)):
            if new == POWER_ON and not _near(new, old, JUMP):
                lasting = self._powered_on.get(i) or Confirmation(CYCLE - early)
                if not lasting.confirms(POWER_ON, _now()):
                    waiting[i] = lasting
        self._powered_on = waiting
        return tuple(None if i in waiting else value for i, value in enumerate(degrees))

    def _publish(self, degrees: Degrees, good: Sequence[float], age: float = 0) -> None:
        values = spread(good)
        values.update(zip(TEMPERATURES, degrees, strict=False))
        rises, self.fastest_rise = UNKNOWN[self.sensors], None
        if len(self._earlier) == self.sensors:
            rises = tuple(map(_rise, degrees, self._earlier))
            self.fastest_rise = max(readings(rises), default=None)
        if rises != self.rises or not self._settled:
            values.update(zip(RISES, rises, strict=False))
        self.degrees, self.rises, self.maximum = degrees, rises, max(good, default=None)
        self._state.update(self._part, values, age=age)


def _rise(new: float | None, old: float | None) -> float | None:
    return None if new is None or old is None else _shared(new - old)


@cache
def _shared(sixteenths: float) -> float:
    """One float for all equal rises, of which there are a few thousand at most."""
    return sixteenths


def _near(one: float | None, other: float | None, within: float) -> bool:
    return one is not None and other is not None and abs(one - other) <= within


def _now() -> float:
    return asyncio.get_running_loop().time()
