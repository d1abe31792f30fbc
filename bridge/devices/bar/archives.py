"""Decides when each archive is copied, and publishes how far the copies reach."""

import asyncio
from collections.abc import Callable
from functools import partial

from bridge.devices.bar.consumption import Consumption
from bridge.devices.bar.copy import Copy, Sink
from bridge.devices.bar.sinks import Events, Samples
from bridge.devices.state import State
from bridge.devices.storage import History
from bridge.line.wire import Wire
from bridge.model import Json
from bridge.protocols.bar import Bar
from bridge.values import iso, sample_time

# In the order of the first copy, each with the per cent of it at which it starts and ends.
SHARES = {"hourly": (0, 10), "monthly": (10, 11), "events": (11, 15), "minute": (15, 100)}
PERIODS = {"hourly": 3600, "monthly": 86400, "events": 300, "minute": 3600}
AFTER_THE_HOUR = 90  # by then the archiver has read its meter and written the slot


class Archives:
    def __init__(self, state: State, history: History, bar: Callable[[], Bar]) -> None:
        self._state, self._history, self._bar = state, history, bar
        self.consumption = Consumption(state, history)
        self._copied: dict[str, int] = {}  # the period of the device's clock at the last copy
        self._copying = asyncio.Lock()
        self._caught_up = False

    def interrupt(self) -> None:
        """Catch up when the device is back. Not so the minutes: each look wears its flash."""
        self._copied = {name: self._copied[name] for name in self._copied if name == "minute"}
        self._caught_up = False

    async def copy_what_is_due(self, wire: Wire) -> None:
        if not self._caught_up:
            await self._show()
        for archive in SHARES:
            if self._copied.get(archive) != (period := self._period(archive)):
                await self.copy(wire, archive)
                self._copied[archive] = period
                await self._show()
        self._caught_up = True
        self._state.update(None, {"archive_progress": 100}, fresh=False)

    async def copy(self, wire: Wire, archive: str) -> None:
        sink: Sink = (
            Events(self._state, self._history)
            if archive == "events"
            else Samples(self._state, self._history, archive)
        )
        async with self._copying:
            self._progress(archive, 0)
            bookmark = await self._history.bookmark(archive) or {}
            copy = Copy(wire, self._bar(), archive, sink, bookmark)
            await copy.run(partial(self._progress, archive))

    async def rescue(self, wire: Wire, archive: str) -> None:
        """Copy the last few records before a reset, if that is all there is to do."""
        if self._caught_up and not self._copying.locked():
            await self.copy(wire, archive)

    async def page(self, arguments: Json) -> Json:
        archive, limit = arguments["archive"], arguments["limit"]
        samples = await self._history.samples(
            archive, arguments["from"], arguments["to"], limit + 2
        )
        # Two rows can name one instant, and a page must not end between them.
        end = limit + (len(samples) > limit and samples[limit].time == samples[limit - 1].time)
        if end > limit > 1:
            end = limit - 1
        key = "flow" if archive == "minute" else "volume"
        rows = [{"time": sample_time(s), key: s.value, "status": s.status} for s in samples[:end]]
        return {"rows": rows, "next": sample_time(samples[end]) if len(samples) > end else None}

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

    async def _show(self) -> None:
        values = {}
        for archive in ("hourly", "monthly", "minute"):
            reach = await self._history.reach(archive) or (None, None)
            for end, time in zip(("from", "to"), reach, strict=True):
                values[f"{archive}_{end}"] = None if time is None else iso(time, timespec="seconds")
        await self.consumption.refresh()
        consumption = self.consumption.values(self._state.value("volume"))
        self._state.update(None, values | consumption, fresh=False)
