"""Remembers which retained topics are ours, and clears those that no longer have an owner."""

import asyncio
from collections.abc import Collection, Iterable
from contextlib import suppress

from bridge.devices.storage import Memory
from bridge.model import StoreError
from bridge.mqtt.session import Message, Session

OWNED, STALE = "topics/", "stale_topics"
SETTLE = 0.2  # a start names many topics, and one write to the disk serves for all


class Retained:
    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._stale: set[str] = set(memory.get(STALE, ()))
        self._configs: set[str] = set()
        self._wake = asyncio.Event()

    def own(self, device: str, kind: str, topics: Iterable[str]) -> None:
        """These are now all of the device's topics of this kind."""
        key = f"{OWNED}{device}/{kind}"
        before, now = set(self._memory.get(key, ())), set(topics)
        if before != now:
            self._stale = (self._stale | before) - now
            self._memory.put(key, sorted(now) or None)
            self._memory.put(STALE, sorted(self._stale))
            self._wake.set()

    def move(self, former: str, device: str, kind: str) -> None:
        """A renamed device goes on owning its topics of this kind."""
        key = f"{OWNED}{former}/{kind}"
        if topics := self._memory.get(key):
            self._memory.put(key, None)
            self.own(device, kind, topics)

    def keep_only(self, devices: Collection[str], kinds: Collection[str]) -> None:
        """Give up these kinds of topic for every other device."""
        for key in self._memory.keys(OWNED):
            device, kind = key.removeprefix(OWNED).split("/", 1)
            if device not in devices and kind in kinds:
                self.own(device, kind, ())

    def save(self) -> None:
        """Write the bridge's memory to the disk soon."""
        self._wake.set()

    def received(self, message: Message) -> None:
        if message.topic in self._stale and b'"components"' in message.payload:
            self._configs.add(message.topic)

    async def run(self, session: Session) -> None:
        while True:
            self._wake.clear()
            for topic in sorted(self._stale):
                with suppress(PermissionError):
                    await self._clear(session, topic)
                self._stale.discard(topic)
            with suppress(StoreError):
                await self._memory.keep(STALE, sorted(self._stale))
            await self._wake.wait()
            await asyncio.sleep(SETTLE)

    async def _clear(self, session: Session, topic: str) -> None:
        if topic.endswith("/config"):
            # Home Assistant warns of an empty message for a device that it does not hold.
            self._configs.clear()
            await session.subscribe([topic])
            await session.unsubscribe([topic])
            if topic not in self._configs:
                return
        if topic in self._stale:
            if topic.endswith("/availability"):
                # Home Assistant ignores an empty one, and would go on showing the last values.
                session.publish(Message(topic, b"offline"))
            await session.deliver(Message(topic, retain=True))
