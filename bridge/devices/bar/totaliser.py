"""Withholds the counts that would make a consumer book the meter's whole life as consumption."""

import asyncio

from bridge.devices.state import State

PERSISTENCE = 180.0  # the archiver reads its meter once a minute, so this is three readings
LARGE_STEP = 10  # m³; a larger one is read twice, as eight bits are a weak check


class Totaliser:
    def __init__(self, state: State) -> None:
        self._state = state
        self._now = asyncio.get_running_loop().time
        self._lower: tuple[float, int] | None = None  # since when, and the latest such count

    def doubts(self, count: int) -> bool:
        last = self._state.memory.get("volume")
        return last is None or count > last + LARGE_STEP

    def accept(self, count: int) -> int | None:
        if count <= 0:
            self._lower = None
            return None
        last = self._state.memory.get("volume", 0)
        if count < last:
            steady = self._lower is not None and count >= self._lower[1]
            self._lower = (self._lower[0] if self._lower and steady else self._now()), count
            if self._now() - self._lower[0] < PERSISTENCE:
                return None
            self._state.event("meter_replaced", **{"from": last, "to": count})
        self._lower = None
        self._state.memory.put("volume", count)
        return count
