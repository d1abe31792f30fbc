"""Has a driver read its unit's image whenever the master has read the unit."""

import asyncio
import logging
import math
from collections.abc import Awaitable, Callable
from contextlib import suppress

from bridge.devices.driver import Driver, LayoutChanged, Poll
from bridge.devices.overheard import ANSWERS, Answers, UnheardError
from bridge.devices.state import HEARTBEAT
from bridge.line.turns import Job, Priority
from bridge.line.wire import Wire
from bridge.listening.image import UNKNOWN_RHYTHM, Sources
from bridge.listening.line import ListeningLine
from bridge.model import ExchangeError, NoReplyError, WrongModelError

log = logging.getLogger(__name__)

FIRST_ROUND = 5.0  # the longest wait for the master to come round, before the first survey
PACE = (0.1, 5.0)  # the bounds of the time between two sweeps, which is otherwise the interval
REVIEW = 5.0  # seconds between two looks at a unit that the master does not ask
RESURVEY_PAUSE = 0.5
MISSES = 3  # after which a unit that has never been heard is offline


class Follower:
    """What `Poller` is to a line that the bridge polls."""

    def __init__(self, driver: Driver, line: ListeningLine) -> None:
        self._driver, self._state, self._line = driver, driver.state, line
        self._image = line.image_for(driver)
        self._now = asyncio.get_running_loop().time
        self._started = self._now()
        self._crashed = False

    async def run(self) -> None:
        while True:
            await self._driver.gate.run(self._read_until_change)

    async def _read_until_change(self) -> None:
        await self._await_unit()
        try:
            await self._follow()
        except LayoutChanged:
            await asyncio.sleep(RESURVEY_PAUSE)
        except Exception as error:
            if not isinstance(error, ExchangeError) and not self._crashed:
                self._crashed = True
                log.exception("%s: the driver failed; please report this", self._state.settings.id)
            self._go_offline(str(error))
            await asyncio.sleep(RESURVEY_PAUSE)
            await self._await_exchange(self._now() + REVIEW)

    async def _await_unit(self) -> None:
        image = self._image
        while self._now() >= image.silent_from:
            overdue = self._now() - self._started >= UNKNOWN_RHYTHM or image.misses >= MISSES
            if overdue or self._state.online:
                self._go_offline(self._silence)
            await self._await_exchange(self._now() + REVIEW)
        until = self._now() + FIRST_ROUND
        while self._state.online is None and not image.repeated and self._now() < until:
            await self._await_exchange(until)

    async def _follow(self) -> None:
        driver, image = self._driver, self._image
        survey, swept = await self._survey(), Sources()
        polls = {poll: (Sources(), -math.inf) for poll in driver.background()}
        replies, appearances = -1, image.appearances
        while True:
            now, appeared = self._now(), appearances != image.appearances
            if now >= image.silent_from:
                raise NoReplyError(self._silence)
            if appeared and any(image.holds(asked, now) for asked in survey.missed):
                raise LayoutChanged
            appearances = image.appearances
            if replies != image.replies or swept.outdated(now):
                replies, swept = image.replies, await self._run(driver.sweep)
                for part in self._state.parts.lost:
                    self._state.withdraw(part)
                self._state.set_online()
            for poll, (sources, last) in polls.items():
                if appeared or sources.outdated(now) or now - last >= poll.interval:
                    polls[poll] = await self._poll(poll), now
            self._repeat_states()
            await asyncio.sleep(PACE[0])
            due = now + min(driver.interval, PACE[1])
            while appearances == image.appearances and self._now() < due - 0.001:
                await self._await_exchange(due)
            if replies == image.replies:
                await self._await_exchange(min(image.next_expiry(now), now + REVIEW))

    async def _survey(self) -> Sources:
        station = self._driver.station
        try:
            sources = await self._run(self._driver.survey)
        except WrongModelError as error:
            title = self._state.description.identity.model
            station.wrong_model = (
                f"what answers at address {station.link.address} does not look like a {title}"
                f" ({error}); check `model` and `address`"
            )
            raise WrongModelError(station.wrong_model) from error
        else:
            station.wrong_model = ""
        finally:
            self._line.health.review()
        return sources

    async def _poll(self, poll: Poll) -> Sources:
        sources, fault = Sources(), None
        try:
            await self._run(poll.run, sources)
        except ExchangeError as error:
            poll.forget()
            fault = None if isinstance(error, UnheardError) else f"cannot read {poll.subject}"
        self._state.faults.report(None, f"poll of {poll.subject}", fault)
        return sources

    async def _run(
        self, work: Callable[[Wire], Awaitable[None]], sources: Sources | None = None
    ) -> Sources:
        sources, job = sources or Sources(), Job(self._driver.station, Priority.LIVE)
        token = ANSWERS.set(sources)
        try:
            await work(Wire(self._line, job))
        finally:
            ANSWERS.reset(token)
        sources.incomplete = job in self._driver.items.incomplete
        return sources

    def _repeat_states(self) -> None:
        """Under a slow master, so that they do not expire at the subscribers. The time stays."""
        for part, reading in self._state.readings.items():
            if reading.time is not None and self._now() - reading.sent >= HEARTBEAT:
                token = ANSWERS.set(Answers(reading.time, reading.time))
                self._state.update(part, {})
                ANSWERS.reset(token)

    async def _await_exchange(self, until: float) -> None:
        self._image.exchanged.clear()
        with suppress(TimeoutError):
            async with asyncio.timeout_at(until):
                await self._image.exchanged.wait()

    def _go_offline(self, cause: str) -> None:
        self._driver.lost()
        self._driver.items.try_all_again()
        self._state.set_offline(cause)

    @property
    def _silence(self) -> str:
        return self._image.silence if self._line.health.connected else "the port is not open"
