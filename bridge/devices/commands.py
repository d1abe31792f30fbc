"""The one path of every write: check, queue, send, confirm, answer, journal."""

import asyncio
from collections import deque
from contextlib import suppress
from functools import partial

from bridge.devices.driver import Driver
from bridge.devices.errand import EXPIRY, Errand, Respond, WatchedWire
from bridge.devices.orders import Order, vetted_command, vetted_set
from bridge.devices.receipts import Receipts, failure, success
from bridge.line.turns import Job, Priority
from bridge.line.wire import Wire
from bridge.model import Access, Code, Command, CommandError, Json, Point, StoreError, Value

QUEUE = 16
MOST_COPIES = 100  # of one order under way; further ones share these results
GRACE = 3.0  # for what is already on the wire when the bridge stops
LONGEST_JOURNALLED = 2000
REFUSALS = 100  # stored in a minute, so that a flood cannot push history out


class Commands:
    def __init__(self, driver: Driver) -> None:
        self._driver, self._state = driver, driver.state
        self._receipts = Receipts(driver.memory)
        self._errands: list[Errand] = []
        self._stops: list[Errand] = []
        self._one_at_a_time, self._one_local = asyncio.Lock(), asyncio.Lock()
        self._stopping: asyncio.Future[Json] | None = None
        self._refusals: deque[float] = deque(maxlen=REFUSALS)
        self._closed = False

    @property
    def can_move(self) -> bool:
        access = self._state.settings.access
        return any(c.motion and c.access <= access for c in self._state.description.commands)

    def is_stop(self, order: Order) -> bool:
        command = self._named(order)
        return command is not None and command.stop

    def submit(self, order: Order, respond: Respond) -> None:
        """`respond` is called once, now or later."""
        if self._repeats(order, respond):
            return
        try:
            errand = self._accept(order)
        except CommandError as error:
            self.refuse(order, error, respond)
            return
        for other in self._errands:
            if errand.stop and not (other.local or other.protective):
                other.abandon(Code.CANCELLED, "cancelled by stop")
            elif errand.protective and other.motion:
                other.abandon(Code.REFUSED, "the interlock is being engaged", "interlock")
        errand.listeners.append(respond)
        errand.task = asyncio.create_task(self._run(errand, self._precedents(errand)))
        errand.task.add_done_callback(partial(self._finish, errand))
        (self._stops if errand.stop else self._errands).append(errand)

    def refuse(
        self, order: Order, error: CommandError, respond: Respond, final: bool = True
    ) -> None:
        """Unless it is `final`, the order may be sent again with the same id."""
        result, command = failure(order, error), self._named(order)
        respond(result)
        if command and command.access is Access.READ:
            return
        if lasting := self._may_store_refusal():
            self._journal(order, result)
        if final:
            self._receipts.refuse(order, result, lasting)

    async def close(self) -> None:
        self._closed = True
        for errand in self._errands:
            if not (errand.protective or (errand.local and not errand.reads)):
                errand.abandon(Code.CANCELLED, "the bridge is stopping")
        if tasks := [errand.task for errand in (*self._errands, *self._stops)]:
            await asyncio.wait(tasks, timeout=GRACE)
            for task in filter(None, (*tasks, self._stopping)):
                task.cancel()
            await asyncio.wait(tasks)

    def _named(self, order: Order) -> Command | None:
        commands = self._state.description.commands if order.action == "command" else ()
        return next((command for command in commands if command.key == order.name), None)

    def _repeats(self, order: Order, respond: Respond) -> bool:
        """Answer an order whose id has been seen. Another order's id never holds back a stop."""
        if order.id is None:
            return False
        is_stop, receipt = self.is_stop(order), self._receipts.find(order)
        if is_stop and receipt and receipt["name"] != order.name:
            receipt = None
        stops = () if receipt else self._stops
        for errand in stops if is_stop else (*self._errands, *stops):
            if errand.order.id == order.id:
                if len(errand.listeners) < MOST_COPIES:
                    errand.listeners.append(respond)
                return True
        if receipt:
            respond(receipt["result"])
        return receipt is not None

    def _may_store_refusal(self) -> bool:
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
        if order.age > errand.expiry and not errand.protective:
            raise CommandError(Code.EXPIRED, "it was held up on its way from the broker")
        if not errand.local and self._driver.occupied:
            raise CommandError(Code.BUSY, f"{self._driver.occupied} is under way")
        waiting = sum(other.local == errand.local for other in self._errands)
        if waiting >= QUEUE * (2 if errand.protective else 1):
            raise CommandError(Code.BUSY, f"{QUEUE} commands are waiting; send this one later")
        return errand

    def _errand(self, order: Order) -> Errand:
        driver = self._driver
        wire = WatchedWire(driver.line, Job(driver.station, Priority.COMMAND))
        if order.action == "set":
            point, value = vetted_set(order, self._state)
            work = partial(self._set, order.part, point, value)
            protective = driver.protects(point.key, value)
            return Errand(order, work, wire, local=point.local, protective=protective)
        command, arguments = vetted_command(order, self._state)
        if command.stop:
            wire.job.priority = Priority.STOP
        return Errand(
            order,
            partial(self._command, command.key, arguments),
            wire,
            float(driver.options["motion_expiry"] or 0) if command.motion else EXPIRY,
            reads=command.access is Access.READ,
            local=command.local,
            motion=command.motion,
            stop=command.stop,
        )

    def _precedents(self, errand: Errand) -> list[asyncio.Task[Json]]:
        """What is outside the device's queue and must not be overtaken, such as v3's interlock."""
        if errand.stop or errand.local:
            return []
        settings = (other for other in self._errands if other.local and not other.reads)
        return [other.task for other in (*settings, *self._stops[-1:])]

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

    async def _run(self, errand: Errand, precedents: list[asyncio.Task[Json]]) -> Json:
        if errand.stop:
            return await self._stop(errand)
        if errand.local:
            async with self._one_local:
                return await errand.work(errand.wire)
        loop, timer = asyncio.get_running_loop(), None
        if not errand.protective:
            expires = errand.wire.job.expires = loop.time() + errand.expiry - errand.order.age
            late = f"it did not reach the wire within {errand.expiry:g} s"
            timer = loop.call_at(expires, errand.abandon, Code.EXPIRED, late)
        try:
            async with self._one_at_a_time:
                if precedents and not errand.protective:
                    await asyncio.wait(precedents)
                self._require_device()
                if not errand.reads:
                    # A full disk must not lock the operator out.
                    with suppress(StoreError), self._driver.line.reserved():
                        await self._receipts.begin(errand.order)
                return await errand.work(errand.wire)
        finally:
            if timer:
                timer.cancel()

    async def _stop(self, errand: Errand) -> Json:
        """A stop joins the one under way. If that fails, this one still gets its whole time."""
        if self._stopping and not self._stopping.done():
            with suppress(CommandError):
                return await asyncio.shield(self._stopping)
        if self._stopping is None or self._stopping.done():
            self._stopping = asyncio.ensure_future(errand.work(errand.wire))
        return await asyncio.shield(self._stopping)

    def _finish(self, errand: Errand, task: asyncio.Task[Json]) -> None:
        (self._stops if errand.stop else self._errands).remove(errand)
        order = errand.order
        try:
            result = success(order, task.result())
        except (Exception, asyncio.CancelledError) as error:
            result = failure(order, errand.explain(error))
        if not errand.reads:
            self._receipts.finish(order, result)
            self._journal(order, result)
        for respond in errand.listeners:
            respond(result)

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
