"""Keeps one device polled: survey, live sweeps, background reads, and back-off when it is dead."""

import asyncio
import logging

from bridge.devices.driver import Driver, LayoutChanged, Poll
from bridge.devices.items import insist
from bridge.line.station import FAILURES
from bridge.line.turns import Job, Priority
from bridge.line.wire import Wire
from bridge.model import ExchangeError, PortError, RefusalError, StoreError, WrongModelError

log = logging.getLogger(__name__)

BACK_OFF = (1, 2, 4, 8, 16, 30)
LONGEST_SLACK = 2.0  # a sweep is due within its interval, and within this
BACKGROUND_RETRY = (2, 5, 30, 120)
INCOMPLETE_RETRY = (5, 10, 60, 300)  # for a background poll that has missed only some items
RESURVEY_PAUSE = 0.2


class Poller:
    def __init__(self, driver: Driver) -> None:
        self._driver, self._state = driver, driver.state
        self._now = asyncio.get_running_loop().time
        self._device = driver.settings.id
        self._warned: set[str] = set()  # the subjects of the background polls that keep failing
        self._failures = 0
        self._doubted = False  # a background read found it silent, so the next sweep is due now

    async def run(self) -> None:
        while True:
            await self._driver.gate.run(self._attend)

    async def _attend(self) -> None:
        try:
            await self._poll()
        except LayoutChanged:
            await asyncio.sleep(RESURVEY_PAUSE)
        except Exception as error:
            if not isinstance(error, ExchangeError) and not self._failures:
                log.exception("%s: the driver failed; please report this", self._device)
            if not isinstance(error, WrongModelError):
                self._driver.station.wrong_model = ""
            self._driver.lost()
            self._driver.items.try_all_again()
            self._state.set_offline(str(error))
            self._failures = 0 if isinstance(error, PortError) else self._failures + 1
            await asyncio.sleep(_delay(BACK_OFF, self._failures))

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
        self._show_lost_parts()
        self._failures = 0
        self._state.set_online()
        tasks = [asyncio.create_task(self._repeat(poll)) for poll in driver.background()]
        try:
            while True:
                due = await self._wait(due)
                slack = min(driver.interval, LONGEST_SLACK)
                await self._sweep(self._wire(Priority.LIVE, due + slack))
                self._show_lost_parts()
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
        await insist(wire, self._driver.sweep)

    def _show_lost_parts(self) -> None:
        for part in self._state.parts.lost:
            self._state.withdraw(part)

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
            time_is_up = due <= self._now() + 0.001
            interval_unchanged = due == last + self._driver.interval
            if time_is_up and interval_unchanged:
                return due
        return self._now()

    async def _repeat(self, poll: Poll) -> None:
        items, failures, incomplete = self._driver.items, 0, 0
        while True:
            wire = self._wire(poll.priority, self._now())
            try:
                await poll.run(wire)
            except Exception as error:
                failures += 1
                self._poll_failed(poll, failures, error)
                delay = _delay(BACKGROUND_RETRY, failures)
            else:
                self._poll_worked(poll)
                failures, delay = 0, poll.interval
                incomplete = incomplete + 1 if wire.job in items.incomplete else 0
                if incomplete:
                    delay = min(delay, _delay(INCOMPLETE_RETRY, incomplete))
            await asyncio.sleep(delay)

    def _poll_failed(self, poll: Poll, failures: int, error: Exception) -> None:
        if failures == FAILURES:
            poll.forget()
        if self._driver.station.dead:
            self._doubted = True
            self._driver.hurry.set()
        elif failures >= FAILURES:
            if poll.subject not in self._warned:
                self._warned.add(poll.subject)
                expected, device = isinstance(error, ExchangeError | StoreError), self._device
                message = "%s: cannot read %s: %s"
                log.warning(message, device, poll.subject, error, exc_info=not expected)
            if not isinstance(error, StoreError):  # that is the bridge's fault, not the device's
                self._state.faults.report(None, _fault(poll), f"cannot read {poll.subject}")

    def _poll_worked(self, poll: Poll) -> None:
        self._state.faults.report(None, _fault(poll), None)
        if poll.subject in self._warned:
            self._warned.remove(poll.subject)
            log.info("%s: reading %s again", self._device, poll.subject)

    def _wire(self, priority: Priority, deadline: float) -> Wire:
        return Wire(self._driver.line, Job(self._driver.station, priority, deadline))


def _delay(delays: tuple[int, ...], failures: int) -> float:
    return delays[min(max(failures, 1), len(delays)) - 1]


def _fault(poll: Poll) -> str:
    """The name of its fault, which differs from that of an item with the same subject."""
    return f"poll of {poll.subject}"
