"""The one path of every write: check, queue, send, confirm, answer, journal."""

import asyncio
import logging
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from bridge.devices.driver import Driver
from bridge.devices.orders import Order, vetted_command, vetted_set
from bridge.devices.receipts import Receipts, failure, success
from bridge.line.turns import Job, Priority
from bridge.line.wire import Wire
from bridge.model import (
    Access,
    Code,
    CommandError,
    ExchangeError,
    Json,
    Point,
    RefusalError,
    StoreError,
    Value,
)

log = logging.getLogger(__name__)

QUEUE = 16
EXPIRY = 30.0  # for all but motion
GRACE = 3.0  # for what is already on the wire when the bridge stops
LONGEST_JOURNALLED = 2000
REFUSALS = 100  # journalled in a minute, so that a flood cannot push history out

Respond = Callable[[Json], None]


@dataclass(eq=False)
class Errand:
    """An accepted order on its way."""

    order: Order
    work: Callable[[Wire], Awaitable[Json]]
    job: Job
    expiry: float = EXPIRY
    reads: bool = False  # changes nothing, so it is neither journalled nor remembered
    local: bool = False
    stop: bool = False
    protective: bool = False
    listeners: list[Respond] = field(default_factory=list)
    task: asyncio.Task[Json] | None = None
    abandoned: CommandError | None = None

    def abandon(self, code: Code, message: str) -> None:
        """Call it off, unless a write has gone out."""
        if self.task and not self.job.writes and self.abandoned is None:
            self.abandoned = CommandError(code, message)
            self.task.cancel()


