"""Turns the indicator's float into a position that the changer can really be at."""

import asyncio
from collections.abc import Sequence

from bridge.devices.codec import single
from bridge.devices.confirmation import Confirmation

BYTE_ORDERS = ((0, 1, 2, 3), (3, 2, 1, 0), (2, 3, 0, 1), (1, 0, 3, 2))
STEP_TIME = 2.0  # seconds; no changer is quicker
FEW_STEPS = 2  # a longer jump is read again, however much time the changer had for it
SHORTEST_WAIT, LONGEST_WAIT = 3.0, 25.0
BETWEEN_TAPS = 30.0  # no position for longer than this is a failed sensor


class Position:
    def __init__(self, last: int | None) -> None:
        self._now = asyncio.get_running_loop().time
        self._orders: Sequence[Sequence[int]] = BYTE_ORDERS
        self._last, self._last_time = last, float("-inf")
        self._jump: Confirmation[int] | None = None
        self._unknown_since: float | None = None

    @property
    def failed(self) -> bool:
        since = self._unknown_since
        return since is not None and self._now() - since > BETWEEN_TAPS

    @property
    def in_doubt(self) -> bool:
        """Whether the next few readings will tell a step from a failure."""
        return self._unknown_since is not None and not self.failed

    def interrupt(self) -> None:
        """The readings before this moment say nothing of those after it."""
        self._orders, self._jump, self._unknown_since = BYTE_ORDERS, None, None

    def take(self, data: bytes) -> int | None:
        """None between taps, from a failed sensor, and while a jump is not confirmed."""
        now, position = self._now(), self._decode(data)
        if position is not None and self._believes(position, now):
            self._last, self._last_time = position, now
            self._jump = self._unknown_since = None
            return position
        if self._unknown_since is None:
            self._unknown_since = now
        return None

    def _decode(self, data: bytes) -> int | None:
        """A whole number from 1 to 99 reads as one in a single byte order, which is then kept."""
        for order in self._orders:
            value = single(bytes(data[i] for i in order), ">") if data else None
            if value is not None and value.is_integer() and 1 <= value <= 99:
                self._orders = [order]
                return int(value)
        return None

    def _believes(self, position: int, now: float) -> bool:
        """A jump must last until the changer could have got there."""
        steps = 0 if self._last is None else abs(position - self._last)
        if steps <= 1:
            return True
        if self._jump is None:
            time_lacking = STEP_TIME * steps - (now - self._last_time)
            if steps <= FEW_STEPS and time_lacking <= 0:
                return True
            wait = min(max(time_lacking, SHORTEST_WAIT), LONGEST_WAIT)
            self._jump = Confirmation(wait, lambda one, other: abs(one - other) <= 1)
        return self._jump.confirms(position, now)
