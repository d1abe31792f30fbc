import io
import zipfile
from datetime import datetime

import pytest
from openpyxl import Workbook

from bridge.tank_tables.calibration import Hints, as_csv, read_tables
from bridge.tank_tables.fit import fit
from bridge.tank_tables.units import named

TABLE = [(0, 0), (500, 12.5), (1250, 48.3)]

SAVED = {
    "clean": "level,volume\n0,0\n500,12.5\n1250,48.3\n",
    "no headings": "0,0\n500,12.5\n1250,48.3",
    "Excel": "Бак 5;\r\n;\r\nУровень, мм;Объём, м3\r\n0;0\r\n;\r\n500;12,5\r\n1250;48,3",
    "a sep line": "sep=;\nlevel;volume\n0;0\n500;12,5\n1250;48,3\n",
    "LibreOffice": '"Level","Volume"\n0,0\n500,"12,5"\n1250,"48,3"\n',
    "tabs": "level\tvolume\n0\t0\n500\t12,5\n1250\t48,3\n",
    "a title with a number": "Tank;5\nlevel;volume\n0;0\n500;12.5\n1250;48.3\n",
    "columns swapped": "volume,level\n0,0\n12.5,500\n48.3,1250\n",
    "empty columns": ";level;volume;\n;0;0;\n;500;12,5;\n;1250;48,3;\n",
    "row numbers": "№;Уровень;Объем\n1;0;0\n2;500;12,5\n3;1250;48,3\n",
    "row numbers without a heading": ",level,volume\n0,0,0\n1,500,12.5\n2,1250,48.3\n",
    "row numbers and no headings": "1;0;0\n2;500;12,5\n3;1250;48,3\n",
    "units and column numbers": "№;H;V\n;мм;м3\n1;2;3\n1;0;0\n2;500;12,5\n3;1250;48,3\n",
    "a remark on the first row": "level;volume;note\n0;0;dead stock\n500;12,5;\n1250;48,3;\n",
    "spaces in thousands": "0;0\n500;12,5\n1\xa0250;48,3\n",
    "commas in thousands": '0,0\n500,12.5\n"1,250",48.3\n',
    "points in thousands": "0;0\n500;12,5\n1.250;48,3\n",
    "both signs": '0.0,0.0\n500.0,12.5\n"1,250.0",48.3\n',
    "three decimals": "0.000,0.000\n500.000,12.500\n1250.000,48.300\n",
    "exponents": "0E+00,0E+00\n5E+02,1.25E+01\n1.250E+03,4.83E+01\n",
    "a comment": "# tank 5\nlevel,volume\n0,0\n# 400,9\n500,12.5\n1250,48.3\n",
    "rows numbered under #": "#,level,volume\n1,0,0\n2,500,12.5\n3,1250,48.3\n",
    "from the top down": "level;volume\n1;2\n1250;48,3\n500;12,5\n0;0\n",
    "column numbers": "Уровень;Объем\n1;2\n0;0\n500;12,5\n1250;48,3\n",
    "litres": "Уровень, мм;Объем, л\n0;0\n500;12500\n1250;48 300\n",
    "centimetres in words": "Уровень в сантиметрах;Объем в куб. м\n0;0\n50;12,5\n125;48,3\n",
    "metres": "Level (m),Volume [m^3]\n0,0\n0.5,12.5\n1.250,48.300\n",
    "units in names": "level_cm,volume_l\n0,0\n50,12500\n125,48300\n",
    "a row of units": "level;volume\ncm;hl\n0;0\n50;125\n125;483\n",
    "only units": "Резервуар 5\nл;см\n0;0\n12500;50\n48300;125\n",
    "other words": "Замер, см;Запас\n0;0\n50;12,5\n125;48,3\n",
    "units in the title": "Бак 5 (уровень в см, объём в литрах)\nH;V\n0;0\n50;12500\n125;48300\n",
    "units in a comment": "# Dip chart, cm/litres\n0,0\n50,12500\n125,48300\n",
    "units in a footnote": "H;V\n0;0\n50;12,5\n125;48,3\nПримечание: уровень дан в см.\n",
    "sizes in the title": "Бак 50000 л (см. паспорт)\nДиаметр, м;3\nH;V\n0;0\n500;12,5\n1250;48,3",
    "words that are no units": "Level in tank,Volume at 20 C\n0,0\n500,12.5\n1250,48.3\n",
    "thousands of litres": "Уровень;Объем, тыс. л\n0;0\n500;12,5\n1250;48,3\n",
    "two units of volume": "H, мм;V, л;V, м3\n0;0;0\n500;12500;12,5\n1250;48300;48,3\n",
    "three decimals throughout": "H, см;V, м3\n0;0\n50;12,500\n125;48,300\n",
    "as issued": (
        "УТВЕРЖДАЮ;;;;;\nГрадуировочная таблица № 12;;;;;\n1;Организация;;;;\nПогрешность, %;0.25\n"
        + ";".join(['"Уровень\nнаполнения, см";Вместимость, м3;Коэффициент вместимости, м3/мм'] * 2)
        + "\n1;2;3;4;5;6\n0;0,000;0,025;125;48,300;\n50;12,500;0,048;126;-;\n"
        + "Поверитель;________;Иванов Л. М.\n12.03.2020;М.П.\nВсего листов;1\n"
    ),
    "pages": (
        "H, см;V, м3\n1;2\nПояс 1\n0;0\n50;12,5\nИтого по поясу;12,5\nЛист 2\nH;V\n1;2\n125;48,3\n"
    ),
}

