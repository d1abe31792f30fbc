"""Follows a device to a new address, baud rate, parity or protocol, also across restarts."""

import asyncio
import logging
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from bridge.devices.state import State
from bridge.line.line import Line
from bridge.line.station import Station
from bridge.line.wire import Wire
from bridge.model import (
    Code,
    CommandError,
    Framing,
    Link,
    NoReplyError,
    Parity,
    PortError,
    RefusalError,
    StoreError,
    Value,
)
from bridge.protocols.request import Request

log = logging.getLogger(__name__)


def fields(link: Link) -> dict[str, Value]:
    return {
        "protocol": link.protocol,
        "address": link.address,
        "baudrate": link.framing.baudrate,
        "parity": link.framing.parity.value,
    }


def _changed(link: Link, changes: Mapping[str, Any]) -> Link:
    new: dict[str, Any] = fields(link) | dict(changes)
    framing = Framing(int(new["baudrate"]), Parity(new["parity"]))
    return Link(new["protocol"], new["address"], framing)


class Relocation:
    def __init__(self, state: State, station: Station, line: Line) -> None:
        self._settings, self._memory = state.settings, state.memory
        self._station, self._line = station, line
        # A move is remembered as [configured, actual], and lapses once the file is edited.
        configured = fields(self._settings.link)
        moves = self._memory.get("moved", {})
        changes = {key: new for key, (old, new) in moves.items() if configured[key] == old}
        if notice := self._follow(_changed(station.link, changes)):
            log.warning("%s: %s", station.name, notice)

    async def knock(self, wire: Wire) -> None:
        """Raises NoReplyError unless the device answers here, or where it was last sent."""
        try:
            with suppress(RefusalError):
                await wire.ask(self._station.probes(self._station.link)[0], attempts=1)
        except NoReplyError:
            target = self._memory.get("moving")
            if not target or not await self._answers(wire, _changed(self._station.link, target), 1):
                raise
            notice = self._follow(_changed(self._station.link, target))
            log.warning("%s: %s", self._station.name, notice)
        self._memory.put("moving", None)

    async def move(
        self, wire: Wire, changes: Mapping[str, Value], order: Request[Any], settle: float
    ) -> str | None:
        """Returns what to change in the configuration, if anything."""
        old, new = self._station.link, _changed(self._station.link, changes)
        if new == old:
            return None
        await self._check(wire, old, new)
        await self._memory.keep("moving", dict(changes))
        try:
            await wire.tell(order)
        except (RefusalError, NoReplyError, CommandError):
            self._memory.put("moving", None)
            raise
        await asyncio.sleep(settle)
        if await self._answers(wire, new, 5):
            notice = self._follow(new)
            with suppress(StoreError):
                await self._memory.keep("moving", None)
            if notice:
                log.warning("%s: %s", self._station.name, notice)
            return notice
        if await self._answers(wire, old, 5):
            self._memory.put("moving", None)
            raise CommandError(Code.NOT_APPLIED, "the device still answers as before")
        raise CommandError(
            Code.UNKNOWN_OUTCOME,
            "the device answers neither as before nor as asked; the bridge keeps trying both",
        )

    async def _check(self, wire: Wire, old: Link, new: Link) -> None:
        if old.protocol == new.protocol and old.framing != new.framing:  # noqa: SIM102
            if not self._settings.sets_framing:
                raise CommandError(
                    Code.REFUSED,
                    "a socket:// gateway keeps its own serial settings, so this would cut the"
                    " device off; use a local port or rfc2217://",
                )
        for other in self._line.stations:
            if other is not self._station and other.link.clashes(new):
                raise CommandError(Code.INVALID, f"{other.name} already answers at that address")
        if new.address != old.address and await self._answers(wire, new, 1):
            raise CommandError(Code.REFUSED, f"something already answers at address {new.address}")

    async def _answers(self, wire: Wire, link: Link, attempts: int) -> bool:
        visitor = replace(self._station, link=link, patience=0.0)
        visit = Wire(self._line, replace(wire.job, station=visitor))
        try:
            await visit.ask(visitor.probes(link)[0], attempts)
        except PortError:
            raise
        except NoReplyError:
            return False
        except RefusalError:
            pass
        return True

    def _follow(self, link: Link) -> str | None:
        self._station.link = link
        configured = fields(self._settings.link)
        moves = {k: [configured[k], new] for k, new in fields(link).items() if configured[k] != new}
        self._memory.put("moved", moves or None)
        # A protocol brings its own parity.
        edits = [
            f"`{key}: {new}` in {self._settings.place(key)}"
            for key, (_, new) in moves.items()
            if key != "parity" or "protocol" not in moves
        ]
        return f"the bridge follows the device; write {' and '.join(edits)}" if edits else None
