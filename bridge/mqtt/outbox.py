"""What still has to be published. It holds the subjects, not the messages, so it stays small
through any outage and only ever sends what is true now."""

import asyncio
from collections.abc import Callable, Hashable, Iterable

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
        for key in [key for key in self._due if key[0] == device]:
            self._send(session, key)

    async def run(self, session: Session) -> None:
        while True:
            await self._wake.wait()
            for _ in range(BURST):
                if self._due and not session.congested:
                    self._send(session, next(iter(self._due)))
            if self._due:
                await session.drained()
                await asyncio.sleep(0)
            else:
                self._wake.clear()

    def _send(self, session: Session, key: tuple[str, Hashable]) -> None:
        for message in self._due.pop(key)():
            session.publish(message)
