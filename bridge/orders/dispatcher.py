"""Sends each of a device's orders down its path, and gives it one result."""

import asyncio
from collections.abc import Collection, Mapping
from contextlib import suppress

from bridge.devices.driver import Driver
from bridge.model import Access, Code, CommandError, Json
from bridge.orders.accepted import AcceptedOrder
from bridge.orders.admission import admit, admit_engage, admit_stop, is_engage, is_stop
from bridge.orders.ids import UsedIds, digest, id_in_use
from bridge.orders.journal import OrderJournal
from bridge.orders.order import INTERRUPTED, Order, Respond, failure, repeated, success
from bridge.orders.protective import ProtectiveOrders
from bridge.orders.queue import GRACE, OrderQueue, closing
from bridge.orders.validation import command_of

MOST_COPIES = 100  # of one order under way; further ones share these results


class Dispatcher:
    def __init__(self, driver: Driver) -> None:
        self.settings = driver.settings
        self._driver = driver
        self._ids, self._journal = UsedIds(driver.memory), OrderJournal(driver.state)
        self._stops, self._engages = ProtectiveOrders(self._finish), ProtectiveOrders(self._finish)
        self._queue = OrderQueue(
            driver, self._ids, self._ran, no_stop=self._stops.idle, no_engage=self._engages.idle
        )

    @property
    def can_move(self) -> bool:
        if self.settings.listening or not self.settings.enabled:
            return False
        commands = self._driver.state.description.commands
        return any(each.motion and each.access <= self.settings.access for each in commands)

    @property
    def idle(self) -> bool:
        return not (self._queue or self._stops.unanswered or self._engages.unanswered)

    def is_protective(self, order: Order) -> bool:
        """Whether it is taken in any form, at any time."""
        return is_stop(order, self._driver) or is_engage(order, self._driver)

    def submit(self, order: Order, respond: Respond) -> None:
        """`respond` is called once, now or later."""
        try:
            if is_stop(order, self._driver):
                self._protect(self._stops, admit_stop(order, respond, self._driver))
            elif is_engage(order, self._driver):
                self._protect(self._engages, admit_engage(order, respond, self._driver))
            elif not self._answer_copy(order, respond):
                accepted = admit(order, respond, self._driver)
                if objection := self._objection(accepted):
                    raise objection
                self._queue.add(accepted)
        except CommandError as error:
            self.refuse(order, error, respond, final=error.reason != "id_in_use")

    def refuse(
        self, order: Order, error: CommandError, respond: Respond, final: bool = True
    ) -> None:
        """Unless it is `final`, the order leaves its id unused."""
        result, command = failure(order, error), command_of(order, self._driver.state)
        respond(result)
        if command and command.access is Access.READ:
            return
        journalled = self._journal.add_refusal(order, result)
        if final:
            self._ids.refused(order, result, lasting=journalled)

    def hand_over(self, successor: "Dispatcher | None") -> None:
        """After `close`: pass on the protective orders that have no result yet."""
        for accepted in (*self._stops.unanswered, *self._engages.unanswered):
            if successor:
                successor.submit(accepted.order, accepted.respond)
            else:
                self._finish(accepted, INTERRUPTED if accepted.wire.job.writes else closing())

    @staticmethod
    async def close(dispatchers: Collection["Dispatcher"]) -> None:
        """Let their lines go. Protective orders run to the last, and then wait for `hand_over`."""
        await asyncio.gather(*(each._queue.close() for each in dispatchers))
        await Dispatcher.settle(dispatchers)
        for each in dispatchers:
            each._stops.hold()
            each._engages.hold()

    @staticmethod
    async def settle(dispatchers: Collection["Dispatcher"]) -> None:
        """Wait a little for a moment at which none of them has a protective order under way."""
        paths = [path for each in dispatchers for path in (each._stops, each._engages)]
        with suppress(TimeoutError):
            async with asyncio.timeout(GRACE):
                while busy := [path for path in paths if not path.idle.is_set()]:
                    await busy[0].idle.wait()

    def _protect(self, path: ProtectiveOrders, accepted: AcceptedOrder) -> None:
        path.add(accepted)
        self._queue.abandon(self._objection)
        self._ids.taken_by(accepted.order)

    def _objection(self, accepted: AcceptedOrder) -> CommandError | None:
        """What a protective order that came after this one makes of it."""
        order = accepted.order
        if order.number < self._stops.latest and not accepted.local:
            return CommandError(Code.CANCELLED, "cancelled by stop")
        if order.number < self._engages.latest:
            if accepted.motion:
                return CommandError(Code.REFUSED, "the interlock is being engaged", "interlock")
            if order.action == "set" and self._driver.protects(order.name, True):
                return CommandError(Code.CANCELLED, "a later order engages the interlock")
        return None

    def _answer_copy(self, order: Order, respond: Respond) -> bool:
        """Whether it repeats an earlier order. Raises CommandError if only its id does."""
        if order.id is None:
            return False
        if first := self._queue.with_id(order):
            if digest(first.order) != digest(order):
                raise id_in_use(first.order.name)
            if len(first.copies) < MOST_COPIES:
                first.copies.append(respond)
            return True
        if result := self._ids.result_of(order):
            respond(repeated(result))
        return result is not None

    def _ran(self, accepted: AcceptedOrder, outcome: Json | CommandError) -> None:
        if not accepted.reads:
            self._ids.ran(accepted.order, _result(accepted.order, outcome))
        self._finish(accepted, outcome)

    def _finish(self, accepted: AcceptedOrder, outcome: Json | CommandError) -> None:
        result = _result(accepted.order, outcome)
        if not accepted.reads:
            self._journal.add(accepted.order, result)
        accepted.respond(result)
        for respond in accepted.copies:
            respond(repeated(result))


def dispatcher_for(device: str, dispatchers: Mapping[str, Dispatcher]) -> Dispatcher | None:
    """That of the device which has this id, or had it."""
    renamed = (each for each in dispatchers.values() if each.settings.former_id == device)
    return dispatchers.get(device) or next(renamed, None)


def _result(order: Order, outcome: Json | CommandError) -> Json:
    return failure(order, outcome) if isinstance(outcome, CommandError) else success(order, outcome)
