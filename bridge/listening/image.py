"""One unit's latest replies to the master, from which its driver's reads are answered."""

import asyncio
import math
from collections import deque
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field

from bridge.devices.overheard import ANSWERS, Answers, UnheardError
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


@dataclass(eq=False)
class _Read:
    """Something that the master reads, and the rhythm at which it does."""

    asked_at: float
    lifetime: float = UNKNOWN_RHYTHM
    gaps: deque[float] = field(default_factory=lambda: deque(maxlen=8))
    reply: Reply | None = None
    expires: float = -math.inf

    def asked(self, now: float, expired: bool) -> None:
        self.gaps.append(now - self.asked_at)
        self.asked_at = now
        # Short gaps are retries, and the longest may be a time for which the master was off.
        period = sorted(self.gaps)[-2 if len(self.gaps) > 2 else -1]
        self.lifetime = MISSED_READS * period + GRACE
        if self.reply and not expired:
            self.expires = self.reply.time + self.lifetime

    def keep(self, reply: Reply) -> None:
        self.reply, self.expires = reply, reply.time + self.lifetime


@dataclass
class Sources(Answers):
    """What one survey, sweep or background poll has read, to tell when it is due again."""

    used: dict[_Read, Reply] = field(default_factory=dict)
    missed: set[Asked] = field(default_factory=set)
    incomplete: bool = False  # something that the master reads was missing

    def outdated(self, now: float) -> bool:
        return self.incomplete or any(
            read.reply is not reply or now >= read.expires for read, reply in self.used.items()
        )


class Image:
    def __init__(self, protocol: str) -> None:
        self.exchanged = asyncio.Event()  # set by each exchange
        self.replies = 0  # that were kept
        self.appearances = 0  # of those, the ones that took the place of none
        self.misses = 0  # exchanges since the latest reply that was kept
        self.repeated = False  # the master has read something for the second time
        self.silent_from = -math.inf  # the time from which the unit counts as offline
        self._check = check_for(protocol)
        self._reads: dict[Hashable, _Read] = {}
        self._outcome = Outcome.UNANSWERED

    @property
    def silence(self) -> str:
        """Why nothing is heard from the unit."""
        if self.misses > 1:
            return CAUSES[self._outcome]
        return f"the master {'no longer reads' if self._reads else 'has not read'} it"

    def take(self, heard: Overheard, wall_time: float, noisy: bool) -> None:
        subject, now = heard.asked.question.subject, heard.time
        read = self._reads.pop(subject, None)
        expired = read is None or now >= read.expires
        if read:
            read.asked(now, expired)
            self.repeated = True
        read = self._reads[subject] = read or _Read(now)
        if len(self._reads) > MOST_SUBJECTS:
            del self._reads[next(iter(self._reads))]
        self._outcome = heard.outcome
        self.misses += 1
        if self._check.passes(heard, noisy):
            block = _block(subject)
            values = modbus.reply_values(heard.reply, block[0], block[1].count) if block else []
            read.keep(Reply(heard.reply, self._check.request(heard), now, wall_time, values))
            self.replies += 1
            self.appearances += expired
            self.misses = 0
            lifetimes = [r.lifetime for r in self._reads.values() if r.gaps and r.expires > now]
            self.silent_from = now + min(lifetimes, default=read.lifetime)
        self.exchanged.set()

    def next_expiry(self, now: float) -> float:
        times = (read.expires for read in self._reads.values())
        return min((time for time in (*times, self.silent_from) if time > now), default=math.inf)

    def holds(self, asked: Asked, now: float) -> bool:
        with suppress(RefusalError):
            return bool(self._locate(asked, now))
        return False

    def answers(self, asked: Asked, now: float) -> list[bytes]:
        """The reply to a driver's request, in each form that the driver may expect.

        Raises UnheardError, or RefusalError if the master asks for it in vain.
        """
        sources = ANSWERS.get()
        if not isinstance(sources, Sources):
            sources = Sources()
        try:
            read, reply, offset = self._locate(asked, now)
        except RefusalError:
            sources.missed.add(asked)
            raise
        sources.used[read] = reply
        sources.latest, sources.request = reply.wall_time, reply.request
        sources.newest = max(sources.newest or 0, reply.wall_time)
        if block := _block(asked.question.subject):
            values = reply.values[offset : offset + block[1].count]
            return [modbus.reply_with(asked.address, block[0], values)]
        return self._check.forms(reply.frame)

    def _locate(self, asked: Asked, now: float) -> tuple[_Read, Reply, int]:
        """The youngest reply that holds all that is asked, and where in it that begins."""
        subject, newest_part = asked.question.subject, -math.inf
        covering = [(self._reads[subject], 0)] if subject in self._reads else []
        if wanted := _block(subject):
            start, end = wanted[1].start, wanted[1].start + wanted[1].count
            for other, read in self._reads.items():
                if (block := _block(other)) is None or block[0] is not wanted[0]:
                    continue
                first, last = block[1].start, block[1].start + block[1].count
                if first <= start and end <= last:
                    covering.append((read, start - first))
                elif first < end and start < last and read.reply and now < read.expires:
                    newest_part = max(newest_part, read.reply.time)
        alive = [
            (read, read.reply, at) for read, at in covering if read.reply and now < read.expires
        ]
        if not alive and newest_part == -math.inf:
            raise _missing([read for read, _ in covering], now)
        found = max(alive, key=lambda each: each[1].time, default=None)
        # A block that is read seldom must not hide the values in it that are read often.
        if found is None or (
            wanted and wanted[1].count > ONE_VALUE and newest_part > found[1].time
        ):
            raise UnheardError("the master reads it in other blocks")
        return found


def _block(subject: Hashable) -> tuple[Table, Registers] | None:
    """What a Modbus read asks for."""
    return subject if isinstance(subject, tuple) else None


def _missing(reads: list[_Read], now: float) -> RefusalError:
    # A master that has stopped asking last did so about when it got the reply.
    for read in reads:
        if read.reply and read.asked_at - read.reply.time > read.lifetime / 2 > now - read.asked_at:
            return RefusalError("the master gets no answer to it any more")
    return UnheardError("the master does not read it")
