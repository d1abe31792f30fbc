"""Bounds how long a message was held up between the broker and the bridge.

A stalled network or a frozen process delivers an old order as if it were new. But whatever follows
the broker's answer to a request was sent after that request, so the bridge keeps asking.
"""

import asyncio
from collections.abc import Callable

from bridge.mqtt.session import NOWHERE, Session

PERIOD = 1.0
IDLE_PERIOD = 30.0


class LagMeter:
    def __init__(self, session: Session, needed: Callable[[], bool]) -> None:
        self._session, self._needed = session, needed
        self._now = asyncio.get_running_loop().time
        self._asked = self._now() if needed() else None  # of the last request that was answered

    @property
    def lag(self) -> float:
        """A message that arrives now is at most this and one period old."""
        return 0.0 if self._asked is None else max(0.0, self._now() - self._asked - PERIOD)

    async def run(self) -> None:
        while True:
            if self._needed():
                asked = self._now()
                await self._session.unsubscribe([NOWHERE])
                self._asked = asked
                await asyncio.sleep(asked + PERIOD - self._now())
            else:
                self._asked = None
                await asyncio.sleep(IDLE_PERIOD)
