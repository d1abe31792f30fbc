"""Makes the reads of a sweep, so that one which fails costs only what it would have given."""

import asyncio
import math
from collections.abc import AsyncIterator
from contextlib import suppress
from functools import partial

from bridge.devices.items import Items
from bridge.devices.ukt12.dialects import (
    ALL_ONES,
    INPUTS,
    MOST_SENSORS,
    SENSOR_ERROR,
    UNHEARD,
    Cables,
    Dialect,
    Finding,
    Layout,
    OverModbus,
    Temperatures,
)
from bridge.line.wire import Wire
from bridge.model import NoReplyError, PortError, RefusalError

LAYOUT, ERROR, TEMPERATURES = "the list of cables", "the error code", "the temperatures"
APART = 120.0  # seconds for which each cable is read alone, after a read of several has failed
NO_SENSOR = (0, ALL_ONES, SENSOR_ERROR, UNHEARD)


class Reader:
    def __init__(self, dialect: Dialect, items: Items, listening: bool) -> None:
        self.dialect = dialect
        self._items, self._listening = items, listening
        self._now = asyncio.get_running_loop().time
        self._apart_until = -math.inf

    def try_together_again(self) -> None:
        self._apart_until = -math.inf

    async def layout(self, wire: Wire) -> Layout | None:
        return await self._items.read(wire, LAYOUT, self.dialect.layout)

    async def error(self, wire: Wire) -> int | None:
        return await self._items.read(wire, ERROR, self.dialect.error)

    async def sweep(self, wire: Wire, cables: Cables, thorough: bool) -> AsyncIterator[Finding]:
        """Each cable, with no words if it cannot be read. If `thorough`, the layout and error."""
        unread = dict(cables)
        layout_due = error_due = thorough
        async for finding in self._together(wire, cables, thorough):
            if isinstance(finding, Temperatures):
                del unread[finding.cable]
                self._items.withdraw(TEMPERATURES, f"cable_{finding.cable}")
            elif isinstance(finding, Layout):
                layout_due = False
                self._items.withdraw(LAYOUT)
            else:
                error_due = False
                self._items.withdraw(ERROR)
            yield finding
        if layout_due and (layout := await self.layout(wire)):
            yield layout
        for n, sensors in unread.items():
            read = partial(self.dialect.temperatures, cable=n, sensors=sensors)
            found = await self._items.read(wire, TEMPERATURES, read, f"cable_{n}")
            yield found or Temperatures(n, ())
            if found and found.error is not None:
                error_due = False
                self._items.withdraw(ERROR)
                yield found.error
        if error_due and (error := await self.error(wire)) is not None:
            yield error

    async def overheard_cables(self, wire: Wire) -> Cables:
        """The cables as far as their temperatures show them, for a master that reads only those."""
        cables = {}
        for n in INPUTS:
            with suppress(RefusalError):
                words = (await self.dialect.temperatures(wire, n, MOST_SENSORS)).words
                if sensors := [k for k, word in enumerate(words, 1) if word not in NO_SENSOR]:
                    cables[n] = sensors[-1]
        return cables

    async def _together(self, wire: Wire, cables: Cables, thorough: bool) -> AsyncIterator[Finding]:
        apart = self._listening or self._now() < self._apart_until
        if apart or not isinstance(self.dialect, OverModbus):
            return
        try:
            async for finding in self.dialect.together(wire, cables, thorough):
                yield finding
        except PortError:
            raise
        except (NoReplyError, RefusalError):
            self._apart_until = self._now() + APART
