"""The machine that a БУЗ drives: a shutter, two stops and two loaders."""

import math
from typing import Literal

from bridge.model import Clock

Motion = Literal["loading", "unloading", "oscillating"]

# Each mechanism travels between 0 (closed, down, home) and 1 (open, up, at the far end).
STAGES: dict[Motion, tuple[tuple[str, int], ...]] = {
    "loading": (
        ("shutter", 1),
        ("stop_1", 1),
        ("loader_1", 1),
        ("stop_1", 0),
        ("stop_2", 0),
        ("loader_2", 1),
        ("shutter", 0),
    ),
    "unloading": (
        ("shutter", 1),
        ("loader_2", 0),
        ("stop_2", 1),
        ("stop_1", 1),
        ("loader_1", 0),
        ("stop_1", 0),
        ("shutter", 0),
    ),
}
PANEL_SPEEDS = (128, 128)
STROKE = 0.2  # of loader 2's travel, while it oscillates
OPERATOR_KEEPS_AWAY = 300.0


class Loader:
    def __init__(self, clock: Clock, stage_time: float, travel_time: float) -> None:
        self.stage_time = stage_time
        self.travel_time = travel_time
        self.positions = {"shutter": 0.0, "stop_1": 0.0, "stop_2": 1.0}
        self.positions |= {"loader_1": 0.0, "loader_2": 0.0}
        self.motion: Motion | None = None
        self.speeds = PANEL_SPEEDS
        self.loaded = False
        self.unloaded = True
        self.cycles = 0  # loads and unloads that ran to their end
        self.stalled = False
        self.manual = False
        self.interlock = False
        self.operator_pause: float | None = None
        self._clock = clock
        self._time = self._idle_since = clock()
        self._operator_back = -math.inf
        self._stage = 0

    def start(self, motion: Motion, speeds: tuple[int, int] = PANEL_SPEEDS) -> bool:
        if self.manual or self.interlock or (motion == "oscillating" and not self.loaded):
            return False
        self.motion, self.speeds, self._stage = motion, speeds, 0
        if motion != "oscillating":
            self.loaded = self.unloaded = False
        return True

    def stop(self) -> None:
        if self.motion == "oscillating":
            self.positions["loader_2"] = 1.0
        self.motion = None
        self._idle_since = self._time

    def send_operator_away(self) -> None:
        self._operator_back = self._time + OPERATOR_KEEPS_AWAY

    def advance(self) -> None:
        now = self._clock()
        while self._time < now and not self.stalled:
            if self.motion == "oscillating":
                stroke = now / self.stage_time % 2 >= 1 and self.speeds[1] > 0
                self.positions["loader_2"] = 1 - STROKE * stroke
                break
            if self.motion:
                self._travel(self.motion, now)
            elif not self._operator_presses(now):
                break
        self._time = now

    def _travel(self, motion: Motion, now: float) -> None:
        mechanism, target = STAGES[motion][self._stage]
        distance = target - self.positions[mechanism]
        duration = self._duration(mechanism)
        arrival = self._time + abs(distance) * duration if distance else self._time
        if arrival > now:
            self.positions[mechanism] += math.copysign((now - self._time) / duration, distance)
            self._time = now
            return
        self.positions[mechanism] = target
        self._time = arrival
        self._stage += 1
        if self._stage == len(STAGES[motion]):
            self.loaded, self.unloaded = motion == "loading", motion == "unloading"
            self.cycles += 1
            self.stop()

    def _duration(self, mechanism: str) -> float:
        """A loader takes `travel_time` at full speed and three times that at the lowest."""
        if not mechanism.startswith("loader"):
            return self.stage_time
        speed = self.speeds[mechanism == "loader_2"]
        return self.travel_time * (3 - 2 * (speed - 1) / 254) if speed else math.inf

    def _operator_presses(self, now: float) -> bool:
        if self.operator_pause is None:
            return False
        due = max(self._idle_since + self.operator_pause, self._operator_back, self._time)
        if due >= now:
            return False
        self._time = due
        return self.start("unloading" if self.loaded else "loading")
