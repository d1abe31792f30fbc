"""Tank tables in files: as they are issued, and as `table read` prints them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from bridge.devices.buk01.points import INPUTS
from bridge.devices.buk01.tables import HIGHEST_LEVEL, ROWS, Row
from bridge.tank_tables.cells import Line, decimal_signs, number, read_lines
from bridge.tank_tables.layout import Entry, Layout, layout_of
from bridge.tank_tables.units import Unit, in_title
from bridge.values import quoted

LOWEST_TANK, HIGHEST_TANK_IN_CM = 500, 1800
WIDEST_TOP = 5  # times the tank's widest section below it
NEVER_THOUSANDS = ("m", "m³", "%")  # so 1,250 of these is one and a quarter


@dataclass(frozen=True)
class Hints:
    """What the user says of a file that does not say it itself."""

    level_unit: Unit | None = None
    volume_unit: Unit | None = None
    decimal_sign: str | None = None
    sheet: str | None = None


class FileRow(NamedTuple):
    level: float  # mm
    volume: float  # in the file's unit
    place: str


@dataclass(frozen=True)
class Calibration:
    """One table of a file, whole and in order of level. A unit is None if nothing names it."""

    rows: list[FileRow]
    level_unit: Unit | None
    volume_unit: Unit | None


def as_csv(tables: Mapping[int, Sequence[Row]]) -> str:
    rows = (f"{n},{level},{volume:g}\n" for n, table in tables.items() for level, volume in table)
    return "table,level,volume\n" + "".join(rows)


def read_tables(path: Path, hints: Hints | None = None) -> dict[int | None, Calibration]:
    """The tables by number; under None if the file does not number them. Raises ValueError."""
    hints = hints or Hints()
    layout = layout_of(read_lines(path, hints.sheet))
    if not layout.entries:
        raise ValueError("it has no rows of a level and a volume")
    level_unit = _unit("level", layout, hints.level_unit)
    volume_unit = _unit("volume", layout, hints.volume_unit)
    found = _rows(layout, level_unit, volume_unit, hints.decimal_sign)
    for rows in found.values():
        _require_a_tank(rows)
        if not level_unit:
            _require_millimetres(rows)
    return {n: Calibration(rows, level_unit, volume_unit) for n, rows in found.items()}


def _unit(quantity: str, layout: Layout, given: Unit | None) -> Unit | None:
    """The headings decide, and then the titles. An option must agree with them."""
    named = layout.units[quantity] or {
        unit: line for line in layout.notes for unit in in_title(quantity, "; ".join(line.filled))
    }
    option = f"--{quantity}-unit"
    if given:  # it explains a unit that the bridge does not know
        named = {unit: line for unit, line in named.items() if unit.spellings}
    if not named:
        return given
    (unit, line), *others = named.items()
    if others:
        other, there = others[0]
        both = " and in ".join(sorted(quoted(each.name) for each in (unit, other)))
        raise there.error(f"the file gives its {quantity}s both in {both}; keep to one unit")
    if given and given != unit:
        raise line.error(f"the {quantity}s are in {unit.name}, but {option} says {given.name}")
    if quantity == "level" and not unit.size:
        raise line.error(f"{quoted(unit.name)} is not a known unit of level; name it with {option}")
    return unit


def _rows(
    layout: Layout, level_unit: Unit | None, volume_unit: Unit | None, decimal_sign: str | None
) -> dict[int | None, list[FileRow]]:
    lines = {entry.line.place: entry.line for entry in layout.entries}.values()
    cells = (cell for line in lines for cell in line.cells)
    signs = {decimal_sign} if decimal_sign else decimal_signs(cells)
    millimetres = (level_unit and level_unit.size) or 1

    def value(line: Line, cell: str, name: str, unit: Unit | None = None) -> float:
        is_small = not decimal_sign and unit and unit.name in NEVER_THOUSANDS and len(signs) != 1
        try:
            found = number(cell, name, set(cell) & set(".,") if is_small else signs)
        except ValueError as error:
            raise line.error(error) from None
        if found < 0:
            raise line.error(f"the {name} is {cell}, which is below zero")
        return found

    def level_of(entry: Entry) -> float:
        level = value(entry.line, entry.line[entry.pair.level], "level", level_unit)
        return round((level + entry.pair.step) * millimetres, 6)

    found: dict[int | None, dict[tuple[float, float], FileRow]] = {}
    for entry in layout.entries:
        line, table = entry.line, None
        level = level_of(entry)
        volume = value(line, line[entry.pair.volume], "volume", volume_unit)
        if entry.table is not None:
            if (stated := value(line, entry.table, "table")) not in INPUTS:
                raise line.error(f"a table's number is from 1 to 32, not {stated:g}")
            table = int(stated)
        found.setdefault(table, {}).setdefault((level, volume), FileRow(level, volume, line.place))
    top = max(level for rows in found.values() for level, _ in rows)
    for entry in layout.unfilled:  # a printed form may go on above the top of the tank
        if level_of(entry) < top:
            raise entry.line.error(f"the level {level_of(entry):g} mm has no volume")
    return {n: sorted(rows.values(), key=lambda row: row.level) for n, rows in found.items()}


def _require_a_tank(rows: list[FileRow]) -> None:
    top = rows[-1]
    if len(rows) < 2:
        raise ValueError(
            f"{top.place}: a table has at least 2 different rows, and this is its only"
        )
    for below, row in pairwise(rows):
        if row.level == below.level:
            raise ValueError(
                f"{row.place}: level {row.level:g} has two volumes, {below.volume:g}"
                f" ({below.place}) and {row.volume:g}"
                + ("; choose one tank with --sheet" if row.place.startswith("sheet") else "")
            )
    for below, row in pairwise(rows):
        if row.volume < below.volume:
            raise ValueError(
                f"{row.place}: the volume falls as the level rises, from {below.volume:g} at"
                f" {below.level:g} mm ({below.place}) to {row.volume:g} at {row.level:g} mm"
            )
    if top.volume == rows[0].volume:
        raise ValueError(f"{top.place}: the volume is {top.volume:g} at every level")
    if top.level > HIGHEST_LEVEL:
        row = next(row for row in rows if row.level > HIGHEST_LEVEL)
        raise ValueError(f"{row.place}: a level is at most {HIGHEST_LEVEL} mm, not {row.level:g}")
    # A slip in any other row makes the volume fall somewhere. In the last, it only leaps.
    *sections, last = ((b.volume - a.volume) / (b.level - a.level) for a, b in pairwise(rows))
    if len(rows) > ROWS and last > WIDEST_TOP * max(sections):
        raise ValueError(
            f"{top.place}: the volume leaps from {rows[-2].volume:g} to {top.volume:g},"
            " far more than in any other row"
        )


def _require_millimetres(rows: list[FileRow]) -> None:
    """Levels with no unit are the controller's millimetres, unless they look like another unit."""
    advice = "name the unit of the levels with --level-unit"
    for row in rows:
        if not row.level.is_integer():
            raise ValueError(
                f"{row.place}: a level is whole millimetres, not {row.level:g}; {advice}"
            )
    top = rows[-1]
    has_a_row_a_centimetre = top.level <= len(rows) <= HIGHEST_TANK_IN_CM
    if len(rows) > ROWS and (top.level < LOWEST_TANK or has_a_row_a_centimetre):
        raise ValueError(
            f"{top.place}: the top level, {top.level:g}, may be in cm or in mm; {advice}"
        )
