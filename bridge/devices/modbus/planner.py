"""Chooses the reads that fetch a set of values in the least time, within what a device takes."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from bridge.devices.modbus.spans import Span, covering
from bridge.devices.reads import FRAMING_BYTES
from bridge.devices.settings import DeviceSettings
from bridge.devices.workload import QUICK
from bridge.protocols.modbus import LARGEST_READ, Table

MOST_BITS = 255  # in one read
MOST_PLANS = 64  # kept, one for each set of entries that come due together


class Block(NamedTuple):
    """One read, and the values in it."""

    span: Span
    members: tuple[Span, ...]


def block(members: Sequence[Span]) -> Block:
    return Block(covering(members), tuple(members))


class Planner:
    def __init__(self, settings: DeviceSettings) -> None:
        self._options = settings.options
        self._byte_time = settings.link.framing.seconds(1)
        # Another master chooses the reads on a line that the bridge only listens to.
        self._merges = not settings.listening
        self._measured = math.inf
        self._overhead = FRAMING_BYTES + QUICK / self._byte_time  # of one exchange, in bytes
        self._plans: dict[tuple[Span, ...], list[Block]] = {}
        self.forget()

    def forget(self) -> None:
        """Drop what it has learned of gaps, lengths and bad addresses."""
        registers = int(self._options["largest_read"] or LARGEST_READ)
        self._longest = {table: MOST_BITS if table.bits else registers for table in Table}
        self._refused: set[Span] = set()
        self._unreadable: set[Span] = set()
        self._plans.clear()

    def plan(self, wanted: tuple[Span, ...]) -> list[Block]:
        """Reads that cover the spans. Each span lies whole within one of them."""
        if wanted not in self._plans:
            if len(self._plans) >= MOST_PLANS:
                self._plans.clear()
            tables = groupby(sorted(set(wanted)), key=lambda span: span.table)
            self._plans[wanted] = [read for _, spans in tables for read in self._plan(list(spans))]
        return self._plans[wanted]

    def timed(self, span: Span, seconds: float) -> None:
        """Note how long a read took. The quickest is the one that did not wait for the wire."""
        overhead = max(FRAMING_BYTES, round(seconds / self._byte_time) - span.size)
        if overhead < self._measured:
            self._measured = self._overhead = overhead
            self._plans.clear()

    def refuse(self, span: Span) -> None:
        """Plan no read that covers all of this span."""
        self._refused.add(span)
        self._plans.clear()

    def shorten(self, table: Table, length: int) -> None:
        self._longest[table] = min(self._longest[table], length)
        self._plans.clear()

    def mark(self, span: Span, readable: bool) -> None:
        """A value that cannot be read is asked for alone, and no other read covers it."""
        if readable == (span in self._unreadable):
            self._unreadable ^= {span}
            self._plans.clear()

    def _plan(self, spans: list[Span]) -> list[Block]:
        alone = [block([span]) for span in spans if span in self._unreadable]
        spans = [span for span in spans if span not in self._unreadable]
        # best[i] is the least cost of reading spans[i:], and where its first read stops.
        best = [(0.0, 0)] * (len(spans) + 1)
        for i in reversed(range(len(spans))):
            best[i] = min(
                (self._overhead + size + best[stop][0], stop)
                for stop, size in self._reads_from(spans, i)
            )
        blocks, i = [], 0
        while i < len(spans):
            blocks.append(block(spans[i : best[i][1]]))
            i = best[i][1]
        return blocks + alone

    def _reads_from(self, spans: list[Span], first: int) -> Iterable[tuple[int, int]]:
        """Each allowed read that opens with this span: the index after its last, and its size."""
        table, start, length = spans[first]
        yield first + 1, table.size(length)
        if not self._merges:
            return
        refusals = (
            span.end
            for span in self._refused | self._unreadable
            if span.table is table and span.start >= start
        )
        limit = min(start + self._longest[table], min(refusals, default=math.inf) - 1)
        largest_gap, end = self._options["largest_gap"], start + length
        for index in range(first + 1, len(spans)):
            gap, end = spans[index].start - end, max(end, spans[index].end)
            if end > limit or (largest_gap is not None and gap > int(largest_gap)):
                return
            yield index + 1, table.size(end - start)
