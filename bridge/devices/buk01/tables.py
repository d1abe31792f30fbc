"""A tank table: up to 32 rows of a level in mm and the volume at that level."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

Row = tuple[int, float]

ROWS = 32
HIGHEST_LEVEL = 65535
LARGEST_VOLUME = 999.9
UNFILLED = (0, 0.0)


def row(level: float, volume: float) -> Row:
    """Raises ValueError for what the controller cannot hold exactly."""
    if level != int(level) or not 0 <= level <= HIGHEST_LEVEL:
        raise ValueError(f"a level is whole millimetres from 0 to {HIGHEST_LEVEL}, not {level:g}")
    if not 0 <= volume <= LARGEST_VOLUME or abs(volume * 10 - round(volume * 10)) > 1e-6:
        raise ValueError(
            f"a volume is from 0 to {LARGEST_VOLUME} with one decimal at most, not {volume:g}"
        )
    return int(level), round(volume, 1)


def normalised(rows: Sequence[Sequence[float]]) -> list[Row]:
    """The rows in order of level, each once. Raises ValueError."""
    table = sorted({row(level, volume) for level, volume in rows})
    for (level, first), (other, second) in pairwise(table):
        if level == other:
            raise ValueError(f"level {level} has two volumes, {first:g} and {second:g}")
    if not 2 <= len(table) <= ROWS:
        raise ValueError(f"a table has 2 to {ROWS} different rows, not {len(table)}")
    return table


def to_registers(table: Sequence[Row]) -> list[int]:
    """Spare rows repeat the last one, which the controller then ignores."""
    padded = [*table, *[table[-1]] * (ROWS - len(table))]
    return [word for level, volume in padded for word in (level, round(volume * 10))]


def from_registers(words: Sequence[int]) -> list[Row]:
    """One row for each level, as the controller uses them. Empty if it was never filled."""
    rows = [(words[i], words[i + 1] / 10) for i in range(0, len(words), 2)]
    volumes: dict[int, float] = {}
    for level, volume in rows:
        if (level, volume) != UNFILLED:
            volumes.setdefault(level, volume)
    if volumes and UNFILLED in rows:
        volumes.setdefault(0, 0.0)  # unless a row gives a volume at level 0
    return sorted(volumes.items())


def volume_at(table: Sequence[Row], level: float) -> float | None:
    """As the controller works it out: the end segments extend beyond the table."""
    if len(table) < 2:
        return None
    upper = bisect_left(table, level, 1, len(table) - 1, key=lambda row: row[0])
    (low, low_volume), (high, high_volume) = table[upper - 1], table[upper]
    return low_volume + (high_volume - low_volume) * (level - low) / (high - low)
