"""Runs one device's ordinary orders one at a time, in the order in which they came."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from bridge.devices.driver import Driver
from bridge.model import Code, CommandError, Json, StoreError
from bridge.orders.accepted import AcceptedOrder, Finish
from bridge.orders.admission import require_online
from bridge.orders.ids import UsedIds
from bridge.orders.order import Order

LONGEST = 16
GRACE = 3.0  # for what is already on the wire when the line closes


def closing() -> CommandError:
    return CommandError(Code.CANCELLED, "the bridge is stopping, or reloading this line")


class OrderQueue:
    """Orders that need no device have a queue of their own, so that they never wait for one."""

    def __init__(
        self,
        driver: Driver,
        ids: UsedIds,
        finish: Finish,
        *,
        no_stop: asyncio.Event,
        no_engage: asyncio.Event,
    ) -> None:
        self._driver, self._ids, self._finish = driver, ids, finish
        self._no_stop, self._no_engage = no_stop, no_engage
        self._tasks: dict[AcceptedOrder, asyncio.Task[Json]] = {}
        self._abandoned: dict[AcceptedOrder, CommandError] = {}
        self._wire_lock, self._local_lock = asyncio.Lock(), asyncio.Lock()
        self._closed = False

    def __len__(self) -> int:
        return len(self._tasks)

    def with_id(self, order: Order) -> AcceptedOrder | None:
        return next((each for each in self._tasks if each.order.id == order.id), None)

    def add(self, accepted: AcceptedOrder) -> None:
        """Raises CommandError."""
        if self._closed:
            raise closing()
        if sum(other.local == accepted.local for other in self._tasks) >= LONGEST:
            raise CommandError(Code.BUSY, f"{LONGEST} commands are waiting; send this one later")
        settings = [task for other, task in self._tasks.items() if other.local and not other.reads]
        work = self._run_local(accepted) if accepted.local else self._run(accepted, settings)
        task = self._tasks[accepted] = asyncio.create_task(work)
        task.add_done_callback(partial(self._done, accepted))

    def abandon(self, objection: Callable[[AcceptedOrder], CommandError | None]) -> None:
        """Call off each order that there is an objection to, unless its write has gone out."""
        for accepted in self._tasks:
            if error := objection(accepted):
                self._abandon(accepted, error)

    async def close(self) -> None:
        """A setting that the bridge keeps is still stored."""
        self._closed = True
        self.abandon(lambda each: None if each.local and not each.reads else closing())
        if tasks := list(self._tasks.values()):
            await asyncio.wait(tasks, timeout=GRACE)
            for task in tasks:
                task.cancel()
            await asyncio.wait(tasks)

    def _abandon(self, accepted: AcceptedOrder, error: CommandError) -> None:
        if not accepted.wire.job.writes and accepted not in self._abandoned:
            self._abandoned[accepted] = error
            self._tasks[accepted].cancel()

    async def _run_local(self, accepted: AcceptedOrder) -> Json:
        async with self._local_lock:
            if not accepted.reads:
                await self._no_engage.wait()
            return await accepted.work(accepted.wire)

    async def _run(self, accepted: AcceptedOrder, settings: list[asyncio.Task[Json]]) -> Json:
        """`settings` are the local ones before it, such as a speed or a v3 loader's release."""
        loop = asyncio.get_running_loop()
        expires = accepted.wire.job.expires = loop.time() + accepted.expiry - accepted.order.age
        late = CommandError(Code.EXPIRED, f"it did not reach the wire within {accepted.expiry:g} s")
        timer = loop.call_at(expires, self._abandon, accepted, late)
        try:
            async with self._wire_lock:
                if settings:
                    await asyncio.wait(settings)
                await self._no_engage.wait()
                await self._no_stop.wait()  # or the stop, sent again, would end this motion
                require_online(accepted.order, self._driver.state)
                if not accepted.reads:
                    # A full disk must not lock the operator out.
                    with suppress(StoreError), self._driver.line.reserved():
                        await self._ids.begin(accepted.order)
                return await accepted.work(accepted.wire)
        finally:
            timer.cancel()

    def _done(self, accepted: AcceptedOrder, task: asyncio.Task[Json]) -> None:
        del self._tasks[accepted]
        abandoned = self._abandoned.pop(accepted, None)
        outcome: Json | CommandError
        try:
            outcome = task.result()
        except asyncio.CancelledError as error:
            outcome = abandoned or accepted.explain(error)
        except Exception as error:
            outcome = accepted.explain(error)
        self._finish(accepted, outcome)
