"""What a driver talks through: one job's access to the line, with retries for reads."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from bridge.line.line import Line
from bridge.line.turns import Job
from bridge.model import Link, NoReplyError, PortError, RefusalError
from bridge.protocols.request import Request, T

ATTEMPTS = 8
PATIENT_PAUSE = 0.5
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

        A read is tried again until the device seems dead. A write goes out once at most.
        """
        if not isinstance(request, Request):
            return await self._persist(request, attempts)
        answers = [await self._persist(lambda: request, attempts)]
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

    async def _persist(self, build: Callable[[], Request[T]], attempts: int) -> T:
        station, writes = self.job.station, self.job.writes
        now = asyncio.get_running_loop().time
        began = now()
        while True:
            try:
                return await self.line.exchange(self.job, build)
            except PortError:
                raise
            except NoReplyError:
                attempts -= 1
                if self.job.writes > writes:
                    raise
                if attempts > 0 and not station.dead:
                    continue
                # A device that has answered something else meanwhile is not merely busy.
                if station.last_answer > began or not station.may_be_busy(now()):
                    raise
                await asyncio.sleep(PATIENT_PAUSE)
