"""Answers the clients' requests: from the cache, or by the wire, where clients take turns."""

import asyncio
import logging
from collections import deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

from bridge.line.station import Station
from bridge.line.wire import Wire
from bridge.model import CommandError, ExchangeError, PortError, RefusalError
from bridge.share.line import SharedLine
from bridge.share.pdu import Pdu, Refusal, exception, read_pdu
from bridge.share.units import Units
from bridge.share.writes import ClientWrites

log = logging.getLogger(__name__)

MOST_WAITING = 8  # requests of one client
LONGEST_WAIT = 5.0  # for the wire and the reply together
ABSENCE = 5.0  # seconds for which a unit that seems dead is not asked again

Answer = Callable[[bytes], None]


@dataclass(frozen=True)
class Waiting:
    pdu: Pdu
    peer: str
    answer: Answer
    expires: float


class Relay:
    def __init__(self, line: SharedLine, units: Units, writes: ClientWrites) -> None:
        self._line, self._units, self._writes = line, units, writes
        self._now = asyncio.get_running_loop().time
        self._queues: dict[Hashable, deque[Waiting]] = {}  # by client, the next to be served first
        self._wake = asyncio.Event()

    def submit(self, client: Hashable, peer: str, unit: int, data: bytes, answer: Answer) -> None:
        """`answer` is called once, unless the client leaves first."""
        pdu = None
        try:
            pdu = read_pdu(unit, data)
            self._units.admit(pdu)
            queue = self._queues.get(client, ())
            # A read that follows the client's own write must not overtake it.
            if not queue and (values := self._line.cached(pdu.request().frame)) is not None:
                answer(pdu.reply(values))
                return
            if len(queue) >= MOST_WAITING:
                raise RefusalError(f"{MOST_WAITING} of its requests are waiting", Refusal.BUSY)
        except RefusalError as refusal:
            log.debug("%s: refused %s unit %d: %s", self._line.name, peer, unit, refusal)
            answer(exception(data[0], refusal.code or Refusal.NO_PATH))
            if pdu and pdu.write:
                self._writes.refused(pdu, peer, str(refusal))
            return
        waiting = Waiting(pdu, peer, answer, self._now() + LONGEST_WAIT)
        self._queues.setdefault(client, deque()).append(waiting)
        self._wake.set()

    def leave(self, client: Hashable) -> None:
        """What it has asked, and has not begun, never goes out."""
        self._queues.pop(client, None)

    async def run(self) -> None:
        while True:
            await self._wake.wait()
            client, queue = next(iter(self._queues.items()), (None, deque()))
            if not queue:
                self._wake.clear()
                continue
            reply = await self._serve(queue[0])
            queue.popleft().answer(reply)
            if self._queues.pop(client, None) is queue and queue:
                self._queues[client] = queue

    async def _serve(self, waiting: Waiting) -> bytes:
        pdu = waiting.pdu
        try:
            async with asyncio.timeout_at(waiting.expires):
                answer = await (self._write(waiting) if pdu.write else self._read(waiting))
        except RefusalError as refusal:
            return exception(pdu.function, refusal.code or Refusal.ILLEGAL_VALUE)
        except PortError:
            return exception(pdu.function, Refusal.NO_PATH)
        except (ExchangeError, CommandError, TimeoutError):
            return exception(pdu.function, Refusal.NO_REPLY)
        return pdu.reply(answer)

    async def _read(self, waiting: Waiting) -> Any:
        request = waiting.pdu.request()
        for station in self._present(waiting):
            wire = Wire(self._line, self._line.client_job(station, waiting.expires))
            try:
                return await wire.ask(request, attempts=1)
            except (RefusalError, PortError):
                raise
            except ExchangeError:
                continue
        raise ExchangeError("the unit does not answer")

    async def _write(self, waiting: Waiting) -> Any:
        """Straight to the line, past everything that would send it again."""
        stations = self._units.stations(waiting.pdu.unit)
        job = self._line.client_job(stations[0], waiting.expires)
        with self._writes.watching(waiting.pdu, waiting.peer, job):
            return await self._line.exchange(job, waiting.pdu.request)

    def _present(self, waiting: Waiting) -> list[Station]:
        def is_absent(station: Station) -> bool:
            return station.dead and self._now() - station.last_miss < ABSENCE

        return [each for each in self._units.stations(waiting.pdu.unit) if not is_absent(each)]
