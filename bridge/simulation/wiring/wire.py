"""The pair of wires: who occupies it when, and what a collision leaves."""

import asyncio
import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from bridge.model import Framing

TOLERANCE = 1e-6  # of a time, for rounding


class Direction(StrEnum):
    REQUEST = "request"
    REPLY = "reply"
    STRANGER = "stranger"  # babble, or another master's traffic


class Record(NamedTuple):
    """One frame of the transcript. Times are the loop's, of its first and last bit."""

    time: float
    direction: Direction
    data: bytes
    framing: Framing
    end: float


@dataclass(slots=True, eq=False)
class Burst:
    """Bytes that one sender puts on the wire without a pause."""

    direction: Direction
    data: bytes
    framing: Framing
    start: float
    end: float
    collided: bool = False
    delivered: int = 0  # how many of its bytes the master's adapter has taken
    quiet_before: float = 0.0  # known once it has ended

    def size_at(self, time: float) -> float:
        """How many bytes have passed by then."""
        return min(max((time - self.start) / self.framing.seconds(1), 0), len(self.data))

    def garble(self, first: int, last: int) -> None:
        self.data = self.data[:first] + garbled(self.data[first:last]) + self.data[last:]
        self.collided = True


def garbled(data: bytes) -> bytes:
    """Differs in every byte, and is never ASCII, so it cannot pass for a DCON reply."""
    return bytes((byte * 37 + index * 22 + 11) & 0x7F | 0x80 for index, byte in enumerate(data))


class Wire:
    def __init__(self, transcript_limit: int) -> None:
        self.transcript: deque[Record] = deque(maxlen=transcript_limit)
        self.busy_time = 0.0
        self.collisions = 0
        self._bursts: list[Burst] = []
        self._quiet_since = -math.inf

    def carry(self, burst: Burst, ended: Callable[[Burst], None]) -> None:
        for other in self._bursts:
            if other.end > burst.start + TOLERANCE and burst.end > other.start + TOLERANCE:
                self.collisions += 1
                _collide(burst, other)
        self._bursts.append(burst)
        asyncio.get_running_loop().call_at(burst.end, self._end, burst, ended)

    def _end(self, burst: Burst, ended: Callable[[Burst], None]) -> None:
        self._bursts.remove(burst)
        burst.quiet_before = burst.start - self._quiet_since
        self.busy_time += max(burst.end - max(burst.start, self._quiet_since), 0)
        self._quiet_since = max(self._quiet_since, burst.end)
        self.transcript.append(
            Record(burst.start, burst.direction, burst.data, burst.framing, burst.end)
        )
        ended(burst)


def _collide(one: Burst, other: Burst) -> None:
    twins = one.direction is other.direction is Direction.REPLY
    if twins and abs(one.start - other.start) < TOLERANCE:
        # Two devices in step sound like one, up to the first byte on which they disagree.
        short, long = sorted((one, other), key=lambda burst: len(burst.data))
        last = len(short.data) - 1
        first = next((i for i in range(last) if short.data[i] != long.data[i]), last)
        long.garble(first, last + 1)
        short.garble(first, last + 1)
        short.delivered = len(short.data)
        return
    for burst, rival in ((one, other), (other, one)):
        burst.garble(math.floor(burst.size_at(rival.start)), math.ceil(burst.size_at(rival.end)))
