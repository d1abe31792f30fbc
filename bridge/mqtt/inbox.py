"""Takes orders from one session, and makes sure that a retained one never moves or releases."""

import asyncio
import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

from bridge.model import Code, CommandError, Json
from bridge.mqtt.lag import LagMeter
from bridge.mqtt.payloads import read_order
from bridge.mqtt.retain_check import Arrival, RetainCheck, Verdict
from bridge.mqtt.session import Message, Session
from bridge.mqtt.topics import Topics
from bridge.orders.dispatcher import Dispatcher, dispatcher_for
from bridge.orders.order import Order, Respond, failure
from bridge.values import quoted

log = logging.getLogger(__name__)

RETAINED = CommandError(
    Code.INVALID, "a retained message never runs; clear it, and send it without the retain flag"
)
FLOODED = CommandError(Code.BUSY, "too many commands at once; send this one later")
MOST_UNCHECKED = 1000

Answer = Callable[[str, Message, Json], None]


@dataclass(frozen=True)
class ReceivedOrder:
    device: str
    order: Order
    respond: Respond
    sent: float  # by the broker, as near as can be told


class Inbox:
    def __init__(
        self, session: Session, topics: Topics, devices: Mapping[str, Dispatcher], answer: Answer
    ) -> None:
        self.lag_meter = LagMeter(session, lambda: any(each.can_move for each in devices.values()))
        self._session, self._topics, self._devices, self._answer = session, topics, devices, answer
        self._now = asyncio.get_running_loop().time
        self._retain_check = RetainCheck()
        self._unchecked: list[tuple[Arrival, ReceivedOrder | None]] = []
        self._wake = asyncio.Event()
        self._closed = False

    async def open(self) -> None:
        await self._session.subscribe(self._topics.orders, commands=True)

    def received(self, message: Message) -> None:
        if message.retain and not self._session.modern:  # the broker's copy, and no new message
            self._retain_check.shown(message)
            return
        received = self._read(message)
        if received is None:
            return
        protective = self._protect(received)
        if self._closed:
            return
        if not self._session.modern:
            self._hold(message, None if protective else received)
        elif protective:
            return
        elif not message.retain:
            self._submit(received)
        elif message.payload:  # or it only clears a retained message
            self._submit(received, RETAINED)

    async def run(self) -> None:
        """Under MQTT 3.1.1, pass on the orders that the broker turns out not to retain.

        When it ends, only protective orders are still taken.
        """
        self._warn_of_old_protocol()
        try:
            while True:
                await self._wake.wait()
                self._wake.clear()
                batch = len(self._unchecked)
                self._retain_check.ask_again(self._unchecked[0][0])
                await self.open()
                checked, self._unchecked = self._unchecked[:batch], self._unchecked[batch:]
                for arrival, received in checked:
                    verdict = self._retain_check.judge(arrival)
                    if received and verdict is not Verdict.CLEARING:
                        self._submit(received, RETAINED if verdict is Verdict.RETAINED else None)
        finally:
            self._closed = True

    def _warn_of_old_protocol(self) -> None:
        movable = [name for name, device in self._devices.items() if device.can_move]
        if movable and not self._session.modern:
            log.warning(
                "%s can be moved over MQTT 3.1.1, where clearing a command's topic looks like that"
                " command, and can start a motion. Use an MQTT 5 broker, with `version: 5`",
                ", ".join(movable),
            )

    def _read(self, message: Message) -> ReceivedOrder | None:
        if (route := self._topics.order(message.topic)) is None:
            return None
        device, part, action, name = route
        order = read_order(action, part, name, message.payload)
        respond = partial(self._answer, device, replace(message, payload=b""))
        return ReceivedOrder(device, order, respond, self._now() - self.lag_meter.lag)

    def _protect(self, received: ReceivedOrder) -> bool:
        """Run a protective order at once. It is taken on the topic of a former id too."""
        device = dispatcher_for(received.device, self._devices)
        if device is None or not device.is_protective(received.order):
            return False
        device.submit(received.order, received.respond)
        return True

    def _hold(self, message: Message, received: ReceivedOrder | None) -> None:
        """One that has already run is checked as well, as it may have changed what is retained."""
        arrival = self._retain_check.arrived(message)
        if len(self._unchecked) < MOST_UNCHECKED:
            self._unchecked.append((arrival, received))
            self._wake.set()
        elif received:
            self._submit(received, FLOODED)

    def _submit(self, received: ReceivedOrder, error: CommandError | None = None) -> None:
        device, order = self._devices.get(received.device), received.order
        if device is None:
            known = ", ".join(list(self._devices)[:20])
            message = f"there is no device {quoted(received.device)}; there are: {known}"
            received.respond(failure(order, CommandError(Code.INVALID, message)))
        elif error:
            device.refuse(order, error, received.respond, final=error is not RETAINED)
        else:
            device.submit(replace(order, age=self._now() - received.sent), received.respond)
