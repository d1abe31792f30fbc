"""Makes one exchange, and judges what came back: an answer, a miss, or others' traffic."""

import asyncio
from collections.abc import Sequence

from bridge.line.clues import SILENT_GATEWAY
from bridge.line.health import LineHealth
from bridge.line.port import Port
from bridge.line.station import Station
from bridge.line.strangers import Strangers
from bridge.line.transceiver import Transceiver
from bridge.model import NoReplyError, RefusalError
from bridge.protocols.catalog import PADDING, addressees
from bridge.protocols.request import Request, T, UnreachableError

SILENCE_LIMIT = 15.0  # of unanswered requests, after which a gateway may have hung


class Asker:
    def __init__(
        self,
        transceiver: Transceiver,
        stations: Sequence[Station],
        health: LineHealth,
        strangers: Strangers,
    ) -> None:
        self._transceiver, self._stations = transceiver, stations
        self._health, self._strangers = health, strangers
        self._now = asyncio.get_running_loop().time

    async def ask(
        self, port: Port, station: Station, request: Request[T], fence: bool
    ) -> T | RefusalError | None:
        """Raises NoReplyError."""
        started = self._now()
        self._strangers.asked(station, request, started)
        exchange = await self._transceiver.run(port, request, station)
        now = self._now()
        self._health.exchanged(now - started + station.gap)
        if not request.reply_size and self._transceiver.loss is None:
            return None
        found, rest = exchange.found, exchange.rest
        noise = bool(rest.strip(PADDING))
        # After another master's request to this device, the reply may be the one to that.
        contested = noise and station.link.address in self._overhear(rest, found is not None)
        if found is None or contested or isinstance(found.answer, UnreachableError):
            station.pending.add(request, now, fence)
            if exchange.cut_short and found is None:
                raise NoReplyError("its reply was not waited for, as a stop came")
            if contested:
                raise self._miss(station, started, "another master asks it at the same time")
            self._health.clues.gateway_says = said = str(found.answer) if found else ""
            garbled = noise and now >= self._strangers.distrust_until
            raise self._miss(station, started, said, garbled)
        station.pending.settle(request, now, isinstance(found.answer, RefusalError), fence)
        if station.doubled.score and self._transceiver.doubled:
            raise self._miss(station, started, f"two devices answer at {station.link.address}")
        station.answered(now)
        self._health.answered()
        return found.answer

    def _miss(
        self, station: Station, started: float, cause: str, garbled: bool = False
    ) -> NoReplyError:
        now, link = self._now(), station.link
        station.missed(now, garbled)
        self._health.missed(station)
        if self._transceiver.loss is not None:
            return NoReplyError(f"the port was lost ({self._transceiver.loss})")
        if self._transceiver.silence(started) > SILENCE_LIMIT:
            self._transceiver.lost(SILENT_GATEWAY)
        if garbled:
            return NoReplyError(f"only garbage comes back at {link.framing}")
        return NoReplyError(cause or f"no reply from address {link.address}, {link.framing}")

    def take_leftovers(self) -> None:
        leftovers = self._transceiver.leftovers()
        if leftovers and self._health.clues.kind.transparent:
            self._overhear(leftovers, surplus=True)

    def _overhear(self, traffic: bytes, surplus: bool) -> set[int]:
        """Take in bytes that nobody asked for. Returns the addresses that another master asks.

        They are not `surplus` if they came in the place of a reply, and so may be a spoiled one.
        """
        now, traffic = self._now(), self._transceiver.without_echoes(traffic)
        self._health.heard_noise()
        addresses = addressees(traffic)
        if addresses:
            self._health.overheard_master()
        elif self._strangers.take(traffic, self._transceiver.last_byte, surplus):
            self._health.heard_stranger()
        for station in self._stations:
            if station.link.address in addresses:
                station.pending.add_unknown(now)
        return addresses
