"""Single reads of one device: their pace, and which of them it is likely to answer.

Some devices ignore an address that they lack, where others refuse it. So no read is known
beforehand to be safe as a probe, and silence does not yet mean that the device is dead.
"""

import asyncio
import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from bridge.devices.modbus.spans import ADDRESSES, Span
from bridge.line.wire import ATTEMPTS, Wire
from bridge.model import NoReplyError, PortError, RefusalError
from bridge.protocols.modbus import Table
from bridge.protocols.request import Found, Request

FIRST_ATTEMPTS = 2  # for a read that the device has never answered
MOST_PROBES = 3  # that may go unanswered in a row, before the device is taken for dead
GUESSES = (Span(Table.HOLDING, 0), Span(Table.INPUT, 0), Span(Table.COIL, 0))


class Client:
    def __init__(self, described: Iterable[Span], pause: float) -> None:
        self.answered: set[Span] = set()
        self.seconds = 0.0  # that the latest answer took
        self._described, self._pause = tuple(described) or GUESSES, pause
        self._now = asyncio.get_running_loop().time
        self._ignored_at: dict[Span, float] = {}
        self._probed_at: dict[Span, float] = {}  # when each last got an answer as a probe
        self._offered: list[Span] = []  # as the line's probes
        self._last_exchange = -math.inf

    async def ask(self, span: Span, wire: Wire, attempts: int | None = None) -> list[int]:
        request = span.read(wire.link.address)
        attempts = attempts or (ATTEMPTS if span in self.answered else FIRST_ATTEMPTS)
        spare_probes = MOST_PROBES
        while True:
            await self._rest()
            started = self._now()
            try:
                words = await wire.ask(request, attempts)
            except PortError:
                raise
            except NoReplyError:
                # The line may have sent only a probe, to clear the way, and that was ignored.
                missed = self._note_silence(span, wire, started)
                if span in missed or not missed or not spare_probes:
                    raise
                spare_probes -= 1
            else:
                self.seconds = self._now() - started
                self.answered.add(span)
                self._ignored_at.pop(span, None)
                return words
            finally:
                self._last_exchange = self._now()

    async def tell(self, request: Request[None], wire: Wire) -> None:
        await self._rest()
        try:
            await wire.tell(request)
        finally:
            self._last_exchange = self._now()

    async def probe(self, wire: Wire, most: int = MOST_PROBES) -> None:
        """Raises NoReplyError unless the device answers something, if only with a refusal."""
        for left in reversed(range(most)):
            span = self._ranked(self.answered or self._described)[0]
            await self._rest()
            try:
                with suppress(RefusalError):
                    await wire.ask(self._probe(span, wire.link.address), 1 if left else most)
            except NoReplyError as silence:
                self._ignored_at[span] = self._now()
                if not left or isinstance(silence, PortError):
                    raise
            else:
                return
            finally:
                self._last_exchange = self._now()

    def probes(self, unit: int) -> list[Request[Any]]:
        """The two likeliest reads whose replies differ in size or in table."""
        table, start, _ = first = self._ranked(self.answered or self._described)[0]
        # The entries may all be of one size, so other sizes are tried around a known address.
        longer = 9 if table.bits else 2
        places = ((start, 1), (start, longer), (start - longer + 1, longer))
        resized = [Span(table, at, n) for at, n in places if 0 <= at <= ADDRESSES - n]
        others = self._ranked([*self.answered, *self._described, *resized, *GUESSES])
        second = next(span for span in others if (span.table, span.size) != (table, first.size))
        self._offered = [first, second]
        return [self._probe(span, unit) for span in self._offered]

    def _ranked(self, spans: Iterable[Span]) -> list[Span]:
        """A read that goes unanswered moves to the end."""

        def rank(span: Span) -> tuple[float, float, int]:
            if span in self.answered:
                return (
                    self._ignored_at.get(span, -math.inf),
                    -self._probed_at.get(span, 0),
                    span.size,
                )
            return self._ignored_at.get(span, -math.inf), math.inf, 0

        return sorted(spans, key=rank)

    def _probe(self, span: Span, unit: int) -> Request[list[int]]:
        """Its words are not used, so a late reply serves as well as a fresh one."""
        request = span.read(unit)

        def find(buffer: bytes) -> Found[list[int]] | None:
            if found := request.find(buffer):
                self._probed_at[span] = self._now()
                self._ignored_at.pop(span, None)
                if not isinstance(found.answer, RefusalError):
                    self.answered.add(span)
            return found

        return replace(request, find=find, timeless=True)

    def _note_silence(self, asked: Span, wire: Wire, since: float) -> list[Span]:
        """Which of a read and the probes before it have gone unanswered."""
        shapes = {span.read(wire.link.address).shape: span for span in (*self._offered, asked)}
        missed = [
            span
            for shape, span in shapes.items()
            if (wire.job.station.pending.since(shape) or since) > since
            and self._probed_at.get(span, since) <= since
        ]
        self._ignored_at |= dict.fromkeys(missed, self._now())
        return missed

    async def _rest(self) -> None:
        if (wait := self._last_exchange + self._pause - self._now()) > 0:
            await asyncio.sleep(wait)
