"""The latest values of a device itself, or of one of its parts."""

import math
from functools import lru_cache

from bridge.model import Point, Value, Values


class Reading:
    """A large plant has thousands of these, so each keeps only a row, and they share its keys."""

    __slots__ = ("_positions", "alarms", "points", "row", "sent", "time")

    def __init__(self, points: dict[str, Point]) -> None:
        self.points = points
        self.alarms = tuple(key for key, point in points.items() if point.alarm)
        self.row: tuple[Value, ...] = (None,) * len(points)  # in the order of the points
        self.time: float | None = None  # when it was last read live
        self.sent = -math.inf  # by the event loop's clock
        self._positions = _positions(tuple(points))

    @property
    def values(self) -> dict[str, Value]:
        """A copy, by key."""
        return dict(zip(self.points, self.row, strict=False))

    def get(self, key: str) -> Value:
        position = self._positions.get(key)
        return None if position is None else self.row[position]

    def take(self, values: Values) -> bool:
        """Whether anything has changed. Keys that this variant lacks are left out."""
        row = tuple(map(values.get, self.points, self.row))
        if row == self.row:
            return False
        self.row = row
        return True


@lru_cache(maxsize=256)
def _positions(keys: tuple[str, ...]) -> dict[str, int]:
    return {key: position for position, key in enumerate(keys)}
