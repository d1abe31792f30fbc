"""Tank tables as CSV, however a spreadsheet saved them."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, zip_longest

from bridge.devices.buk01 import tables
from bridge.devices.buk01.points import INPUTS
from bridge.devices.buk01.tables import Row
from bridge.values import quoted

HEADINGS = {
    "table": r"(№ ?|номер )?(table|таблиц)",
    "level": r"(level|height|уровень|высота|рівень|[hн])(\b|_)",
    "volume": r"(volume|объ[её]м|об.[єе]м|вместимость|v)(\b|_)",
}
OTHER_LENGTHS = r"(\b|_)(cm|m|см|м|metres|meters|in|ft)\b"
NUMBER = re.compile(
    r"[-+]?([1-9][0-9]{0,2}(?P<group>[ ',.])[0-9]{3}((?P=group)[0-9]{3}){0,2}|[0-9]{1,12})"
    r"((?P<point>[.,])[0-9]{0,17})?([eE][-+]?[0-9]{1,2})?"
)
MOST_ROWS, MOST_COLUMNS = 10_000, 100
UNHEADED = {2: ("level", "volume"), 3: ("table", "level", "volume")}

Cells = list[str]


def write(sheet: Mapping[int, Sequence[Row]]) -> str:
    rows = (f"{n},{level},{volume:g}\n" for n, table in sheet.items() for level, volume in table)
    return "table,level,volume\n" + "".join(rows)


def read(text: str) -> dict[int | None, list[Row]]:
    """The tables by number; under None if the file does not number them. Raises ValueError."""
    rows = list(islice(_rows(text), MOST_ROWS + 1))
    if len(rows) > MOST_ROWS:
        raise ValueError(f"it has more than {MOST_ROWS} rows")
    numbers = (NUMBER.fullmatch(cell) for _, cells in rows for cell in cells)
    points = {number["point"] for number in numbers if number and number["point"]}
    headings: Cells = []
    found: dict[int | None, list[Row]] = {}
    for index, (line, cells) in enumerate(rows):
        try:
            if not found and _is_title(cells, headings):
                headings = _headings(cells) or headings
                _require_millimetres(cells, headings)
                continue
            if not headings:
                headings = _guessed([cells for _, cells in rows[index:]])
                _require_agreement(rows[index - 1][1] if index else [], headings)
            number, row = _entry(cells, headings, points)
            found.setdefault(number, []).append(row)
        except ValueError as error:
            raise ValueError(f"line {line}: {error}") from None
    if not found:
        raise ValueError("it has no rows of a level and a volume")
    for number, table in found.items():
        try:
            found[number] = tables.normalised(table)
        except ValueError as error:
            raise ValueError(f"table {number}: {error}" if number else str(error)) from None
    return found


def _rows(text: str) -> Iterator[tuple[int, Cells]]:
    # The rows of numbers decide, as a title may hold any sign.
    numeric = "".join(line for line in text.split("\n") if not re.search(r"[^\W\d]", line)) or text
    delimiter = next((sign for sign in ";\t|" if sign in numeric), ",")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            if any(row[MOST_COLUMNS:]):
                raise ValueError(f"line {reader.line_num}: it has more than {MOST_COLUMNS} columns")
            cells = [" ".join(cell.split()) for cell in row[:MOST_COLUMNS]]
            if any(cells) and not cells[0].startswith("#"):
                yield reader.line_num, cells
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num}: it is not CSV ({error})") from None


def _is_title(cells: Cells, headings: Cells) -> bool:
    """A first row with a mistyped number, or with a remark, is no title, and must not vanish."""
    filled = list(filter(None, cells))
    numbers = sum(bool(NUMBER.fullmatch(cell)) for cell in filled)
    if headings:  # under them may come the units, or the columns' numbers
        return not numbers or filled == [str(n) for n in range(1, max(len(filled), 2) + 1)]
    if not numbers:
        return len(filled) == 1 or not all(re.match("[0-9]", cell) for cell in filled)
    return not NUMBER.fullmatch(filled[0]) and bool(re.search(r"[^\W\d]{3}|№", filled[0]))


def _name(cell: str) -> str:
    return next((name for name, word in HEADINGS.items() if re.match(word, cell.lower())), "?")


def _headings(cells: Cells) -> Cells:
    """What each column holds; empty if this row is not their headings."""
    names = list(map(_name, cells))
    if names.count("level") != 1 or names.count("volume") != 1:
        return []
    return names[: max(i for i, cell in enumerate(cells) if cell) + 1]


def _require_millimetres(cells: Cells, headings: Cells) -> None:
    above = dict(zip(headings, cells, strict=False)).get("level", "") if headings else ""
    if re.search(OTHER_LENGTHS, above.lower()):
        raise ValueError(f"the levels must be in millimetres, and their heading is {quoted(above)}")


def _require_agreement(above: Cells, guess: Cells) -> None:
    """Headings that are understood only in part must not contradict the order of the columns."""
    if list(map(bool, above)) == list(map(bool, guess)):
        _require_millimetres(above, guess)
        if any(_name(cell) not in ("?", name) for cell, name in zip(above, guess, strict=True)):
            raise ValueError("give the columns the headings level and volume")


def _guessed(rows: list[Cells]) -> Cells:
    filled = [[cell for cell in cells if cell] for cells in rows]
    names = list(UNHEADED.get(len(filled[0]), ()))
    if not names:
        raise ValueError("give the columns the headings level and volume")
    if len(names) == 3 and all(row[0] == str(n) for n, row in enumerate(filled, 1)):
        names[0] = "?"  # it counts the rows
    return [names.pop(0) if cell else "" for cell in rows[0]]


def _entry(cells: Cells, headings: Cells, points: set[str]) -> tuple[int | None, Row]:
    values = {}
    for heading, cell in zip_longest(headings, cells, fillvalue=""):
        if heading in HEADINGS:
            values[heading] = _number(heading, cell, points)
        elif not heading and NUMBER.fullmatch(cell):
            raise ValueError("it has one number too many; with decimal commas, separate by ;")
    if values.get("table", 1) not in INPUTS:
        raise ValueError(f"a table's number is from 1 to 32, not {values['table']:g}")
    number = int(values["table"]) if "table" in values else None
    return number, tables.row(values["level"], values["volume"])


def _number(heading: str, cell: str, points: set[str]) -> float:
    """`points` are the decimal signs of the file's other numbers, which tell what 1,250 means."""
    number = NUMBER.fullmatch(cell)
    if not number or (number["group"] and number["group"] == number["point"]):
        raise ValueError(f"the {heading} is {quoted(cell)}, which is not a number")
    group = number["group"] or ""
    if group in (".", ",") and not number["point"] and cell.count(group) == 1:
        if "e" in cell.lower():
            group = ""
        elif len(points) == 1:
            group = "" if group in points else group
        else:
            raise ValueError(
                f"the {heading} {cell} may be a thousands or a decimal number; write levels in"
                " whole millimetres and volumes with one decimal, without thousands separators"
            )
    return float(cell.replace(group, "").replace(",", "."))
