"""How full a tank is, and how fast that changes."""

from collections.abc import Sequence
from statistics import linear_regression

from bridge.devices.buk01.tables import Row
from bridge.devices.storage import Memory
from bridge.model import Value

PREFIX = "levels/"
WINDOW = 600.0
SAMPLE_EVERY = 30.0
FEWEST_SAMPLES = 3
STILL = 5.0  # mm/h: slower than this is the gauge's noise, and predicts nothing


class Trend:
    """The slope of a tank's level over the last ten minutes."""

    def __init__(self, memory: Memory, part: str, interval: float) -> None:
        self._memory, self._key = memory, PREFIX + part
        self._window = max(WINDOW, FEWEST_SAMPLES * interval)
        self._samples: list[list[float]] = memory.get(self._key, [])
        self._rate = self._fit()

    def rate(self, now: float, level: float | None) -> float | None:
        """In mm/h, after taking in this level."""
        if level is None:
            return None
        if not self._samples or not 0 <= now - self._samples[-1][0] < SAMPLE_EVERY:
            recent = [sample for sample in self._samples if 0 < now - sample[0] <= self._window]
            self._samples = [*recent, [round(now, 1), level]]
            self._memory.put(self._key, self._samples)
            self._rate = self._fit()
        return self._rate

    def _fit(self) -> float | None:
        if len(self._samples) < FEWEST_SAMPLES:
            return None
        times, levels = zip(*self._samples, strict=True)
        return round(linear_regression(times, levels).slope * 3600)


def forget_trends(memory: Memory) -> None:
    for key in memory.keys(PREFIX):
        memory.put(key, None)


def filling(
    level: float | None, volume: float | None, rate: float | None, height: int, table: Sequence[Row]
) -> dict[str, Value]:
    """A height makes the per cent one of level. Otherwise it is one of the table's volume."""
    full_level, capacity = table[-1] if table else (0, 0.0)
    full_level = height or full_level
    percent = to_full = to_empty = None
    if level is not None and height:
        percent = round(100 * level / height, 1)
    elif volume is not None and capacity:
        percent = round(100 * volume / capacity, 1)
    if level is not None and rate is not None:
        if rate >= STILL and full_level:
            to_full = round(max(0.0, full_level - level) / rate, 2)
        elif rate <= -STILL:
            to_empty = round(max(0.0, level) / -rate, 2)
    return {
        "percent": percent,
        "full_level": full_level or None,
        "rate": rate,
        "time_to_full": to_full,
        "time_to_empty": to_empty,
    }
