"""The interlock that the bridge holds for a loader. In any doubt it is engaged."""

from bridge.devices.storage import Memory


class Interlock:
    def __init__(self, memory: Memory, configured: bool) -> None:
        self._memory = memory
        remembered = memory.get("interlock")
        if remembered is None:
            engaged = configured or bool(memory.epoch)
        else:
            # A release from before the store was damaged may have been followed by a lost engage.
            engaged = remembered != {"engaged": False, "epoch": memory.epoch}
        self.engaged = engaged  # what the requests carry
        self._settled = engaged

    @property
    def settled(self) -> bool:
        """False while a change is on its way to the disk, and so must not be published."""
        return self.engaged == self._settled

    async def store(self, engaged: bool) -> None:
        """Raises StoreError, and the interlock is then engaged."""
        self.engaged |= engaged
        try:
            await self._memory.keep("interlock", self._record(engaged))
        except BaseException:
            self._memory.put("interlock", self._record(True))
            self.engaged = self._settled = True
            raise
        self.engaged = self._settled = engaged

    def _record(self, engaged: bool) -> dict[str, object]:
        return {"engaged": engaged, "epoch": self._memory.epoch}
