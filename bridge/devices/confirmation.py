"""Holds back a value that cannot be true, until the device has kept to it."""

import operator
from collections.abc import Callable
from typing import Generic, TypeVar

from bridge.devices.overheard import heard_at

T = TypeVar("T")


class Confirmation(Generic[T]):
    """Ask `confirms` about each suspect reading, and call `reset` on each plausible one."""

    def __init__(self, seconds: float = 0, alike: Callable[[T, T], bool] = operator.eq) -> None:
        self._seconds, self._alike = seconds, alike
        self._suspect: tuple[T, float] | None = None  # its latest value, and when it began
        self._reply: float | None = None  # when that value was overheard
        self._confirmed = False

    def confirms(self, value: T, now: float) -> bool:
        """Whether readings like this one have come at least twice in a row, and for long enough."""
        reply = heard_at()
        if self._suspect is None or not self._alike(self._suspect[0], value):
            self._suspect, self._confirmed = (value, now), False
        elif reply is None or reply != self._reply:  # an overheard reply must not confirm itself
            since = self._suspect[1]
            self._suspect, self._confirmed = (value, since), now - since >= self._seconds
        self._reply = reply
        return self._confirmed

    def reset(self) -> None:
        self._suspect = None
