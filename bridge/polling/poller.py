"""Keeps one device polled: survey, live sweeps, background reads, and back-off when it is dead."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from bridge.devices.driver import Driver, LayoutChanged, Poll
from bridge.line.station import FAILURES
from bridge.line.turns import Job, Priority
from bridge.line.wire import Wire
from bridge.model import ExchangeError, PortError, RefusalError, StoreError, WrongModelError

log = logging.getLogger(__name__)

BACK_OFF = (1, 2, 4, 8, 16, 30)
LONGEST_SLACK = 2.0  # a sweep is due within its interval, and within this
BACKGROUND_RETRY = (2, 5, 30, 120)
RESURVEY_PAUSE = 0.2


class Poller:
    def __init__(self, driver: Driver) -> None:
        self._driver, self._state = driver, driver.state
        self._now = asyncio.get_running_loop().time
        self._failures = 0
        self._doubted = False  # a background read found it silent, so the next sweep is due now
        self._session: asyncio.Task[None] | None = None
        self._allowed = asyncio.Event()
        self._allowed.set()
        driver.paused = self._paused

    async def run(self) -> None:
        while True:
            await self._allowed.wait()
            self._session = asyncio.create_task(self._attend())
            try:
                await asyncio.wait([self._session])
            finally:
                self._session.cancel()
                await asyncio.wait([self._session])

    @asynccontextmanager
    async def _paused(self) -> AsyncIterator[None]:
        self._allowed.clear()
        if self._session:
            self._session.cancel()
        try:
            yield
        finally:
            self._allowed.set()

    async def _attend(self) -> None:
        try:
            await self._poll()
        except LayoutChanged:
            await asyncio.sleep(RESURVEY_PAUSE)
        except Exception as error:
            if not isinstance(error, ExchangeError) and not self._failures:
                log.exception("%s: the driver failed; please report this", self._state.settings.id)
            if not isinstance(error, WrongModelError):
                self._driver.station.wrong_model = ""
            self._driver.lost()
            self._state.set_offline(str(error))
            self._failures = 0 if isinstance(error, PortError) else self._failures + 1
            await asyncio.sleep(BACK_OFF[min(max(self._failures, 1), len(BACK_OFF)) - 1])

    async def _poll(self) -> None:
        driver = self._driver
        if self._state.online is False or driver.unsettled:
            await driver.find(self._wire(Priority.SLOW, self._now()))
        # A device without values goes before other devices' next sweeps, and a paced one before
        # all, so that its pauses are over while the others are read.
        first = self._wire(Priority.LIVE, self._now() - bool(driver.station.spacing))
        await self._survey(first)
        due = self._now()
        if not driver.survey_sweeps:
            await self._sweep(first)
        self._failures = 0
        self._state.set_online()
        tasks = [asyncio.create_task(self._repeat(poll)) for poll in driver.background()]
        try:
            while True:
                due = await self._wait(due)
                slack = min(driver.interval, LONGEST_SLACK)
                await self._sweep(self._wire(Priority.LIVE, due + slack))
                if interval := driver.settings.interval:
                    driver.line.health.polled(late=self._now() > due + interval)
        finally:
            for task in tasks:
                task.cancel()

    async def _survey(self, wire: Wire) -> None:
        driver = self._driver
        try:
            await driver.survey(wire)
        except (WrongModelError, RefusalError) as error:
            title = self._state.description.identity.model
            driver.station.wrong_model = (
                f"what answers at address {driver.link.address} does not look like a {title}"
                f" ({error}); check `model` and `address`"
            )
            raise WrongModelError(driver.station.wrong_model) from error
        else:
            driver.station.wrong_model = ""
        finally:
            driver.line.health.review()

    async def _sweep(self, wire: Wire) -> None:
        for _ in range(FAILURES - 1):
            with suppress(RefusalError):
                return await self._driver.sweep(wire)
        return await self._driver.sweep(wire)

    async def _wait(self, last: float) -> float:
        """Sleep until the next sweep is due, and return that time. Missed ones are not made up."""
        hurry = self._driver.hurry
        self._doubted = False
        while (due := last + self._driver.interval) > self._now() and not self._doubted:
            hurry.clear()
            timer = asyncio.get_running_loop().call_at(due, hurry.set)
            try:
                await hurry.wait()
            finally:
                timer.cancel()
            if due <= self._now() + 0.001 and due == last + self._driver.interval:
                return due
        return self._now()

    async def _repeat(self, poll: Poll) -> None:
        name, failures, warned = self._state.settings.id, 0, False
        while True:
            try:
                await poll.run(self._wire(poll.priority, self._now()))
            except Exception as error:
                failures += 1
                if failures == FAILURES:
                    poll.forget()
                if self._driver.station.dead:
                    self._doubted = True
                    self._driver.hurry.set()
                elif failures >= FAILURES and not warned:
                    expected, warned = isinstance(error, ExchangeError | StoreError), True
                    message = "%s: cannot read %s: %s"
                    log.warning(message, name, poll.subject, error, exc_info=not expected)
                await asyncio.sleep(BACKGROUND_RETRY[min(failures, len(BACKGROUND_RETRY)) - 1])
            else:
                if warned:
                    log.info("%s: reading %s again", name, poll.subject)
                failures, warned = 0, False
                await asyncio.sleep(poll.interval)

    def _wire(self, priority: Priority, deadline: float) -> Wire:
        return Wire(self._driver.line, Job(self._driver.station, priority, deadline))
