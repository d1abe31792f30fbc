"""Chooses the Modbus reads that fetch a set of registers in the least time."""

from functools import lru_cache

from bridge.model import Framing
from bridge.protocols.modbus import Registers

FRAMING_BYTES = 8 + 5 + 3.5  # a request, a reply without its data, and the gap
SPLIT = 0.001  # among equal plans, prefer one that reads each group at one instant


def overhead(framing: Framing, turnaround: float) -> float:
    """What one more exchange costs, counted in registers."""
    return (FRAMING_BYTES + turnaround / framing.seconds(1)) / 2


@lru_cache(maxsize=256)
def plan(groups: tuple[Registers, ...], largest: int, exchange_cost: float) -> list[Registers]:
    """Reads of at most `largest` registers that cover the groups, spanning gaps where that pays."""
    wanted = sorted({number for group in groups for number in group.numbers})
    starts = {group.start for group in groups}
    # best[i] is the least cost of reading wanted[i:], and where its first read ends.
    best = [(0.0, 0)] * (len(wanted) + 1)
    for i in reversed(range(len(wanted))):
        fixed = exchange_cost + (0 if wanted[i] in starts else SPLIT)
        best[i] = min(
            (fixed + wanted[j] - wanted[i] + 1 + best[j + 1][0], j)
            for j in range(i, min(i + largest, len(wanted)))
            if wanted[j] - wanted[i] < largest
        )
    reads, i = [], 0
    while i < len(wanted):
        last = best[i][1]
        reads.append(Registers(wanted[i], wanted[last] - wanted[i] + 1))
        i = last + 1
    return reads
