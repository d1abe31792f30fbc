"""The path of `stop`, and of engaging the interlock. Nothing on it refuses, expires or repeats."""

import asyncio

from bridge.model import CommandError, Json
from bridge.orders.accepted import AcceptedOrder, Finish

MOST_WAITING = 1000  # further ones are served by the same run, and get no result of their own
PAUSE = 0.03  # after a confirmed run, so that a flood leaves the line time for one poll


class ProtectiveOrders:
    """Every order is served by a run that begins after it arrived. Those that wait share one."""

    def __init__(self, finish: Finish) -> None:
        self.latest = 0  # the number of the newest
        self.idle = asyncio.Event()
        self.idle.set()
        self._finish = finish
        self._running: list[AcceptedOrder] = []
        self._waiting: list[AcceptedOrder] = []
        self._task: asyncio.Task[None] | None = None
        self._held = False

    def add(self, accepted: AcceptedOrder) -> None:
        self.latest = max(self.latest, accepted.order.number)
        if len(self._waiting) < MOST_WAITING:
            self._waiting.append(accepted)
        if self.idle.is_set() and not self._held:
            self.idle.clear()
            self._task = asyncio.create_task(self._run())

    def hold(self) -> None:
        """The line is closing. What is unanswered, and what still comes, waits for `unanswered`."""
        self._held = True
        if self._task:
            self._task.cancel()

    def unanswered(self) -> list[AcceptedOrder]:
        return [*self._running, *self._waiting]

    async def _run(self) -> None:
        while self._waiting:
            first = self._waiting[0]
            self._running = [each for each in self._waiting if each.order.name == first.order.name]
            self._waiting = [each for each in self._waiting if each.order.name != first.order.name]
            outcome: Json | CommandError
            try:
                outcome = await first.work(first.wire)
            except Exception as error:
                outcome = first.explain(error)
            served, self._running = self._running, []
            for accepted in served:
                self._finish(accepted, outcome)
            if self._waiting and not isinstance(outcome, CommandError):
                await asyncio.sleep(PAUSE)
        self.idle.set()
