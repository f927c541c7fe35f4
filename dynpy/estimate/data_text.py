"""Splitting a delimited text file into cells."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path

from dynpy.errors import DataError
from dynpy.estimate.data_grid import Grid, Row, tidy
from dynpy.syntax.decoding import decode

_DELIMITERS = (",", ";", "\t", "|", " ")


def text_grid(path: Path, raw: bytes, wanted: Sequence[str]) -> Grid:
    """Split at the delimiter that brings out a header with the most of the names `wanted`."""
    source, text = f"'{path}'", decode(raw)
    if "\x00" in text:
        raise DataError(f"{source} is neither a text file nor a workbook")
    splits: dict[str, list[Row]] = {}
    failure = None
    for delimiter in _DELIMITERS:
        try:
            splits[delimiter] = _split(source, text, delimiter)
        except DataError as error:
            failure = failure or error
    merit = {delimiter: _merit(rows, set(wanted), delimiter) for delimiter, rows in splits.items()}
    best = max(merit, key=merit.__getitem__, default=None)
    if failure and (best is None or merit[best][0] < len(set(wanted))):
        raise failure
    assert best is not None
    if best == "," and ";" in splits and _is_one_column(splits[","], wanted):
        best = ";"
    return Grid(source, splits[best], best)


def _split(source: str, text: str, delimiter: str) -> list[Row]:
    if delimiter == " ":
        text = re.sub(r"(?m)^(?:[#%] +(?=\S)| +)| +$", lambda match: match[0].strip(), text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    line = 1
    try:
        for fields in reader:
            # A quoted note may span lines, but one that holds whole rows has lost its closing mark.
            if any("\n" in field and field.count(delimiter) >= max(1, len(fields) - 1) for field in fields):
                raise DataError(f"{source}, line {line}: a quotation mark is not closed")
            rows.append(Row(line, tuple(map(tidy, fields))))
            line = reader.line_num + 1
    except csv.Error as error:
        raise DataError(f"{source}, line {line}: cannot split the line: {error}") from None
    return rows


def _merit(rows: Sequence[Row], wanted: set[str], delimiter: str) -> tuple[int, bool, int]:
    """The names found, then the rows as wide as their header. Spaces split any title, so they come last."""
    header = max(rows, key=lambda row: len(wanted.intersection(row.names)), default=Row(0, ()))
    found = len(wanted.intersection(header.names))
    width = len(header.cells) if found else max((len(row.cells) for row in rows[-3:]), default=0)
    return found, delimiter != " ", sum(len(row.cells) == width > 1 for row in rows)


def _is_one_column(rows: Sequence[Row], wanted: Sequence[str]) -> bool:
    """Whether the commas under a lone name are decimal marks, and do not follow row numbers or dates."""
    start = next((index for index, row in enumerate(rows) if row.names == list(wanted[:1])), None)
    if start is None or len(wanted) > 1:
        return False
    heads = [str(row.cells[0]) for row in rows[start + 1 :] if len(row.cells) > 1 and not row.is_comment]
    if not heads or not all(re.fullmatch(r"[-+]?[0-9][0-9.]*", head) for head in heads):
        return False
    first = int(heads[0].replace(".", ""))
    return heads != [str(first + step) for step in range(max(2, len(heads)))]
