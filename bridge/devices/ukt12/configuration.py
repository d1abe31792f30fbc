"""Takes the unit into its configuration mode, and always out of it again."""

import asyncio
from collections.abc import Callable
from contextlib import suppress

from bridge.devices.state import State
from bridge.devices.ukt12.codes import AUTO_CONFIGURE, ENTER, LEAVE
from bridge.devices.ukt12.dialect import Dialect
from bridge.line.wire import Wire
from bridge.model import ExchangeError, NoReplyError, PortError, RefusalError, StoreError

PROGRESS_EVERY = 2.0
REBOOT = 30.0  # seconds that are allowed for the restart after it; the manual gives no figure
LEAVE_ATTEMPTS = 3


class Configuration:
    def __init__(self, state: State, dialect: Callable[[], Dialect]) -> None:
        self._state, self._memory, self._dialect = state, state.memory, dialect
        self._now = asyncio.get_running_loop().time
        self._pause = float(state.settings.options["configure_time"] or 1)

    @property
    def unfinished(self) -> bool:
        """Whether the unit may still be in the mode."""
        return self._memory.get("configuring") is not None

    def left(self) -> None:
        self._memory.put("configuring", None)

    async def enter(self, wire: Wire) -> None:
        """Whatever happens next, the following survey leaves the mode."""
        await self._memory.keep("configuring", {"until": self._state.clock()})
        await wire.tell(self._dialect().configure(wire.link, ENTER))

    async def learn_cables(self, wire: Wire) -> bool:
        """Run auto-configuration to its end. Returns whether the unit acknowledged the order."""
        await self.enter(wire)
        await self._memory.keep("configuring", {"until": self._state.clock() + self._pause})
        try:
            heard = await wire.tell(self._dialect().configure(wire.link, AUTO_CONFIGURE))
        except ExchangeError:
            self._memory.put("configuring", {"until": self._state.clock()})
            raise
        if heard:
            self._memory.put("cables_learned", True)
        await self.finish(wire)
        return heard

    async def finish(self, wire: Wire) -> None:
        """Keep the manual's pause, during which the unit must hear nothing, and leave the mode."""
        left = min(self._pause, self._memory.get("configuring")["until"] - self._state.clock())
        end = self._now() + left
        while (left := end - self._now()) > 0.001:
            self._state.forget()
            progress = int(100 * (1 - left / self._pause))
            self._state.update(None, {"configuration_progress": progress})
            for part in self._state.description.parts:
                self._state.update(part.key, {})
            await asyncio.sleep(min(PROGRESS_EVERY, left))
        await self.leave(wire)
        self._state.update(None, {"configuration_progress": 100}, fresh=False)

    async def leave(self, wire: Wire) -> None:
        """Without an acknowledgement it stays `unfinished`, until the unit gives temperatures."""
        for _ in range(LEAVE_ATTEMPTS):
            try:
                heard = await wire.tell(self._dialect().configure(wire.link, LEAVE))
            except RefusalError:
                heard = True  # it has left the mode by itself
            if heard:
                with suppress(StoreError):
                    await self._memory.keep("configuring", None)
            await self._await_reboot(wire)
            if heard:
                return

    async def _await_reboot(self, wire: Wire) -> None:
        end = self._now() + REBOOT
        while True:
            try:
                with suppress(RefusalError):
                    await wire.ask(self._dialect().probes(wire.link)[0], attempts=1)
            except NoReplyError as error:
                if isinstance(error, PortError) or self._now() >= end:
                    raise
                await asyncio.sleep(PROGRESS_EVERY)
            else:
                return
