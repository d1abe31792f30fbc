"""Watches the archiver's clock, and sets it."""

import asyncio
import logging
from collections.abc import Callable
from datetime import datetime, timedelta

from bridge import hostclock
from bridge.devices.bar import records
from bridge.devices.items import ImpossibleError
from bridge.devices.overheard import heard_at
from bridge.devices.state import State
from bridge.devices.warnings import exceeds
from bridge.line.wire import Wire
from bridge.model import Access, Code, CommandError, RefusalError
from bridge.protocols.bar import CLOCK, Bar
from bridge.protocols.request import Request

log = logging.getLogger(__name__)

DAY = 86400
TOLERANCE = 3  # seconds
GROSS = 900  # seconds off, which is no drift: one of the clocks has been set
MOST_SETTINGS = 3  # unasked in a day, as each takes a place in the device's journal


class MeterClock:
    def __init__(self, state: State, bar: Callable[[], Bar]) -> None:
        self._state, self._memory, self._bar = state, state.memory, bar
        self._now = asyncio.get_running_loop().time
        self._host_offset: float | None = None  # when the meter's clock was last set unasked
        self._failed = self._warned = False

    async def drift(self, wire: Wire) -> int:
        """By how many seconds it is ahead. Raises ImpossibleError for an impossible date."""
        time = records.moment(await wire.ask(self._bar().read(CLOCK)))
        if time is None:
            raise ImpossibleError("it shows an impossible date")
        read = heard_at() or self._state.clock()
        now = datetime.fromtimestamp(read, self._state.settings.timezone).replace(tzinfo=None)
        return round((time - now).total_seconds() + 0.5)  # the device drops the fraction

    def show(self, drift: int | None) -> None:
        limit, raised = self._state.value("drift_limit"), self._state.raised("clock_alarm")
        alarm = exceeds(None if drift is None else abs(drift), limit, limit / 5, raised)
        self._state.update(None, {"clock_drift": drift, "clock_alarm": alarm}, fresh=False)

    async def set(self, wire: Wire) -> int:
        """Set it from the host's clock, and return the drift that is left."""

        def order() -> Request[None]:
            now = self._state.local_time() + timedelta(seconds=0.5)
            return self._bar().write(CLOCK, records.clock_bytes(now))

        await wire.tell(order)
        try:
            drift = await self.drift(wire)
        except RefusalError as error:
            raise CommandError(Code.NOT_APPLIED, f"the clock was not set: {error}") from None
        self.show(drift)
        if abs(drift) > TOLERANCE:
            raise CommandError(Code.NOT_APPLIED, "the clock reads back as it was")
        return drift

    async def set_if_due(self, wire: Wire) -> None:
        """Once a day against drift, and a few times more to repair a clock that was set wrong."""
        drift, now = self._state.value("clock_drift"), self._state.clock()
        allowed = self._state.settings.access >= Access.CONTROL
        if not allowed or drift is None or not self._state.value("clock_alarm"):
            return
        today = [time for time in self._memory.get("clock_set", ()) if abs(now - time) < DAY]
        if today and not (len(today) < MOST_SETTINGS and self._needs_repair(drift)):
            return
        if not self._host_is_right():
            return
        self._memory.put("clock_set", [*today, int(now)])
        self._host_offset, self._failed = now - self._now(), True
        try:
            await self.set(wire)
        except CommandError as error:
            log.warning("%s: cannot set the clock: %s", self._state.settings.id, error)
        else:
            self._failed = False

    def _needs_repair(self, drift: int) -> bool:
        offset = self._state.clock() - self._now()
        host_was_set = self._host_offset is not None and abs(offset - self._host_offset) > TOLERANCE
        return self._failed or host_was_set or abs(drift) >= GROSS

    def _host_is_right(self) -> bool:
        right = hostclock.synchronised()
        if not right and not self._warned:
            log.warning(
                "%s: its clock is not set, as this machine's own is not known to be right;"
                " turn on time synchronisation (NTP), or check the time and send `sync_clock`",
                self._state.settings.id,
            )
        self._warned = not right
        return right
