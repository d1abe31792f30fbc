"""Withholds the counts that would make a consumer book water that was never drawn."""

import asyncio
import math
from collections import deque

from bridge.devices.bar.meters import Meters
from bridge.devices.bar.records import SMALL_STEP
from bridge.devices.confirmation import Confirmation
from bridge.devices.overheard import heard_at
from bridge.devices.state import State

HOUR = 3600
PERSISTENCE = 180.0  # the archiver reads its meter once a minute, so this is three readings
LAG = 120  # seconds by which a count may trail the flow
WATCHED = 300  # seconds between two counts up to which the flow between them is known
USUAL_FLOW = 1000  # m³/h that any meter is trusted to carry
LARGE_FLOW = 20_000  # the same while nobody watched, where the meter does not state its range
UNKNOWN_AGE = 30 * 24 * HOUR  # of a count that was stored without its time
MOST_DOUBT = 600  # seconds for which a count that will not settle holds up the archives


class Totaliser:
    def __init__(self, state: State, meters: Meters) -> None:
        self._state, self._memory, self._meters = state, state.memory, meters
        self._now = asyncio.get_running_loop().time
        self._counted: float | None = self._memory.get("volume_time")  # when the last one was seen
        self._flows: deque[tuple[float, float | None]] = deque()  # the recent ones, by time
        self._lasting = Confirmation[int](PERSISTENCE, self._goes_on)
        self._doubted_since: float | None = None
        self._same_archiver = False  # it has not been offline since the last count

    @property
    def may_be_another_archiver(self) -> bool:
        """Whether it has come online with a count that is still being held back."""
        if self._same_archiver or self._doubted_since is None:
            return False
        longest = MOST_DOUBT + 2 * self._state.settings.interval
        return self._state.clock() - self._doubted_since < longest

    def interrupt(self) -> None:
        self._same_archiver = False
        self._flows.clear()

    def expect_another_meter(self) -> None:
        self._memory.put("another_meter", True)

    def step(self, count: int) -> float:
        """How far a count is from the last one."""
        last: int | None = self._memory.get("volume")
        return math.inf if last is None else abs(count - last)

    def accept(self, count: int | None, flow: float | None) -> int | None:
        """The count, unless it must be held back."""
        now, last = heard_at() or self._state.clock(), self._memory.get("volume")
        self._note_flow(flow)
        if count is None:
            self._lasting.reset()
            return None
        announced = self._memory.get("another_meter", False)
        seconds = now - self._counted if self._counted and self._counted <= now else UNKNOWN_AGE
        expected = last is None or (announced and count > last)
        if not expected and not self._explained(count - last, seconds):
            self._doubted_since = self._doubted_since or now
            if not self._lasting.confirms(count, self._now()):
                return None
            if announced or not self._possible(count - last, seconds):
                self._state.event("meter_replaced", **{"from": last, "to": count})
                if not announced:
                    self._begin_baseline(now - seconds, self._doubted_since)
        self._lasting.reset()
        self._counted, self._doubted_since, self._same_archiver = now, None, True
        self._memory.put("another_meter", None)
        if count != last:
            self._memory.put("volume", count)
            self._memory.put("volume_time", int(now))
        return count

    def _begin_baseline(self, last_old: float, first_new: float) -> None:
        if self._same_archiver:
            drift = self._state.value("clock_drift") or 0
            self._meters.replaced_between(last_old + drift, first_new + drift)
        else:
            self._meters.expect_another_archiver()

    def _note_flow(self, flow: float | None) -> None:
        now = self._now()
        if not self._flows or now - self._flows[-1][0] >= 1:  # one for each second is enough
            self._flows.append((now, flow))
        while now - self._flows[0][0] > WATCHED:
            self._flows.popleft()

    def _explained(self, step: int, seconds: float) -> bool:
        """Whether the flow accounts for a step, or could have while it was not being read."""
        if abs(step) <= SMALL_STEP:
            return True
        flows = [flow for _, flow in self._flows if flow is not None]
        if seconds > WATCHED or len(flows) < max(2, len(self._flows)):
            return self._possible(step, seconds)
        return _within(step, seconds, min(flows), max(flows))

    def _possible(self, step: int, seconds: float) -> bool:
        """Whether the pipe can have carried a step."""
        flows = [flow or 0.0 for _, flow in self._flows]
        unstated = LARGE_FLOW if seconds > WATCHED else 0
        largest = self._state.value("maximum_flow") or unstated
        return _within(step, seconds, min(flows), max(*flows, largest, USUAL_FLOW / 2))

    def _goes_on(self, before: int, count: int) -> bool:
        return self._possible(count - before, self._state.settings.interval)


def _within(step: int, seconds: float, lowest_flow: float, highest_flow: float) -> bool:
    """Twice what the flows give is allowed, as they are only samples."""
    hours = 2 * (seconds + LAG) / HOUR
    backflow, drawn = min(lowest_flow, 0) * hours, max(highest_flow, 0) * hours
    return backflow - SMALL_STEP <= step <= drawn + SMALL_STEP
