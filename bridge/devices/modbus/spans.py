"""A run of neighbouring registers or bits."""

from collections.abc import Iterable
from typing import NamedTuple

from bridge.protocols import modbus
from bridge.protocols.modbus import Registers, Table
from bridge.protocols.request import Request

TABLES = {table.name.lower(): table for table in Table}
NOUNS = {
    Table.COIL: "coil",
    Table.DISCRETE_INPUT: "discrete input",
    Table.HOLDING: "holding register",
    Table.INPUT: "input register",
}
ADDRESSES = 0x10000


class Span(NamedTuple):
    table: Table
    start: int
    length: int = 1

    @property
    def end(self) -> int:
        """The first address after it."""
        return self.start + self.length

    @property
    def size(self) -> int:
        """Bytes of data in the reply to its read."""
        return self.table.size(self.length)

    def read(self, unit: int) -> Request[list[int]]:
        return modbus.read(unit, Registers(self.start, self.length), self.table)

    def __str__(self) -> str:
        return f"{NOUNS[self.table]} {self.start}"


def covering(spans: Iterable[Span]) -> Span:
    """The shortest span that covers all of these, which lie in one table."""
    first, *others = sorted(spans)
    return first._replace(length=max(span.end for span in (first, *others)) - first.start)
