"""Which columns of a tank table hold its levels and its volumes."""

import re
from dataclasses import dataclass

from bridge.tank_tables.cells import Line, is_number, number
from bridge.tank_tables.units import WORDS, in_heading

HEADINGS = {
    "table": re.compile(r"(№ ?|номер )?(table|таблиц)"),
    "level": re.compile(rf"({WORDS['level']}|[hн])(\b|_)"),
    "volume": re.compile(rf"({WORDS['volume']}|v)(\b|_)"),
}
# The capacity coefficient, "м³/мм", and the like stand beside the volume and are not it.
COEFFICIENT = re.compile(r"/ ?([mмcс][mм]|in)|\b(на|per) (1 ?)?([mмcс][mм]|inch)|коэф|coeff|increm")
FEWEST_STEPS = 4  # of a grid, whose columns add 0, 1, 2… to the level of the row
NEEDS_HEADINGS = "give the columns the headings level and volume"


@dataclass(frozen=True)
class Pair:
    """A column of levels, and the column of their volumes."""

    level: int
    volume: int
    step: float = 0  # what the volume's column adds to the level


@dataclass(frozen=True)
class Columns:
    pairs: tuple[Pair, ...]  # several where the table is printed side by side
    table: int | None  # the column of the tables' numbers
    known: frozenset[int]  # a number in any other column is one too many


def headed(line: Line) -> Columns | None:
    """The columns, if this line is their headings. Raises ValueError."""
    numbers = [column for column, cell in enumerate(line.cells) if is_number(cell)]
    if len(numbers) > 1:
        return _grid(line, numbers)
    return _paired(line, [_name(cell) for cell in line.cells])


def headed_by_units(line: Line) -> Columns | None:
    """The same for headings such as "см;л", of which only the units are understood."""
    names = [_name(cell) for cell in line.cells]
    if any(map(is_number, line.cells)):
        return None
    for quantity in ("volume", "level"):
        if quantity not in names:
            for column, cell in enumerate(line.cells):
                unit = in_heading(quantity, cell)
                is_free = not names[column] and not COEFFICIENT.search(cell.lower())
                if is_free and unit and unit.size and not re.search(r"\b\d", cell):
                    names[column] = quantity
    return _paired(line, names)


def guessed(above: Line | None, lines: list[Line]) -> Columns:
    """For a file whose headings are missing, or not understood. Raises ValueError."""
    filled = [column for column, cell in enumerate(lines[0].cells) if cell]
    if len(filled) not in (2, 3):
        raise lines[0].error(NEEDS_HEADINGS)
    *first, level, volume = filled
    numeric = (line for line in lines if is_number(line[filled[0]]))
    counts_rows = all(line[filled[0]] == str(n) for n, line in enumerate(numeric, 1))
    table = first[0] if first and not counts_rows else None
    if above and stands_over(above, lines[0]):
        expected = {level: "level", volume: "volume", table: "table"}
        if any(_name(above[column]) not in ("", expected.get(column)) for column in filled):
            raise lines[0].error(NEEDS_HEADINGS)
    return Columns((Pair(level, volume),), table, frozenset(filled))


def stands_over(above: Line, line: Line) -> bool:
    return list(map(bool, above.cells)) == list(map(bool, line.cells))


def _name(cell: str) -> str:
    text = cell.lower()
    if COEFFICIENT.search(text):
        return ""
    return next((name for name, heading in HEADINGS.items() if heading.match(text)), "")


def _paired(line: Line, names: list[str]) -> Columns | None:
    if "level" not in names or "volume" not in names:
        return None
    chosen: list[int] = []
    for column, name in enumerate(names):
        if name in ("level", "volume") and not (chosen and _restates(line, names, chosen, column)):
            chosen.append(column)
    couples = list(zip(chosen[::2], chosen[1::2], strict=False))
    if len(chosen) % 2 or any(names[left] == names[right] for left, right in couples):
        raise line.error("each column of levels needs one column of volumes; remove the others")
    pairs = (Pair(*sorted(couple, key=lambda column: names[column])) for couple in couples)
    table = names.index("table") if "table" in names else None
    return Columns(tuple(pairs), table, frozenset(range(len(names))))


def _restates(line: Line, names: list[str], chosen: list[int], column: int) -> bool:
    """Whether a column gives the one before it again, in another unit."""
    name, before = names[column], chosen[-1]
    units = {in_heading(name, line[each]) for each in (before, column)}
    return names[before] == name and len(units - {None}) == 2


def _grid(line: Line, numbers: list[int]) -> Columns | None:
    level = numbers[0] - 1
    if len(numbers) < FEWEST_STEPS or level < 0 or len(line.filled) != len(numbers) + 1:
        return None
    unit = in_heading("level", line[level])
    if _name(line[level]) != "level" and not (unit and unit.size):
        return None
    steps = [number(line[column], "step", {"."}) for column in numbers]
    if steps[0] != 0 or steps != sorted(set(steps)):
        return None
    pairs = (Pair(level, column, step) for column, step in zip(numbers, steps, strict=True))
    return Columns(tuple(pairs), None, frozenset(range(len(line.cells))))
