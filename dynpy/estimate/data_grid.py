"""The cells of a text file or a worksheet, before anything is made of them."""

from __future__ import annotations

import datetime
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from dynpy.errors import DataError, did_you_mean

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
_SPREADSHEET_ERROR = re.compile(r"#(N/A\b.*|NA|NV|[A-Z/0]+[!?]|#+)")
_COMMENT_MARK = re.compile(r"(#+|%+|//)\s*")
_NAMES_SHOWN = 40


@dataclass(frozen=True)
class Unreadable:
    """A cell that is an error if it is needed. `reason` completes the sentence "the cell holds ..."."""

    reason: str


Cell: TypeAlias = str | float | datetime.date | Unreadable


class Row(NamedTuple):
    """`number` is the line of the file or the row of the sheet. An empty cell is `""`."""

    number: int
    cells: tuple[Cell, ...]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def is_blank(self) -> bool:
        return all(cell == "" for cell in self.cells)

    @property
    def is_comment(self) -> bool:
        first = self.at(0)
        return isinstance(first, str) and bool(_COMMENT_MARK.match(first)) and not _SPREADSHEET_ERROR.fullmatch(first)

    @property
    def names(self) -> list[str]:
        """The cells taken as a header, which NumPy and others write as a comment."""
        names = [cell if isinstance(cell, str) else "" for cell in self.cells]
        if self.is_comment:
            names[0] = _COMMENT_MARK.sub("", names[0], count=1)
        return [name.strip("'") for name in names]


@dataclass(frozen=True)
class Grid:
    """`source` names the file, and the sheet if any. `delimiter` is None for a worksheet."""

    source: str
    rows: Sequence[Row]
    delimiter: str | None = None
    first_column: int = 0

    def place(self, row: Row, column: int | None = None) -> str:
        """Where a row or a cell is, as an editor or a spreadsheet shows it."""
        if self.delimiter is not None:
            return f"{self.source}, line {row.number}" + ("" if column is None else f", column {column + 1}")
        if column is None:
            return f"{self.source}, row {row.number}"
        letters, rest = "", self.first_column + column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{self.source}, cell {letters}{row.number}"


def tidy(text: str) -> str:
    """`text` without the spaces around it and the marks that cannot be seen."""
    return text.strip() if text.isascii() else unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip()


def shown(cell: Cell) -> str:
    """A cell as a message quotes it."""
    if isinstance(cell, Unreadable):
        return cell.reason
    text = f"{cell:.10g}" if isinstance(cell, float) else str(cell)
    return repr(text if len(text) <= 50 else text[:47] + "...") if text else "an empty cell"


def absent_series(source: str, absent: Sequence[str], present: Iterable[str], hint: str | None = None) -> DataError:
    """The error for series that a file lacks, which names those that it has."""
    names = [name for name in present if name]
    listed = ", ".join(names[:_NAMES_SHOWN]) + (f" and {len(names) - _NAMES_SHOWN} more" * (len(names) > _NAMES_SHOWN))
    return DataError(
        f"{source} has no series {', '.join(map(repr, absent))}; it has {listed or 'none'}",
        hint=did_you_mean(absent[0], names) or hint,
    )
