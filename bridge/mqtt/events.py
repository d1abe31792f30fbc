"""Carries stored events to the broker, in order, until it has acknowledged each."""

import asyncio
import logging
from collections.abc import Iterable

from bridge.model import Clock, StoreError
from bridge.mqtt.session import Message, Session, payload
from bridge.mqtt.topics import Topics
from bridge.store.journal import Entry
from bridge.store.store import Store

log = logging.getLogger(__name__)

LATE = 10.0
WINDOW = 10  # in flight at once
RETRY = 30.0


class EventPublisher:
    def __init__(self, store: Store, topics: Topics, clock: Clock) -> None:
        self._store, self._topics, self._clock = store, topics, clock
        self._due: dict[str, None] = {}
        self._wake = asyncio.Event()
        self._refused = False

    def stored(self, device: str) -> None:
        self._due[device] = None
        self._wake.set()

    async def run(self, session: Session, devices: Iterable[str]) -> None:
        self._due |= dict.fromkeys(devices)
        while True:
            self._wake.clear()
            await self.catch_up(session)
            await self._wake.wait()

    async def catch_up(self, session: Session) -> None:
        while self._due:
            device = next(iter(self._due))
            del self._due[device]
            try:
                if await self._carry(session, device):
                    self._due[device] = None
            except (StoreError, PermissionError) as error:
                if not self._refused:
                    log.warning("%s: events are held back: %s", device, error)
                self._refused = True
                asyncio.get_running_loop().call_later(RETRY, self.stored, device)
            except asyncio.CancelledError:
                self._due[device] = None  # for the last catch-up before the bridge stops
                raise

    async def _carry(self, session: Session, device: str) -> bool:
        """Whether there may be more."""
        entries = await self._store.undelivered(device, WINDOW)
        if entries:
            messages = [self._message(device, entry) for entry in entries]
            sent = self._store.sent
            sent[device] = max(sent.get(device, 0), entries[-1].seq)
            outcomes = await asyncio.gather(*map(session.deliver, messages), return_exceptions=True)
            for entry, outcome in zip(entries, outcomes, strict=True):
                if outcome is not None:
                    raise outcome
                self._store.acknowledge(device, entry.seq)
            self._refused = False
        return len(entries) == WINDOW

    def _message(self, device: str, entry: Entry) -> Message:
        old = abs(self._clock() - entry.event.time) > LATE
        late = old or entry.seq <= self._store.sent.get(device, 0)
        return Message(self._topics.of(device, "event"), payload(entry.as_json() | {"late": late}))
