"""The interlock that the bridge holds for a loader. In any doubt it is engaged."""

import asyncio
import logging

from bridge.devices.storage import Memory
from bridge.model import StoreError

log = logging.getLogger(__name__)


class Interlock:
    def __init__(self, name: str, memory: Memory, configured: bool) -> None:
        self._name, self._memory = name, memory
        remembered = memory.get("interlock")
        if remembered is None:
            engaged = configured or bool(memory.epoch)
        else:
            # A release from before the store was damaged may have been followed by a lost engage.
            engaged = remembered != {"engaged": False, "epoch": memory.epoch}
        self.engaged = engaged  # what the requests carry
        self._settled = self._proven = engaged
        self._proving = asyncio.Lock()

    @property
    def settled(self) -> bool:
        """False while a change is on its way to the disk, and so must not be published."""
        return self.engaged == self._settled

    async def prove(self) -> None:
        """Believe a release from before this start only if the store takes a write.

        If it takes none, it may have lost the order that engaged the interlock.
        """
        async with self._proving:
            if self._proven:
                return
            try:
                await self._memory.keep("starts", self._memory.get("starts", 0) + 1)
            except StoreError as error:
                log.error("%s: the interlock is engaged, to be safe: %s", self._name, error)
                self._fail_safe()
            self._proven = True

    async def store(self, engaged: bool) -> None:
        """Raises StoreError, and the interlock is then engaged."""
        self.engaged |= engaged
        try:
            await self._memory.keep("interlock", self._record(engaged))
        except BaseException:
            self._fail_safe()
            raise
        self.engaged = self._settled = engaged

    def _fail_safe(self) -> None:
        self._memory.put("interlock", self._record(True))
        self.engaged = self._settled = True

    def _record(self, engaged: bool) -> dict[str, object]:
        return {"engaged": engaged, "epoch": self._memory.epoch}
