"""A scan's use of the port: silence is the usual answer, and any stray byte is a clue."""

import asyncio
import math
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from bridge.line.clues import LOSSES, Clues
from bridge.line.delay import MOST_DELAY
from bridge.line.exchange import LONGEST, Exchange
from bridge.line.port import Opener, Port, PortKind
from bridge.model import Framing, NoReplyError, RefusalError
from bridge.protocols.catalog import PADDING, addressees, could_write, replies
from bridge.protocols.request import Request, T, UnreachableError

OPEN_LIMIT = 5.0
GAP = 0.05  # of silence before a request; longer than the pauses between a reply's pieces
BABBLE_LIMIT = 1.0
LONGEST_REFUSAL = 6


class PortLostError(OSError):
    """The port opens, but is lost whenever it is used."""


class Prober:
    def __init__(self, opener: Opener, kind: PortKind = PortKind.LOCAL) -> None:
        self.clues = Clues(kind, opener)
        self.delay = MOST_DELAY if kind in (PortKind.RAW, PortKind.RFC_2217) else 0.0
        """The most that the network can add to an exchange, by the quickest reply so far."""
        self.garbled = False  # bytes have come that are no frame
        self.heard_master: Callable[[], None] = lambda: None
        self._opener = opener
        self._port: Port | None = None
        self._now = asyncio.get_running_loop().time
        self._exchange: Exchange[Any] | None = None
        self._heard = b""
        self._asked: deque[Request[Any]] = deque(maxlen=64)
        self._news = asyncio.Event()
        self._last_byte = -math.inf
        self._lost: str | None = None

    @property
    def stray(self) -> bytes:
        """What has come since the last request, besides echoes and a reply that was in time."""
        rest = self._heard
        for request in self._asked if rest else ():  # a slow network delivers their echoes late
            rest = rest.replace(request.frame, b"")
        return rest if rest.strip(PADDING) else b""

    def received(self, data: bytes) -> None:
        self._last_byte, self._heard = self._now(), (self._heard + data)[-LONGEST:]
        if self._exchange:
            self._exchange.feed(data)
        self._news.set()

    def lost(self, cause: str) -> None:
        self._lost = cause
        self._news.set()

    def close(self) -> None:
        if self._port:
            self._port.close()
        self._port = None

    async def ask(self, request: Request[T], framing: Framing, wait: float) -> T:
        """Raises NoReplyError, RefusalError, or OSError if the port cannot be used."""
        if request.write or could_write(request.frame):
            raise NoReplyError("it is not sent, as a device could take it for a write")
        for _ in range(LOSSES):
            exchange = await self._send(request, framing)
            sent, wire_time = self._now(), framing.seconds(len(request.frame) + request.reply_size)
            with suppress(TimeoutError):
                async with asyncio.timeout_at(sent + wire_time + wait + self.clues.kind.own_time):
                    while not exchange.found and self._lost is None:
                        self._news.clear()
                        await self._news.wait()
            await self.quiet(framing)
            if exchange.found:
                self._heard = exchange.rest
                return self._take(exchange.found.answer, self._last_byte - sent - wire_time)
            if self._lost is None:
                raise NoReplyError("no reply")
            self.clues.port_lost(self._lost)
        raise PortLostError(self.clues.of_silence([], garbled=False)[1])

    async def quiet(self, framing: Framing) -> None:
        limit, gap = self._now() + BABBLE_LIMIT, max(GAP, framing.seconds(3.5))
        while (left := min(self._last_byte + gap, limit) - self._now()) > 0.001:  # noqa: ASYNC110
            await asyncio.sleep(left)

    def _take(self, answer: T | RefusalError, took: float) -> T:
        if isinstance(answer, UnreachableError):
            self.clues.gateway_says = str(answer)
            raise NoReplyError(str(answer))
        self.clues.answered()
        if not self._asked_twice_running:
            self.delay = max(min(self.delay, took), 0.0)
        if isinstance(answer, RefusalError):
            raise answer
        return answer

    @property
    def _asked_twice_running(self) -> bool:
        """Then the reply may be that to the first time, and its speed says nothing."""
        return len(self._asked) > 1 and self._asked[-1].shape == self._asked[-2].shape

    def _examine(self, stray: bytes) -> None:
        frames = list(replies(stray))
        unasked = [each for each in frames if not any(asked.find(each) for asked in self._asked)]
        # A device may refuse another protocol's probe, which no request then accounts for.
        if addressees(stray) or any(len(frame) > LONGEST_REFUSAL for frame in unasked):
            self.heard_master()
        elif not frames:
            self.garbled = True

    async def _send(self, request: Request[T], framing: Framing) -> Exchange[T]:
        if stray := self.stray:
            self._examine(stray)
        self._asked.append(request)
        self._heard = b""
        if self._port is None or self._lost is not None:
            self.close()
            await asyncio.sleep(GAP)
            self._lost = None
            async with asyncio.timeout(OPEN_LIMIT):
                self._port = await self._opener(self)
        exchange = self._exchange = Exchange(request, may_echo=True)
        try:
            await self._port.send(request.frame, framing)
        except OSError as error:
            self._lost = str(error)
        return exchange
