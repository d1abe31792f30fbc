"""The owner of one port: it keeps the port open, and gives the wire to one job at a time."""

import asyncio
import logging
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from bridge.line.asker import Asker
from bridge.line.clues import Clues
from bridge.line.delay import Delay
from bridge.line.health import LineHealth
from bridge.line.port import Opener, Port, PortKind, lacking_parities
from bridge.line.station import Station
from bridge.line.strangers import Strangers
from bridge.line.transceiver import BABBLE_LIMIT, QUIET, Transceiver
from bridge.line.turns import Job, Priority, Turn, Turns
from bridge.model import Code, CommandError, Parity, PortError, RefusalError
from bridge.protocols.request import Request, T

log = logging.getLogger(__name__)

OPEN_LIMIT = 5.0
REOPEN_DELAYS = (0.5, 1.0, 2.0, 5.0)
SHARED_SHAPE_WAIT = 1.0  # for a late reply that names no sender
RESERVATION = 0.05  # enough for one write to the disk
HEARTBEAT = 5.0


class Line:
    def __init__(self, name: str, opener: Opener, kind: PortKind = PortKind.LOCAL) -> None:
        self.name, self.kind = name, kind
        self.stations: list[Station] = []
        self.bystanders: list[Station] = []  # on the wire, but never asked
        self.delay, self.strangers = Delay(), Strangers()
        self.health = LineHealth(name, self.stations, Clues(kind, opener, self.delay))
        self.opened = -math.inf  # when the port last was
        self._opener = opener
        self._loop = asyncio.get_running_loop()
        self._turns = Turns()
        self._transceiver = Transceiver(self.health, self.delay, self._turns.has_new_stop)
        self._asker = Asker(self._transceiver, self.stations, self.health, self.strangers)
        self._refusing = False  # the port could not be opened
        self._beat = self._loop.time()

    @property
    def has_strangers(self) -> bool:
        """Whether a reply may be one to another master's request."""
        return self._loop.time() < self.strangers.distrust_until

    @property
    def alive(self) -> bool:
        """Whether its loop still turns. A user's `timeout` is at most 30 s."""
        return self._loop.time() - self._beat < 90

    def lacks(self, parity: Parity) -> bool:
        """Whether the port has turned out not to have a parity."""
        return parity in lacking_parities(self._opener)

    async def exchange(self, job: Job, build: Callable[[], Request[T]]) -> T:
        """Wait for the wire, send the request once, and return its answer."""
        if self._refusing:
            raise PortError("the port is not open")
        answer: asyncio.Future[T] = self._loop.create_future()
        self._turns.add(Turn(job, build, answer, self._loop.time()))
        self._transceiver.interrupt()
        return await answer

    @contextmanager
    def reserved(self) -> Iterator[None]:
        """Start no poll for a moment, as a command is about to ask for the wire."""
        self._turns.reservations.append(until := self._loop.time() + RESERVATION)
        try:
            yield
        finally:
            self._turns.reservations.remove(until)
            self._transceiver.interrupt()

    def set_moving(self, station: Station, moving: bool) -> None:
        if moving:
            self._turns.moving.add(station)
        elif station in self._turns.moving:
            self._turns.moving.remove(station)
            self._transceiver.interrupt()

    async def run(self) -> None:
        while True:
            port = await self._open()
            self.opened = self._loop.time()
            self.strangers.port_opened(self.opened)
            try:
                await self._serve(port)
            finally:
                port.close()
            log.debug("%s: reopening the port: %s", self.name, self._transceiver.loss)
            self.health.port_lost(str(self._transceiver.loss))
            # A gateway that is taken may accept each connection and drop it at once.
            await asyncio.sleep(self.opened + REOPEN_DELAYS[0] - self._loop.time())

    async def _open(self) -> Port:
        failures = 0
        while True:
            self._beat = self._loop.time()
            self._transceiver.reset()
            try:
                async with asyncio.timeout(OPEN_LIMIT):
                    port = await self._opener(self._transceiver)
            except OSError as error:
                self._refusing = True
                self._transceiver.expect_echo()
                self.health.port_failed(error)
                for turn in self._turns.drain():
                    turn.answer.set_exception(PortError("the port is not open"))
                await asyncio.sleep(REOPEN_DELAYS[min(failures, len(REOPEN_DELAYS) - 1)])
                failures += 1
            else:
                self._refusing = False
                self.health.port_opened()
                return port

    async def _serve(self, port: Port) -> None:
        waiting_since = math.inf
        while self._transceiver.loss is None:
            now = self._beat = self._loop.time()
            turn, ready_at = self._turns.next(now)
            if turn is None:
                waiting_since = math.inf
                if now >= self._transceiver.leftovers_at:
                    self._asker.take_leftovers()
                until = min(ready_at, now + HEARTBEAT, self._transceiver.leftovers_at)
                await self._transceiver.pause(until)
                continue
            waiting_since = min(waiting_since, now)
            limit = 2 * QUIET if turn.job.priority is Priority.STOP else BABBLE_LIMIT
            clear_at = self._transceiver.clear_at(turn.job.station)
            if now < min(clear_at, waiting_since + limit):
                await self._transceiver.pause(min(clear_at, waiting_since + limit))
                continue
            if now < clear_at and limit == BABBLE_LIMIT:
                self.health.babbled()
            waiting_since = math.inf
            await self._take(port, turn)
            await asyncio.sleep(0)  # lets the job ask again before the next one is chosen

    async def _take(self, port: Port, turn: Turn) -> None:
        """Run the turn's exchange, or a fence, after which the turn is still waiting."""
        try:
            self._asker.take_leftovers()
            request = self._choose(turn)
            if request is None:
                return
            stopping = request.write and turn.job.priority is Priority.STOP
            station, now = turn.job.station, self._loop.time()
            fence = None if stopping else station.fence(request, now)
            self._turns.served(turn, fence or request, now)
            if fence:
                await self._asker.ask(port, station, fence, fence=True)
                return
            turn.job.writes += request.write
            answer = await self._asker.ask(port, station, request, fence=False)
        except Exception as error:
            answer = error
        if turn.answer.done():
            return
        if isinstance(answer, Exception):
            turn.answer.set_exception(answer)
        else:
            turn.answer.set_result(answer)

    def _choose(self, turn: Turn) -> Request[Any] | None:
        """The turn's request, or None if it must wait a little longer."""
        job, now = turn.job, self._loop.time()
        if now > job.expires and not job.writes:
            raise CommandError(Code.EXPIRED, "it did not reach the wire in time")
        request = turn.build()
        for other in (*self.stations, *self.bystanders):
            if other is job.station:
                continue
            if request.write and other.obeys(request.frame):
                raise RefusalError(f"its bytes spell an order to {other.name}; change the value")
            if (owed := other.pending.since(request.shape)) is None:
                continue
            urgent = request.write and job.priority is Priority.STOP
            if now < (settled := owed + SHARED_SHAPE_WAIT + self.delay.seconds) and not urgent:
                turn.not_before = settled
                return None
        return request
