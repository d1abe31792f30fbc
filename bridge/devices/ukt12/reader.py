"""Makes the reads of a sweep, so that one which fails costs only what it would have given."""

import asyncio
import math
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import suppress
from functools import partial

from bridge.devices.items import Items
from bridge.devices.ukt12.codes import ALL_ONES, INPUTS, MOST_SENSORS, SENSOR_ERROR, UNHEARD
from bridge.devices.ukt12.dialect import Answer, Cables, Checks, Dialect, Layout, Temperatures
from bridge.devices.ukt12.over_kontakt1 import OverKontakt1
from bridge.devices.ukt12.over_modbus import OverModbus
from bridge.devices.ukt12.points import CABLE_PARTS
from bridge.line.wire import Wire
from bridge.model import NoReplyError, PortError, RefusalError

DIALECTS: Mapping[str, Callable[[], Dialect]] = {"modbus": OverModbus, "kontakt1": OverKontakt1}
LAYOUT, ERROR, TEMPERATURES = "the list of cables", "the error code", "the temperatures"
APART = 120.0  # seconds for which each cable is read alone, after a read of several has failed
NO_SENSOR = (0, ALL_ONES, SENSOR_ERROR, UNHEARD)


class Reader:
    def __init__(self, protocol: str, items: Items, listening: bool) -> None:
        self.dialect = DIALECTS[protocol]()
        self._items, self._listening = items, listening
        self._now = asyncio.get_running_loop().time
        self._apart_until = -math.inf

    def try_together_again(self) -> None:
        self._apart_until = -math.inf

    async def layout(self, wire: Wire) -> Layout | None:
        return await self._items.read(wire, LAYOUT, self.dialect.layout)

    async def error(self, wire: Wire) -> int | None:
        return await self._items.read(wire, ERROR, self.dialect.error)

    async def sweep(self, wire: Wire, cables: Cables, checks: Checks) -> AsyncIterator[Answer]:
        """Every cable, with no words if it cannot be read, and those checks that can be made."""
        unread, (layout_due, error_due) = dict(cables), checks
        together = not self._listening and self._now() >= self._apart_until
        if together and isinstance(self.dialect, OverModbus):
            try:
                async for answer in self.dialect.sweep(wire, cables, checks):
                    if isinstance(answer, Temperatures):
                        del unread[answer.cable]
                        self._items.withdraw(TEMPERATURES, CABLE_PARTS[answer.cable])
                    elif isinstance(answer, Layout):
                        layout_due = False
                        self._items.withdraw(LAYOUT)
                    else:
                        error_due = False
                        self._items.withdraw(ERROR)
                    yield answer
            except PortError:
                raise
            except (NoReplyError, RefusalError):
                self._apart_until = self._now() + APART
        if unread or layout_due or error_due:
            async for answer in self._one_by_one(wire, unread, Checks(layout_due, error_due)):
                yield answer

    async def overheard_cables(self, wire: Wire) -> Cables:
        """The cables as far as their temperatures show them, for a master that reads only those."""
        cables = {}
        for n in INPUTS:
            with suppress(RefusalError):
                words = (await self.dialect.temperatures(wire, n, MOST_SENSORS)).words
                if sensors := [k for k, word in enumerate(words, 1) if word not in NO_SENSOR]:
                    cables[n] = sensors[-1]
        return cables

    async def _one_by_one(
        self, wire: Wire, cables: Cables, checks: Checks
    ) -> AsyncIterator[Answer]:
        error_due = checks.error
        if checks.layout and (layout := await self.layout(wire)):
            yield layout
        for n, sensors in cables.items():
            read = partial(self.dialect.temperatures, cable=n, sensors=sensors)
            answer = await self._items.read(wire, TEMPERATURES, read, CABLE_PARTS[n])
            yield answer or Temperatures(n)
            if answer and answer.error is not None:
                error_due = False
                self._items.withdraw(ERROR)
                yield answer.error
        if error_due and (error := await self.error(wire)) is not None:
            yield error
