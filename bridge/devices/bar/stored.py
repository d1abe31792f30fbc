"""Reads the stored archives of one БАР, without what is no reading."""

import math

from bridge.devices.bar.meters import Meters
from bridge.devices.bar.outages import Gaps, Outages
from bridge.devices.bar.readings import AHEAD, LONGEST_DETOUR, SPACING, Reading, Readings
from bridge.devices.state import State
from bridge.devices.storage import History
from bridge.model import Json
from bridge.values import sample_time

WHOLE_JOURNAL = {"from": None, "to": None, "type": None, "newest": False, "limit": 500}


class Stored:
    def __init__(self, state: State, history: History, meters: Meters) -> None:
        self._state, self._history, self._meters = state, history, meters
        self._outages = Outages(state.settings.timezone)

    async def gaps(self, archive: str) -> Gaps:
        """By the journal as it is stored now."""
        while True:
            page = await self._history.events(WHOLE_JOURNAL | {"after": self._outages.seq})
            for event in page["events"]:
                if event["seq"] > self._outages.seq:  # another reader may have been here
                    self._outages.take(event)
            if page["next"] is None:
                return self._outages.gaps(self._meters.changes(archive))

    async def reach(self, archive: str) -> tuple[int, int] | None:
        return await self._history.reach(archive, self._state.clock() + AHEAD)

    async def readings(
        self, archive: str, start: float | None, end: float | None, limit: int
    ) -> list[Reading]:
        judge = Readings(
            archive, await self.gaps(archive), self._meters.changes(archive), self._state.clock()
        )
        start, end = -math.inf if start is None else start, math.inf if end is None else end
        margin = 0 if archive == "minute" else LONGEST_DETOUR
        first = start
        if margin and (earlier := await self._history.reach(archive, start)):
            first = earlier[1] - margin * SPACING[archive]
        size = limit + 2 * margin + 2
        while True:
            samples = await self._history.samples(archive, first, None, size)
            # The last ones of a short fetch are judged without all of their neighbours.
            judged = samples[-1 - margin].time if len(samples) == size else math.inf
            found = [r for r in judge.among(samples) if start <= r.sample.time < min(end, judged)]
            if len(found) >= limit or judged >= end:
                return found[:limit]
            size *= 2

    async def page(self, arguments: Json) -> Json:
        """The result of `read_archive`."""
        archive, limit = arguments["archive"], arguments["limit"]
        found = await self.readings(archive, arguments["from"], arguments["to"], limit + 2)
        end = limit
        # Two rows can name one instant, and a page must not end between them.
        if len(found) > limit and found[limit].sample.time == found[limit - 1].sample.time:
            end = limit - 1 or 2
        key = "flow" if archive == "minute" else "volume"
        rows = [
            {"time": sample_time(sample).isoformat(), key: sample.value, "status": sample.status}
            | ({"baseline": True} if baseline else {})
            for sample, baseline in found[:end]
        ]
        following = sample_time(found[end].sample).isoformat() if len(found) > end else None
        return {"rows": rows, "next": following}
