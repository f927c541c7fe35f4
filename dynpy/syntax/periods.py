"""Dynare's dates, such as 1990Q1."""

from __future__ import annotations

import re
from typing import NamedTuple

FREQUENCIES = {"Y": 1, "A": 1, "H": 2, "S": 2, "Q": 4, "M": 12}
_DATE = re.compile(r"(-?\d{1,9})(?:[YA]1?|([HSQM])(\d{1,2}))?", re.IGNORECASE)


class Period(NamedTuple):
    """`number` counts from the first period of the year 0."""

    per_year: int
    number: int


def read_period(label: str) -> Period | None:
    """A year may be written 1990Y, 1990Y1 or 1990."""
    if not (found := _DATE.fullmatch(label)):
        return None
    per_year, part = FREQUENCIES[(found[2] or "Y").upper()], int(found[3] or 1)
    return Period(per_year, int(found[1]) * per_year + part - 1) if 1 <= part <= per_year else None
