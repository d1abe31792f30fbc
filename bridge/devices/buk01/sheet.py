"""Tank tables as CSV, however a spreadsheet saved them."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest

from bridge.devices.buk01 import tables
from bridge.devices.buk01.points import INPUTS
from bridge.devices.buk01.tables import Row
from bridge.values import quoted

HEADINGS = {
    "table": r"(table|таблица)\b",
    "level": r"(level|height|уровень|высота|рівень|[hн])(\b|_)",
    "volume": r"(volume|объ[её]м|об.[єе]м|вместимость|v)(\b|_)",
}
OTHER_LENGTHS = r"(\b|_)(cm|m|см|м)\b"
NUMBER = re.compile(r"[-+]?([0-9]{1,3}( [0-9]{3})+|[0-9]{1,12})([.,][0-9]{0,17})?")
UNHEADED = {2: ("level", "volume"), 3: ("table", "level", "volume")}

Cells = list[str]


def write(sheet: Mapping[int, Sequence[Row]]) -> str:
    rows = (f"{n},{level},{volume:g}\n" for n, table in sheet.items() for level, volume in table)
    return "table,level,volume\n" + "".join(rows)


def read(text: str) -> dict[int | None, list[Row]]:
    """The tables by number; under None if the file does not number them. Raises ValueError."""
    headings: Cells = []
    found: dict[int | None, list[Row]] = {}
    for line, cells in _rows(text):
        try:
            if not found and _is_title(cells):
                headings = _headings(cells) or headings
                continue
            headings = headings or _guessed(cells)
            number, row = _entry(cells, headings)
            found.setdefault(number, []).append(row)
        except ValueError as error:
            raise ValueError(f"line {line}: {error}") from None
    if not found:
        raise ValueError("it has no rows of a level and a volume")
    for number, rows in found.items():
        try:
            found[number] = tables.normalised(rows)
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
            cells = [" ".join(cell.split()) for cell in row]
            if any(cells) and not cells[0].startswith("#"):
                yield reader.line_num, cells
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num}: it is not CSV ({error})") from None


def _is_title(cells: Cells) -> bool:
    """A first row with a mistyped number is no title, and must not vanish."""
    filled = list(filter(None, cells))
    if len(filled) == 1:
        return not NUMBER.fullmatch(filled[0])
    return not any(map(NUMBER.fullmatch, filled)) or bool(
        re.search(r"[^\W\d]{3}|№", "".join(filled))
    )


def _headings(cells: Cells) -> Cells:
    """What each column holds; empty if this row is not their headings."""
    names = [
        next(
            (name for name, word in HEADINGS.items() if re.match(word, cell.lower())), cell and "?"
        )
        for cell in cells
    ]
    if names.count("level") != 1 or names.count("volume") != 1:
        return []
    if re.search(OTHER_LENGTHS, heading := cells[names.index("level")].lower()):
        raise ValueError(
            f"the levels must be in millimetres, and their heading is {quoted(heading)}"
        )
    return names


def _guessed(cells: Cells) -> Cells:
    names = list(UNHEADED.get(sum(map(bool, cells)), ()))
    if not names:
        raise ValueError("give the columns the headings level and volume")
    return [names.pop(0) if cell else "" for cell in cells]


def _entry(cells: Cells, headings: Cells) -> tuple[int | None, Row]:
    values = {}
    for heading, cell in zip_longest(headings, cells, fillvalue=""):
        if heading in HEADINGS:
            if not NUMBER.fullmatch(cell):
                raise ValueError(f"the {heading} is {quoted(cell)}, which is not a number")
            values[heading] = float(cell.replace(" ", "").replace(",", "."))
        elif not heading and NUMBER.fullmatch(cell):
            raise ValueError("it has one number too many; with decimal commas, separate by ;")
    if values.get("table", 1) not in INPUTS:
        raise ValueError(f"a table's number is from 1 to 32, not {values['table']:g}")
    number = int(values["table"]) if "table" in values else None
    return number, tables.row(values["level"], values["volume"])
