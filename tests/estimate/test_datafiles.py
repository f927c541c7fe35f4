"""Finding data files, and reading delimited text."""

import random

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from dynpy.errors import DataError, DynpyWarning
from dynpy.estimate.datafiles import read_data

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = "date,y,c\n1966Q3,1.5,-2\n1966Q4,NaN,0.25\n1967Q1,1234.5,1e-3\n"
VALUES = [[1.5, -2], [np.nan, 0.25], [1234.5, 0.001]]
DATES = ("1966Q3", "1966Q4", "1967Q1")


@pytest.fixture
def read(tmp_path):
    def read(text, wanted=("y", "c"), **options):
        (tmp_path / "d.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_data("d", tmp_path, wanted, write=print, **options)

    return read


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", " ,\u00a0 "),
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace("\n", "\n\n"),
        CLEAN.replace("date", ""),
        CLEAN.replace("date,", ""),
        CLEAN.replace("-2", "\u22122"),
        CLEAN.replace("1234.5", '"1,234.5"'),
        CLEAN.replace("1234.5", "1 234.5"),
        CLEAN.replace("1e-3", "1.0D-03"),
        CLEAN.replace("1966Q4", "# revised\n,,\n1966Q4"),
        "US data, 1966\n\n# columns: dates, y, c\n" + CLEAN,
        "# " + CLEAN,
        *(CLEAN.replace("NaN", marker) for marker in ("", "NA", "#N/A", ".", "n/a", "null")),
    ],
)
def test_spellings_of_one_table(read, text):
    table = read(text)
    assert_array_equal(table.values, VALUES)
    assert table.dates == DATES


def test_series_come_in_the_order_asked_and_other_columns_may_hold_anything(read, tmp_path):
    table = read('y,note,note,c\n1,"two\nlines",Inf,2\n3,x,,4\n', ["c", "y"])
    assert_array_equal(table.values, [[2, 1], [4, 3]])
    assert (table.dates, table.path) == (None, tmp_path / "d.csv")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("y\n1.234\n2.345\n", [1.234, 2.345]),
        ("y\n1,5\n0,25\n", [1.5, 0.25]),
        ("y;c\n1,234;0,5\n", [1.234]),
        ("y;c\n1.234;1\n1.000,5;2\n", [1234, 1000.5]),
        ("y,c\n#N/A,1\n2,3\n", [np.nan, 2]),
        ("y,c\n1,1\n,3\n\n,\n", [1, np.nan]),
        ("y\n1\nNaN\n", [1, np.nan]),
        (",y\n0,7\n1,8\n", [7, 8]),
    ],
)
def test_one_series(read, text, expected):
    assert_array_equal(read(text, ["y"]).values[:, 0], expected)


