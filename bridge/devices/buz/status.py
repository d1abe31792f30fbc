"""Reads a loader's status. On v5 every such request also sets the interlock."""

import re
from contextlib import suppress

from bridge.devices.buz import points
from bridge.devices.buz.cycles import Cycles, motion_in
from bridge.devices.buz.interlock import Interlock
from bridge.devices.state import State
from bridge.line.wire import Wire
from bridge.model import NoReplyError, RefusalError, Value, Values
from bridge.protocols import dcon
from bridge.protocols.request import Request

FIRST_WITH_INTERLOCK = 5
KEYS = [point.key for point in points.STATUS_BITS]
SWAPPED = {"end": "home", "home": "end"}


def activity(signals: Values) -> str:
    return "manual" if signals["manual"] else motion_in(signals) or "idle"


class Status:
    def __init__(self, state: State, interlock: Interlock) -> None:
        self._state, self._interlock = state, interlock
        self._configured = int(state.settings.options["firmware"] or 0)
        self._cycles = Cycles(state)
        self._keys = KEYS
        if state.settings.options["swap_ends"]:
            self._keys = [re.sub("(end|home)$", lambda end: SWAPPED[end[0]], key) for key in KEYS]
        self.forget()

    def forget(self) -> None:
        """After a silence, it may be another loader that answers."""
        self._version = 0
        self._bits: int | None = None
        self.firmware: str | None = None
        self.moving = False
        self._cycles.interrupt()

    @property
    def has_interlock(self) -> bool:
        return self._version >= FIRST_WITH_INTERLOCK

    async def identify(self, wire: Wire) -> None:
        """Taking a v5 for a v3 would release its interlock, so the higher of two claims counts."""
        request, firmware = dcon.firmware(wire.link.address), None
        if not self._configured:
            firmware = await wire.agreed(request, None)
        elif first := await wire.optional(request):
            firmware = first
            with suppress(NoReplyError, RefusalError):
                firmware = await wire.agreed(request, first)
        told = int(re.findall(r"\d+", firmware)[0]) if firmware else 0
        self._version, self.firmware = max(told, self._configured, 1), firmware

    async def read(self, wire: Wire, twice: bool = False) -> Values:
        """Read and publish the 16 signals. A change counts once a second read agrees."""
        if not self._version:
            await self.identify(wire)
        await self._interlock.prove()
        carried: list[bool] = []

        def request() -> Request[int]:
            if not self._version:
                raise NoReplyError("the loader's firmware is no longer known")
            carried.append(self._interlock.engaged)
            return dcon.status(wire.link.address, self.has_interlock and carried[-1])

        bits = self._bits = await wire.agreed(request, None if twice else self._bits)
        signals = {key: bool(bits >> bit & 1) for bit, key in enumerate(self._keys)}
        values: dict[str, Value] = {"activity": activity(signals), **signals}
        if self._interlock.settled and carried[-1] == self._interlock.engaged:
            values["interlock"] = carried[-1]
        self.moving = motion_in(signals) is not None
        wire.line.set_moving(wire.job.station, self.moving)
        self._state.update(None, values | self._cycles.see(signals))
        return signals
