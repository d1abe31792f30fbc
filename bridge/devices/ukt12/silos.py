"""The extremes and the alarms of the whole unit, and of each of its silos."""

from collections.abc import Mapping
from typing import NamedTuple

from bridge.devices.state import State
from bridge.devices.ukt12.cable import Cable, Degrees, spread
from bridge.devices.ukt12.dialects import INPUTS, MOST_SENSORS
from bridge.devices.warnings import exceeds
from bridge.model import Value


class Alarm(NamedTuple):
    key: str
    limit: str  # the key of its threshold
    hysteresis: float


LIMIT = Alarm("limit_alarm", "temperature_limit", 1.0)
RISE = Alarm("rise_alarm", "rise_limit", 0.4)
SOURCES = {n: [f"{n}/{k}" for k in range(1, MOST_SENSORS + 1)] for n in INPUTS}


class Highest(NamedTuple):
    value: float | None = None
    cable: int | None = None
    sensor: int | None = None


def unit_values(state: State, cables: Mapping[int, Cable]) -> dict[str, Value]:
    hottest, values = _warnings(state, None, cables, {})
    values.update(zip(("maximum", "maximum_cable", "maximum_sensor"), hottest, strict=True))
    return values | {"failed_sensors": sum(cable.failed for cable in cables.values())}


def show_silos(state: State, cables: Mapping[int, Cable], fresh: bool = True) -> None:
    for silo in state.settings.silos:
        part, own = f"silo_{silo.id}", {n: cables[n] for n in silo.cables if n in cables}
        # A cable that the configuration has given to another silo no longer holds this one's alarm.
        elsewhere = {n: SOURCES[n] for n in INPUTS if n not in silo.cables}
        hottest, values = _warnings(state, part, own, elsewhere)
        good = [value for cable in own.values() for value in cable.degrees if value is not None]
        values |= spread(good) | {"hottest_cable": hottest.cable, "hottest_sensor": hottest.sensor}
        state.update(part, values, fresh)


def _warnings(
    state: State, part: str | None, cables: Mapping[int, Cable], elsewhere: Mapping[int, list[str]]
) -> tuple[Highest, dict[str, Value]]:
    def judge(alarm: Alarm, sensors: Mapping[int, Degrees], highest: float | None) -> bool | None:
        limit, raised = state.value(alarm.limit, part), state.raised(alarm.key, part)
        if not raised and not (verdict := exceeds(highest, limit, alarm.hysteresis, raised)):
            return verdict
        readings = {
            source: exceeds(value, limit, alarm.hysteresis, raised)
            for n, values in sensors.items()
            for source, value in zip(SOURCES[n], values, strict=False)
        }
        readings |= {source: False for sources in elsewhere.values() for source in sources}
        return state.alarms.combine(part, alarm.key, readings)

    degrees = {n: cable.degrees for n, cable in cables.items()}
    rises = {n: cable.rises for n, cable in cables.items()}
    hottest, fastest = _highest(degrees), _highest(rises)
    values = dict[str, Value](zip(("rise", "rise_cable", "rise_sensor"), fastest, strict=True))
    values[LIMIT.key] = judge(LIMIT, degrees, hottest.value)
    values[RISE.key] = judge(RISE, rises, fastest.value)
    return hottest, values


def _highest(cables: Mapping[int, Degrees]) -> Highest:
    """The first of equals."""
    best = Highest()
    for n, values in cables.items():
        top = max((value for value in values if value is not None), default=None)
        if top is not None and (best.value is None or top > best.value):
            best = Highest(top, n, values.index(top) + 1)
    return best
