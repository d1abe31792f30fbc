"""A line that the bridge only listens to. Drivers ask it as they would any other."""

import asyncio
import logging
from collections.abc import Callable
from dataclasses import dataclass, field

from bridge.devices.driver import Driver
from bridge.devices.overheard import UnheardError
from bridge.line.line import Line
from bridge.line.port import Opener, Port
from bridge.line.station import Station
from bridge.line.turns import Job
from bridge.listening.exchange import Outcome, Overheard, as_request
from bridge.listening.health import ListeningHealth
from bridge.listening.image import Image
from bridge.listening.sniffer import Sniffer
from bridge.listening.writes import EVENT, Writes
from bridge.model import Clock, Event, Framing, RefusalError
from bridge.protocols.request import Request, T

log = logging.getLogger(__name__)

TICK = 0.5
SILENCE_LIMIT = 90.0  # after which a gateway may have hung, so the port is opened again


@dataclass
class _Unit:
    driver: Driver
    image: Image
    writes: Writes = field(default_factory=Writes)


class ListeningLine(Line):
    """It never sends, and the port that it is given could not."""

    health: ListeningHealth

    def __init__(self, name: str, opener: Opener, framing: Framing, clock: Clock) -> None:
        super().__init__(name, lambda _: opener(self))
        self.health = ListeningHealth(name, self.stations, self.health.clues, framing)
        self._clock = clock
        self._sniffer = Sniffer()
        self._units: dict[Station, _Unit] = {}
        self._loss: str | None = None
        self._last_byte = self._loop.time()

    def image_for(self, driver: Driver) -> Image:
        """Begin to keep the replies of a driver's unit."""
        unit = self._units[driver.station] = _Unit(driver, Image(driver.link.protocol))
        return unit.image

    async def exchange(self, job: Job, build: Callable[[], Request[T]]) -> T:
        """Answer at once from what was overheard."""
        request, unit = build(), self._units.get(job.station)
        asked = as_request(job.station.link.protocol, request.frame)
        if unit is None or asked is None or request.write:
            raise UnheardError("the bridge only listens on this line")
        for reply in unit.image.answers(asked, self._loop.time()):
            if found := request.find(reply):
                if isinstance(found.answer, RefusalError):
                    raise found.answer
                return found.answer
        raise UnheardError("the master's reply has a form that this model does not give")

    def received(self, data: bytes) -> None:
        now = self._last_byte = self._loop.time()
        self.health.received(len(data))
        self._take_in(lambda: self._sniffer.feed(data, now))

    def lost(self, cause: str) -> None:
        self._loss = cause

    async def _serve(self, port: Port) -> None:
        self._last_byte = self._loop.time()
        while self._loss is None and self._loop.time() - self._last_byte < SILENCE_LIMIT:
            await asyncio.sleep(TICK)
            self._beat = self._loop.time()
            self._take_in(lambda: self._sniffer.tick(self._beat))
        log.debug("%s: %s", self.name, self._loss or "nothing comes through the port")
        self._loss = None
        self._take_in(self._sniffer.interrupt)

    def _take_in(self, sniff: Callable[[], list[Overheard]]) -> None:
        noise = self._sniffer.noise
        exchanges = sniff()
        if self._sniffer.noise > noise:
            self.health.heard_noise()
        for heard in exchanges:
            asked = heard.asked
            expects_reply = not asked.question.write or heard.outcome is not Outcome.UNANSWERED
            self.health.overheard(failed=expects_reply and not heard.reply)
            for unit in self._units.values():
                link = unit.driver.link
                if link.protocol == asked.protocol and (
                    link.address == asked.address or asked.broadcast
                ):
                    self._tell(unit, heard)

    def _tell(self, unit: _Unit, heard: Overheard) -> None:
        wall_time = self._clock() - (self._loop.time() - heard.time)
        if heard.asked.question.write:
            if data := unit.writes.event(heard):
                unit.driver.state.record(Event(wall_time, EVENT, data=data))
        elif not heard.asked.broadcast:
            unit.image.take(heard, wall_time, self.health.noisy)