class Commands:
    def __init__(self, driver: Driver) -> None:
        self._driver, self._state = driver, driver.state
        self._receipts = Receipts(driver.memory)
        self._errands: list[Errand] = []
        self._one_at_a_time, self._one_local = asyncio.Lock(), asyncio.Lock()
        self._stopping: asyncio.Task[Json] | None = None
        self._refusals: deque[float] = deque(maxlen=REFUSALS)
        self._closed = False

    def submit(self, order: Order, respond: Respond) -> None:
        """`respond` is called exactly once, now or later."""
        if self._repeats(order, respond):
            return
        try:
            errand = self._accept(order)
        except CommandError as error:
            result = failure(order, error)
            self._receipts.refuse(order, result)
            respond(result)
            if not self._only_reads(order) and self._may_journal_refusal():
                self._journal(order, result)
            return
        if errand.stop:
            for other in self._errands:
                if not (other.stop or other.local or other.protective):
                    other.abandon(Code.CANCELLED, "cancelled by stop")
        errand.listeners.append(respond)
        self._errands.append(errand)
        errand.task = asyncio.create_task(self._run(errand))
        errand.task.add_done_callback(partial(self._finish, errand))

    async def close(self) -> None:
        self._closed = True
        for errand in self._errands:
            if not (errand.stop or errand.protective):
                errand.abandon(Code.CANCELLED, "the bridge is stopping")
        if tasks := [errand.task for errand in self._errands if errand.task]:
            await asyncio.wait(tasks, timeout=GRACE)
            for task in filter(None, (*tasks, self._stopping)):
                task.cancel()
            await asyncio.wait(tasks)

    def _repeats(self, order: Order, respond: Respond) -> bool:
        """Answer an order whose id has been seen. Another order's id never holds back a stop."""
        if order.id is None:
            return False
        is_stop = any(c.stop and c.key == order.name for c in self._state.description.commands)
        for errand in self._errands:
            if errand.order.id == order.id and (errand.stop or not is_stop):
                if len(errand.listeners) < QUEUE:
                    errand.listeners.append(respond)
                return True
        receipt = self._receipts.find(order)
        if receipt is None or (is_stop and receipt["name"] != order.name):
            return False
        respond(receipt["result"])
        return True

    def _only_reads(self, order: Order) -> bool:
        commands = self._state.description.commands
        return any(c.key == order.name and c.access is Access.READ for c in commands)

    def _may_journal_refusal(self) -> bool:
        now = asyncio.get_running_loop().time()
        if len(self._refusals) == REFUSALS and now - self._refusals[0] < 60:
            return False
        self._refusals.append(now)
        return True

    def _accept(self, order: Order) -> Errand:
        if order.defect:
            raise CommandError(Code.INVALID, order.defect)
        errand = self._errand(order)
        if self._closed:
            raise CommandError(Code.CANCELLED, "the bridge is stopping")
        if errand.stop:
            return errand
        if not errand.local:
            self._require_device()
        if not errand.local and self._driver.occupied:
            raise CommandError(Code.BUSY, f"{self._driver.occupied} is under way")
        waiting = sum(other.local == errand.local and not other.stop for other in self._errands)
        if waiting >= QUEUE + errand.protective:
            raise CommandError(Code.BUSY, f"{QUEUE} commands are waiting; send this one later")
        return errand

    def _errand(self, order: Order) -> Errand:
        driver, job = self._driver, Job(self._driver.station, Priority.COMMAND)
        if order.action == "set":
            point, value = vetted_set(order, self._state)
            work = partial(self._set, order.part, point, value)
            protective = driver.protects(point.key, value)
            return Errand(order, work, job, local=point.local, protective=protective)
        command, arguments = vetted_command(order, self._state)
        if command.stop:
            job.priority = Priority.STOP
        return Errand(
            order,
            partial(self._command, command.key, arguments),
            job,
            float(driver.options["motion_expiry"] or 0) if command.motion else EXPIRY,
            reads=command.access is Access.READ,
            local=command.local,
            stop=command.stop,
        )

    async def _set(self, part: str | None, point: Point, value: Value, wire: Wire) -> Json:
        if point.local:
            await self._driver.keep(part, point.key, value)
            return {"value": value}
        return {"value": value} | await self._driver.write(wire, part, point.key, value)

    async def _command(self, name: str, arguments: Json, wire: Wire) -> Json:
        if name == "read_events":
            return await self._driver.history.events(arguments)
        return await self._driver.command(wire, name, arguments)

    def _require_device(self) -> None:
        if not self._state.online:
            raise CommandError(Code.OFFLINE, f"{self._state.settings.id} does not answer")

    async def _run(self, errand: Errand) -> Json:
        wire, loop = Wire(self._driver.line, errand.job), asyncio.get_running_loop()
        if errand.stop:
            # Stops that come while one is under way share it.
            if self._stopping is None or self._stopping.done():
                self._stopping = asyncio.ensure_future(errand.work(wire))
            return await asyncio.shield(self._stopping)
        if errand.local:
            async with self._one_local:
                return await errand.work(wire)
        errand.job.expires = loop.time() + errand.expiry
        late = f"it did not reach the wire within {errand.expiry:g} s"
        timer = loop.call_at(errand.job.expires, errand.abandon, Code.EXPIRED, late)
        try:
            async with self._one_at_a_time:
                if self._stopping and not self._stopping.done():
                    await asyncio.wait([self._stopping])
                self._require_device()
                if not errand.reads:
                    with suppress(StoreError):  # a full disk must not lock the operator out
                        await self._receipts.begin(errand.order)
                return await errand.work(wire)
        finally:
            timer.cancel()

    def _finish(self, errand: Errand, task: asyncio.Task[Json]) -> None:
        self._errands.remove(errand)
        order = errand.order
        try:
            result = success(order, task.result())
        except (Exception, asyncio.CancelledError) as error:
            result = failure(order, self._explain(errand, error))
        for respond in errand.listeners:
            respond(result)
        if not errand.reads:
            self._receipts.finish(order, result)
            self._journal(order, result)

    def _explain(self, errand: Errand, error: BaseException) -> CommandError:
        sent = errand.job.writes > 0
        match error:
            case CommandError():
                return error
            case asyncio.CancelledError() if errand.abandoned:
                return errand.abandoned
            case asyncio.CancelledError():
                code = Code.UNKNOWN_OUTCOME if sent else Code.CANCELLED
                return CommandError(code, "the bridge stopped while this was under way")
            case RefusalError():
                return CommandError(Code.REFUSED, str(error))
            case ExchangeError() if sent:
                return CommandError(Code.UNKNOWN_OUTCOME, f"it was sent, and then: {error}")
            case ExchangeError():
                return CommandError(Code.OFFLINE, f"nothing was written: {error}")
            case StoreError():
                return CommandError(Code.UNKNOWN_OUTCOME if sent else Code.REFUSED, str(error))
        log.error("%s failed; please report this", errand.order.name, exc_info=error)
        return CommandError(Code.UNKNOWN_OUTCOME, f"the bridge failed: {error!r}")

    def _journal(self, order: Order, result: Json) -> None:
        arguments = order.arguments if len(str(order.arguments)) <= LONGEST_JOURNALLED else None
        self._state.event(
            "command",
            order.part,
            action=order.action,
            name=order.name,
            arguments=arguments,
            id=order.id,
            ok=result["ok"],
            error=result.get("error"),
        )
