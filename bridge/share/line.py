"""A line whose clients take turns with its polls, and get the replies to them."""

import math
from collections.abc import Callable
from typing import Any, cast

from bridge.line.line import Line
from bridge.line.port import Opener, PortKind
from bridge.line.station import Station
from bridge.line.turns import Job, Priority
from bridge.protocols.modbus import BROADCAST
from bridge.protocols.request import Request, T
from bridge.share.cache import ReplyCache, read_in


class _AlreadyReadError(Exception):
    """A reply that came while a client's read waited for the wire covers it."""

    def __init__(self, values: list[int]) -> None:
        self.values = values


class SharedLine(Line):
    def __init__(self, name: str, opener: Opener, kind: PortKind, max_age: float) -> None:
        super().__init__(name, opener, kind)
        self._cache = ReplyCache(max_age)
        self._client: Job | None = None
        self._client_went_last = False

    def cached(self, frame: bytes) -> list[int] | None:
        read = read_in(frame)
        return self._cache.get(frame[0], read) if read else None

    def client_job(self, station: Station, expires: float) -> Job:
        """It ranks with the polls: ahead of them all, or behind them all if a client went last."""
        deadline = math.inf if self._client_went_last else -math.inf
        self._client = Job(station, Priority.LIVE, deadline, expires)
        return self._client

    async def exchange(self, job: Job, build: Callable[[], Request[T]]) -> T:
        sent: list[Request[T]] = []

        def take_turn() -> Request[T]:
            sent.append(request := build())
            self._begin(job, request)
            return request

        try:
            answer = await super().exchange(job, take_turn)
        except _AlreadyReadError as reply:
            return cast(T, reply.values)
        frame = sent[-1].frame
        read = read_in(frame) if job.station.link.protocol == "modbus" else None
        # Beside another master a single reply proves nothing.
        contested = self.health.has_other_master or self.has_strangers
        if read and isinstance(answer, list) and not contested:
            self._cache.put(frame[0], read, answer)
        return answer

    def _begin(self, job: Job, request: Request[Any]) -> None:
        if job is self._client and (values := self.cached(request.frame)) is not None:
            raise _AlreadyReadError(values)
        if request.write:
            self._cache.forget(None if request.frame[0] == BROADCAST else request.frame[0])
        self._client_went_last = job is self._client
        if self._client:
            self._client.deadline = math.inf if self._client_went_last else -math.inf
