"""Taking the cells of one sheet of an Excel workbook."""

from __future__ import annotations

import datetime
import io
import re
import warnings
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from dynpy.errors import DataError, DynpyError
from dynpy.estimate.data_grid import Cell, Grid, Row, Unreadable, tidy

_XLSX_MARK = b"PK\x03\x04"
_XLS_MARKS = (b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08")
_RANGE = re.compile(r"([A-Z]{1,3})([1-9][0-9]*)?:([A-Z]{1,3})([1-9][0-9]*)?")
_NO_VALUE = Unreadable("a formula with no stored value (open the workbook in a spreadsheet and save it)")


def is_workbook(raw: bytes) -> bool:
    """The content decides, since programs save text as `.xls` and new workbooks under the old suffix."""
    return raw.startswith((_XLSX_MARK, *_XLS_MARKS))


def workbook_grid(path: Path, raw: bytes, sheet: str | int | None, cell_range: str | None) -> Grid:
    """The cells of `sheet`, or of the first sheet, within `cell_range`."""
    rows, columns = _parse_range(cell_range) if cell_range else (slice(0, None), slice(0, None))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl tells of styles and extensions that it would not write back.
            title, cells = (_read_xlsx if raw.startswith(_XLSX_MARK) else _read_xls)(path, raw, sheet)
    except (DynpyError, ImportError):
        raise
    except Exception as error:  # Both libraries let through whatever a damaged file causes.
        raise DataError(
            f"cannot read the workbook '{path}': {error}", hint="it may be damaged or protected by a password"
        ) from None
    source = f"'{path}', sheet '{title}'" + (f", range {cell_range}" if cell_range else "")
    taken = [Row(number, tuple(row[columns])) for number, row in enumerate(cells[rows], rows.start + 1)]
    return Grid(source, taken, first_column=columns.start)


def _parse_range(text: str) -> tuple[slice, slice]:
    match = _RANGE.fullmatch(re.sub(r"[$\s]", "", text).upper())
    if match:
        top, bottom = int(match[2] or 1), int(match[4]) if match[4] else None
        left, right = _column_number(match[1]), _column_number(match[3])
        if left <= right and top <= (bottom or top):
            return slice(top - 1, bottom), slice(left - 1, right)
    raise DataError(f"xls_range={text} is not a range of cells", hint="give top left, then bottom right: B2:D200")


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def _sheet_index(path: Path, titles: Sequence[str], sheet: str | int | None) -> int:
    if sheet is None:
        return 0
    if isinstance(sheet, str):
        if sheet in titles:
            return titles.index(sheet)
        alike = [index for index, title in enumerate(titles) if title.strip().casefold() == sheet.strip().casefold()]
        if len(alike) == 1:
            return alike[0]
    if str(sheet).isdecimal() and 1 <= int(sheet) <= len(titles):
        return int(sheet) - 1
    raise DataError(f"'{path}' has no sheet {sheet!r}; it has {', '.join(map(repr, titles))}")


def _read_xlsx(path: Path, raw: bytes, sheet: str | int | None) -> tuple[str, list[list[Cell]]]:
    import openpyxl

    # One view has the stored values. Only the other tells a formula that has none from an empty cell.
    with (
        closing(openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)) as stored,
        closing(openpyxl.load_workbook(io.BytesIO(raw), read_only=True)) as typed,
    ):
        index = _sheet_index(path, [page.title for page in stored.worksheets], sheet)
        values, formulas = stored.worksheets[index], typed.worksheets[index]
        values.reset_dimensions()  # Some programs declare a smaller sheet than they write.
        formulas.reset_dimensions()
        rows = zip(values.iter_rows(), formulas.iter_rows(), strict=True)
        return values.title, [[_xlsx_cell(*pair) for pair in zip(*row, strict=True)] for row in rows]


def _xlsx_cell(stored: Any, typed: Any) -> Cell:
    value = stored.value
    if value is None:
        return _NO_VALUE if typed.data_type == "f" and stored.data_type != "str" else ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.datetime):
        return value.date()
    return value if isinstance(value, datetime.date) else tidy(str(value))


def _read_xls(path: Path, raw: bytes, sheet: str | int | None) -> tuple[str, list[list[Cell]]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=raw, logfile=io.StringIO())
    page = book.sheet_by_index(_sheet_index(path, book.sheet_names(), sheet))

    def convert(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return float(cell.value)
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment: datetime.datetime = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.date()
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value)).upper()
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        return tidy(cell.value)

    return page.name, [[convert(cell) for cell in row] for row in page.get_rows()]
