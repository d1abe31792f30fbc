"""Reads a device item by item, so that one which it refuses or ignores costs only its values."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass
from weakref import WeakSet

from bridge.devices.overheard import UnheardError
from bridge.devices.state import State
from bridge.line.station import FAILURES
from bridge.line.turns import Job
from bridge.line.wire import ATTEMPTS, Wire
from bridge.model import NoReplyError, PortError, RefusalError
from bridge.protocols.request import Request, T

log = logging.getLogger(__name__)

LASTING = 10.0  # seconds of failures that make a fault
BACK_OFF = (0, 2, 4, 8, 16, 30)  # seconds before an item that fails is asked for again
LACKING_BACK_OFF = (0, 0, 600)  # the same, for an optional item that has never been given
LACKING_ATTEMPTS = 2
SURELY_DEAD = 2 * FAILURES + 2  # misses in a row; another of its polls has tried the probes

Read = Request[T] | Callable[[Wire], Awaitable[T]]


class ImpossibleError(RefusalError):
    """The answer is well-formed, and cannot be true. It counts as a refusal."""


@dataclass(frozen=True)
class _BriefWire(Wire):
    """For a read that is expected to fail."""

    attempts: int

    async def ask(
        self, request: Request[T] | Callable[[], Request[T]], attempts: int = ATTEMPTS
    ) -> T:
        return await super().ask(request, min(attempts, self.attempts))


@dataclass
class _Loss:
    since: float
    failures: int = 0
    next_try: float = 0.0


class Items:
    def __init__(self, state: State) -> None:
        self._state, self._memory = state, state.memory
        self._now = asyncio.get_running_loop().time
        self._losses: dict[tuple[str | None, str], _Loss] = {}
        self._given: set[str] = set(self._memory.get("given", ()))  # the optional ones
        self.incomplete: WeakSet[Job] = WeakSet()
        """The jobs that have missed an item which the device may yet give."""

    async def read(
        self,
        wire: Wire,
        subject: str,
        read: Read[T],
        part: str | None = None,
        optional: bool = False,
    ) -> T | None:
        """The answer to a request, or the result of a function of the wire; None if it fails.

        `subject` names the item, as in "cannot read the clock". An `optional` item is one that
        some units lack: it is a fault only after this one has given it. Raises NoReplyError if
        the device answers nothing else either.
        """
        loss, name = self._losses.get((part, subject)), f"{part}/{subject}"
        expected = not optional or name in self._given
        began = self._now()
        if loss is None or began >= loss.next_try:
            try:
                if loss or self._state.faults.stands(part, subject):
                    answer = await _run(_BriefWire(wire.line, wire.job, 1), read)
                elif expected:
                    answer = await insist(wire, read)
                else:
                    answer = await insist(_BriefWire(wire.line, wire.job, LACKING_ATTEMPTS), read)
            except UnheardError:
                return None
            except PortError:
                raise
            except NoReplyError as error:
                if not await _answers_otherwise(wire, began):
                    raise
                loss = self._fail(part, subject, error, expected)
            except RefusalError as error:
                loss = self._fail(part, subject, error, expected)
            else:
                if not expected:
                    self._given.add(name)
                    self._memory.put("given", sorted(self._given))
                self.withdraw(subject, part)
                return answer
        if expected or loss.failures < len(LACKING_BACK_OFF):
            self.incomplete.add(wire.job)
        return None

    def withdraw(self, subject: str, part: str | None = None) -> None:
        """End an item's fault: it has been read, or it is no longer needed."""
        self._losses.pop((part, subject), None)
        if self._state.faults.stands(part, subject):
            log.info("%s: reading %s again", self._state.settings.id, _words(subject, part))
            self._state.faults.report(part, subject, None)

    def try_all_again(self) -> None:
        """The device has been away, so what failed before says little."""
        self._losses.clear()

    def _fail(self, part: str | None, subject: str, error: Exception, expected: bool) -> _Loss:
        now, faults = self._now(), self._state.faults
        loss = self._losses.setdefault((part, subject), _Loss(now))
        delays = BACK_OFF if expected else LACKING_BACK_OFF
        loss.next_try = now + delays[min(loss.failures, len(delays) - 1)]
        loss.failures += 1
        if expected and now - loss.since >= LASTING and not faults.stands(part, subject):
            device = self._state.settings.id
            log.warning("%s: cannot read %s: %s", device, _words(subject, part), error)
            faults.report(part, subject, f"cannot read {subject}")
        return loss


async def _run(wire: Wire, read: Read[T]) -> T:
    return await (wire.ask(read) if isinstance(read, Request) else read(wire))


async def insist(wire: Wire, read: Read[T]) -> T:
    """Ask again after a refusal, as the device may only be busy."""
    for _ in range(FAILURES - 1):
        try:
            return await _run(wire, read)
        except UnheardError:
            raise
        except RefusalError:
            pass
    return await _run(wire, read)


async def _answers_otherwise(wire: Wire, since: float) -> bool:
    """Tell an item that goes unanswered from a dead device. Either probe may be that item."""
    station = wire.job.station
    for probe in station.probes(wire.link)[:2]:
        if station.last_answer >= since and not station.dead:
            return True
        if station.failures >= SURELY_DEAD and not station.may_be_busy(station.last_miss):
            break
        try:
            with suppress(RefusalError):
                await wire.ask(probe)
        except PortError:
            raise
        except NoReplyError:
            continue
        return True
    return False


def _words(subject: str, part: str | None) -> str:
    return f"{subject} of {part}" if part else subject
