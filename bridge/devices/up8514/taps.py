"""Counts tap changes: in all, by position, and over the last hour and day."""

from bridge.devices.state import State
from bridge.devices.warnings import exceeds
from bridge.model import Json, Value

GAP = 300.0  # a change across a longer silence counts in all, but at no known time
HOUR, DAY = 60, 1440  # in minutes


class Taps:
    def __init__(self, state: State) -> None:
        self._state, self._memory = state, state.memory
        self._totals: Json = self._memory.get("taps", {"changes": 0, "visits": {}})
        self._seen: float = self._totals.get("time", 0.0)
        # Steps and reversals by minute, stored an hour to a key so that a change writes little.
        self._minutes: dict[int, list[int]] = {
            int(minute): counts
            for key in self._memory.keys("taps/")
            for minute, counts in self._memory.get(key).items()
        }
        self._summed: tuple[int, dict[str, Value], int] | None = None

    @property
    def highest(self) -> int:
        return max(map(int, self._totals["visits"]), default=0)

    @property
    def position(self) -> int | None:
        """From which the next change will be counted."""
        return self._totals.get("position")

    def forget_position(self) -> None:
        self._totals = {key: self._totals[key] for key in ("changes", "visits")}
        self._memory.put("taps", self._totals)

    async def preset(self, changes: int) -> None:
        """Count on from the changer's own counter. Raises StoreError, and then changes nothing."""
        shift = changes - self._totals["changes"]
        self._totals["changes"] = changes
        try:
            await self._memory.keep("taps", self._totals)
        except BaseException:
            self._totals["changes"] -= shift
            raise
        finally:
            self._summed = None

    def see(self, position: int) -> None:
        now, last = self._state.clock(), self.position
        watched = 0 <= now - self._seen <= max(GAP, 3 * self._state.settings.interval)
        self._seen = now
        if position == last and now - self._totals["time"] < GAP / 2:
            return
        self._totals |= {"position": position, "time": now}
        if last not in (None, position):
            self._count(last, position, int(now // 60) if watched else None)
        self._memory.put("taps", self._totals)
        if last not in (None, position):
            self._state.event("tap_changed", None, **{"from": last, "to": position})

    def values(self, highest: int, position_known: bool) -> dict[str, Value]:
        minute = int(self._state.clock() // 60)
        if self._summed is None or self._summed[0] != minute:
            self._summed = minute, self._counts(minute), self._sum(minute, HOUR, 1)
        _, counts, reversals = self._summed
        limit, raised = self._state.value("hunting_limit"), self._state.raised("hunting_alarm")
        # Reversals that cannot be seen are no sign that the hunting has stopped.
        hunting = exceeds(
            None if raised and not position_known else reversals, limit, limit / 2, raised
        )
        return {
            **counts,
            "hunting_alarm": hunting,
            **{f"visits_{n}": self._totals["visits"].get(str(n), 0) for n in range(1, highest + 1)},
        }

    def _count(self, last: int, position: int, minute: int | None) -> None:
        totals, direction = self._totals, 1 if position > last else -1
        totals["changes"] += abs(position - last)
        for passed in map(str, range(last + direction, position + direction, direction)):
            totals["visits"][passed] = totals["visits"].get(passed, 0) + 1
        if minute is not None:
            turned = totals.get("direction") == -direction and self._sum(minute, HOUR, 0) > 0
            steps, reversals = self._minutes.get(minute, (0, 0))
            self._minutes = {m: c for m, c in self._minutes.items() if minute - m < DAY}
            self._minutes[minute] = [steps + abs(position - last), reversals + (1 if turned else 0)]
            hour = {str(m): c for m, c in self._minutes.items() if m // HOUR == minute // HOUR}
            self._memory.put(f"taps/{minute // HOUR % 25}", hour)
        totals["direction"], self._summed = direction, None

    def _counts(self, minute: int) -> dict[str, Value]:
        return {
            "tap_changes": self._totals["changes"],
            "tap_changes_hour": self._sum(minute, HOUR, 0),
            "tap_changes_day": self._sum(minute, DAY, 0),
        }

    def _sum(self, now: int, span: int, column: int) -> int:
        return sum(counts[column] for m, counts in self._minutes.items() if 0 <= now - m < span)
