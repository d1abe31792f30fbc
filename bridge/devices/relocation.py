"""Follows a device to a new address, baud rate, parity or protocol, also across restarts."""

import asyncio
import logging
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

from bridge.devices.state import State
from bridge.line.line import Line
from bridge.line.station import Station
from bridge.line.wire import Wire
from bridge.model import (
    Code,
    CommandError,
    Link,
    NoReplyError,
    Parity,
    PortError,
    RefusalError,
    StoreError,
    Value,
)
from bridge.protocols.catalog import clash
from bridge.protocols.request import Request

log = logging.getLogger(__name__)

# One move at a time on a line, or two devices could both find one address free.
_turns: WeakKeyDictionary[Line, asyncio.Lock] = WeakKeyDictionary()


def fields(link: Link) -> dict[str, Value]:
    return {
        "protocol": link.protocol,
        "address": link.address,
        "baudrate": link.framing.baudrate,
        "parity": link.framing.parity.value,
    }


def _changed(link: Link, changes: Mapping[str, Any]) -> Link:
    new: dict[str, Any] = fields(link) | dict(changes)
    framing = replace(link.framing, baudrate=int(new["baudrate"]), parity=Parity(new["parity"]))
    return Link(new["protocol"], new["address"], framing)


class Relocation:
    def __init__(self, state: State, station: Station, line: Line) -> None:
        self._settings, self._memory = state.settings, state.memory
        self._station, self._line = station, line
        # A move is remembered as [configured, actual], and lapses once the file is edited.
        configured = fields(self._settings.link)
        moves = self._memory.get("moved", {})
        changes = {key: new for key, (old, new) in moves.items() if configured[key] == old}
        self._follow(_changed(station.link, changes))

    @property
    def unsettled(self) -> bool:
        """Whether it was told to move, and has answered nowhere since."""
        return self._memory.get("moving") is not None

    async def find(self, wire: Wire) -> None:
        """Raises NoReplyError unless the device answers here, or where it was last sent."""
        try:
            with suppress(RefusalError):
                await wire.ask(self._station.probes(self._station.link)[0], attempts=1)
        except NoReplyError:
            target = self._target()
            if target is None or not await self._answers(wire, target, 1):
                raise
            self._follow(target)
        self._memory.put("moving", None)

    async def move(
        self, wire: Wire, changes: Mapping[str, Value], order: Request[Any], settle: float
    ) -> str | None:
        """Returns what to change in the configuration, if anything."""
        old, new = self._station.link, _changed(self._station.link, changes)
        if new == old:
            return self._notice()
        async with _turns.setdefault(self._line, asyncio.Lock()):
            await self._check(wire, old, new)
            writes = wire.job.writes
            try:
                await self._memory.keep("moving", {"from": fields(old), "to": fields(new)})
                await wire.tell(order)
            except BaseException as error:
                if wire.job.writes == writes or isinstance(error, RefusalError):
                    self._memory.put("moving", None)
                raise
            await asyncio.sleep(settle)
            return await self._find(wire, old, new)

    async def _find(self, wire: Wire, old: Link, new: Link) -> str | None:
        if await self._answers(wire, new, 5):
            self._follow(new)
            with suppress(StoreError):
                await self._memory.keep("moving", None)
            return self._notice()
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
        if other := self._occupant(new):
            raise CommandError(Code.INVALID, f"{other} already answers at that address")
        if new.address != old.address and await self._answers(wire, new, 2):
            raise CommandError(Code.REFUSED, f"something already answers at address {new.address}")

    def _occupant(self, link: Link) -> str | None:
        others = (other for other in self._line.stations if other is not self._station)
        return next((other.name for other in others if clash(other.link, link)), None)

    def _target(self) -> Link | None:
        """Where it was last sent, unless the configuration has since said otherwise."""
        moving = self._memory.get("moving")
        if moving is None or moving["from"] != fields(self._station.link):
            return None
        target = _changed(self._station.link, moving["to"])
        return None if self._occupant(target) else target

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

    def _follow(self, link: Link) -> None:
        self._station.link = link
        configured = fields(self._settings.link)
        moves = {k: [configured[k], new] for k, new in fields(link).items() if configured[k] != new}
        self._memory.put("moved", moves or None)
        if notice := self._notice():
            log.warning("%s: %s", self._station.name, notice)

    def _notice(self) -> str | None:
        moves = self._memory.get("moved", {})
        # A protocol brings its own parity.
        edits = [
            f"`{key}: {new}` in {self._settings.place(key)}"
            for key, (_, new) in moves.items()
            if key != "parity" or "protocol" not in moves
        ]
        return f"the bridge follows the device; write {' and '.join(edits)}" if edits else None
