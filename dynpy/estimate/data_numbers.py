"""Reading cells as numbers, with whichever decimal mark the file shows that it uses."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np

from dynpy._arrays import Floats
from dynpy.errors import DataError
from dynpy.estimate.data_grid import Cell, Grid, Row, shown

_MISSING = frozenset(
    ("", "nan", "-nan", "na", "n/a", "n.a.", "#n/a", "#n/a n/a", "#na", "#nv", "<na>", "nd", "null", "none", "missing")
) | {".", "..", "...", ":"}
_OTHER = {".": ",", ",": "."}
_SPELLINGS = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019dD", "--   'ee")
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}([{other} '])[0-9]{{3}}(?:\1[0-9]{{3}})*(?![eE]))(?:[{mark}][0-9]*)?"
        rf"|[{mark}][0-9]+)(?:[eE][-+]?[0-9]+)?"
    )
    for mark, other in _OTHER.items()
}


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _MISSING


def readings(cell: Cell) -> dict[str, float]:
    """The value of a cell under each decimal mark that makes it a number: `1,234` is 1234 or 1.234."""
    if not isinstance(cell, str):
        return dict.fromkeys(_OTHER, cell) if isinstance(cell, float) else {}
    text = cell.translate(_SPELLINGS)
    return {
        mark: float(re.sub(f"[{_OTHER[mark]} ']", "", text).replace(mark, "."))
        for mark, pattern in _NUMBER.items()
        if pattern.fullmatch(text)
    }


def read_numbers(grid: Grid, rows: Sequence[Row], columns: Sequence[int], names: Sequence[str]) -> Floats:
    """The cells of `rows` in `columns`, which hold the series `names`."""
    mark, is_grouped = _convention(grid, rows, columns)
    values = np.full((len(rows), len(columns)), np.nan)
    for period, row in enumerate(rows):
        for series, column in enumerate(columns):
            cell = row.at(column)
            if is_missing(cell):
                continue
            options = readings(cell)
            if not options or not all(map(math.isfinite, options.values())):
                raise _not_a_number(f"{grid.place(row, column)}: '{names[series]}'", cell)
            # One stray decimal comma must not turn every 1.234 into 1234: thousands need proof of their own.
            if len(set(options.values())) > 1 and (mark is None or (_OTHER[mark] in str(cell) and not is_grouped)):
                small, large = sorted(options.values(), key=abs)
                raise DataError(
                    f"{grid.place(row, column)}: {shown(cell)} could be {small:g} or {large:g}",
                    hint="save the file with commas between columns, decimal points and no thousands separators",
                )
            values[period, series] = options[mark or "."]
    return values


def _convention(grid: Grid, rows: Sequence[Row], columns: Sequence[int]) -> tuple[str | None, bool]:
    """The decimal mark, if any cell proves it, and whether any proves that the other mark groups thousands."""
    proof: dict[str, tuple[Row, int]] = {}
    is_grouped = False
    for row in rows:
        for column in columns:
            if len(options := readings(row.at(column))) != 1:
                continue
            (mark,) = options
            is_grouped |= _OTHER[mark] in str(row.at(column))
            proof.setdefault(mark, (row, column))
            if len(proof) > 1:
                first_row, first_column = proof[_OTHER[mark]]
                raise DataError(
                    f"{grid.place(row, column)}: {shown(row.at(column))} has another decimal mark than "
                    f"{shown(first_row.at(first_column))} in {grid.place(first_row, first_column)}"
                )
    if proof:
        return next(iter(proof)), is_grouped
    if grid.delimiter == ",":
        return ".", False
    # The first column is left out: a date such as 1966.25 says nothing of how the series are written.
    elsewhere = {mark for row in rows for cell in row.cells[1:] if len(found := readings(cell)) == 1 for mark in found}
    return (elsewhere.pop() if len(elsewhere) == 1 else None), False


def _not_a_number(subject: str, cell: Cell) -> DataError:
    text = cell.lower() if isinstance(cell, str) else ""
    cause, hint = ", which is not a number", "write a plain number, or NaN for a missing value"
    if readings(cell) or text.lstrip("+-") in ("inf", "infinity", "\u221e"):
        cause = ", which is infinite"
    elif re.fullmatch(r"\(?[-+0-9.e ]*[0-9] ?[ij]\)?", text):
        cause, hint = ", which is complex", "look for the logarithm or the root of a negative number"
    elif text.endswith("%"):
        hint = "remove the per cent sign, and write the number in the units of the model"
    elif re.fullmatch(r"\([0-9., ]+\)|[0-9., ]+-", text):
        hint = "write a negative number with a minus sign in front"
    elif text in ("-", "--", "\u2013", "\u2014"):
        hint = "a dash can mean zero or missing: write 0 or NaN"
    elif not isinstance(cell, str):
        cause, hint = "", "the cell must hold a number"
    return DataError(f"{subject} holds {shown(cell)}{cause}", hint=hint)
