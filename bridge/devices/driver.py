"""What a model's driver provides, and what it can count on."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping, Sequence
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import Any

from bridge.devices.gate import Gate
from bridge.devices.items import Items
from bridge.devices.relocation import Relocation, fields
from bridge.devices.state import State
from bridge.devices.storage import History
from bridge.devices.unit import Unit
from bridge.line.line import Line
from bridge.line.station import Station
from bridge.line.turns import Priority
from bridge.line.wire import Wire
from bridge.model import Access, Description, Json, Link, NoReplyError, Value
from bridge.protocols.modbus import Table
from bridge.protocols.request import Request


class LayoutChanged(Exception):  # noqa: N818 (news, not an error)
    """The inputs in use are not those of the survey, so it must be made again."""


@dataclass(frozen=True)
class Poll:
    """Background work. It first runs when the device comes online."""

    subject: str
    run: Callable[[Wire], Awaitable[None]]
    interval: float
    priority: Priority = Priority.SLOW
    forget: Callable[[], None] = lambda: None  # withdraws its values when it keeps failing


class Driver(ABC):
    survey_sweeps = False  # whether its survey gives the live values too

    def __init__(self, state: State, line: Line, history: History) -> None:
        self.state = state
        self.settings = state.settings
        self.options = state.settings.options
        self.memory = state.memory
        self.line = line
        self.history = history
        self.occupied: str | None = None  # the long command that holds the device
        self.hurry = asyncio.Event()  # cuts short the wait for the next sweep
        self.gate = Gate()
        self.items = Items(state)
        self.station = Station(
            self.settings.id, self.settings.link, self.allowance, self.probes, self.settings.timeout
        )
        self._relocation = Relocation(state, self.station, line)
        state.describe(self.outline(), surveyed=False)
        self.prepare()
        self.unit = Unit(state, self.unit_changed)
        self.unit.found_at(self.link)

    @property
    def link(self) -> Link:
        return self.station.link

    @property
    def interval(self) -> float:
        return self.settings.interval

    @property
    def unsettled(self) -> bool:
        """Whether it was told to move, and has answered nowhere since."""
        return self._relocation.unsettled

    @abstractmethod
    def prepare(self) -> None:
        """Set up the driver's own state."""

    @abstractmethod
    def outline(self) -> Description:
        """What the device is known to offer before it has answered."""

    @abstractmethod
    def allowance(self, request: int, reply: int) -> float:
        """Seconds that the device may take over frames of these sizes, beyond their wire time."""

    @abstractmethod
    def probes(self, link: Link) -> Sequence[Request[Any]]:
        """Two short, harmless reads whose replies cannot be confused with each other.

        Give a third if the driver also makes one of them for its own sake.
        """

    @abstractmethod
    async def survey(self, wire: Wire) -> None:
        """Find out what the device is and what is in use, and describe it."""

    @abstractmethod
    async def sweep(self, wire: Wire) -> None:
        """Read the live values."""

    @abstractmethod
    async def write(self, wire: Wire, part: str | None, key: str, value: Any) -> Json:
        """Change a setting in the device, confirm it, and update the state."""

    @abstractmethod
    async def command(self, wire: Wire, name: str, arguments: Json) -> Json:
        """Run one of the description's commands, with valid arguments."""

    def background(self) -> Sequence[Poll]:
        return ()

    async def find(self, wire: Wire) -> None:
        """See, as cheaply as can be, whether a dead device is back."""
        answered_before = self.station.last_answer
        try:
            await self._relocation.find(wire)
        except NoReplyError:
            # It may ignore just this probe, and have answered the one that went before it.
            if self.station.last_answer == answered_before:
                raise
        self.unit.moved_to(self.link)

    def lost(self) -> None:  # noqa: B027 (most drivers have nothing to forget)
        """The device has gone offline."""

    def unit_changed(self) -> None:  # noqa: B027 (not every driver counts)
        """Another unit stands behind the id: count on from a new baseline."""

    async def keep(self, part: str | None, key: str, value: Any) -> None:
        """Change a setting that the bridge keeps."""
        await self.state.keep(part, key, value)
        if self.state.online:
            self.reconsider()

    def reconsider(self) -> None:  # noqa: B027 (not every driver has thresholds)
        """Work the warnings out again, as a threshold has changed."""

    async def accept_faults(self) -> Json:
        """Run the command of that name, which needs no device."""
        result = self.state.accept_faults()
        self.faults_accepted()
        if result["parts"]:
            self.gate.restart()
        elif self.state.online:
            self.reconsider()
        return result

    def faults_accepted(self) -> None:  # noqa: B027 (most drivers have nothing to add)
        """The user has accepted what is missing now as normal."""

    @asynccontextmanager
    async def paused(self) -> AsyncIterator[None]:
        """Stop the polls for a while. They begin again with a survey."""
        with self.gate.closed():
            yield

    def protects(self, key: str, value: Value) -> bool:
        """Whether a write only makes things safer, so that `stop` must not cancel it."""
        return False

    def write_access(self, table: Table, span: range) -> Access:
        """The level that a raw Modbus write to these addresses needs."""
        return Access.SERVICE

    def link_values(self) -> dict[str, Value]:
        described, values = self.state.readings[None].points, fields(self.link)
        if (baudrate := described.get("baudrate")) is not None:
            rate = str(values["baudrate"])
            values["baudrate"] = rate if rate in baudrate.options else None
        return {key: value for key, value in values.items() if key in described}

    async def relocate(
        self, wire: Wire, changes: Mapping[str, Value], order: Request[Any], settle: float = 0.2
    ) -> Json:
        """Send the order that changes how the device is reached, and follow the device."""
        async with self.paused():
            notice = await self._relocation.move(wire, changes, order, settle)
        self.unit.moved_to(self.link)
        self.state.update(None, self.link_values(), fresh=False)
        return {"notice": notice} if notice else {}
