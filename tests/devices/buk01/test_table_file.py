import pytest

from bridge.devices.buk01 import table_file
from bridge.textfile import read_text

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
}

REFUSED = {
    "level,volume\n0,0\n1.250,48\n": "line 3: the level 1.250 may be a thousands or a decimal",
    "level,volume\n0,0\n0.500,12.5\n1.250,48.3\n": "line 3: a level is whole millimetres",
    "level;volume\n0;0\n5OO;12,5\n": "line 3: the level is '5OO'",
    "level;volume\nO;0\n500;12,5\n1250;48,3\n": "line 2: the level is 'O'",
    "0;0;dead stock\n500;12,5\n1250;48,3\n": "line 1: the volume is 'dead stock'",
    "level,volume\n0,0\n500,12,5\n": "line 3: it has one number too many",
    "Уровень, см;Объем\n0;0\n50;12,5\n": "line 1: the levels must be in millimetres",
    "level;volume\ncm;m3\n0;0\n50;12,5\n": "line 2: the levels must be in millimetres",
    "Глубина, см;Запас\n0;0\n50;12,5\n": "must be in millimetres",
    "volume,depth\n0,0\n12,500\n": "give the columns the headings level and volume",
    "0,0\n500,12.5\n500,13\n": "level 500 has two volumes",
    "table,level,volume\n33,0,0\n": "line 2: a table's number is from 1 to 32",
    "level,volume\n0,0\n1" + " 000" * 200 + ",1\n": "line 3: the level is '1 000",
    "level,volume\n": "it has no rows",
    "".join(f"{n},{n}\n" for n in range(33)): "2 to 32 different rows, not 33",
}


@pytest.mark.parametrize("text", SAVED.values(), ids=SAVED)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, text, encoding):
    (tmp_path / "table.csv").write_bytes(text.encode(encoding))
    assert table_file.read(read_text(tmp_path / "table.csv")) == {None: TABLE}


@pytest.mark.parametrize(("text", "cause"), REFUSED.items(), ids=range(len(REFUSED)))
def test_a_doubtful_table_is_refused_with_the_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        table_file.read(text)


def test_numbered_tables_are_kept_apart_and_read_back_as_written():
    tables = {1: TABLE, 32: [(0, 0), (65535, 999.9)]}
    assert table_file.read(table_file.write(tables)) == tables
    assert table_file.read(table_file.write(tables).replace("table", "№ таблицы")) == tables
