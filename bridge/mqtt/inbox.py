"""Takes sets and commands from one session, and makes sure that no retained one ever runs."""

import asyncio
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

from bridge.devices.commands import Commands
from bridge.devices.errand import Respond
from bridge.devices.orders import Order
from bridge.devices.receipts import failure
from bridge.model import Code, CommandError, Json
from bridge.mqtt.lag import LagMeter
from bridge.mqtt.payloads import read_order
from bridge.mqtt.retain_check import Arrival, RetainCheck, Verdict
from bridge.mqtt.session import Message, Session
from bridge.mqtt.topics import Topics
from bridge.values import quoted

RETAINED = CommandError(
    Code.INVALID, "a retained message never runs; clear it, and send it without the retain flag"
)
FLOODED = CommandError(Code.BUSY, "too many commands at once; send this one later")
MOST_UNCHECKED = 1000

Answer = Callable[[str, Message, Json], None]


@dataclass(frozen=True)
class Letter:
    device: str
    order: Order
    respond: Respond
    sent: float  # by the broker, as near as can be told
    stop: bool


class Inbox:
    def __init__(
        self, session: Session, topics: Topics, devices: Mapping[str, Commands], answer: Answer
    ) -> None:
        self.lag_meter = LagMeter(session, lambda: any(each.can_move for each in devices.values()))
        self._session, self._topics, self._devices, self._answer = session, topics, devices, answer
        self._now = asyncio.get_running_loop().time
        self._retain_check = RetainCheck()
        self._unchecked: list[tuple[Arrival, Letter]] = []
        self._wake = asyncio.Event()

    async def open(self) -> None:
        await self._session.subscribe(self._topics.orders, commands=True)

    def received(self, message: Message) -> None:
        if message.retain and not self._session.modern:
            self._retain_check.shown(message)
        elif (letter := self._read(message)) is None:
            return
        elif not self._session.modern:
            self._hold(self._retain_check.arrived(message), letter)
        elif not message.retain:
            self._submit(letter)
        elif message.payload:  # or it only clears a retained message
            self._submit(letter, RETAINED)

    async def run(self) -> None:
        """Under MQTT 3.1.1, pass on the orders that the broker turns out not to retain."""
        try:
            while True:
                await self._wake.wait()
                self._wake.clear()
                batch = len(self._unchecked)
                self._retain_check.ask_again(self._unchecked[0][0])
                await self.open()
                checked, self._unchecked = self._unchecked[:batch], self._unchecked[batch:]
                for arrival, letter in checked:
                    judge = (
                        self._retain_check.judge_stop if letter.stop else self._retain_check.judge
                    )
                    if (verdict := judge(arrival)) is not Verdict.CLEARING:
                        self._submit(letter, RETAINED if verdict is Verdict.RETAINED else None)
        finally:
            # The connection is gone, and nothing more can be checked. A stop does no harm.
            for _, letter in self._unchecked:
                if letter.stop:
                    self._submit(letter)

    def _read(self, message: Message) -> Letter | None:
        if (route := self._topics.order(message.topic)) is None:
            return None
        device, part, action, name = route
        order = read_order(action, part, name, message.payload)
        respond = partial(self._answer, device, replace(message, payload=b""))
        stop = device in self._devices and self._devices[device].is_stop(order)
        return Letter(device, order, respond, self._now() - self.lag_meter.lag, stop)

    def _hold(self, arrival: Arrival, letter: Letter) -> None:
        if len(self._unchecked) < MOST_UNCHECKED or letter.stop:
            self._unchecked.append((arrival, letter))
            self._wake.set()
        else:
            self._submit(letter, FLOODED)

    def _submit(self, letter: Letter, error: CommandError | None = None) -> None:
        commands = self._devices.get(letter.device)
        if commands is None:
            known = ", ".join(list(self._devices)[:20])
            message = f"there is no device {quoted(letter.device)}; there are: {known}"
            letter.respond(failure(letter.order, CommandError(Code.INVALID, message)))
        elif error:
            commands.refuse(letter.order, error, letter.respond, final=error is not RETAINED)
        else:
            commands.submit(replace(letter.order, age=self._now() - letter.sent), letter.respond)
