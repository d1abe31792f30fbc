"""The cells of a CSV file or an Excel workbook, and the numbers in them."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from bridge.textfile import read_text
from bridge.values import quoted

MOST_ROWS, MOST_COLUMNS = 10_000, 100
LARGEST_WORKBOOK = 4 << 20  # bytes: of the file, and of the XML in it
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
NUMBER = re.compile(
    r"[-+]?([1-9][0-9]{0,2}(?P<group>[ ',.])[0-9]{3}((?P=group)[0-9]{3}){0,2}|[0-9]{1,12})"
    r"((?P<point>[.,])[0-9]{0,20})?([eE][-+]?[0-9]{1,2})?"
)


class Exact(str):
    """A workbook's own number, in which a point is always the decimal sign."""

    __slots__ = ()


@dataclass(frozen=True)
class Line:
    """A row of the file that is not empty."""

    place: str  # for messages: "line 7", or "sheet 'Бак 2', row 7"
    cells: list[str]

    def __getitem__(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def error(self, cause: object) -> ValueError:
        return ValueError(f"{self.place}: {cause}")


def read_lines(path: Path, sheet: str | None = None) -> list[Line]:
    """A workbook's visible sheets follow each other like pages. Raises ValueError."""
    signature = _signature(path)
    if signature == OLD_EXCEL:
        raise ValueError("it is an old .xls workbook, or has a password; save it as .xlsx or CSV")
    if sheet is not None and signature != ZIP:
        raise ValueError("it is not a workbook, so it has no sheets")
    rows = _workbook(path, sheet) if signature == ZIP else _csv(read_text(path))
    found = list(islice((line for line in rows if any(line.cells)), MOST_ROWS + 1))
    if len(found) > MOST_ROWS:
        raise ValueError(f"it has more than {MOST_ROWS} rows")
    return found


def is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell))


def decimal_signs(cells: Iterator[str]) -> set[str]:
    """Those that these cells use beyond doubt, as 0,5 does and 1,250 does not."""
    numbers = (NUMBER.fullmatch(cell) for cell in cells if not isinstance(cell, Exact))
    return {number["point"] for number in numbers if number and number["point"]}


def number(cell: str, name: str, signs: set[str]) -> float:
    """`signs` are the file's decimal signs, which tell what 1,250 means. Raises ValueError."""
    found = NUMBER.fullmatch(cell)
    if not found or (found["group"] and found["group"] == found["point"]):
        raise ValueError(f"the {name} is {quoted(cell)}, which is not a number")
    group = found["group"] or ""
    if group in (".", ",") and not found["point"] and cell.count(group) == 1:
        if isinstance(cell, Exact) or "e" in cell.lower() or signs == {group}:
            group = ""
        elif len(signs) != 1:
            raise ValueError(
                f"the {name} {cell} may be a thousands or a decimal number;"
                " give the file's decimal sign with --decimal"
            )
    return float(cell.replace(group, "").replace(",", "."))


def _signature(path: Path) -> bytes:
    """Nothing is taken from a pipe, which can be read only once."""
    try:
        if not path.is_file():
            return b""
        with path.open("rb") as file:
            return file.read(len(ZIP))
    except OSError as error:
        raise ValueError(f"cannot read it: {error.strerror}") from None


def _line(place: str, cells: list[str]) -> Line:
    if any(cells[MOST_COLUMNS:]):
        raise ValueError(f"{place}: it has more than {MOST_COLUMNS} columns")
    cells = [c if isinstance(c, Exact) else " ".join(c.split()) for c in cells[:MOST_COLUMNS]]
    while cells and not cells[-1]:
        cells.pop()
    return Line(place, cells)


def _csv(text: str) -> Iterator[Line]:
    # The rows of numbers decide, as a title may hold any sign.
    numeric = "".join(line for line in text.split("\n") if not re.search(r"[^\W\d]", line)) or text
    delimiter = next((sign for sign in ";\t|" if sign in numeric), ",")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            yield _line(f"line {reader.line_num}", row)
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num}: it is not CSV ({error})") from None


def _workbook(path: Path, name: str | None) -> Iterator[Line]:
    too_large = ValueError(f"it is larger than the limit of {LARGEST_WORKBOOK >> 20} MiB")
    if path.stat().st_size > LARGEST_WORKBOOK:
        raise too_large
    try:
        sheets = _sheets(path) if _unpacked_size(path) <= LARGEST_WORKBOOK else None
    except Exception:  # openpyxl lets the errors of zip, XML and its own models through
        raise ValueError("it is not a readable .xlsx workbook; save it as .xlsx or CSV") from None
    if sheets is None:
        raise ValueError(f"unpacked, {too_large}")
    if name is not None and name not in sheets:
        names = ", ".join(map(quoted, list(sheets)[:20]))
        raise ValueError(f"it has no sheet {quoted(name)}; there are: {names}")
    chosen = sheets if name is None else {name: sheets[name]}
    for title, rows in chosen.items():
        prefix = f"sheet {quoted(title)}, " if len(chosen) > 1 else ""
        yield from (_line(f"{prefix}row {n}", cells) for n, cells in rows.items())


def _unpacked_size(path: Path) -> int:
    with zipfile.ZipFile(path) as archive:
        return sum(part.file_size for part in archive.infolist())


def _sheets(path: Path) -> dict[str, dict[int, list[str]]]:
    """The rows of each visible sheet, by their numbers. Reading ends one row past the limit."""
    from openpyxl import load_workbook  # slow to import, and seldom needed

    sheets: dict[str, dict[int, list[str]]] = {}
    with warnings.catch_warnings(action="ignore"), path.open("rb") as file:
        book = load_workbook(file, read_only=True, data_only=True, keep_links=False)
        with closing(book):
            for sheet in (sheet for sheet in book.worksheets if sheet.sheet_state == "visible"):
                rows = sheets[sheet.title] = {}
                cells = sheet.iter_rows(max_row=1 << 20, max_col=MOST_COLUMNS + 1)
                last: object = None
                for n, row in enumerate(cells, 1):
                    if row is not last and any(cell.value is not None for cell in row):
                        rows[n] = [_text(cell.value, cell.number_format) for cell in row]
                        if len(rows) > MOST_ROWS:
                            return sheets
                    last = row  # one object stands for all the rows that the file leaves out
    return sheets


def _text(value: object, number_format: str | None) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    shown_as_per_cent = (number_format or "").endswith("0%")
    return Exact(f"{value * 100 if shown_as_per_cent else value:.12g}")
