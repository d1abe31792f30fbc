"""The extremes and the alarms of the whole unit, and of each of its silos."""

import logging
from collections.abc import Callable, Collection, Iterable, Mapping
from operator import attrgetter
from typing import NamedTuple

from bridge.devices.state import State
from bridge.devices.ukt12.cable import Cable, readings, spread
from bridge.devices.ukt12.codes import INPUTS, MOST_SENSORS, Degrees
from bridge.devices.warnings import exceeds
from bridge.model import Value

log = logging.getLogger(__name__)


class Alarm(NamedTuple):
    key: str
    limit: str  # the key of its threshold
    hysteresis: float
    watched: Callable[[Cable], Degrees]
    highest: Callable[[Cable], float | None]  # of those


class Highest(NamedTuple):
    value: float | None = None
    cable: int | None = None
    sensor: int | None = None


LIMIT = Alarm("limit_alarm", "temperature_limit", 1.0, attrgetter("degrees"), attrgetter("maximum"))
RISE = Alarm("rise_alarm", "rise_limit", 0.4, attrgetter("rises"), attrgetter("fastest_rise"))
# Each sensor's name as the source of an alarm.
SOURCES = {n: [f"{n}/{k}" for k in range(1, MOST_SENSORS + 1)] for n in INPUTS}


def unit_values(state: State, cables: Mapping[int, Cable]) -> dict[str, Value]:
    hottest = _highest(cables, LIMIT)
    return _warnings(state, None, cables, hottest, ()) | {
        "maximum": hottest.value,
        "maximum_cable": hottest.cable,
        "maximum_sensor": hottest.sensor,
        "failed_sensors": sum(cable.failed for cable in cables.values()),
    }


def show_silos(state: State, cables: Mapping[int, Cable], fresh: bool = True) -> None:
    for silo in state.settings.silos:
        part, own = f"silo_{silo.id}", {n: cables[n] for n in silo.cables if n in cables}
        hottest = _highest(own, LIMIT)
        elsewhere = [n for n in INPUTS if n not in silo.cables]
        values = _warnings(state, part, own, hottest, elsewhere)
        values |= spread([value for cable in own.values() for value in readings(cable.degrees)])
        values |= {"hottest_cable": hottest.cable, "hottest_sensor": hottest.sensor}
        state.update(part, values, fresh)


def warn_of_unknown_cables(state: State, known: Collection[int]) -> None:
    """A mistyped number would leave a part of a silo unwatched, and nothing would show it."""
    for silo in state.settings.silos:
        if unknown := [str(n) for n in silo.cables if n not in known]:
            message = "%s: silo %s lists cable %s, which the unit does not have; check its `cables`"
            log.warning(message, state.settings.id, silo.id, ", ".join(unknown))


def _warnings(
    state: State,
    part: str | None,
    cables: Mapping[int, Cable],
    hottest: Highest,
    elsewhere: Iterable[int],
) -> dict[str, Value]:
    """`elsewhere` are the inputs that the configuration does not give to this part."""

    def is_on(alarm: Alarm, highest: float | None) -> bool | None:
        limit, raised = state.value(alarm.limit, part), state.raised(alarm.key, part)
        if not raised and not (on := exceeds(highest, limit, alarm.hysteresis, raised)):
            return on
        sources = {
            source: exceeds(value, limit, alarm.hysteresis, raised)
            for n, cable in cables.items()
            for source, value in zip(SOURCES[n], alarm.watched(cable), strict=False)
        }
        # A cable that has been given to another silo must not hold this one's alarm.
        sources |= {source: False for n in elsewhere for source in SOURCES[n]}
        return state.alarms.combine(part, alarm.key, sources)

    fastest = _highest(cables, RISE)
    return {
        "rise": fastest.value,
        "rise_cable": fastest.cable,
        "rise_sensor": fastest.sensor,
        LIMIT.key: is_on(LIMIT, hottest.value),
        RISE.key: is_on(RISE, fastest.value),
    }


def _highest(cables: Mapping[int, Cable], alarm: Alarm) -> Highest:
    """The first of equals."""
    tops = {n: top for n, cable in cables.items() if (top := alarm.highest(cable)) is not None}
    if not tops:
        return Highest()
    n = max(tops, key=tops.__getitem__)
    return Highest(tops[n], n, alarm.watched(cables[n]).index(tops[n]) + 1)