REFUSED = {
    "level,volume\n0,0\n1.250,48\n": "line 3: the level 1.250 may be a thousands or a decimal",
    "level,volume\n0,0\n0.500,12.5\n1.250,48.3\n": "line 3: a level is whole millimetres",
    "level;volume\n0;0\n5OO;12,5\n": "line 3: the level is '5OO'",
    "level;volume\nO;0\n500;12,5\n1250;48,3\n": "line 2: the level is 'O'",
    "0;0;dead stock\n500;12,5\n1250;48,3\n": "line 1: the volume is 'dead stock'",
    "level,volume\n0,0\n500,12,5\n": "line 3: it has one number too many",
    "volume,mark\n0,0\n12,500\n": "give the columns the headings level and volume",
    "level;volume 1;volume 2\n0;0;0\n5;1;2\n": "line 1: each column of levels needs one",
    "Уровень, вершки;Объем\n0;0\n50;12,5\n": "line 1: 'вершки' is not a known unit of level",
    "Уровень в аршинах\nH;V\n0;0\n50;12,5\n": "line 1: 'аршинах' is not a known unit",
    "level;volume\nhands;m3\n0;0\n50;12,5\n": "line 2: 'hands' is not a known unit",
    "Уровень;Объем, вёдра\n0;0\n50;12,5\n": "in 'вёдра', which cannot be converted",
    "Inches,Volume gallons\n0,0\n50,12.5\n": "in 'gallons', .* --volume-unit",
    "level,volume (100 L)\n0,0\n50,12.5\n": "in '100 l', which cannot be converted",
    "Уровень;Объем кг\n0;0\n50;12,5\n": "in 'kg', which cannot be converted to the tank's 'm³'",
    "H, см;V;H, мм;V\n0;0;50;12,5\n": "line 1: .* both in 'cm' and in 'mm'",
    "0,0\n500,12.5\n750,1.9\n1250,48.3\n": r"line 3: the volume falls .* \(line 2\)",
    "0,5\n500,5\n": "line 2: the volume is 5 at every level",
    "0,-1\n500,5\n": "line 1: the volume is -1, which is below zero",
    "H, м;V\n0;0\n500;5\n": "line 3: a level is at most 65535 mm, not 500000",
    "0,0\n500,12500\n": "line 2: .* up to 999.9, not 12500 m³; .* --volume-unit L",
    "H;V, л\n0;0\n500;12\n": "line 3: .* every volume is 0",
    "H;V\n0;0\nпятьсот;12,5\n1250;48,3\n": "line 3: the level is 'пятьсот'",
    "H;V\n0;0\n500;12,5\n1250;\n": "line 4: the volume is ''",
    "H;V;H;V\n0;0;750;\n500;12,5;1250;48,3\n": "line 2: the level 750 mm has no volume",
    "500,12.5\n": "line 1: a table has at least 2 different rows",
    "0,0\n500,12.5\n500,13\n": "level 500 has two volumes",
    "table,level,volume\n33,0,0\n": "line 2: a table's number is from 1 to 32",
    "level,volume\n0,0\n1" + " 000" * 200 + ",1\n": "line 3: the level is '1 000",
    "level,volume\n": "it has no rows",
    "".join(f"{n},{n}\n" for n in range(276)): "line 276: the top level, 275, may be in cm or",
    "".join(f"{n}00,{n}\n" for n in range(40)) + "4000,400": "line 41: the volume leaps from 39",
}


@pytest.fixture
def read(tmp_path):
    """The rows that a tank would get from a file's text or bytes."""

    def read(content, unit="m3", **hints):
        path = tmp_path / "table"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        found = read_tables(path, Hints(**hints))
        return {n: fit(table, named("volume", unit)).rows for n, table in found.items()}

    return read


def workbook(**sheets):
    book, file = Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("text", SAVED.values(), ids=SAVED)
