"""The interlock that the bridge holds for a loader. In any doubt it is engaged."""

import asyncio
import logging

from bridge.devices.state import State
from bridge.devices.storage import ABSENT, Memory
from bridge.devices.unit import is_new, predecessors, stood_elsewhere
from bridge.model import Json, StoreError

log = logging.getLogger(__name__)

BY_DEFAULT = "engaged_by_default"  # so that a later id of the same loader can know it


def _remembered(memory: Memory) -> bool | None:
    record = memory.get("interlock")
    # A release from an earlier epoch may have been followed by an engage that was lost.
    return None if record is None else record != {"engaged": False, "epoch": memory.epoch}


def _doubt_at_start(memory: Memory, place: Json) -> str | None:
    """Why the release, remembered or configured, may have been meant for another loader."""
    if stood_elsewhere(memory, place):
        return "the loader's port or address has changed"
    if memory.get(ABSENT):
        return "the loader has been out of the configuration"
    if is_new(memory) and any(
        _remembered(other) or other.get(BY_DEFAULT) for other in predecessors(memory, place)
    ):
        return "the id is new, and the loader may be one that was engaged under another"
    return None


class Interlock:
    def __init__(self, state: State, place: Json) -> None:
        self._state, self._memory = state, state.memory
        remembered = _remembered(self._memory)
        by_default = bool(state.settings.options["interlock"] or self._memory.epoch)
        self.engaged = by_default if remembered is None else remembered  # what the requests carry
        self.engagements = 0  # a release gives way to one that comes while it is under way
        self._settled = self._proven = self.engaged
        self._proving = asyncio.Lock()
        self._memory.put(BY_DEFAULT, (remembered is None and by_default) or None)
        if state.settings.listening:
            self._fail_safe()  # or a return to polling could release what the master engaged
            self._proven = True
        elif cause := _doubt_at_start(self._memory, place):
            self.doubt(cause)

    @property
    def settled(self) -> bool:
        """False while a change is on its way to the disk, and so must not be published."""
        return self.engaged == self._settled

    def doubt(self, cause: str) -> None:
        """Engage it unasked, and say why."""
        if not self.engaged:
            log.warning("%s: the interlock is engaged, as %s", self._state.settings.id, cause)
            self._state.event("interlock_engaged", cause=cause)
        self.engagements += 1
        self._fail_safe()

    async def prove(self) -> None:
        """Believe a release from before this start only if the store takes a write.

        If it takes none, it may have lost the order that engaged the interlock.
        """
        async with self._proving:
            if self._proven:
                return
            try:
                await self._memory.keep("starts", self._memory.get("starts", 0) + 1, vital=True)
            except StoreError as error:
                self.doubt(f"nothing can be stored ({error})")
            self._proven = True

    async def store(self, engaged: bool) -> None:
        """Raises StoreError, and the interlock is then engaged."""
        if engaged:
            self.engaged = True
            self.engagements += 1
        engagements = self.engagements
        self._memory.put(BY_DEFAULT, None)
        try:
            await self._memory.keep("interlock", self._record(engaged), vital=True)
        except BaseException:
            self._fail_safe()
            raise
        if engagements == self.engagements:
            self.engaged = self._settled = engaged

    def _fail_safe(self) -> None:
        self._memory.put("interlock", self._record(True))
        self.engaged = self._settled = True

    def _record(self, engaged: bool) -> dict[str, object]:
        return {"engaged": engaged, "epoch": self._memory.epoch}
