"""Who gets the wire next."""

import asyncio
import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import partial
from typing import Any

from bridge.line.station import Station
from bridge.protocols.request import Request


class Priority(IntEnum):
    STOP = 0
    COMMAND = 1
    LIVE = 2
    SLOW = 3
    ARCHIVE = 4


PATIENCE = {Priority.SLOW: 2.0, Priority.ARCHIVE: 5.0}  # then it goes before the live reads
PATIENCE_IN_MOTION = 25.0  # with a dead device's back-off, this stays under a minute
SHORT_GAP = 0.25  # a paced device's pause that background work would overrun
COMMAND_RUN = 1.5  # seconds of commands after which one poll is let through


@dataclass(eq=False)
class Job:
    """A series of exchanges with one device, such as a sweep or a command."""

    station: Station
    priority: Priority
    deadline: float = 0.0  # orders the jobs of one priority
    expires: float = math.inf  # no first write goes out after this
    writes: int = 0  # sent so far
    begun: bool = False  # it has had the wire


@dataclass(eq=False)
class Turn:
    job: Job
    build: Callable[[], Request[Any]]  # called as the wire is given, so it is never stale
    answer: asyncio.Future[Any]
    since: float
    not_before: float = 0.0


class Turns:
    def __init__(self) -> None:
        self.moving: set[Station] = set()  # while a machine moves, what can wait does
        self.reservations: list[float] = []  # until when polls wait for a command on its way
        self._waiting: list[Turn] = []
        self._spaced_until = 0.0
        self._commands_since: float | None = None

    def add(self, turn: Turn) -> None:
        self._waiting.append(turn)

    def drain(self) -> list[Turn]:
        waiting, self._waiting = self._waiting, []
        return [turn for turn in waiting if not turn.answer.done()]

    def next(self, now: float) -> tuple[Turn | None, float]:
        """The turn to serve, or else the time at which there will be one."""
        self._waiting = [turn for turn in self._waiting if not turn.answer.done()]
        if self.reservations or self.moving or now < self._spaced_until:
            ready = [turn for turn in self._waiting if self._ready_at(turn) <= now]
        else:  # the same, at a fraction of the cost on a line of many devices
            ready = [turn for turn in self._waiting if turn.not_before <= now]
        if 0 < self._spaced_until - now < SHORT_GAP and any(
            map(_is_spaced_and_urgent, self._waiting)
        ):
            ready = [turn for turn in ready if _rank(now, turn)[0] <= Priority.LIVE]
        if not ready:
            self._commands_since = None
            later = (time for time in map(self._ready_at, self._waiting) if time > now)
            return None, min(later, default=math.inf)
        if self._commands_since is not None and now - self._commands_since > COMMAND_RUN:
            ready = [turn for turn in ready if turn.job.priority != Priority.COMMAND] or ready
        return min(ready, key=partial(_rank, now)), now

    def has_new_stop(self) -> bool:
        waiting = (turn.job for turn in self._waiting if not turn.answer.done())
        return any(job.priority is Priority.STOP and not job.begun for job in waiting)

    def served(self, turn: Turn, request: Request[Any], now: float) -> None:
        turn.job.begun = True
        if spacing := turn.job.station.spacing:
            self._spaced_until = now + spacing(len(request.frame), request.reply_size)
        if turn.job.priority != Priority.COMMAND:
            self._commands_since = None
        elif self._commands_since is None:
            self._commands_since = now

    def _ready_at(self, turn: Turn) -> float:
        ready = turn.not_before
        if turn.job.station.spacing:
            ready = max(ready, self._spaced_until)
        if self.reservations and turn.job.priority > Priority.COMMAND:
            ready = max(ready, min(self.reservations))
        if self.moving and turn.job.priority > Priority.LIVE:
            ready = max(ready, turn.since + PATIENCE_IN_MOTION)
        return ready


def _rank(now: float, turn: Turn) -> tuple[int, float, float]:
    job = turn.job
    if job.priority in PATIENCE and now - turn.since > PATIENCE[job.priority]:
        return Priority.LIVE, -math.inf, turn.since
    return job.priority, job.deadline, turn.since


def _is_spaced_and_urgent(turn: Turn) -> bool:
    return turn.job.station.spacing is not None and turn.job.priority <= Priority.LIVE
