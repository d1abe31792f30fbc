"""The grain around a УКТ-12's cables."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from bridge.model import Clock

RIPPLE_PERIOD = 40.0


class HotSpot(NamedTuple):
    since: float
    per_hour: float
    limit: float


class Silo:
    def __init__(self, clock: Clock, cables: Mapping[int, Sequence[float | None]]) -> None:
        self.cables = {number: list(sensors) for number, sensors in cables.items()}
        self.ripple = 0.0
        self._clock = clock
        self._hot_spots: dict[tuple[int, int], HotSpot] = {}

    def temperatures(self, cable: int) -> list[float | None]:
        sensors = self.cables[cable].copy()
        now = self._clock()
        for (hot_cable, sensor), spot in self._hot_spots.items():
            if hot_cable == cable and sensor <= len(sensors):
                sensors[sensor - 1] = _heated(sensors[sensor - 1], spot, now)
        if not self.ripple:
            return sensors
        phase = math.tau * now / RIPPLE_PERIOD + cable
        return [
            None if degrees is None else degrees + self.ripple * math.sin(phase + index)
            for index, degrees in enumerate(sensors)
        ]

    def set(self, cable: int, sensor: int, degrees: float | None) -> None:
        self._hot_spots.pop((cable, sensor), None)
        self.cables[cable][sensor - 1] = degrees

    def heat(self, cable: int, sensor: int, per_hour: float, limit: float) -> None:
        now = self._clock()
        if spot := self._hot_spots.get((cable, sensor)):
            self.set(cable, sensor, _heated(self.cables[cable][sensor - 1], spot, now))
        self._hot_spots[cable, sensor] = HotSpot(now, per_hour, limit)

    def hold(self) -> None:
        self.cables.update({number: self.temperatures(number) for number in self.cables})
        self._hot_spots.clear()
        self.ripple = 0.0


def _heated(degrees: float | None, spot: HotSpot, now: float) -> float | None:
    if degrees is None:
        return None
    return min(degrees + spot.per_hour * (now - spot.since) / 3600, max(spot.limit, degrees))
