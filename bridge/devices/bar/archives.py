"""Decides when each archive is copied, and publishes how far the copies reach."""

import asyncio
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from bridge.devices.bar.consumption import Consumption
from bridge.devices.bar.copy import Copy, Sink
from bridge.devices.bar.meters import Meters
from bridge.devices.bar.points import ARCHIVES
from bridge.devices.bar.readings import AHEAD
from bridge.devices.bar.ring import ShortStatisticsError, UnreadableError
from bridge.devices.bar.sinks import Events, Samples
from bridge.devices.bar.stored import Stored
from bridge.devices.items import Items
from bridge.devices.state import State
from bridge.devices.storage import History
from bridge.line.wire import Wire
from bridge.model import Code, CommandError, ExchangeError, RefusalError
from bridge.protocols.bar import Bar
from bridge.values import iso

# In the order of the first copy, each with the per cent of it at which it starts and ends.
# The events go first, as they tell which slots of the others were never recorded.
SHARES = {"events": (0, 4), "hourly": (4, 14), "monthly": (14, 15), "minute": (15, 100)}
PERIODS = {"hourly": 3600, "monthly": 86400, "events": 300, "minute": 3600}
AFTER_THE_HOUR = 90  # by then the archiver has read its meter and written the slot
MOST_LOOKS = 6  # in an hour, at a minute archive whose copy keeps failing: each wears the flash


class Archives:
    def __init__(
        self, state: State, history: History, items: Items, meters: Meters, bar: Callable[[], Bar]
    ) -> None:
        self._state, self._history, self._items = state, history, items
        self._meters, self._bar = meters, bar
        self.stored = Stored(state, history, meters)
        self.consumption = Consumption(state, self.stored, meters)
        self._copied: dict[str, int] = {}  # the period of the device's clock at the last copy
        self._copying = asyncio.Lock()
        self._caught_up = False
        self._looks: deque[float] = deque(maxlen=MOST_LOOKS)

    def interrupt(self) -> None:
        """Catch up when the device is back. Not so the minutes: each look wears its flash."""
        self._copied = {name: self._copied[name] for name in self._copied if name == "minute"}
        self._caught_up = False

    async def copy_what_is_due(self, wire: Wire) -> None:
        if self._meters.unsettled:
            await self._begin_with_another_archiver()
        if not self._caught_up:
            await self.show()
        for archive in SHARES:
            period = self._period(archive)
            if self._copied.get(archive) != period and await self._try_to_copy(wire, archive):
                self._copied[archive] = period
        # An archive that cannot be read must not keep the statistics from the hourly one.
        unread = [archive for archive in SHARES if archive not in self._copied]
        given_up = all(self._state.faults.stands(None, _subject(archive)) for archive in unread)
        if given_up and "hourly" not in unread:
            self._caught_up = True
            self._state.update(None, {"archive_progress": 100}, fresh=False)

    async def show(self) -> None:
        for archive in ARCHIVES:
            await self._show(archive)

    async def rescue(self, wire: Wire, archive: str) -> None:
        """Copy the last few records before a reset. One that cannot be copied may be reset."""
        if self._caught_up:
            with suppress(ExchangeError):
                await self._copy(wire, archive)
        elif self._copying.locked():
            raise CommandError(
                Code.BUSY, "the archives are being copied; wait until archive_progress is 100"
            )

    async def _begin_with_another_archiver(self) -> None:
        async with self._copying:
            fast = max(self._state.value("clock_drift") or 0, 0)  # or the host's clock is behind
            await self._meters.settle(self._state.clock() + fast + AHEAD)
        self._copied, self._caught_up = {}, False

    async def _try_to_copy(self, wire: Wire, archive: str) -> bool | None:
        # Not on the wire for one brief attempt: a long copy must outlast a lost reply.
        return await self._items.read(wire, _subject(archive), lambda _: self._copy(wire, archive))

    async def _copy(self, wire: Wire, archive: str) -> bool:
        self._ration(archive)
        async with self._copying:
            self._progress(archive, 0)
            bookmark = await self._history.bookmark(archive) or {}
            after = self._meters.first_own(archive)
            sink: Sink
            if archive == "events":
                sink = Events(self._state, self._history, bookmark, after)
            else:
                gaps = await self.stored.gaps(archive)
                sink = Samples(self._state, self._history, archive, after, gaps)
            copy = Copy(wire, self._bar(), archive, sink, bookmark)
            try:
                readable = await copy.run(partial(self._progress, archive))
            except ShortStatisticsError as error:
                self._state.faults.report(None, "statistics", str(error))
                raise
        self._state.faults.report(None, "statistics", None)
        if not readable:
            raise UnreadableError
        if archive in ARCHIVES:
            await self._show(archive)
        return True

    def _ration(self, archive: str) -> None:
        if archive == "minute":
            now = asyncio.get_running_loop().time()
            if len(self._looks) == MOST_LOOKS and now - self._looks[0] < PERIODS[archive]:
                raise RefusalError("it keeps failing, and is left for an hour")
            self._looks.append(now)

    def _period(self, archive: str) -> int:
        now = self._state.local_time()
        seconds = now.toordinal() * 86400 + now.hour * 3600 + now.minute * 60 + now.second
        drift = self._state.value("clock_drift") or 0
        return int(seconds + drift - AFTER_THE_HOUR) // PERIODS[archive]

    def _progress(self, archive: str, done: float) -> None:
        if not self._caught_up:
            start, end = SHARES[archive]
            progress = min(99, int(start + (end - start) * done))
            self._state.update(None, {"archive_progress": progress}, fresh=False)

    async def _show(self, archive: str) -> None:
        reach = await self.stored.reach(archive) or (None, None)
        values = {
            f"{archive}_{end}": None if time is None else iso(time, timespec="seconds")
            for end, time in zip(("from", "to"), reach, strict=True)
        }
        await self.consumption.refresh(archive)
        consumption = self.consumption.values(self._state.value("volume"))
        self._state.update(None, values | consumption, fresh=False)


def _subject(archive: str) -> str:
    return "the older events" if archive == "events" else f"the {archive} archive"
