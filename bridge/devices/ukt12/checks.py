"""Decides which sweeps also read the list of cables and the unit's error."""

import asyncio
import math

from bridge.devices.ukt12.dialect import Checks

EVERY = 55.0  # seconds
BOTH, NEITHER = Checks(layout=True, error=True), Checks(layout=False, error=False)


class CheckSchedule:
    """For `interval: 0`. With any other interval, every sweep makes both checks.

    The list lies just before the temperatures and the error just after them. Three reads hold a
    full unit's temperatures and either of the two, but not both, so they go in different sweeps.
    """

    def __init__(self) -> None:
        self._now = asyncio.get_running_loop().time
        self.restart()

    def restart(self) -> None:
        self._layout_read = self._error_read = self._last_sweep = -math.inf

    def next_sweep(self) -> Checks:
        now = self._now()
        layout, error = now - self._layout_read >= EVERY, now - self._error_read >= EVERY
        another_comes_soon = now - self._last_sweep < EVERY
        self._last_sweep = now
        return Checks(layout and not (error and another_comes_soon), error)

    def made(self, checks: Checks) -> None:
        """As of the sweep's start, or sweeps of half a minute would skip two in three."""
        if checks.layout:
            self._layout_read = self._last_sweep
        if checks.error:
            self._error_read = self._last_sweep
