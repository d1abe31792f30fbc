"""The time by which history ages. A host clock that jumps ahead cannot hurry it."""

import asyncio

from bridge.devices.storage import Memory
from bridge.model import Clock

CATCH_UP = 2  # times the speed of real time, after the bridge has been off


class RetentionClock:
    def __init__(self, clock: Clock, memory: Memory, newest_event: float | None) -> None:
        self._clock, self._memory = clock, memory
        self._elapsed = asyncio.get_running_loop().time
        self._time: float = memory.get("retention_time", min(clock(), newest_event or clock()))
        self._read_at = self._elapsed()

    def now(self) -> float:
        host, elapsed = self._clock(), self._elapsed()
        reachable = self._time + CATCH_UP * (elapsed - self._read_at)
        self._time, self._read_at = max(self._time, min(host, reachable)), elapsed
        self._memory.put("retention_time", self._time)
        return min(host, self._time)
