"""Other ways to read the same Modbus addresses, whose replies have other sizes.

A Modbus reply does not say which addresses it holds, so only its size tells it from the reply to
another master's read.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations

from bridge.protocols import modbus
from bridge.protocols.modbus import Registers, Table
from bridge.protocols.request import Request

ADDRESSES = 0x10000
SEAM = 4  # registers of the longest number
CUTS = (2, 4, 6, 8, 10, 12)  # even, as some devices refuse half of a number
ADDITIONS = (1, 2, 3, 4)


@dataclass(frozen=True)
class CrossCheck:
    """Two reads that overlap, and together cover `wanted`."""

    unit: int
    table: Table
    wanted: Registers
    first: Registers
    second: Registers

    @property
    def requests(self) -> list[Request[list[int]]]:
        return [modbus.read(self.unit, each, self.table) for each in (self.first, self.second)]

    def reply(self, first: list[int], second: list[int]) -> bytes | None:
        """The reply to a read of `wanted`, if the two agree where the first one ends.

        A number that lies across that place is then whole, though it came in two reads.
        """
        one = dict(zip(self.first.numbers, first, strict=True))
        other = dict(zip(self.second.numbers, second, strict=True))
        seam = [n for n in self.wanted.numbers if n in one and n in other][-SEAM:]
        if any(one[n] != other[n] for n in seam):
            return None
        values = other | one
        return modbus.reply_with(self.unit, self.table, [values[n] for n in self.wanted.numbers])


def cross_checks(frame: bytes) -> Iterator[CrossCheck]:
    """For a read of one of the four tables. A long one is cut short, and a short one lengthened."""
    if frame[1] not in tuple(Table):
        return
    unit, table = frame[0], Table(frame[1])
    start, count = int.from_bytes(frame[2:4]), int.from_bytes(frame[4:6])
    wanted, step = Registers(start, count), 8 if table.bits else 1  # eight bits to a byte
    cut = [
        (Registers(start, count - tail), Registers(start + head, count - head))
        for head, tail in permutations((step * n for n in CUTS), 2)
        if head + tail + SEAM <= count
    ]
    additions = list(permutations((step * n for n in ADDITIONS), 2))
    onward = [(Registers(start, count + a), Registers(start, count + b)) for a, b in additions]
    back = [
        (Registers(start - a, count + a), Registers(start - b, count + b)) for a, b in additions
    ]
    for pair in cut or onward + back:
        if all(0 <= each.start <= ADDRESSES - each.count for each in pair):
            yield CrossCheck(unit, table, wanted, *pair)
