"""Keeps a copy of the controller's registers. A block that cannot be read is missing from it."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from bridge.devices import reads
from bridge.devices.buk01 import registers
from bridge.devices.buk01.workload import TURNAROUND
from bridge.devices.items import ImpossibleError, Items
from bridge.devices.overheard import UnheardError, heard_replies
from bridge.devices.state import State
from bridge.line.station import Station
from bridge.line.wire import Wire
from bridge.protocols import modbus
from bridge.protocols.modbus import Registers

ERASED = 0xFFFF
ANY = range(4762)
FEW_WORDS = 4
STATUS_WORDS = (*registers.GAUGE_STATUSES.numbers, *registers.PROBE_STATUSES.numbers)


@dataclass(frozen=True)
class Area:
    """A stretch of the register map, and how to tell its values from a blank reply."""

    subject: str
    optional: bool = False  # older firmware ends before it
    marks: Container[int] | None = None
    """Registers that never return to zero once set. With None, a block of zeros is never true."""
    may_be_erased: bool = False


LEVELS = Area("the levels")
GAUGES = Area("the gauges' set-up", marks=range(113, 428, 10))  # the tables' numbers
SETPOINTS = Area("the setpoints", marks=range(435, 1452, 8))  # the outputs' numbers
TABLES = Area("a tank table", marks=ANY)
UNITS = Area("the unit names", marks=ANY)
TEMPERATURES = Area("the temperatures", optional=True)
PROBES = Area("the probes' set-up", optional=True, marks=range(4574, 4730, 5))  # sensor counts
MEANS = Area("the mean temperatures", optional=True, marks=(), may_be_erased=True)  # −0.1 °C


class Image:
    def __init__(self, state: State, items: Items, station: Station) -> None:
        self.words: dict[int, int] = {}
        self._state, self._items, self._station = state, items, station
        self._marked: set[int] = set(state.memory.get("marked", ()))  # blocks, by their starts
        self._areas: list[str] = state.memory.get("areas", [])  # optional ones that it has given

    def plan(self, groups: Iterable[Registers]) -> list[Registers]:
        cost = reads.overhead(self._station.link.framing, TURNAROUND)
        return reads.plan(tuple(groups), modbus.LARGEST_READ, cost)

    def put(self, block: Registers, words: Sequence[int]) -> None:
        self.words.update(zip(block.numbers, words, strict=True))

    def drop(self, block: Registers) -> None:
        for number in block.numbers:
            self.words.pop(number, None)

    async def fetch(self, wire: Wire, block: Registers) -> None:
        """Read a block for a command. Raises ExchangeError."""
        self.put(block, await wire.ask(modbus.read(wire.link.address, block)))

    async def read(self, wire: Wire, area: Area, groups: Iterable[Registers]) -> None:
        """Read all that is needed of an area."""
        blocks = self.plan(groups)
        self.need_only(area, blocks)
        for block in blocks:
            await self.read_block(wire, area, block)

    async def read_block(self, wire: Wire, area: Area, block: Registers) -> bool:
        """Says whether any of it came."""
        ask = partial(self._ask, area, block)
        optional = area.optional and area.subject not in self._areas
        found = await self._items.read(wire, _subject(area, block), ask, optional=optional)
        if found:
            self.expect(area)
        if found is None or len(found) < block.count:
            self.drop(block)
        self.words.update(found or {})
        return bool(found)

    def expect(self, area: Area) -> None:
        """The firmware has this area, so from now on any block of it that fails is a fault."""
        if area.optional and area.subject not in self._areas:
            self._areas = [*self._areas, area.subject]
            self._state.memory.put("areas", self._areas)

    def need_only(self, area: Area, blocks: Iterable[Registers]) -> None:
        """End the faults of an area's other blocks, which are no longer read."""
        needed = {_subject(area, block) for block in blocks}
        for subject in self._state.faults.names(None):
            if subject.startswith(f"{area.subject} (") and subject not in needed:
                self._items.withdraw(subject)

    async def _ask(self, area: Area, block: Registers, wire: Wire) -> dict[int, int]:
        try:
            words = await wire.ask(modbus.read(wire.link.address, block))
        except UnheardError:
            if not (replies := await heard_replies(wire, registers.whole_values(block))):
                raise
            for reply in replies:
                _refuse_blank(area, reply)
            return {number: word for reply in replies for number, word in reply.items()}
        found = dict(zip(block.numbers, words, strict=True))
        if min(words) == ERASED and not area.may_be_erased:
            raise ImpossibleError("every byte of it is 0xFF")
        if not any(words) and (area.marks is None or block.start in self._marked):
            raise ImpossibleError("every byte of it is zero")
        if area.marks and block.start not in self._marked:
            self._note_marks(block, [word for n, word in found.items() if n in area.marks])
        return found

    def _note_marks(self, block: Registers, marks: list[int]) -> None:
        if any(marks):
            self._marked.add(block.start)
            self._state.memory.put("marked", sorted(self._marked))


def _refuse_blank(area: Area, reply: dict[int, int]) -> None:
    """For what one overheard reply holds of a block. A few words may truly be all alike."""
    if len(reply) <= FEW_WORDS:
        return
    if min(reply.values()) == ERASED and not area.may_be_erased:
        raise ImpossibleError("every byte of it is 0xFF")
    # Volumes and alarms can all be zero, and so can the sensors of inputs that are not in use.
    with_statuses = any(number in reply for number in STATUS_WORDS)
    of_levels = sum(number < registers.VOLUMES for number in reply) > FEW_WORDS
    if (with_statuses or of_levels) and not any(reply.values()):
        raise ImpossibleError("every byte of it is zero")


def _subject(area: Area, block: Registers) -> str:
    if area is LEVELS:  # one block, whose length depends on the tanks in use
        return area.subject
    return f"{area.subject} (registers {block.start}…{block.numbers[-1]})"
