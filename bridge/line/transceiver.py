"""The master's end of the wire: it sends a request, listens for the reply, and hears the rest."""

import asyncio
import math
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

from bridge.line.delay import Delay
from bridge.line.exchange import LONGEST, Exchange
from bridge.line.health import LineHealth
from bridge.line.port import Batching, Port
from bridge.line.station import Station
from bridge.model import Framing
from bridge.protocols.catalog import PADDING
from bridge.protocols.request import Request, T, UnreachableError

QUIET = 0.05  # ends a frame that nobody asked for; longer than the pauses between its pieces
BABBLE_LIMIT = 1.0  # the longest wait for quiet
AFTER_UNANSWERED = 0.1  # for a device to act on a write that it does not acknowledge
LEAST_HELD = 32  # bytes; fewer come in too few pieces to be worth holding
ADAPTER_LATENCY = 0.02  # by which the first piece may have come later than the last will
RELEASE_TIME = 0.002  # for what was held to be delivered
ECHO_TRUST = 3  # replies without an echo, after one with, before none is expected


class Transceiver:
    """The listener of the line's port, through all its openings."""

    def __init__(self, health: LineHealth, delay: Delay, hurried: Callable[[], bool]) -> None:
        """While `hurried`, no exchange waits for the network's delay."""
        self._health, self._delay, self._hurried = health, delay, hurried
        self._loop = asyncio.get_running_loop()
        self._wake: asyncio.Future[None] | None = None
        self._exchange: Exchange[Any] | None = None
        self._in_flight = False
        self._hold: Callable[[Exchange[Any]], None] | None = None  # until the reply has begun
        self._holding: Batching | None = None
        self._sole: Station | None = None  # the one asked, if it owes no other such reply
        self._previous: tuple[Station, Request[Any]] | None = None  # answered once so far
        self._sent: deque[bytes] = deque(maxlen=16)
        self._unasked = b""
        self.last_byte = self._quiet_at = -math.inf
        self.reset()
        self.expect_echo()

    def reset(self) -> None:
        """The port is about to be opened."""
        self.loss: str | None = None  # why the port cannot be used any more
        self._silent_since: float | None = None

    def expect_echo(self) -> None:
        """The next opening may be that of another adapter."""
        self._echoes = 1 if self._health.clues.kind.transparent else 0

    def received(self, data: bytes) -> None:
        now = self.last_byte = self._loop.time()
        self._silent_since = None
        self._release()
        if self._exchange:
            self._exchange.feed(data)
        if self._exchange and self._in_flight:
            if self._exchange.found:
                self._rouse()
                return
            if self._hold and self._exchange.missing >= LEAST_HELD:
                self._hold(self._exchange)
        elif data.strip(PADDING) or self._unasked:
            if not self._unasked:
                self._rouse()
            self._unasked = (self._unasked + data)[-LONGEST:]
            self._quiet_at = now + QUIET
        self._delay.heard(data, now)

    def lost(self, cause: str) -> None:
        self.loss = cause
        self._rouse()

    def clear_at(self, station: Station) -> float:
        """When the wire will have been quiet for long enough to ask this device."""
        return max(self.last_byte + station.gap, self._quiet_at)

    @property
    def leftovers_at(self) -> float:
        """When the bytes that have come unasked will have ended, if there are any."""
        return self._quiet_at if self._unasked else math.inf

    def silence(self, since: float) -> float:
        """For how long no request has brought a byte, counting one that was sent at `since`."""
        if self._silent_since is None:
            self._silent_since = since
        return self._loop.time() - self._silent_since

    async def run(self, port: Port, request: Request[T], station: Station) -> Exchange[T]:
        exchange = self._exchange = Exchange(request, self._echoes > 0)
        self._sole = station if station.pending.since(request.shape) is None else None
        self._sent.append(request.frame)
        self._in_flight = True
        try:
            await port.send(request.frame, station.link.framing)
            sent = self._loop.time()
            if isinstance(port, Batching):
                self._hold = partial(self._hold_rest, port, station.link.framing, sent)
            await self._listen(exchange, station, sent)
            self._time(exchange, station, sent)
        except OSError as error:
            self.loss = str(error)
        finally:
            self._in_flight, self._hold = False, None
            self._release()
        if exchange.found and (echoed := exchange.echoed) is not None:
            self._echoes = ECHO_TRUST if echoed else max(self._echoes - 1, 0)
        if self._previous and (rest := exchange.rest) and self._previous[1].find(rest):
            self._previous[0].doubled.note(True)
        self._previous = None
        return exchange

    @property
    def doubled(self) -> bool:
        """Whether the latest request has been answered twice."""
        return bool(self._sole and self._exchange and self._exchange.doubled)

    def leftovers(self) -> bytes:
        """Close the latest exchange, and give what has come since it ended."""
        if self._sole and self._exchange and self._exchange.found:
            self._sole.doubled.note(doubled := self._exchange.doubled)
            self._previous = None if doubled else (self._sole, self._exchange.request)
        unasked, self._unasked, self._exchange = self._unasked, b"", None
        return unasked

    def without_echoes(self, traffic: bytes) -> bytes:
        """An echo may be damaged, and a gateway that stalls delivers earlier ones late."""
        if self._echoes:
            if self._exchange and not self._exchange.holds_echo:
                traffic = traffic[len(self._exchange.request.frame) :]
            for frame in self._sent:
                traffic = traffic.replace(frame, b"")
        return traffic

    async def pause(self, until: float) -> None:
        self._wake = self._loop.create_future()
        timer = self._loop.call_at(until, self._rouse)
        try:
            await self._wake
        finally:
            timer.cancel()

    def interrupt(self) -> None:
        """End a pause between exchanges, or have the wait for a delayed reply reconsidered."""
        if not self._in_flight or self._delay.seconds:
            self._rouse()

    async def _listen(self, exchange: Exchange[Any], station: Station, sent: float) -> None:
        request = exchange.request
        self.last_byte = sent + station.link.framing.seconds(len(request.frame))
        if request.reply_size:
            due = sent + station.time_limit(request)
        else:
            due = self.last_byte + AFTER_UNANSWERED
        takes_delay = bool(request.reply_size) and station.timeout is None
        # Once a reply has come twice, the first is believed only if no second follows.
        wary = station.doubled.score and not request.write
        while (wary or not exchange.found) and self.loss is None:
            deadline = due
            if takes_delay and (extra := self._delay.seconds + self._health.clues.kind.own_time):
                exchange.cut_short = self._hurried()
                deadline += 0 if exchange.cut_short else extra
            # A reply that is still arriving in pieces may finish, but babble may not go on.
            until = max(deadline, min(self.last_byte + QUIET, deadline + BABBLE_LIMIT))
            if self._holding and self._loop.time() >= until:  # the reply has broken off, or is slow
                self._release()
                until = self._loop.time() + RELEASE_TIME
            elif self._loop.time() >= until:
                if until == deadline + BABBLE_LIMIT:
                    self._health.babbled()
                return
            await self.pause(until)

    def _hold_rest(
        self, port: Batching, framing: Framing, sent: float, exchange: Exchange[Any]
    ) -> None:
        self._hold, request = None, exchange.request
        by_request = sent + framing.seconds(len(request.frame) + request.reply_size)
        by_first_piece = self.last_byte + framing.seconds(exchange.missing)
        # Bytes that outrun the baud rate show that the clock says nothing about the rest.
        if by_first_piece >= by_request:
            port.hold(exchange.missing, max(by_request, by_first_piece - ADAPTER_LATENCY))
            self._holding = port

    def _release(self) -> None:
        if self._holding:
            self._holding.release()
            self._holding = None

    def _time(self, exchange: Exchange[Any], station: Station, sent: float) -> None:
        request = exchange.request
        if exchange.found:
            certain = self._sole and not isinstance(exchange.found.answer, UnreachableError)
            self._delay.answered(station, request, self.last_byte - sent if certain else None)
        elif request.reply_size:
            self._delay.missed(station, request, sent)

    def _rouse(self) -> None:
        if self._wake and not self._wake.done():
            self._wake.set_result(None)
