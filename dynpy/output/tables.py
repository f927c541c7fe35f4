"""Labelled tables, as text and as CSV."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

_SHOUTED = re.compile(r"^[A-Z-]{5,}\b(?:,? (?<!TO )[A-Z-]+\b)*|\b[A-Z-]{2,}(?:,? (?<!TO )[A-Z-]{2,}\b)+")
_ACRONYMS = re.compile(r"\b(mcmc|hpd?|[gs]mm|pac|mh|irfs?|ols)\b")


@dataclass(frozen=True)
class Table:
    """`formats` holds one format for all numbers, or one for each column. CSV keeps every digit."""

    title: str
    columns: Sequence[str]
    index: Sequence[str]
    rows: Iterable[Sequence[Any]]
    formats: str | Sequence[str] = ".4f"
    corner: str = ""

    @property
    def heading(self) -> str:
        """The title for a page, on which the terminal's capitals are too loud."""
        title = " ".join(printable(self.title).split()).removesuffix(":")
        title = _SHOUTED.sub(lambda words: _ACRONYMS.sub(lambda word: word[0].upper(), words[0].lower()), title)
        return title[:1].upper() + title[1:]

    def cells(self) -> list[list[str]]:
        formats = [self.formats] * len(self.columns) if isinstance(self.formats, str) else self.formats
        return [[_shown(value, form) for value, form in zip(row, formats, strict=True)] for row in self.rows]

    def text(self, width: int) -> str:
        """Columns that do not fit in `width` continue in further panels."""
        body = self.cells()
        labels = [self.corner, *map(printable, self.index)]
        margin = max(map(len, labels))
        panels: list[list[str]] = []
        for cells in zip(self.columns, *body, strict=True):
            size = max(8, *map(len, cells)) + 2
            if not panels or len(panels[-1][0]) + size > width:
                panels.append([label.ljust(margin) for label in labels])
            panels[-1] = [line + cell.rjust(size) for line, cell in zip(panels[-1], cells, strict=True)]
        shown = "\n\n".join("\n".join(line.rstrip() for line in panel if line.strip()) for panel in panels)
        return f"\n{self.title}\n{shown}\n"

    def csv(self) -> str:
        buffer = io.StringIO()
        writer = csv.writer(buffer, lineterminator="\n")
        writer.writerow(map(_inert, [self.corner, *self.columns]))
        for label, row in zip(self.index, self.rows, strict=True):
            if isinstance(row, np.ndarray) and row.dtype == float and len(row) and label.replace("_", "").isalnum():
                buffer.write(f"{label},{','.join(map(repr, row.tolist()))}\n")  # nothing here needs quoting
            else:
                writer.writerow([_inert(label), *(_inert(v) if isinstance(v, str) else float(v) for v in row)])
        return buffer.getvalue()


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return "".join(char if char.isprintable() else " " for char in text)


def _shown(value: Any, form: str) -> str:
    """A fixed format gives way to an exponent where it would hide a number's size."""
    if isinstance(value, str):
        return printable(value)
    if not math.isfinite(value):
        return "NaN" if math.isnan(value) else "Inf" if value > 0 else "-Inf"
    if value == 0 and form == ".6f":
        return "0"
    return format(value, ".4e" if abs(value) >= 1e9 else f"z{form}")


def _inert(text: str) -> str:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
