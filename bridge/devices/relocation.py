"""Follows a device to a new address, baud rate, parity or protocol, also across restarts."""

import asyncio
import logging
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any
from weakref import WeakKeyDictionary

from bridge.devices.settings import DeviceSettings
from bridge.devices.state import State
from bridge.line.line import Line
from bridge.line.port import PortKind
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
from bridge.protocols.catalog import clash, could_write
from bridge.protocols.request import Request

log = logging.getLogger(__name__)


@dataclass
class _Neighbours:
    """What the devices of one line share."""

    # One move at a time, or two devices could both find one address free.
    turn: asyncio.Lock = field(default_factory=asyncio.Lock)
    devices: dict[str, DeviceSettings] = field(default_factory=dict)  # disabled ones too


_lines: WeakKeyDictionary[Line, _Neighbours] = WeakKeyDictionary()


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
        self._neighbours = _lines.setdefault(line, _Neighbours())
        self._neighbours.devices[self._settings.id] = self._settings
        self.baudrate_lapses = False  # a power cut can bring an earlier rate back
        # A move is remembered as [configured, actual], and lapses once the file is edited.
        configured = fields(self._settings.link)
        moves = self._memory.get("moved", {})
        changes = {key: new for key, (old, new) in moves.items() if configured[key] == old}
        if "baudrate" in moves:
            self._note_baudrate(moves["baudrate"][0])
        self._follow(_changed(station.link, changes))

    @property
    def unsettled(self) -> bool:
        """Whether it was told to move, and has answered nowhere since."""
        return self._memory.get("moving") is not None

    async def find(self, wire: Wire) -> None:
        """Raises NoReplyError unless the device answers here, or somewhere else that it may be."""
        try:
            with suppress(RefusalError):
                await wire.ask(self._station.probes(self._station.link)[0], attempts=1)
        except NoReplyError:
            for link in self._elsewhere():
                if await self._answers(wire, link, 1):
                    self._follow(link)
                    break
            else:
                raise
        self._memory.put("moving", None)

    def require_no_bystander(self) -> None:
        """Refuse a Modbus broadcast that a device of another model would obey too."""
        bystanders = [
            device.id
            for device in self._neighbours.devices.values()
            if device.link.protocol == "modbus" and device.model != self._settings.model
        ]
        if bystanders:
            raise CommandError(
                Code.REFUSED,
                f"this takes a broadcast, which would also overwrite two registers of"
                f" {', '.join(bystanders)}; connect the unit alone, and use `rs485-bridge address`",
            )

    async def require_way_back(self, wire: Wire, changes: Mapping[str, Value]) -> None:
        """Refuse a move after which the device could not be reached, or not be told apart."""
        old, new = self._station.link, _changed(self._station.link, changes)
        if old.framing != new.framing and not self._settings.sets_framing:
            raise CommandError(
                Code.REFUSED,
                "this gateway keeps its own serial settings, so this would cut the device off;"
                " use a local port or rfc2217://",
            )
        if other := self._occupant(new):
            raise CommandError(Code.INVALID, f"{other} already answers at that address")
        if new.framing.parity != old.framing.parity:
            await self._require_parity(wire, new)
        if new.address != old.address and await self._answers(wire, new, 2):
            raise CommandError(Code.REFUSED, f"something already answers at address {new.address}")

    async def move(
        self, wire: Wire, changes: Mapping[str, Value], order: Request[Any], settle: float
    ) -> str | None:
        """Returns what to change in the configuration, if anything."""
        old, new = self._station.link, _changed(self._station.link, changes)
        if new == old:
            return self._notice()
        async with self._neighbours.turn:
            await self.require_way_back(wire, changes)
            if new.framing.baudrate != old.framing.baudrate:
                self._note_baudrate(old.framing.baudrate)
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

    async def _require_parity(self, wire: Wire, link: Link) -> None:
        """A local port shows which parities it has only when it is used with them."""
        parity = link.framing.parity
        if PortKind.of(self._settings.port) is PortKind.LOCAL and not self._line.lacks(parity):
            await self._answers(wire, link, 1)
        if self._line.lacks(parity):
            lacking = "mark and space" if parity is Parity.NINTH_BIT else parity.value
            raise CommandError(
                Code.REFUSED,
                f"{self._settings.port} has no {lacking} parity, so this would cut the device off;"
                " use another adapter",
            )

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

    def _occupant(self, link: Link) -> str | None:
        links = {name: device.link for name, device in self._neighbours.devices.items()}
        links |= {station.name: station.link for station in self._line.stations}
        del links[self._settings.id]
        return next((name for name, other in links.items() if clash(other, link)), None)

    def _elsewhere(self) -> list[Link]:
        """Where it was last sent, unless the configuration has changed since; and earlier rates."""
        link, moving, links = self._station.link, self._memory.get("moving"), []
        if moving is not None and moving["from"] == fields(link):
            links.append(_changed(link, moving["to"]))
        if self.baudrate_lapses and self._settings.sets_framing:
            rates = self._memory.get("earlier_baudrates", ())
            links += [_changed(link, {"baudrate": rate}) for rate in rates]
        return [other for other in links if other != link and not self._occupant(other)]

    def _note_baudrate(self, rate: int) -> None:
        rates = self._memory.get("earlier_baudrates", [])
        if rate not in rates:
            self._memory.put("earlier_baudrates", [*rates, rate])

    async def _answers(self, wire: Wire, link: Link, attempts: int) -> bool:
        visitor = replace(self._station, link=link, patience=0.0)
        visit = Wire(self._line, replace(wire.job, station=visitor))
        # A stranger at that address may speak another protocol.
        probes = sorted(visitor.probes(link), key=lambda probe: could_write(probe.frame))
        try:
            await visit.ask(probes[0], attempts)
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
