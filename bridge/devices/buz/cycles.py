"""Follows the loader's cycles, and notices when one stalls."""

import asyncio

from bridge.devices.buz.signals import GOALS, motion_in
from bridge.devices.state import State
from bridge.model import Value, Values


class Cycles:
    def __init__(self, state: State) -> None:
        self._state, self._memory = state, state.memory
        self._now = asyncio.get_running_loop().time
        self.interrupt()

    def interrupt(self) -> None:
        """Forget the cycle under way: what happens during a gap cannot be timed."""
        self._signals: Values | None = None
        self._started: float | None = None
        self._changed = 0.0
        self._stalled = False
        self._switches_sound = False

    def see(self, signals: Values, switches_sound: bool) -> dict[str, Value]:
        before, motion = self._signals, motion_in(signals)
        if signals != before:
            self._signals, self._changed = signals, self._now()
            # A switch that fails, or that comes back, is no sign that the loader has moved.
            has_moved = switches_sound and self._switches_sound
            goes_on = before is None or motion_in(before) in (motion, None)
            self._stalled = not has_moved and goes_on and self._state.raised("stall_alarm")
        self._switches_sound = switches_sound
        if before is not None and motion != (ended := motion_in(before)):
            if ended:
                self._end(ended, ended not in GOALS or bool(signals[GOALS[ended]]))
            if motion:
                self._started = self._now()
                self._state.event("cycle_started", activity=motion)
        self._stalled |= self._now() - self._changed >= self._state.value("stall_time")
        return {
            "cycles": self._memory.get("cycles", 0),
            "last_cycle_duration": self._memory.get("last_cycle_duration"),
            "stall_alarm": self._stalled and motion in GOALS and not signals["manual"],
        }

    def _end(self, motion: str, finished: bool) -> None:
        duration = None if self._started is None else round(self._now() - self._started, 1)
        self._started = None
        if finished and motion in GOALS:
            self._memory.put("cycles", self._memory.get("cycles", 0) + 1)
            self._memory.put("last_cycle_duration", duration)
        kind = "cycle_finished" if finished else "cycle_aborted"
        self._state.event(kind, activity=motion, duration=duration)
