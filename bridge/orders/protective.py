"""The path of `stop`, and of engaging the interlock. Nothing on it refuses, expires or repeats."""

import asyncio

from bridge.model import Code, CommandError, Json
from bridge.orders.accepted import AcceptedOrder, Finish

PATIENCE = 0.25  # seconds that a run gets to finish, before a new order starts it afresh
LONGEST_WAIT = 3.0  # an order that is older by then is answered, and does not start afresh
PAUSE = 0.03  # between two runs, so that a flood leaves the line time for one poll
UNCONFIRMED = CommandError(
    Code.UNKNOWN_OUTCOME,
    "it is not confirmed, and a later order keeps trying; use the machine's own stop button",
)


class ProtectiveOrders:
    """The orders for one action. Each is answered by a run of it that began after it arrived."""

    def __init__(self, finish: Finish) -> None:
        self.latest = 0  # the number of the newest
        self.unanswered: dict[AcceptedOrder, float] = {}  # each with its time of arrival
        self.idle = asyncio.Event()
        self.idle.set()
        self._finish, self._now = finish, asyncio.get_running_loop().time
        self._task: asyncio.Task[None] | None = None
        self._limit: asyncio.Timeout | None = None  # of the run under way
        self._began = 0.0
        self._held = False

    def add(self, accepted: AcceptedOrder) -> None:
        self.latest = max(self.latest, accepted.order.number)
        self.unanswered[accepted] = self._now()
        if self._limit and not self._limit.expired():
            self._limit.reschedule(self._began + PATIENCE)
        elif self.idle.is_set() and not self._held:
            self.idle.clear()
            self._task = asyncio.create_task(self._serve())

    def hold(self) -> None:
        """The line is closing, so run no more. What is unanswered is for the next line."""
        self._held = True
        if self._task:
            self._task.cancel()

    async def _serve(self) -> None:
        while self.unanswered:
            served = list(self.unanswered)
            outcome = await self._run(served[-1])
            if outcome is None:
                since = self._now() - LONGEST_WAIT
                served = [each for each in served if self.unanswered[each] <= since]
                outcome = UNCONFIRMED
            for accepted in served:
                del self.unanswered[accepted]
                self._finish(accepted, outcome)
            if self.unanswered:
                await asyncio.sleep(PAUSE)
        self.idle.set()

    async def _run(self, accepted: AcceptedOrder) -> Json | CommandError | None:
        """None if a new order cut it short."""
        self._began = self._now()
        try:
            async with asyncio.timeout(None) as self._limit:
                return await accepted.work(accepted.wire)
        except TimeoutError:
            return None
        except Exception as error:
            return accepted.explain(error)
        finally:
            self._limit = None