def test_a_table_reads_the_same_however_it_was_saved(read, text):
    for encoding in ("utf-8-sig", "utf-16", "cp1251"):
        assert read(text.encode(encoding)) == {None: TABLE}


@pytest.mark.parametrize(("text", "cause"), REFUSED.items(), ids=range(len(REFUSED)))
def test_a_doubtful_table_is_refused_with_the_cause(read, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


def test_numbered_tables_are_kept_apart_and_read_back_as_written(read):
    tables = {1: TABLE, 2: [(0, 3.5), (2, 3.5), (9, 4)], 32: [(0, 0), (65535, 999.9)]}
    assert read(as_csv(tables)) == tables
    assert read(as_csv(tables).replace("table", "№ таблицы")) == tables


def test_a_first_row_of_one_and_two_is_data_when_the_table_goes_on_from_it(read):
    assert read("level,volume\n1,2\n500,12.5\n900,20\n") == {None: [(1, 2), (500, 12.5), (900, 20)]}
    assert read("table,level,volume\n1,2,3\n1,500,12.5\n") == {1: [(2, 3), (500, 12.5)]}
    assert read("№;H;V\n1;2;3\n2;500;12,5\n") == {None: [(2, 3), (500, 12.5)]}


def test_a_grid_adds_its_columns_to_the_level_of_the_row(read):
    grid = "Объём в литрах\nУровень, см;0;1;2;3\n0;0;100;200;400\n4;700;1100;;\n"
    assert read(grid) == {None: [(0, 0), (10, 0.1), (20, 0.2), (30, 0.4), (40, 0.7), (50, 1.1)]}


@pytest.mark.parametrize(
    ("heading", "unit", "volume"),
    [("л", "m³", 0.9), ("л", "л", 900), ("л", "%", 100), ("т", "т", 900), ("шт", "шт", 900)],
)
def test_volumes_are_converted_to_the_unit_of_the_tank(read, heading, unit, volume):
    text = f"Уровень, мм;Объем, {heading}\n0;0\n1000;900\n"
    assert read(text, unit) == {None: [(0, 0), (1000, volume)]}


def test_options_say_what_the_file_does_not_and_never_overrule_it(read):
    inches, gallons = named("level", "in"), named("volume", "us-gal")
    text = 'depth,volume (gal)\n0,0\n100,"1,000"\n'
    hints = {"level_unit": inches, "volume_unit": gallons, "decimal_sign": "."}
    assert read(text, **hints) == {None: [(0, 0), (2540, 3.8)]}
    with pytest.raises(ValueError, match="line 1: the levels are in cm, but --level-unit says in"):
        read("H, см;V\n0;0\n5;5\n", level_unit=inches)


def test_a_workbook_is_read_with_its_title_sheet_and_its_pages(read):
    headings = ["Уровень, см", "Вместимость, м³"]
    book = workbook(
        title=[["Градуировочная таблица"], ["Дата", datetime(2020, 3, 12)]],
        first=[headings, [1, 2], [0, 0], [50, "12,500"]],
        second=[headings, [125, 48.301], [], ["Поверитель", "Иванов"]],
    )
    assert read(book) == {None: TABLE}


def test_a_workbook_of_several_tanks_needs_its_sheet_named(read):
    book = workbook(a=[["H", "V"], [0, 0], [500, 1.234]], b=[["H", "V"], [0, 0], [500, 7]])
    with pytest.raises(ValueError, match=r"sheet 'b', row 3: level 500 has two volumes.*--sheet"):
        read(book)
    with pytest.raises(ValueError, match="no sheet 'c'; there are: 'Sheet', 'a', 'b'"):
        read(book, sheet="c")
    assert read(book, sheet="a") == {None: [(0, 0), (500, 1.2)]}


def test_a_workbook_that_is_damaged_or_too_large_is_refused(read):
    swollen = io.BytesIO()
    with zipfile.ZipFile(swollen, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * (5 << 20))
    for content, cause in [
        (workbook(a=[[0, 0], [5, 1]])[:-30], "not a readable .xlsx"),
        (workbook(a=[[0, 0], [5, datetime(2020, 5, 1)]]), "row 2: the volume is '2020-05-01"),
        (workbook(a=[[1] * 101]), "row 1: it has more than 100 columns"),
        (b"\xd0\xcf\x11\xe0" + bytes(500), "old .xls workbook"),
        (b"PK\x03\x04" + bytes(4 << 20), "^it is larger than the limit of 4 MiB"),
        (swollen.getvalue(), "unpacked, it is larger than the limit of 4 MiB"),
    ]:
        with pytest.raises(ValueError, match=cause):
            read(content)
