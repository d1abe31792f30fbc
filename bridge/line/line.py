"""The owner of one port: it keeps the port open, and runs one exchange at a time."""

import asyncio
import logging
import math
from collections.abc import Callable
from typing import Any

from bridge.line import diagnosis
from bridge.line.exchange import LONGEST, PADDING, Exchange
from bridge.line.port import Opener, Port
from bridge.line.station import Station
from bridge.line.turns import Job, Priority, Turn, Turns
from bridge.line.vitals import Vitals
from bridge.model import Code, CommandError, NoReplyError, PortError, RefusalError
from bridge.protocols.request import Request, T

log = logging.getLogger(__name__)

OPEN_LIMIT = 5.0
REOPEN_DELAYS = (0.5, 1.0, 2.0, 5.0)
SILENCE_LIMIT = 15.0  # of unanswered requests, after which a gateway may have hung
QUIET = 0.05  # ends a frame that nobody asked for; longer than the pauses between its pieces
BABBLE_LIMIT = 1.0  # the longest wait for quiet
SHARED_SHAPE_WAIT = 1.0  # for a late reply that names no sender
AFTER_UNANSWERED = 0.1  # for a device to act on a write that it does not acknowledge
HEARTBEAT = 5.0


class Line:
    def __init__(self, name: str, opener: Opener) -> None:
        self.name = name
        self.stations: list[Station] = []
        self.vitals = Vitals(name, self.stations)
        self._opener = opener
        self._loop = asyncio.get_running_loop()
        self._turns = Turns()
        self._wake: asyncio.Future[None] | None = None
        self._lost: str | None = None
        self._refusing = False  # the port could not be opened
        self._may_echo = True
        self._exchange: Exchange[Any] | None = None
        self._asked: Station | None = None
        self._in_flight = False
        self._unasked = b""
        self._last_byte = -math.inf
        self._quiet_at = -math.inf
        self._silent_since: float | None = None
        self._beat = self._loop.time()

    @property
    def alive(self) -> bool:
        """Whether its loop still turns. A user's `timeout` is at most 30 s."""
        return self._loop.time() - self._beat < 90

    async def exchange(self, job: Job, build: Callable[[], Request[T]]) -> T:
        """Wait for the wire, send the request once, and return its answer."""
        if self._refusing:
            raise PortError("the port is not open")
        answer: asyncio.Future[T] = self._loop.create_future()
        self._turns.add(Turn(job, build, answer, self._loop.time()))
        if not self._in_flight:
            self._rouse()
        return await answer

    def set_moving(self, station: Station, moving: bool) -> None:
        if moving:
            self._turns.moving.add(station)
        elif station in self._turns.moving:
            self._turns.moving.remove(station)
            self._rouse()

    async def run(self) -> None:
        while True:
            port = await self._open()
            opened = self._loop.time()
            try:
                await self._serve(port)
            finally:
                port.close()
            log.debug("%s: reopening the port: %s", self.name, self._lost)
            # A gateway that is taken may accept each connection and drop it at once.
            await asyncio.sleep(opened + REOPEN_DELAYS[0] - self._loop.time())

    def received(self, data: bytes) -> None:
        now = self._last_byte = self._loop.time()
        self._silent_since = None
        if self._exchange:
            self._exchange.feed(data)
        if self._exchange and self._in_flight:
            if self._exchange.found:
                self._rouse()
        elif data.strip(PADDING):
            self._unasked = (self._unasked + data)[-LONGEST:]
            self._quiet_at = max(self._quiet_at, now + QUIET)

    def lost(self, cause: str) -> None:
        self._lost = cause
        self._rouse()

    async def _open(self) -> Port:
        failures = 0
        while True:
            self._beat = self._loop.time()
            self._lost, self._silent_since, self._may_echo = None, None, True
            try:
                async with asyncio.timeout(OPEN_LIMIT):
                    port = await self._opener(self)
            except OSError as error:
                self._refusing = True
                self.vitals.port_failed(error)
                for turn in self._turns.drain():
                    turn.answer.set_exception(PortError("the port is not open"))
                await asyncio.sleep(REOPEN_DELAYS[min(failures, len(REOPEN_DELAYS) - 1)])
                failures += 1
            else:
                self._refusing = False
                self.vitals.port_opened()
                return port

    async def _serve(self, port: Port) -> None:
        waiting_since = math.inf
        while self._lost is None:
            now = self._beat = self._loop.time()
            turn, ready_at = self._turns.next(now)
            if turn is None:
                waiting_since = math.inf
                await self._pause(min(ready_at, now + HEARTBEAT))
                continue
            waiting_since = min(waiting_since, now)
            limit = 2 * QUIET if turn.job.priority is Priority.STOP else BABBLE_LIMIT
            clear_at = max(self._last_byte + turn.job.station.gap, self._quiet_at)
            if now < min(clear_at, waiting_since + limit):
                await self._pause(min(clear_at, waiting_since + limit))
                continue
            if now < clear_at:
                self.vitals.babbled()
            waiting_since = math.inf
            await self._take(port, turn)
            await asyncio.sleep(0)  # lets the job ask again before the next one is chosen

    async def _take(self, port: Port, turn: Turn) -> None:
        try:
            request = self._choose(turn)
            if request is None:
                return
            stopping = request.write and turn.job.priority is Priority.STOP
            fence = None if stopping else turn.job.station.fence(request, self._loop.time())
            if fence is None:
                turn.job.writes += request.write
            answer = await self._ask(port, turn, fence or request)
        except Exception as error:
            if not turn.answer.done():
                turn.answer.set_exception(error)
        else:
            if fence is None and not turn.answer.done():
                turn.answer.set_result(answer)

    def _choose(self, turn: Turn) -> Request[Any] | None:
        """The turn's request, or None if it must wait a little longer."""
        job, now = turn.job, self._loop.time()
        if now > job.expires and not job.writes:
            raise CommandError(Code.EXPIRED, "it did not reach the wire in time")
        request = turn.build()
        for other in self.stations:
            if other is job.station:
                continue
            if request.write and other.obeys(request.frame):
                raise RefusalError(f"its bytes spell an order to {other.name}; change the value")
            owed = other.owed_since(request.shape)
            urgent = request.write and job.priority is Priority.STOP
            if owed is not None and now < owed + SHARED_SHAPE_WAIT and not urgent:
                turn.not_before = owed + SHARED_SHAPE_WAIT
                return None
        return request

    async def _ask(self, port: Port, turn: Turn, request: Request[T]) -> T | None:
        station, started = turn.job.station, self._loop.time()
        self._review()
        self._turns.served(turn, request, started)
        exchange = Exchange(request, self._may_echo)
        self._exchange, self._asked, self._in_flight = exchange, station, True
        try:
            await port.send(request.frame, station.link.framing)
            await self._listen(exchange, station)
        except OSError as error:
            self._lost = str(error)
        finally:
            self._in_flight = False
        now = self._loop.time()
        self.vitals.exchanged(now - started + station.gap)
        if not request.reply_size and self._lost is None:
            return None
        if exchange.found is None:
            raise self._miss(exchange, station, started)
        self._may_echo = exchange.echoed
        answer = exchange.found.answer
        station.answered(request.shape, now, refused=isinstance(answer, RefusalError))
        self.vitals.answered()
        if isinstance(answer, RefusalError):
            raise answer
        return answer

    async def _listen(self, exchange: Exchange[Any], station: Station) -> None:
        request, sent = exchange.request, self._loop.time()
        self._last_byte = sent + station.link.framing.seconds(len(request.frame))
        if request.reply_size:
            deadline = sent + station.time_limit(request)
        else:
            deadline = self._last_byte + AFTER_UNANSWERED
        while not exchange.found and self._lost is None:
            # A reply that is still arriving in pieces may finish, but babble may not go on.
            until = max(deadline, min(self._last_byte + QUIET, deadline + BABBLE_LIMIT))
            if self._loop.time() >= until:
                return
            await self._pause(until)

    def _miss(self, exchange: Exchange[Any], station: Station, started: float) -> NoReplyError:
        now, garbled = self._loop.time(), bool(exchange.rest.strip(PADDING))
        station.missed(exchange.request.shape, now, garbled)
        self.vitals.missed()
        if self._lost is not None:
            return NoReplyError(f"the port was lost ({self._lost})")
        if self._silent_since is None:
            self._silent_since = started
        elif now - self._silent_since > SILENCE_LIMIT:
            self._lost = "nothing comes through it"
        if garbled:
            return NoReplyError(f"only garbage comes back at {station.link.framing}")
        return NoReplyError(f"no reply from address {station.link.address}, {station.link.framing}")

    def _review(self) -> None:
        """Look at what else came since the last request, for signs of trouble."""
        if self._exchange and self._asked:
            self._asked.doubled = self._asked.doubled + 1 if self._exchange.doubled else 0
            self._unasked += self._exchange.rest
        if diagnosis.holds_request(self._unasked):
            self.vitals.overheard_master()
        self._unasked = b""

    async def _pause(self, until: float) -> None:
        self._wake = self._loop.create_future()
        timer = self._loop.call_at(until, self._rouse)
        try:
            await self._wake
        finally:
            timer.cancel()

    def _rouse(self) -> None:
        if self._wake and not self._wake.done():
            self._wake.set_result(None)
