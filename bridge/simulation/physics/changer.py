"""The on-load tap changer that a УП8514 watches."""

import math
from collections.abc import Iterable, Iterator
from itertools import cycle

from bridge.model import Clock


class Changer:
    def __init__(self, clock: Clock, position: float, step_time: float) -> None:
        self.step_time = step_time
        self.steps = 0  # made by itself; placing it is not counted
        self._clock = clock
        self._position = position
        self._next: int | None = None
        self._route: Iterator[int] = iter(())
        self._leaves = self._period = 0.0

    def advance(self) -> None:
        now = self._clock()
        while self._next is not None and now >= self._leaves + self.step_time:
            self._position, self._next = self._next, next(self._route, None)
            self._leaves += max(self._period, self.step_time)
            self.steps += 1

    @property
    def reading(self) -> float:
        """Half-way between two taps during a step."""
        self.advance()
        if self._next is not None and self._clock() >= self._leaves:
            return (self._position + self._next) / 2
        return self._position

    @property
    def tap(self) -> int:
        """The tap that it is on, or has last left."""
        self.advance()
        return round(self._position) if math.isfinite(self._position) else 1

    def place(self, reading: float) -> None:
        self.advance()
        self._position, self._next = reading, None

    def follow(self, taps: Iterable[int], period: float, wait: float = 0.0) -> None:
        """Step to each tap in turn, one every `period` seconds."""
        self._position = self.tap
        self._route = iter(taps)
        self._next = next(self._route, None)
        self._leaves = self._clock() + wait
        self._period = period

    def step_to(self, target: int, period: float) -> None:
        tap = self.tap
        direction = 1 if target > tap else -1
        self.follow(range(tap + direction, target + direction, direction), period)

    def swing(self, low: int, high: int, period: float, wait: float = 0.0) -> None:
        """Up to `high`, down to `low` and back, for ever."""
        tap = self.tap
        if not low <= tap <= high or low == high:
            raise ValueError(f"a changer on tap {tap} cannot swing between {low} and {high}")
        lap = (*range(tap + 1, high + 1), *range(high - 1, low - 1, -1), *range(low + 1, tap + 1))
        self.follow(cycle(lap), period, wait)
