"""What a driver talks through: one job's access to the line, with retries for reads."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from bridge.line.line import Line
from bridge.line.turns import Job
from bridge.model import Link, NoReplyError, PortError, RefusalError
from bridge.protocols.request import Request, T

FAILURES = 3  # in a row, after which a device is taken for dead
PATIENT_PAUSE = 0.5


@dataclass(frozen=True)
class Wire:
    line: Line
    job: Job

    @property
    def link(self) -> Link:
        return self.job.station.link

    async def ask(self, request: Request[T] | Callable[[], Request[T]], attempts: int = 5) -> T:
        """The answer to a request, or to the one that a function makes as the wire is given.

        A read is tried again until the device seems dead. A write goes out once at most.
        """
        build = (lambda: request) if isinstance(request, Request) else request
        station, writes = self.job.station, self.job.writes
        while True:
            try:
                return await self.line.exchange(self.job, build)
            except PortError:
                raise
            except NoReplyError:
                attempts -= 1
                if self.job.writes > writes:
                    raise
                if attempts > 0 and station.failures < FAILURES:
                    continue
                if not station.may_be_busy(asyncio.get_running_loop().time()):
                    raise
                await asyncio.sleep(PATIENT_PAUSE)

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
        """An answer that equals `known`, or that two reads in a row agree on."""
        answer = await self.ask(request)
        for _ in range(5):
            if answer == known:
                return answer
            known, answer = answer, await self.ask(request)
        raise NoReplyError("no two of its replies agree")

    async def optional(self, request: Request[T]) -> T | None:
        """The answer, or None from a device that lacks the feature, and so may not answer."""
        with suppress(NoReplyError, RefusalError):
            return await self.ask(request, attempts=2)
        return None