def test_units_and_sources_are_passed_over_with_a_note(read):
    with pytest.warns(DynpyWarning, match="holds no observation") as notes:
        table = read(CLEAN.replace("c\n", "c\n,per cent,index\n") + "\nSource: BEA\n")
    assert len(notes) == 2
    assert_array_equal(table.values, VALUES)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("y;c\n1.234;2\n", "line 2, column 1: '1.234' could be 1.234 or 1234"),
        ('y,c\n"1,234",2\n', "could be 1.234 or 1234"),
        ('y,c\n1.234,"0,5"\n', "could be 1.234 or 1234"),
        ("y;c\n1.5;2\n1;2,5\n", "line 3, column 2: '2,5' has another decimal mark"),
        ("y,c\n1,2\n\n3,4\n", "line 3 is blank"),
        ("y,c\n,\n3,4\n", "line 2 is blank"),
        ("y,c,y\n1,2,3\n", "line 1, column 3: the name 'y' is repeated"),
        ("y,c\n1,2\ny,c\n3,4\n", "line 3: the header is repeated"),
        ("y,c\n1,5,2,5\n", "line 2 has 4 fields, but the header has 2"),
        ("y,c\n1,2\n3,5,\n", "line 3 has 3 fields"),
        ("y,c,z\n1,2,3\n4,5\n", "line 3 has 2 fields"),
        ('y,c,z\n1,2,"a\n3,4,b\n', "line 2: a quotation mark is not closed"),
        ("y,c\n1,-Inf\n", "column 2: 'c' holds '-Inf', which is infinite"),
        ("y,c\n1,1e999\n", "infinite"),
        ("y,c\n1,1+2i\n", "complex"),
        ("y,c\n1,2%\n", "per cent sign"),
        ("y,c\n1,(0.5)\n", "minus sign in front"),
        ("y,c\n1,-\n", "zero or missing"),
        ("y,c\n1,1_0\n", "not a number"),
        ("y,c\n#DIV/0!,2\n3,4\n", "not a number"),
        (CLEAN + "Mean,1,2\n", "line 5, column 1: 'Mean' stands where a date is expected"),
        ("date,Y,c\n1966Q1,1,2\n", "no series 'y'; it has date, Y, c\n  hint: did you mean 'Y'"),
        ("a;b\n1,5;2,5\n", "it has a, b"),
        ("1,2\n3,4\n", "one row must name the series"),
        ("y,1,2\nc,3,4\n", "series in rows"),
        ("y,c\n", "no observations"),
        ("", "is empty"),
    ],
)
def test_doubtful_files_are_refused(read, text, message):
    with pytest.raises(DataError, match=r"d\.csv") as caught:
        read(text)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("y,c\n1,NaN\n", {}, "every value of 'c'"),
        ("y,c\n1,-999\n", {}, "holds -999"),
        ("date,y,c\nfirst,1,2\n", {}, "not read as dates"),
        (CLEAN, {"cell_range": "A1:C2"}, "not a workbook"),
    ],
)
def test_warnings(read, text, options, message):
    with pytest.warns(DynpyWarning, match=message):
        read(text, **options)


def test_finding_the_file(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub" / "US.v2.CSV").write_text(CLEAN)
    assert read_data("sub\\us.v2", tmp_path, ["y"], write=print).dates == DATES
    (tmp_path / "sub" / "US.v2.m").write_text("y = 1;")
    with pytest.raises(DataError, match=r"(?i)could be US\.v2\.m or US\.v2\.CSV"):
        read_data("sub/US.v2", tmp_path, ["y"], write=print)
    assert read_data("sub/US.v2.csv", tmp_path, ["y"], write=print).dates == DATES
    with pytest.raises(DataError, match="cannot find the data file 'other'"):
        read_data("other", tmp_path, ["y"], write=print)


@pytest.mark.parametrize("seed", range(40))
def test_any_table_comes_back_exactly(read, seed):
    pick = random.Random(seed)
    periods, names = pick.randint(2, 30), [f"x{index}" for index in range(pick.randint(1, 5))]
    values = np.array([[pick.gauss(0, 1) * 10 ** pick.randint(-8, 8) for _ in names] for _ in range(periods)])
    values[pick.randrange(periods), 0] = np.nan
    delimiter, mark = pick.choice([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), (" ", ".")])
    start, is_dated = pick.randint(7600, 8100), pick.random() < 0.6
    dates = tuple(f"{count // 4}Q{count % 4 + 1}" for count in range(start, start + periods))
    rows = [["date", *names]]
    rows += [
        [date, *(repr(x).replace(".", mark) for x in row)] for date, row in zip(dates, values.tolist(), strict=True)
    ]
    lines = ["A title"] * pick.randint(0, 1) + [delimiter.join(row[not is_dated :]) for row in rows]
    order = pick.sample(range(len(names)), pick.randint(1, len(names)))
    raw = pick.choice(["\n", "\r\n", "\r"]).join(lines).encode(pick.choice(["utf-8", "utf-8-sig", "utf-16"]))
    table = read(raw, [names[index] for index in order])
    assert_array_equal(table.values, values[:, order])
    assert table.dates == (dates if is_dated else None)
