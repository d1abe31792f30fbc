"""Decides when each archive is copied, and publishes how far the copies reach."""

import asyncio
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from bridge.devices.bar.consumption import Consumption
from bridge.devices.bar.copy import Copy, Sink
from bridge.devices.bar.points import ARCHIVES
from bridge.devices.bar.sinks import Events, Samples
from bridge.devices.state import State
from bridge.devices.storage import History
from bridge.line.wire import Wire
from bridge.model import Code, CommandError, ExchangeError, Json
from bridge.protocols.bar import Bar
from bridge.values import iso, sample_time

# In the order of the first copy, each with the per cent of it at which it starts and ends.
SHARES = {"hourly": (0, 10), "monthly": (10, 11), "events": (11, 15), "minute": (15, 100)}
PERIODS = {"hourly": 3600, "monthly": 86400, "events": 300, "minute": 3600}
AFTER_THE_HOUR = 90  # by then the archiver has read its meter and written the slot
MOST_LOOKS = 6  # in an hour, at a minute archive whose copy keeps failing: each wears the flash


class Archives:
    def __init__(self, state: State, history: History, bar: Callable[[], Bar]) -> None:
        self._state, self._history, self._bar = state, history, bar
        self.consumption = Consumption(state, history)
        self._copied: dict[str, int] = {}  # the period of the device's clock at the last copy
        self._copying = asyncio.Lock()
        self._caught_up = False
        self._looks: deque[float] = deque(maxlen=MOST_LOOKS)

    def interrupt(self) -> None:
        """Catch up when the device is back. Not so the minutes: each look wears its flash."""
        self._copied = {name: self._copied[name] for name in self._copied if name == "minute"}
        self._caught_up = False

    async def copy_what_is_due(self, wire: Wire) -> None:
        if not self._caught_up:
            for archive in ARCHIVES:
                await self._show(archive)
        failure = None
        for archive in SHARES:
            if self._copied.get(archive) != (period := self._period(archive)):
                try:
                    self._ration(archive)
                    await self._copy(wire, archive)
                except ExchangeError as error:
                    failure = error  # one that cannot be read must not hold back the others
                else:
                    self._copied[archive] = period
        if failure:
            raise failure
        self._caught_up = True
        self._state.update(None, {"archive_progress": 100}, fresh=False)

    async def rescue(self, wire: Wire, archive: str) -> None:
        """Copy the last few records before a reset. One that cannot be copied may be reset."""
        if self._caught_up:
            with suppress(ExchangeError):
                await self._copy(wire, archive)
        elif self._copying.locked():
            raise CommandError(
                Code.BUSY, "the archives are being copied; wait until archive_progress is 100"
            )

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
        rows = [
            {"time": sample_time(s).isoformat(), key: s.value, "status": s.status}
            for s in samples[:end]
        ]
        return {
            "rows": rows,
            "next": sample_time(samples[end]).isoformat() if len(samples) > end else None,
        }

    async def _copy(self, wire: Wire, archive: str) -> None:
        async with self._copying:
            self._progress(archive, 0)
            bookmark = await self._history.bookmark(archive) or {}
            sink: Sink = (
                Events(self._state, self._history, bookmark)
                if archive == "events"
                else Samples(self._state, self._history, archive)
            )
            copy = Copy(wire, self._bar(), archive, sink, bookmark)
            await copy.run(partial(self._progress, archive))
        if archive in ARCHIVES:
            await self._show(archive)

    def _ration(self, archive: str) -> None:
        if archive == "minute":
            now = asyncio.get_running_loop().time()
            if len(self._looks) == MOST_LOOKS and now - self._looks[0] < PERIODS[archive]:
                raise ExchangeError("the minute archive keeps failing, and is left for an hour")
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
        reach = await self._history.reach(archive) or (None, None)
        values = {
            f"{archive}_{end}": None if time is None else iso(time, timespec="seconds")
            for end, time in zip(("from", "to"), reach, strict=True)
        }
        await self.consumption.refresh(archive)
        consumption = self.consumption.values(self._state.value("volume"))
        self._state.update(None, values | consumption, fresh=False)
