"""Where in a device's stored history one meter ends and the next begins."""

import math
from typing import NamedTuple

from bridge.devices.bar.points import ARCHIVES
from bridge.devices.storage import History, Memory
from bridge.model import Json

KEY = "meters"  # in the device's memory


class Change(NamedTuple):
    """Another meter took over between these two times of the archives."""

    start: float
    end: float

    def parts(self, earlier: float, later: float) -> bool:
        return earlier < self.end and later > self.start


def changes(remembered: Json | None, archive: str) -> list[Change]:
    return [Change(*span) for span in (remembered or {}).get("changes", {}).get(archive, ())]


class Meters:
    def __init__(self, memory: Memory, history: History) -> None:
        self._memory, self._history = memory, history

    @property
    def unsettled(self) -> bool:
        """Whether another archiver has come, and its place in the history is not yet marked."""
        return bool(self._remembered.get("unsettled"))

    def changes(self, archive: str) -> list[Change]:
        return changes(self._remembered, archive)

    def first_own(self, archive: str) -> float:
        """The present archiver's rows up to this time are not the device's history."""
        return float(self._remembered.get("after", {}).get(archive, -math.inf))

    def replaced_between(self, start: float, end: float) -> None:
        """The archiver has got another meter, and its archives go on."""
        spans = dict.fromkeys(ARCHIVES, Change(start, end))
        self._memory.put(KEY, self._remembered | self._with_changes(spans))

    def expect_another_archiver(self) -> None:
        """Its rings hold other values for times that are stored already."""
        self._memory.put(KEY, self._remembered | {"unsettled": True})

    async def settle(self, horizon: float) -> None:
        """End the old meter's history at its last rows. It is safe to repeat after a kill."""
        after: dict[str, float] = {}
        for archive in (*ARCHIVES, "events"):
            if reach := await self._history.reach(archive, horizon):
                after[archive] = reach[1]
            elif "hourly" in after:
                after[archive] = after["hourly"]
            bookmark = await self._history.bookmark(archive) or {}
            await self._history.add_samples(archive, [], {"rank": bookmark.get("rank", 0)})
        spans = {name: Change(after[name], after[name] + 1) for name in ARCHIVES if name in after}
        await self._memory.keep(KEY, self._with_changes(spans) | {"after": after})

    @property
    def _remembered(self) -> Json:
        return dict(self._memory.get(KEY, {}))

    def _with_changes(self, new: dict[str, Change]) -> Json:
        spans = {archive: self.changes(archive) for archive in ARCHIVES}
        for archive, change in new.items():
            spans[archive].append(change)
        return {"changes": spans}
