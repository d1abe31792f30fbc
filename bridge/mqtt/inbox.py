"""Takes sets and commands from one session, and makes sure that no retained one ever runs."""

import asyncio
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from bridge.devices.commands import Commands
from bridge.devices.receipts import failure
from bridge.model import Code, CommandError, Json
from bridge.mqtt.payloads import read_order
from bridge.mqtt.session import Message, Session
from bridge.mqtt.topics import Topics
from bridge.values import quoted

RETAINED = "a retained message never runs; send it again without the retain flag"
MOST_UNCHECKED = 1000
CHECK_LIMIT = 2.0

Answer = Callable[[str, Message, Json], None]


class Inbox:
    def __init__(
        self, session: Session, topics: Topics, devices: Mapping[str, Commands], answer: Answer
    ) -> None:
        self._session, self._topics, self._devices, self._answer = session, topics, devices, answer
        self._unchecked: list[Message] = []
        self._held: dict[str, int] = {}  # a hash of what the broker retains on each topic
        self._wake = asyncio.Event()

    async def open(self) -> None:
        await self._session.subscribe(self._topics.orders, commands=True)

    def received(self, message: Message) -> None:
        if self._session.modern:
            if message.payload or not message.retain:  # or it only clears a retained message
                self._submit(message, RETAINED if message.retain else None)
        elif message.retain:
            self._held[message.topic] = hash(message.payload)
        elif len(self._unchecked) < MOST_UNCHECKED or message.topic.endswith("/command/stop"):
            self._unchecked.append(message)
            self._wake.set()
        else:
            self._refuse(message, CommandError(Code.BUSY, "too many commands at once"))

    async def run(self) -> None:
        """MQTT 3.1.1 hides the retain flag of a new message, so ask the broker what it holds."""
        now = asyncio.get_running_loop().time
        while True:
            await self._wake.wait()
            self._wake.clear()
            messages, self._unchecked = self._unchecked, []
            before, self._held, asked = self._held, {}, now()
            await self.open()
            for message in messages:
                held = self._held.get(message.topic)
                if (
                    not message.payload
                    and message.topic in before
                    and held != before[message.topic]
                ):
                    continue
                if now() - asked > CHECK_LIMIT and not message.topic.endswith("/command/stop"):
                    self._refuse(message, CommandError(Code.EXPIRED, "the broker was too slow"))
                    continue
                self._submit(message, RETAINED if held == hash(message.payload) else None)

    def _submit(self, message: Message, defect: str | None) -> None:
        if (route := self._topics.order(message.topic)) is None:
            return
        device, part, action, name = route
        if device not in self._devices:
            known = ", ".join(list(self._devices)[:20])
            error = CommandError(
                Code.INVALID, f"there is no device {quoted(device)}; there are: {known}"
            )
            self._refuse(message, error)
        elif defect:
            self._refuse(message, CommandError(Code.INVALID, defect))
        else:
            order = read_order(action, part, name, message.payload)
            answer = partial(self._answer, device, replace(message, payload=b""))
            self._devices[device].submit(order, answer)

    def _refuse(self, message: Message, error: CommandError) -> None:
        if route := self._topics.order(message.topic):
            device, part, action, name = route
            self._answer(
                device, message, failure(read_order(action, part, name, message.payload), error)
            )
