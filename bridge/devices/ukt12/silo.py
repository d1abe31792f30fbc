"""Turns the unit's words into the states of its cables, and the silo's extremes and warnings."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from operator import sub

from bridge.devices.state import State
from bridge.devices.ukt12.dialects import MOST_SENSORS, SENSOR_ERROR
from bridge.devices.ukt12.rises import Snapshots
from bridge.devices.warnings import exceeds
from bridge.model import Value
from bridge.protocols.modbus import signed

LIMIT_HYSTERESIS = 1.0
RISE_HYSTERESIS = 0.4
JUMP = 2.0  # degrees between two sweeps, which grain does not do

TEMPERATURES = [f"temperature_{k}" for k in range(1, MOST_SENSORS + 1)]
RISES = [f"rise_{k}" for k in range(1, MOST_SENSORS + 1)]

Degrees = list[float | None]


@cache
def temperature(word: int) -> float | None:
    """Degrees Celsius, or None where the unit marks the sensor as failed."""
    degrees = signed(word) / 16
    return degrees if word != SENSOR_ERROR and -55 <= degrees <= 125 else None


class Silo:
    def __init__(self, state: State) -> None:
        self._state = state
        self._snapshots = Snapshots(state.memory)
        self._words: dict[int, Sequence[int]] = {}
        self._degrees: dict[int, Degrees] = {}
        self._rises: dict[int, Degrees] = {}

    def clear(self) -> None:
        for cables in (self._words, self._degrees, self._rises):
            cables.clear()

    def surprising(self, n: int, words: Sequence[int]) -> bool:
        """Whether a cable reads as if it had been unplugged or exchanged."""
        before = self._degrees.get(n)
        if before is None or max(map(abs, map(sub, words, self._words[n]))) <= JUMP * 16:
            return False
        return any(
            abs(new - old) > JUMP if new is not None and old is not None else new != old
            for new, old in zip(map(temperature, words), before, strict=True)
        )

    def show_cable(self, n: int, words: Sequence[int]) -> None:
        part, degrees = f"cable_{n}", list(map(temperature, words))
        good = [value for value in degrees if value is not None]
        earlier = self._snapshots.day_before(self._state.clock()).get(n, ())
        rises: Degrees = [None] * len(words)
        if len(earlier) == len(words):
            rises = [
                None if new is None or old is None else new - old
                for new, old in zip(degrees, map(temperature, earlier), strict=True)
            ]
        values: dict[str, Value] = {
            "minimum": min(good, default=None),
            "mean": round(sum(good) / len(good), 2) if good else None,
            "maximum": max(good, default=None),
        }
        values.update(zip(TEMPERATURES, degrees, strict=False))
        values.update(zip(RISES, rises, strict=False))
        self._state.update(part, values)
        before = self._degrees.get(n)
        if before is None or None in before or None in degrees:
            for key, value in zip(TEMPERATURES, degrees, strict=False):
                self._state.fault(part, key, value is None)
        self._words[n], self._degrees[n], self._rises[n] = words, degrees, rises

    def summary(self) -> dict[str, Value]:
        if self._words:
            self._snapshots.take(self._state.clock(), self._words)
        values = dict(_highest("maximum", self._degrees)) | dict(_highest("rise", self._rises))
        failed = sum(degrees.count(None) for degrees in self._degrees.values())
        return values | self.alarms(values["maximum"], values["rise"]) | {"failed_sensors": failed}

    def show_silos(self, fresh: bool = True) -> None:
        for silo in self._state.settings.silos:
            part = f"silo_{silo.id}"
            degrees = {n: self._degrees[n] for n in silo.cables if n in self._degrees}
            good = [value for cable in degrees.values() for value in cable if value is not None]
            maximum, cable, sensor = (value for _, value in _highest("maximum", degrees))
            rises = dict(_highest("rise", {n: self._rises[n] for n in degrees}))
            values: dict[str, Value] = {
                "minimum": min(good, default=None),
                "mean": round(sum(good) / len(good), 2) if good else None,
                "maximum": maximum,
                "hottest_cable": cable,
                "hottest_sensor": sensor,
            }
            values |= rises | self.alarms(maximum, rises["rise"], part)
            self._state.update(part, values, fresh)

    def alarms(
        self, maximum: float | None, rise: float | None, part: str | None = None
    ) -> dict[str, Value]:
        value, raised = (partial(f, part=part) for f in (self._state.value, self._state.raised))
        return {
            "limit_alarm": exceeds(
                maximum, value("temperature_limit"), LIMIT_HYSTERESIS, raised("limit_alarm")
            ),
            "rise_alarm": exceeds(rise, value("rise_limit"), RISE_HYSTERESIS, raised("rise_alarm")),
        }


def _highest(key: str, cables: dict[int, Degrees]) -> Iterator[tuple[str, float | None]]:
    """The highest value, its cable and its sensor; the first of equals."""
    best, cable, sensor = None, None, None
    for n, values in cables.items():
        top = max((value for value in values if value is not None), default=None)
        if top is not None and (best is None or top > best):
            best, cable, sensor = top, n, values.index(top) + 1
    return zip((key, f"{key}_cable", f"{key}_sensor"), (best, cable, sensor), strict=True)
