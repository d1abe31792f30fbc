"""Each sensor's temperature of 24 hours ago, from snapshots taken once an hour."""

from collections.abc import Mapping, Sequence

from bridge.devices.storage import Memory
from bridge.devices.ukt12.dialects import SENSOR_ERROR
from bridge.protocols.modbus import to_bytes, to_words

DAY = 86400
HOUR = 3600
SLOTS = 26
PREFIX = "temperatures/"  # of their keys in the memory
TOLERANCE = HOUR  # a snapshot further than this from 24 hours old says nothing


class Snapshots:
    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._baseline_time: float | None = None
        self._baseline: dict[int, list[int]] = {}

    def take(self, now: float, cables: Mapping[int, Sequence[float | None]]) -> None:
        """Keep the first sweep of each hour that has any reading."""
        key = _key(now)
        if self._memory.get(key, {}).get("time", 0) // HOUR == now // HOUR:
            return
        if any(value is not None for degrees in cables.values() for value in degrees):
            words = {str(n): to_bytes(list(map(_word, each))).hex() for n, each in cables.items()}
            self._memory.put(key, {"time": int(now), "cables": words})

    def clear(self) -> None:
        for key in self._memory.keys(PREFIX):
            self._memory.put(key, None)
        self._baseline_time = None

    def day_before(self, now: float) -> Mapping[int, Sequence[int]]:
        """The words of each cable; none at all after a gap, or on the first day."""
        then = now - DAY
        around = (self._memory.get(_key(then + shift)) for shift in (-HOUR, 0, HOUR))
        near = [taken for taken in around if taken and abs(taken["time"] - then) <= TOLERANCE]
        best = min(near, key=lambda taken: abs(taken["time"] - then), default=None)
        if best is None:
            return {}
        if best["time"] != self._baseline_time:
            self._baseline_time = best["time"]
            self._baseline = {int(n): to_words(bytes.fromhex(w)) for n, w in best["cables"].items()}
        return self._baseline


def _key(time: float) -> str:
    return f"{PREFIX}{int(time // HOUR) % SLOTS}"


def _word(degrees: float | None) -> int:
    return SENSOR_ERROR if degrees is None else round(degrees * 16) & 0xFFFF
