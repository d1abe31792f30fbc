"""What still has to be published. It holds the subjects, not the messages, so it stays small
through any outage and only ever sends what is true now."""

import asyncio
from collections.abc import Callable, Hashable, Iterable
from itertools import islice

from bridge.mqtt.session import Message, Session

BURST = 8  # subjects rendered before the lines get the processor again

Render = Callable[[], Iterable[Message]]


class Outbox:
    def __init__(self) -> None:
        self._due: dict[tuple[str, Hashable], Render] = {}
        self._wake = asyncio.Event()

    def put(self, device: str, subject: Hashable, render: Render, last: bool = False) -> None:
        if last:
            self._due.pop((device, subject), None)
        self._due[device, subject] = render
        self._wake.set()

    def clear(self) -> None:
        self._due.clear()

    def flush(self, session: Session, device: str) -> None:
        self._send(session, [key for key in self._due if key[0] == device])

    async def run(self, session: Session) -> None:
        while True:
            await self._wake.wait()
            burst = list(islice(self._due, BURST))
            self._send(session, (key for key in burst if not session.congested))
            if self._due:
                await session.drained()
                await asyncio.sleep(0)
            else:
                self._wake.clear()

    def _send(self, session: Session, keys: Iterable[tuple[str, Hashable]]) -> None:
        session.publish_all(message for key in keys for message in self._due.pop(key)())
