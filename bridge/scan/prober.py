"""A scan's use of the port: silence is the usual answer, and any stray byte is a clue."""

import asyncio
import math
from contextlib import suppress
from typing import Any

from bridge.line.exchange import PADDING, Exchange
from bridge.line.port import Opener, Port
from bridge.model import Framing, NoReplyError, RefusalError
from bridge.protocols.catalog import could_write
from bridge.protocols.request import Request, T

OPEN_LIMIT = 5.0
GAP = 0.05  # of silence before a request; longer than the pauses between a reply's pieces
BABBLE_LIMIT = 1.0
MOST_LOSSES = 3  # of the port, in one exchange


class Prober:
    def __init__(self, opener: Opener) -> None:
        self._opener = opener
        self._port: Port | None = None
        self._now = asyncio.get_running_loop().time
        self._exchange: Exchange[Any] | None = None
        self._news = asyncio.Event()
        self._last_byte = -math.inf
        self._lost: str | None = None

    @property
    def stray(self) -> bool:
        """Whether anything but its echo and its reply has come since the last request."""
        return self._exchange is not None and bool(self._exchange.rest.strip(PADDING))

    def received(self, data: bytes) -> None:
        self._last_byte = self._now()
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
        for _ in range(MOST_LOSSES):
            exchange = await self._send(request, framing)
            deadline = self._now() + framing.seconds(len(request.frame) + request.reply_size) + wait
            with suppress(TimeoutError):
                async with asyncio.timeout_at(deadline):
                    while not exchange.found and self._lost is None:
                        self._news.clear()
                        await self._news.wait()
            await self.quiet(framing)
            if exchange.found:
                if isinstance(exchange.found.answer, RefusalError):
                    raise exchange.found.answer
                return exchange.found.answer
            if self._lost is None:
                raise NoReplyError("no reply")
        raise OSError(f"it is lost again and again: {self._lost}")

    async def quiet(self, framing: Framing) -> None:
        limit, gap = self._now() + BABBLE_LIMIT, max(GAP, framing.seconds(3.5))
        while (left := min(self._last_byte + gap, limit) - self._now()) > 0.001:  # noqa: ASYNC110
            await asyncio.sleep(left)

    async def _send(self, request: Request[T], framing: Framing) -> Exchange[T]:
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
