"""A tank table: up to 32 rows of a level in mm and the volume at that level."""

from collections.abc import Sequence
from itertools import pairwise

Row = tuple[int, float]

ROWS = 32
HIGHEST_LEVEL = 65535
LARGEST_VOLUME = 999.9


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
    """Empty for a table that was never filled."""
    table = sorted({(words[i], words[i + 1] / 10) for i in range(0, len(words), 2)})
    return [] if table == [(0, 0)] else table
