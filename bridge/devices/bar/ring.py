"""One look at one of the archiver's rings.

The manual does not say whether records count from 0 or from 1, nor whether a number is a fixed
slot or a place in order of age. All of that is found out here, from the records' own dates.
"""

from contextlib import suppress

from bridge.devices.bar.records import Record, Statistics, period
from bridge.line.wire import Wire
from bridge.model import Json, RefusalError
from bridge.protocols.bar import RINGS, Bar


class Ring:
    def __init__(self, wire: Wire, bar: Bar, archive: str, statistics: Statistics, known: Json):
        self._wire, self._bar, self._archive = wire, bar, archive
        self._statistics, self.count = statistics, statistics.count
        self._last = period(archive, statistics.last) if statistics.last else None
        self._records: dict[int, Record | None] = {}
        self.known = dict(known)
        """What is worth remembering: `base`, the step `forward` in time, and the `head`."""

    async def locate(self) -> None:
        """Find the newest record."""
        self._base: int = self.known["base"] if "base" in self.known else await self._find_base()
        head = await self._find_head() % self.count
        self._forward = -1 if await self._runs_backward(head) else 1
        if self._forward < 0:
            head = 0
        else:
            # Records share a date after the clock is set back, and events share a minute.
            for _ in range(self.count - 1):
                if not await self._is_last(head + 1) or await self._is_older(head + 1, head):
                    break
                head += 1
        self._head = head % self.count
        self.known |= {"head": self._head, "forward": self._forward}

    async def at_depth(self, depth: int) -> Record | None:
        """The record that is this many older than the newest; None if it is damaged."""
        return await self._slot(self._head - self._forward * depth)

    def number_at(self, depth: int) -> int:
        return self._base + (self._head - self._forward * depth) % self.count

    async def _slot(self, slot: int) -> Record | None:
        return await self._record(self._base + slot % self.count)

    async def _record(self, number: int, may_not_exist: bool = False) -> Record | None:
        if number not in self._records:
            request, data = self._bar.read(RINGS[self._archive].record, number), None
            with suppress(RefusalError):
                data = await (self._wire.optional if may_not_exist else self._wire.ask)(request)
            if data is None and may_not_exist:
                return None
            self._records[number] = Record.of(self._archive, data) if data else None
        return self._records[number]

    async def _is_last(self, slot: int) -> bool:
        record = await self._slot(slot)
        return record is not None and period(self._archive, record.start) == self._last

    async def _find_base(self) -> int:
        first, zero = self._statistics.first, await self._record(0, may_not_exist=True)
        # A number outside the ring may bring nothing, the nearest record, or a stale one.
        in_range = (
            zero
            and first
            and self._last
            and (period(self._archive, first) <= period(self._archive, zero.start) <= self._last)
        )
        if in_range and (self.count == 1 or zero != await self._record(1)):
            base = 0
        elif (top := await self._record(self.count, may_not_exist=True)) and (
            top != await self._record(self.count - 1, may_not_exist=True) or not zero
        ):
            base = 1
        else:
            return 0
        if self.count > 1:
            self.known["base"] = base
        return base

    async def _find_head(self) -> int:
        """A slot at or near the newest record, by the cheapest means that works."""
        head = self.known.get("head", self.count)
        for slot in (*((head, head + 1) if head < self.count else ()), self.count - 1, 0):
            if await self._is_last(slot):
                return slot
        turn = await self._find_turn()
        if await self._is_last(turn):
            return turn
        if await self._slot(turn + 1) is None:
            return turn + 1  # the newest record is damaged
        starts = {}
        for slot in range(self.count):
            if await self._is_last(slot):
                return slot
            if record := await self._slot(slot):
                starts[slot] = record.start
        return max(starts, key=starts.__getitem__, default=0)

    async def _find_turn(self) -> int:
        """The last slot before the dates drop, by bisection."""
        low, first = await self._sound(0, self.count)
        high = self.count
        while first and high - low > 1:
            middle = (low + high) // 2
            slot, record = await self._sound(middle, high)
            if record and record.start >= first.start:
                low = slot
            else:
                high = middle
        return low

    async def _sound(self, start: int, end: int) -> tuple[int, Record | None]:
        """The first record in a span of slots that is not damaged."""
        for slot in range(start, end):
            if record := await self._slot(slot):
                return slot, record
        return start, None

    async def _is_older(self, slot: int, other: int) -> bool:
        one, two = await self._slot(slot), await self._slot(other)
        return one is not None and two is not None and one.start < two.start

    async def _runs_backward(self, head: int) -> bool:
        """Whether the first number is always the newest record."""
        if self.known.get("forward") == -1 and await self._is_last(0):
            return True
        if self.count < 3 or (head and self.known.get("head") and self.count > 3):
            return False
        if head and not await self._is_last(0) and await self._slot(0) is not None:
            return False
        near, _ = await self._sound(max(1, self.count // 3), self.count)
        far, _ = await self._sound(max(near + 1, 2 * self.count // 3), self.count)
        return far < self.count and await self._is_older(far, near)
