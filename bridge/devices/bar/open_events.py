"""What the newest events of the archiver's journal say is wrong with it now."""

import asyncio
import math

from bridge.devices.bar.records import ENDS_NO_LINK, MEMORY_ERROR, NO_LINK, Statistics
from bridge.devices.bar.ring import Ring, ShiftedError, read_statistics
from bridge.devices.state import State
from bridge.line.wire import Wire
from bridge.model import RefusalError
from bridge.protocols.bar import Bar

FAULTS = {NO_LINK: "no link to the meter", MEMORY_ERROR: "the archiver reports a memory error"}
GLANCE_EVERY = 30.0  # at the statistics
LOOK_EVERY = 300.0  # at the records too, as two events of one minute can give the same statistics
DEPTH = 16  # events that are searched for one that has opened


class OpenEvents:
    def __init__(self, state: State) -> None:
        self._state, self._memory = state, state.memory
        self._now = asyncio.get_running_loop().time
        self._glanced = self._looked = -math.inf
        self._statistics: Statistics | None = None

    @property
    def no_link(self) -> bool:
        return self._is_open(NO_LINK)

    @property
    def due(self) -> bool:
        return self.no_link or self._now() - self._glanced >= GLANCE_EVERY

    def interrupt(self) -> None:
        self._glanced = self._looked = -math.inf

    def forget_ring(self) -> None:
        self._memory.put("journal_ring", None)

    async def read(self, wire: Wire, bar: Bar) -> None:
        known = self._memory.get("journal_ring", {})
        statistics = await read_statistics(wire, bar, "events", had_records=bool(known))
        stale = self._now() - self._looked >= LOOK_EVERY
        if stale or statistics != self._statistics or any(map(self._is_open, FAULTS)):
            codes = await self._open_codes(Ring(wire, bar, "events", statistics, known))
            for code, text in FAULTS.items():
                self._state.faults.report(None, f"event {code}", text if code in codes else None)
            self._statistics, self._looked = statistics, self._now()
        self._glanced = self._now()

    def _is_open(self, code: int) -> bool:
        return self._state.faults.stands(None, f"event {code}")

    async def _open_codes(self, ring: Ring) -> set[int]:
        if not ring.count:
            return set()
        try:
            await ring.locate()
        except ShiftedError:
            raise RefusalError("it changed while it was read") from None
        self._memory.put("journal_ring", ring.known)
        latest: dict[int, bool] = {}  # whether the newest event of each code is open
        for depth in range(ring.count if self.no_link else min(ring.count, DEPTH)):
            record = await ring.at_depth(depth)
            if record is None:
                if self.no_link:  # a record that cannot be read must not end the loss of the link
                    latest.setdefault(NO_LINK, True)
                continue
            latest.setdefault(record.code, record.open)
            if record.code in ENDS_NO_LINK:
                break
        return {code for code, is_open in latest.items() if is_open}
