"""The latest replies to Modbus reads on one line, whoever asked for them."""

import asyncio
from typing import NamedTuple

from bridge.protocols.modbus import Table

MOST_REPLIES = 64  # of one unit


class Read(NamedTuple):
    table: int
    span: range


def read_in(frame: bytes) -> Read | None:
    """What a Modbus RTU request reads, if it reads a table."""
    if len(frame) != 8 or frame[1] not in tuple(Table):
        return None
    start, count = int.from_bytes(frame[2:4]), int.from_bytes(frame[4:6])
    return Read(frame[1], range(start, start + count))


class ReplyCache:
    def __init__(self, max_age: float) -> None:
        self._max_age, self._now = max_age, asyncio.get_running_loop().time
        self._units: dict[int, dict[Read, tuple[float, list[int]]]] = {}  # the newest last

    def put(self, unit: int, read: Read, values: list[int]) -> None:
        replies = self._units.setdefault(unit, {})
        replies.pop(read, None)
        replies[read] = self._now(), values
        if len(replies) > MOST_REPLIES:
            del replies[next(iter(replies))]

    def get(self, unit: int, read: Read) -> list[int] | None:
        """From one reply, so that no value is pieced together from two moments."""
        oldest, wanted = self._now() - self._max_age, read.span
        for (table, span), (time, values) in reversed(self._units.get(unit, {}).items()):
            if time <= oldest:
                break
            if table == read.table and span.start <= wanted.start and wanted.stop <= span.stop:
                return values[wanted.start - span.start : wanted.stop - span.start]
        return None

    def forget(self, unit: int | None = None) -> None:
        """That unit's replies, or everyone's."""
        if unit is None:
            self._units.clear()
        else:
            self._units.pop(unit, None)
