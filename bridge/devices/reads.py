"""Chooses the Modbus reads that fetch a set of registers in the least time."""

from bisect import bisect_left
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
    # Working backwards, `cost` is the least for reading wanted[i:], whose first read stops at
    # lasts[i]. endings[j] is the part of that which depends only on a read's stopping at wanted[j].
    cost, lasts, endings = 0.0, [0] * len(wanted), [(0.0, 0)] * len(wanted)
    for i in reversed(range(len(wanted))):
        endings[i] = round(wanted[i] + cost, 6), i
        ending, lasts[i] = min(endings[i : bisect_left(wanted, wanted[i] + largest)])
        cost = ending - wanted[i] + 1 + exchange_cost + (0 if wanted[i] in starts else SPLIT)
    reads, i = [], 0
    while i < len(wanted):
        last = lasts[i]
        reads.append(Registers(wanted[i], wanted[last] - wanted[i] + 1))
        i = last + 1
    return reads
