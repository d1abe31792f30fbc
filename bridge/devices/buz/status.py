"""Reads a loader's status. On v5 every such request also sets the interlock."""

import asyncio
from collections.abc import Awaitable, Callable

from bridge.devices.buz.cycles import Cycles
from bridge.devices.buz.interlock import Interlock
from bridge.devices.buz.nameplate import Nameplate
from bridge.devices.buz.signals import KEYS, OPPOSITES, activity, any_switch_on, decode, motion_in
from bridge.devices.items import LASTING
from bridge.devices.overheard import masters_request
from bridge.devices.state import State
from bridge.line.wire import Wire
from bridge.model import NoReplyError, Value, Values
from bridge.protocols import dcon
from bridge.protocols.request import Request


class Status:
    def __init__(
        self, state: State, interlock: Interlock, identify: Callable[[Wire], Awaitable[Nameplate]]
    ) -> None:
        self._state, self._interlock, self._identify = state, interlock, identify
        self._now = asyncio.get_running_loop().time
        self._cycles = Cycles(state)
        self._bits: int | None = None
        self.forget()

    def forget(self) -> None:
        """After a silence, it may be another loader that answers."""
        self._nameplate: Nameplate | None = None
        self._interrupt()

    @property
    def has_interlock(self) -> bool:
        return self._nameplate is not None and self._nameplate.has_interlock

    async def identify(self, wire: Wire) -> Nameplate:
        self._nameplate = await self._identify(wire)
        return self._nameplate

    async def read(self, wire: Wire, twice: bool = False, dated: float | None = None) -> Values:
        """Read and publish the 16 signals. A change counts once a second read agrees.

        The state is `dated` earlier where its other values were read before these.
        """
        if self._nameplate is None:
            await self.identify(wire)
        await self._interlock.prove()
        carried: list[bool] = []

        def request() -> Request[int]:
            if self._nameplate is None:
                raise NoReplyError("the loader's firmware is no longer known")
            carried.append(self._interlock.engaged)
            return dcon.status(wire.link.address, self.has_interlock and carried[-1])

        self._bits = await wire.agreed(request, None if twice else self._bits)
        signals = decode(self._bits, bool(self._state.settings.options["swap_ends"]))
        values: dict[str, Value] = {"activity": activity(signals), **signals}
        if self._state.settings.listening:
            values["interlock"] = self._masters_interlock(wire)
        elif self._interlock.settled and carried[-1] == self._interlock.engaged:
            values["interlock"] = carried[-1]
        self.moving = motion_in(signals) is not None
        wire.line.set_moving(wire.job.station, self.moving)
        contradicted, all_lost = self._contradicted(signals), self._all_switches_lost(signals)
        values |= self._cycles.see(signals, switches_sound=not contradicted and not all_lost)
        if all_lost and not self.moving and self._state.raised("stall_alarm"):
            values["stall_alarm"] = None
        self._state.update(None, values | dict.fromkeys(contradicted), age=self._age(dated))
        return signals

    def withdraw(self, wire: Wire, dated: float | None) -> None:
        """It answers, but gives no status."""
        self._interrupt()
        wire.line.set_moving(wire.job.station, False)
        values: dict[str, Value] = dict.fromkeys(("activity", "stall_alarm", *KEYS))
        is_local = self._state.description.by_key["interlock"].local
        values["interlock"] = self._interlock.engaged if is_local else None
        self._state.update(None, values, age=self._age(dated))

    def _age(self, dated: float | None) -> float:
        return 0 if dated is None else self._now() - dated

    def _masters_interlock(self, wire: Wire) -> bool | None:
        """What the overheard poll carried. Only a v5 is polled with a digit after `#AA2`."""
        asked, address = masters_request(), wire.link.address
        if asked is None or (asked == dcon.status(address, False).frame and not self.has_interlock):
            return None
        return asked == dcon.status(address, True).frame

    def _interrupt(self) -> None:
        self._bits = None
        self._last_switch_on = self._now()
        self.moving = False
        self._cycles.interrupt()

    def _contradicted(self, signals: Values) -> list[str]:
        """The limit switches that are on together with their opposites, which is a fault."""
        keys: list[str] = []
        for part, pair in OPPOSITES.items():
            both = all(signals[key] for key in pair)
            text = f"both limit switches of {part} are on" if both else None
            self._state.faults.report(None, part, text)
            keys += pair if both else ()
        return keys

    def _all_switches_lost(self, signals: Values) -> bool:
        """Whether a loader that has limit switches shows none. That is a fault if it lasts."""
        faults, memory = self._state.faults, self._state.memory
        if any_switch_on(signals):
            self._last_switch_on = self._now()
            memory.put("has_switches", True)
            faults.report(None, "switches", None)
            return False
        if not memory.get("has_switches"):
            return False
        if self._now() - self._last_switch_on >= LASTING:
            faults.report(None, "switches", "none of its limit switches is on")
        return True
