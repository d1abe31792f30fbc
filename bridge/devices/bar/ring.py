"""One look at one of the archiver's rings.

The manual does not say whether records count from 0 or from 1, nor whether a number is a fixed
slot or a place in order of age. Under every reading, the numbers form a circle with one seam,
where the newest record lies beside the oldest. The statistics give the dates of those two.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from enum import IntEnum
from itertools import product
from typing import NamedTuple

from bridge.devices.bar.records import Record, Statistics, period
from bridge.devices.items import ImpossibleError
from bridge.line.wire import Wire
from bridge.model import Json, RefusalError
from bridge.protocols.bar import RINGS, Bar

VOTERS = 6  # records whose dates tell the direction
DECISIVE = 3
SAMPLED = 16  # records, spread over the ring, that must all be damaged to give it up
SHORT_STATISTICS = 5  # bytes, by the manual's table; its text gives 14
ERASED = 0xFFFF


class ShiftedError(Exception):
    """The ring gained a record or was reset while it was read, so its numbers may have moved."""


class UnreadableError(RefusalError):
    """The fault is hardly in each record, so none of them is written off as a gap."""

    def __init__(self) -> None:
        super().__init__("none of its records is sound")


class ShortStatisticsError(RefusalError):
    def __init__(self) -> None:
        super().__init__("its statistics have 5 bytes, a form that the manual does not describe")


class Seam(NamedTuple):
    head: int  # the slot of the newest record
    forward: int  # the step from a slot to that of the next record in time


class Fit(IntEnum):
    """How well the two records at a seam bear out the statistics."""

    NONE = 0
    BOTH_DAMAGED = 1
    WRONG_OLDEST = 2
    OLDEST_ONLY = 3
    NEWEST_ONLY = 4
    EXACT = 5


async def read_statistics(
    wire: Wire, bar: Bar, archive: str, had_records: bool = False
) -> Statistics:
    """Raises RefusalError for statistics that cannot be used."""
    item = RINGS[archive].statistics
    data = await wire.ask(bar.read(replace(item, sizes=(SHORT_STATISTICS, *item.sizes))))
    if len(data) == SHORT_STATISTICS:
        raise ShortStatisticsError
    statistics = Statistics.of(data)
    if statistics.count == ERASED or (had_records and not any(data)):
        raise ImpossibleError("its statistics are blank")
    return statistics


class Ring:
    def __init__(self, wire: Wire, bar: Bar, archive: str, statistics: Statistics, known: Json):
        self._wire, self._bar, self._archive = wire, bar, archive
        self.statistics, self.count = statistics, statistics.count
        self.known = dict(known)
        """What this look has found out, to spare the next one the search."""
        self._first, self._last = self._period(statistics.first), self._period(statistics.last)
        self._records: dict[int, Record | None] = {}  # by number; None if damaged

    async def locate(self) -> None:
        """Find the newest record, by the cheapest means that works.

        Raises ShiftedError or UnreadableError.
        """
        self._base: int = self.known["base"] if "base" in self.known else await self._find_base()
        if "forward" not in self.known:
            await self._require_readable()
        forward = self.known.get("forward") or await self._find_direction()
        heads = [self.count - 1, 0] if forward > 0 else [0]
        if self.known.get("count") == self.count and forward > 0:
            heads = [self.known["head"], self.known["head"] + 1, *heads]
        fit, seam = await self._best(Seam(head, forward) for head in heads)
        await self._require_readable()
        if fit < Fit.EXACT and forward > 0:
            turn = await self._find_turn()
            fit, seam = await self._best([seam, Seam(turn, 1), Seam(turn + 1, 1)])
        if fit < Fit.OLDEST_ONLY:
            await self._require_same_statistics()
            everywhere = product((forward, -forward), range(self.count))
            fit, seam = await self._best([seam, *(Seam(head, way) for way, head in everywhere)])
            # The first date may be that of the archive's creation, and stay when the ring wraps.
            self.known = {"first_stays": fit is Fit.WRONG_OLDEST}
        self._seam = seam
        self.known |= {"head": seam.head % self.count, "count": self.count}

    async def at_depth(self, depth: int) -> Record | None:
        """The record that is this many older than the newest; None if it is damaged."""
        return await self._record(self.number_at(depth))

    def number_at(self, depth: int) -> int:
        return self._base + (self._seam.head - self._seam.forward * depth) % self.count

    async def require_unshifted(self) -> None:
        """Whatever moves a number also changes the record that the oldest one's number brings."""
        oldest = await self.at_depth(self.count - 1)
        if oldest != await self._try(self.number_at(self.count - 1)):
            raise ShiftedError

    async def _require_readable(self) -> None:
        if self.count == 1 or any(self._records.values()):
            return
        for slot in range(0, self.count, max(self.count // SAMPLED, 1)):
            if await self._slot(slot):
                return
        await self._require_same_statistics()
        raise UnreadableError

    async def _require_same_statistics(self) -> None:
        fresh = await read_statistics(self._wire, self._bar, self._archive)
        dates = self._period(fresh.first), self._period(fresh.last)
        if fresh.count != self.count or dates != (self._first, self._last):
            raise ShiftedError

    async def _find_base(self) -> int:
        """A number outside the ring may bring nothing, the nearest record, or a stale one."""
        for _ in range(2):  # silence may also be a lost reply
            zero = await self._try(0)
            if zero and self._spans(zero) and (self.count == 1 or zero != await self._record(1)):
                return self._settle(0, zero)
            if top := await self._try(self.count):
                await self._require_same_statistics()  # or it may be a record just added
                return self._settle(1, top)
            if zero:
                break
        # With that one record damaged, both bases give the same circle.
        self._records[0] = zero
        return 0

    def _spans(self, record: Record) -> bool:
        start = period(self._archive, record.start)
        return (self._first or start) <= start <= (self._last or start)

    def _settle(self, base: int, record: Record) -> int:
        self._records[base * self.count] = record
        if self.count > 1:
            self.known["base"] = base
        return base

    async def _find_direction(self) -> int:
        """Around the circle, dates rise at every step but one, or they fall."""
        dates: list[datetime] = []
        for slot in range(self.count):
            if record := await self._slot(slot):
                dates.append(record.start)
            if len(dates) == VOTERS:
                break
        vote = sum((dates[i - 1] < date) - (dates[i - 1] > date) for i, date in enumerate(dates))
        forward = -1 if vote < 0 else 1
        if abs(vote) >= DECISIVE:
            self.known["forward"] = forward
        return forward

    async def _find_turn(self) -> int:
        """The last sound slot before the dates drop, by bisection."""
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

    async def _best(self, seams: Iterable[Seam]) -> tuple[Fit, Seam]:
        """Of equals, the first."""
        fits = []
        for seam in seams:
            fits.append((await self._fit(seam), seam))
            if fits[-1][0] is Fit.EXACT:
                break
        return max(fits, key=lambda pair: pair[0])

    async def _fit(self, seam: Seam) -> Fit:
        newest = await self._slot(seam.head)
        if newest and self._period(newest.start) != self._last:
            return Fit.NONE
        oldest = await self._slot(seam.head + seam.forward)
        if oldest is None:
            return Fit.NEWEST_ONLY if newest else Fit.BOTH_DAMAGED
        if self._period(oldest.start) == self._first:
            return Fit.EXACT if newest else Fit.OLDEST_ONLY
        if newest is None:
            return Fit.NONE
        excused = self.known.get("first_stays") and oldest.start < newest.start
        return Fit.NEWEST_ONLY if excused else Fit.WRONG_OLDEST

    async def _slot(self, slot: int) -> Record | None:
        return await self._record(self._base + slot % self.count)

    async def _record(self, number: int) -> Record | None:
        if number not in self._records:
            data = None
            with suppress(RefusalError):
                data = await self._wire.ask(self._bar.read(RINGS[self._archive].record, number))
            self._records[number] = Record.of(self._archive, data) if data else None
        return self._records[number]

    async def _try(self, number: int) -> Record | None:
        """Ask afresh for a number that may not exist."""
        data = await self._wire.optional(self._bar.read(RINGS[self._archive].record, number))
        return Record.of(self._archive, data) if data else None

    def _period(self, time: datetime | None) -> datetime | None:
        return period(self._archive, time) if time else None
