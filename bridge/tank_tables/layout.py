"""Tells a tank table's rows from its titles, headings, page breaks and signatures."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from bridge.tank_tables.cells import Line, is_number, number
from bridge.tank_tables.columns import Columns, Pair, guessed, headed, headed_by_units, stands_over
from bridge.tank_tables.units import Unit, in_heading, named
from bridge.values import quoted

BLANK = re.compile(r"[-–—_]*")
LABEL = re.compile(r"(?!\d).*([^\W\d]{3}|№)")
SUBTOTAL = re.compile(r"итого|всего|total|subtotal", re.IGNORECASE)
QUANTITIES = ("level", "volume")


@dataclass(frozen=True)
class Entry:
    """The cells of one level and its volume."""

    line: Line
    pair: Pair
    table: str | None


@dataclass
class Layout:
    entries: list[Entry] = field(default_factory=list)
    unfilled: list[Entry] = field(default_factory=list)  # levels printed with no volume
    notes: list[Line] = field(default_factory=list)  # titles, remarks and signatures
    units: dict[str, dict[Unit, Line]] = field(  # those that the headings name
        default_factory=lambda: {quantity: {} for quantity in QUANTITIES}
    )


def layout_of(lines: list[Line]) -> Layout:
    """No line that may be a mistyped row is passed over. Raises ValueError."""
    layout = Layout(notes=[line for line in lines if line[0].startswith("#") and not _heads(line)])
    lines = [line for line in lines if not line[0].startswith("#") or _heads(line)]
    start, columns = _start(lines, layout)
    layout.notes += lines[:start]
    under_headings, after_text = True, True
    doubt: ValueError | None = None  # about a line that is harmless unless more rows follow it
    for index, line in enumerate(lines[start:], start):
        if again := headed(line):
            columns, under_headings, after_text, doubt = again, True, True, None
            _take_units(line, columns, layout)
        elif after_text and _numbers_the_columns(
            line, islice(lines, index + 1, None), columns, layout
        ):
            continue
        elif _take_entries(line, columns, layout):
            if doubt:
                raise doubt
            under_headings = after_text = False
        else:
            if under_headings:
                _take_units(line, columns, layout, is_heading=False)
            elif not SUBTOTAL.match(line.filled[0]):
                doubt = doubt or _volume_without_level(line, columns)
            layout.notes.append(line)
            after_text = True
    return layout


def _heads(line: Line) -> bool:
    """A heading may be # for the rows' numbers, and that is no comment."""
    return line[0] == "#" and headed(line) is not None


def _start(lines: list[Line], layout: Layout) -> tuple[int, Columns]:
    """The first line under the headings, and the columns."""
    first_row = next((n for n, line in enumerate(lines) if _is_all_numbers(line)), len(lines))
    for find in (headed, headed_by_units):
        for index, line in enumerate(lines[:first_row]):
            if columns := find(line):
                _take_units(line, columns, layout)
                return index + 1, columns
    start = next((n for n, line in enumerate(lines) if not _is_title(line)), None)
    if start is None:
        raise ValueError("it has no rows of a level and a volume")
    above = lines[start - 1] if start else None
    columns = guessed(above, lines[start:])
    if above and stands_over(above, lines[start]):
        _take_units(above, columns, layout, is_heading=False)
    return start, columns


def _is_all_numbers(line: Line) -> bool:
    return len(line.filled) > 1 and all(map(is_number, line.filled))


def _is_title(line: Line) -> bool:
    """A first row with a mistyped number, or with a remark, is no title, and must not vanish."""
    filled = line.filled
    if not any(map(is_number, filled)):
        return len(filled) == 1 or not all(re.match("[0-9]", cell) for cell in filled)
    return bool(LABEL.match(filled[0]))


def _take_units(line: Line, columns: Columns, layout: Layout, is_heading: bool = True) -> None:
    """A line of other text names units only if it fills both columns, or one with a unit alone."""
    for pair in columns.pairs:
        cells = {"level": line[pair.level], "volume": line[pair.volume]}
        units = {name: in_heading(name, cell) for name, cell in cells.items()}
        is_row_of_units = any(named(*item).spellings for item in cells.items())
        if not (is_heading or is_row_of_units or all(cells.values())):
            continue
        for name, unit in units.items():
            if unit is None and is_row_of_units and not is_heading and cells[name]:
                unit = in_heading(name, f"({cells[name]})")
            if unit and not re.match(r"\d", cells[name]):
                layout.units[name].setdefault(unit, line)


def _numbers_the_columns(
    line: Line, rest: Iterator[Line], columns: Columns, layout: Layout
) -> bool:
    """A row of 1, 2, 3… does, unless it reads as the first row of the table."""
    filled = line.filled
    widths = (len(filled), len(filled) // len(columns.pairs))  # each pair may count from 1 again
    counts = ([str(n % width + 1) for n in range(len(filled))] for width in widths if width > 1)
    if filled not in counts:
        return False
    pair, first = columns.pairs[0], line.cells.index("1")
    below = list(islice((each for each in rest if is_number(each[pair.level])), 2))
    if len(filled) > 2 and columns.table is None:
        counts_rows = first not in (pair.level, pair.volume) and below and below[0][first] == "2"
        return not counts_rows
    if layout.entries:
        return True
    try:
        rows = [
            [number(each[column], "", {"."}) for column in (pair.level, pair.volume)]
            for each in (line, *below)
        ]
    except ValueError:
        return False
    levels, volumes = zip(*rows, strict=True)
    return list(levels) != sorted(set(levels)) or list(volumes) != sorted(volumes)


def _take_entries(line: Line, columns: Columns, layout: Layout) -> bool:
    """False for a line of text."""
    table = None if columns.table is None else line[columns.table]
    found = False
    for pair in columns.pairs:
        level, volume = line[pair.level], line[pair.volume]
        if is_number(level):
            is_unfilled = BLANK.fullmatch(volume) and len(columns.pairs) > 1
            (layout.unfilled if is_unfilled else layout.entries).append(Entry(line, pair, table))
            found = True
        elif not LABEL.match(level or line.filled[0]) and (
            is_number(volume) or (level[:1].isdigit() and volume[:1].isdigit())
        ):
            raise line.error(f"the level is {quoted(level)}, which is not a number")
    beyond = (cell for column, cell in enumerate(line.cells) if column not in columns.known)
    if found and any(map(is_number, beyond)):
        raise line.error("it has one number too many; with decimal commas, separate by ;")
    return found


def _volume_without_level(line: Line, columns: Columns) -> ValueError | None:
    levels = (line[pair.level] for pair in columns.pairs if is_number(line[pair.volume]))
    causes = (f"the level is {quoted(level)}, which is not a number" for level in levels)
    return next(map(line.error, causes), None)
