"""Excel workbooks."""

import datetime
import struct

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_array_equal

from dynpy.errors import DataError
from dynpy.estimate.datafiles import read_data

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def read(tmp_path):
    def read(rows, **options):
        book = openpyxl.Workbook()
        book.active.title = "First"
        book.active.append(["y", "c"])
        book.active.append([7, 8])
        page = book.create_sheet("Data")
        for row in rows:
            page.append(row)
        book.save(tmp_path / "d.xlsx")
        return read_data("d", tmp_path, ["y", "c"], write=print, **{"sheet": "Data", **options})

    return read


@pytest.mark.parametrize("sheet", ["Data", "data", 2, "2"])
def test_dates_text_and_missing_values(read, sheet):
    rows = [["Title"], [], [None, " y", "c"], [datetime.date(1966, 1, 1), 1.234, "0,5"], []]
    table = read([*rows, [datetime.date(1966, 4, 1), None, "#N/A"]], sheet=sheet)
    assert_array_equal(table.values, [[1.234, 0.5], [np.nan, np.nan]])
    assert table.dates == ("1966Q1", "1966Q2")


def test_the_first_sheet_is_the_default(read):
    assert_array_equal(read([], sheet=None).values, [[7, 8]])


@pytest.mark.parametrize(("cells", "periods"), [("b2:c3", 1), ("$B$2:$D$200", 2), ("B:C", 2)])
def test_range(read, cells, periods):
    table = read([[], ["y", "y", "c"], [0, 1, 2], [0, 3, 4]], cell_range=cells)
    assert_array_equal(table.values, [[1, 2], [3, 4]][:periods])


@pytest.mark.parametrize(
    ("last", "options", "message"),
    [
        ([0, 1, "=B2*2"], {"cell_range": "B1:C9"}, "cell C3: 'c' holds a formula with no stored value"),
        ([None, "=B2", "=C2"], {}, "cell B3: 'y' holds a formula"),
        ([0, "#DIV/0!", 1], {}, "sheet 'Data', cell B3: 'y' holds '#DIV/0!'"),
        ([0, True, 1], {}, "holds 'TRUE'"),
        ([0, datetime.date(2020, 5, 1), 1], {}, "holds '2020-05-01'"),
        ([0, "1,234", 1], {}, "could be 1.234 or 1234"),
        ([], {"sheet": "US"}, "no sheet 'US'; it has 'First', 'Data'"),
        ([], {"sheet": 0}, "no sheet 0"),
        ([], {"cell_range": "C3:A1"}, "not a range"),
        ([], {"cell_range": "B2:C3"}, "within xls_range"),
    ],
)
def test_refusals(read, last, options, message):
    with pytest.raises(DataError, match=message):
        read([["x", "y", "c"], [0, 1, 2], last], **options)


def test_damaged_workbook(tmp_path):
    (tmp_path / "d.xlsx").write_bytes(b"PK\x03\x04 and no more")
    with pytest.raises(DataError, match="cannot read the workbook"):
        read_data("d", tmp_path, ["y"], write=print)


def test_old_binary_format(tmp_path):
    def record(kind, body):
        return struct.pack("<HH", kind, len(body)) + body

    def cell(kind, row, body):
        return record(kind, struct.pack("<HH3x", row, 0) + body)

    start, code_page = record(0x09, struct.pack("<HH", 2, 0x10)), record(0x42, struct.pack("<H", 1252))
    cells = cell(4, 0, b"\x01y") + cell(3, 1, struct.pack("<d", 1.5)) + cell(5, 2, b"\x2a\x01")  # y, 1.5, #N/A
    (tmp_path / "d.xls").write_bytes(start + code_page + cells + record(0x0A, b""))
    assert_array_equal(read_data("d", tmp_path, ["y"], write=print).values, [[1.5], [np.nan]])
