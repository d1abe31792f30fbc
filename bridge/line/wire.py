"""What a driver talks through: one job's access to the line, with retries for reads."""

import asyncio
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from bridge.line.cross_check import cross_checked
from bridge.line.delay import MOST_DELAY
from bridge.line.line import Line
from bridge.line.port import PortKind
from bridge.line.station import FAILURES
from bridge.line.turns import Job, Priority
from bridge.model import ExchangeError, Link, NoReplyError, PortError, RefusalError
from bridge.protocols.request import BusyError, Request, T

ATTEMPTS = 8
PATIENT_PAUSE = 0.5
BUSY_PAUSE = 0.1
MOST_READS = 8  # in search of answers that agree


@dataclass(frozen=True)
class Wire:
    line: Line
    job: Job

    @property
    def link(self) -> Link:
        return self.job.station.link

    async def ask(
        self, request: Request[T] | Callable[[], Request[T]], attempts: int = ATTEMPTS
    ) -> T:
        """The answer to a request, or to the one that a function makes as the wire is given.

        A read is tried again until the device seems dead. A write goes out once at most, unless
        the device answers that it was too busy to take it.
        """
        if self.job.station.doubted:
            self._start_over()
        if not isinstance(request, Request):
            return await self._ask_afresh(request, attempts)
        if self._distrusts(request):
            return await self._cross_check(request, lambda: request, attempts)
        answers = [await self._persist(lambda: request, attempts)]
        if self._distrusts(request):  # a stranger was first heard in this very exchange
            return await self._cross_check(request, lambda: request, attempts)
        if request.alike is None or not self.line.health.noisy:
            return answers[0]
        # One in 256 damaged replies fits a checksum of eight bits, and noise damages many.
        while len(answers) < MOST_READS:
            answer = await self._persist(lambda: request, ATTEMPTS)
            if any(request.alike(answer, earlier) for earlier in answers):
                return answer
            answers.append(answer)
        raise NoReplyError("no two of its replies agree")

    async def tell(self, request: Request[T] | Callable[[], Request[T]]) -> bool:
        """Send a write, and say whether it was acknowledged. Raises if it could not be sent."""
        writes = self.job.writes
        try:
            await self.ask(request)
        except NoReplyError:
            if self.job.writes == writes:
                raise
            return False
        return True

    async def agreed(self, request: Request[T] | Callable[[], Request[T]], known: T | None) -> T:
        """An answer that equals `known`, or that two reads in a row agree on.

        On a noisy line it takes one read more, as the same bit may flip twice.
        """
        repeats = 0
        for _ in range(2 * MOST_READS if self.line.health.noisy else MOST_READS):
            answer = await self.ask(request)
            repeats = repeats + 1 if answer == known else 0
            if repeats > self.line.health.noisy:
                return answer
            known = answer
        raise NoReplyError("its replies do not agree with each other")

    async def optional(self, request: Request[T]) -> T | None:
        """The answer, or None from a device that lacks the feature, and so may not answer."""
        with suppress(NoReplyError, RefusalError):
            return await self.ask(request, attempts=2)
        return None

    async def _ask_afresh(self, build: Callable[[], Request[T]], attempts: int) -> T:
        built: list[Request[T]] = []

        def noted() -> Request[T]:
            built[:] = [build()]
            return built[0]

        answer = await self._persist(noted, attempts)
        if built and self._distrusts(built[0]):
            return await self._cross_check(built[0], build, attempts)
        return answer

    def _distrusts(self, request: Request[Any]) -> bool:
        return self.line.has_strangers and request.mistakable

    def _start_over(self) -> None:
        """Fail the device's own poll, which drops all its values and surveys it again."""
        if self.job.priority is Priority.LIVE and self.job.expires == math.inf:
            self.job.station.doubted = False
            raise ExchangeError("its readings may be another master's, so it is read again")

    async def _cross_check(
        self, request: Request[T], build: Callable[[], Request[T]], attempts: int
    ) -> T:
        async def ask(read: Request[Any]) -> Any:
            # The request itself is made anew each time, as a loader's carries its interlock.
            return await self._persist(build if read is request else lambda: read, attempts)

        return await cross_checked(request, self.link.protocol, self.line.strangers, ask)

    async def _persist(self, build: Callable[[], Request[T]], attempts: int) -> T:
        job, station, writes = self.job, self.job.station, self.job.writes
        now = asyncio.get_running_loop().time
        began = now()
        while True:
            attempts -= 1
            try:
                return await self.line.exchange(job, build)
            except BusyError:
                # Beside another master, the refusal may be that of the other's request.
                if attempts <= 0 or (job.writes > writes and self.line.has_strangers):
                    raise
                job.writes = writes
                await asyncio.sleep(BUSY_PAUSE)
            except PortError:
                raise
            except NoReplyError:
                if job.writes > writes:
                    raise
                if (attempts > 0 and not station.dead) or await self._turns_out_slow(attempts):
                    continue
                # A device that has answered something else meanwhile is not merely busy.
                if station.last_answer > began or not station.may_be_busy(now()):
                    raise
                await asyncio.sleep(PATIENT_PAUSE)

    async def _turns_out_slow(self, attempts: int) -> bool:
        """Until a line's first reply, wait off the wire for what may only be on its way."""
        delay, kind, station = self.line.delay, self.line.kind, self.job.station
        if delay.measured or station.failures > FAILURES or kind.own_time:
            return False
        # Across a network even a single attempt waits, or a search would overlook devices.
        persists = attempts > 0 and self.job.priority >= Priority.LIVE
        if self.job.priority is Priority.STOP or (kind is PortKind.LOCAL and not persists):
            return False
        await asyncio.sleep(station.last_miss + MOST_DELAY - asyncio.get_running_loop().time())
        return delay.seconds > 0
