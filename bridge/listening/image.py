"""One unit's latest replies to the master, from which its driver's reads are answered."""

import math
from collections import deque
from collections.abc import Hashable
from dataclasses import dataclass, field

from bridge.devices.overheard import UnheardError
from bridge.listening.checks import check_for
from bridge.listening.exchange import Asked, Outcome, Overheard
from bridge.model import RefusalError
from bridge.protocols import modbus
from bridge.protocols.modbus import Registers, Table

MISSED_READS = 3  # a reply expires when the master should have repeated it this often,
GRACE = 10.0  # and this many seconds have passed as well
UNKNOWN_RHYTHM = 180.0  # the life of a reply that has been asked for once
MOST_SUBJECTS = 1024
ONE_VALUE = 4  # registers
CAUSES = {
    Outcome.ANSWERED: "its replies do not agree with each other",
    Outcome.REFUSED: "it refuses the master's requests",
    Outcome.DOUBTFUL: "its replies cannot be told from late ones to other requests",
    Outcome.UNANSWERED: "it does not answer the master",
}


@dataclass(frozen=True)
class Reply:
    frame: bytes
    request: bytes | None
    time: float  # the loop's
    wall_time: float
    values: list[int]  # of a Modbus read


@dataclass
class _Read:
    """Something that the master reads, and the rhythm at which it does."""

    asked_at: float
    lifetime: float = UNKNOWN_RHYTHM
    gaps: deque[float] = field(default_factory=lambda: deque(maxlen=8))
    reply: Reply | None = None

    def asked(self, now: float) -> None:
        self.gaps.append(now - self.asked_at)
        self.asked_at = now
        # Short gaps are retries, and the longest may be a time for which the master was off.
        period = sorted(self.gaps)[-2 if len(self.gaps) > 2 else -1]
        self.lifetime = MISSED_READS * period + GRACE

    @property
    def expires(self) -> float:
        return self.reply.time + self.lifetime if self.reply else -math.inf


class Image:
    def __init__(self, protocol: str) -> None:
        self.check = check_for(protocol)
        self.silent_from = -math.inf  # the time from which the unit counts as offline
        self._reads: dict[Hashable, _Read] = {}
        self._failure: Outcome | None = None  # of the latest exchange

    @property
    def silence(self) -> str:
        """Why nothing is heard from the unit."""
        if self._failure:
            return CAUSES[self._failure]
        return f"the master {'no longer reads' if self._reads else 'has not read'} it"

    def take(self, heard: Overheard, wall_time: float, noisy: bool) -> None:
        subject, now = heard.asked.question.subject, heard.time
        if read := self._reads.pop(subject, None):
            read.asked(now)
        read = self._reads[subject] = read or _Read(now)
        if len(self._reads) > MOST_SUBJECTS:
            del self._reads[next(iter(self._reads))]
        self._failure = None if self.check.passes(heard, noisy) else heard.outcome
        if self._failure is None:
            block = _block(subject)
            values = modbus.reply_values(heard.reply, block[0], block[1].count) if block else []
            read.reply = Reply(heard.reply, self.check.request(heard), now, wall_time, values)
            lifetimes = [r.lifetime for r in self._reads.values() if r.gaps and r.expires >= now]
            self.silent_from = now + min(lifetimes, default=read.lifetime)

    def next_expiry(self, now: float) -> float:
        times = (read.expires for read in self._reads.values())
        return min((time for time in (*times, self.silent_from) if time > now), default=math.inf)

    def find(self, asked: Asked, now: float) -> tuple[Reply, bytes]:
        """The latest reply that holds what a driver asks, and the reply that the driver expects.

        Raises UnheardError, or RefusalError if the master gets it no longer.
        """
        if block := _block(asked.question.subject):
            return self._find_block(asked.address, *block, now)
        read = self._reads.get(asked.question.subject)
        if read and read.reply and now < read.expires:
            return read.reply, read.reply.frame
        raise _missing([read] if read else [], now)

    def _find_block(
        self, address: int, table: Table, wanted: Registers, now: float
    ) -> tuple[Reply, bytes]:
        end = wanted.start + wanted.count
        covering, newest_part = [], -math.inf
        for subject, read in self._reads.items():
            if (block := _block(subject)) is None or block[0] is not table:
                continue
            first, last = block[1].start, block[1].start + block[1].count
            if first <= wanted.start and end <= last:
                covering.append((read, wanted.start - first))
            elif first < end and wanted.start < last and read.reply and now < read.expires:
                newest_part = max(newest_part, read.reply.time)
        alive = [(r.reply, offset) for r, offset in covering if r.reply and now < r.expires]
        if not alive and newest_part == -math.inf:
            raise _missing([read for read, _ in covering], now)
        reply, offset = max(alive, key=lambda each: each[0].time, default=(None, 0))
        if reply is None or (newest_part > reply.time and wanted.count > ONE_VALUE):
            raise UnheardError("the master reads it in other blocks")
        values = reply.values[offset : offset + wanted.count]
        return reply, modbus.reply_with(address, table, values)


def _block(subject: Hashable) -> tuple[Table, Registers] | None:
    """What a Modbus read asks for."""
    return subject if isinstance(subject, tuple) else None


def _missing(reads: list[_Read], now: float) -> RefusalError:
    # A master that has stopped asking last did so about when it got the reply.
    for read in reads:
        if read.reply and read.asked_at - read.reply.time > read.lifetime / 2 > now - read.asked_at:
            return RefusalError("the master gets no answer to it any more")
    return UnheardError("the master does not read it")
