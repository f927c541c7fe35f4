"""Reading a column of dates, and checking that it runs forward one period at a time."""

from __future__ import annotations

import datetime
import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from dynpy.errors import DataError, notice
from dynpy.estimate.data_grid import Cell, shown

_LETTERS = {1: "Y", 2: "H", 4: "Q", 12: "M"}
_DAILY, _WEEKLY = 365, 52
_LONGEST_MARKET_HOLIDAY = 7
_FIRST_SHORT_YEAR = 45
_EXCEL_DAY_ZERO = datetime.date(1899, 12, 30)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_ROMAN = ("i", "ii", "iii", "iv")
_FREQUENCIES = {"y": 1, "a": 1, "h": 2, "s": 2, "q": 4, "t": 4, "m": 12}
_TIME_OF_DAY = re.compile(r"[ t]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|[-+]\d\d:?\d\d)?$")
_PARTS = {
    "_": r"[-/:._, ]*",
    "Y": r"(?P<year>\d{4})",
    "y": r"'?(?P<year>\d{4}|\d\d)",
    "N": r"(?P<year>\d{1,4})",
    "F": r"(?P<letter>[hsqtm])",
    "P": r"(?P<part>\d\d?)",
    "M": rf"(?P<name>{'|'.join(_MONTHS)})[a-z]*",
    "D": r"(?P<day>\d\d?)(?:st|nd|rd|th)?",
}
_FORMS = [
    re.compile(re.sub(r"\{(.)\}", lambda match: _PARTS[match[1]], form))
    for form in (
        "{N}{_}{F}{P}",
        "{N}(?P<letter>[ya])1?",
        "{F}(?P<part>\\d\\d??){_}{Y}",
        "{F}{P}[-/ ']{y}",
        "(?P<part>\\d)(?P<letter>[hqt]){_}{y}",
        "{Y}{_}(?P<roman>i|ii|iii|iv)",
        "{Y}{_}{M}(?:{_}{D})?",
        "{M}{_}{y}",
        "{D}{_}{M}{_}{y}",
        "{M}{_}{D}[-/, ]+{y}",
        "{Y}[-/.](?P<month>\\d\\d?)[-/.]{D}",
        "(?P<first>\\d\\d?)[-/.] ?(?P<second>\\d\\d?)[-/.] ?{y}",
        "{Y}[-/:]{P}",
        "{P}[-/:]{Y}",
    )
]


class Period(NamedTuple):
    """`serial` goes up by one each period; for daily and weekly data it is the day's ordinal."""

    frequency: int
    serial: int

    def __str__(self) -> str:
        if self.frequency not in _LETTERS:
            return datetime.date.fromordinal(self.serial).isoformat()
        year, part = divmod(self.serial, self.frequency)
        return f"{year}{_LETTERS[self.frequency]}{part + 1 if self.frequency > 1 else ''}"


def is_date(cell: Cell) -> bool:
    """Whether a cell is spelled as a date. Plain numbers are not: only their whole column can tell."""
    return _fields(cell) is not None


def parse_period(text: str) -> Period | None:
    """A date that states its own frequency, such as `1966Q1`."""
    fields = _fields(text) or {}
    return _stated_period(fields) if "letter" in fields or "roman" in fields else None


def date_labels(cells: Sequence[Cell], place: Callable[[int], str]) -> tuple[str, ...]:
    """Labels for cells spelled as dates. `place` says where the cell of a given index is."""
    parsed = []
    for index, cell in enumerate(cells):
        if (fields := _fields(cell)) is None:
            raise DataError(f"{place(index)}: {shown(cell)} stands where a date is expected")
        parsed.append(fields)
    options: list[list[Period | None]]
    if any("letter" in fields or "roman" in fields for fields in parsed):
        options = [[_stated_period(fields) for fields in parsed]]
    elif all("part" in fields for fields in parsed):  # 1966:1 counts quarters, unless the count passes four.
        letter = "q" if max(int(fields["part"]) for fields in parsed) <= 4 else "m"
        options = [[_stated_period({**fields, "letter": letter}) for fields in parsed]]
        if letter == "m":
            options = [_calendar_periods([_day(fields, False) for fields in parsed])]
    else:
        options = [_calendar_periods([_day(fields, day_first) for fields in parsed]) for day_first in (False, True)]
    labels = _only_regular(options, cells, place)
    if len(parsed[0]["year"]) == 2 and "letter" not in parsed[0]:
        notice(f"{place(0)}: the year has two digits; {shown(cells[0])} is taken as {labels[0]}")
    return labels


def number_labels(numbers: Sequence[float], place: Callable[[int], str]) -> tuple[str, ...] | None:
    """Labels for dates written as numbers: 1966, 1966.25, 1966.2, 19662, 196604, 19660401 or an Excel day."""
    low, high = min(numbers), max(numbers)
    is_whole = all(number.is_integer() for number in numbers)
    options: list[list[Period | None]] = []
    if low >= 1000 and high < 3000:
        if is_whole:
            options = [[Period(1, int(number)) for number in numbers]]
        else:
            options = [[_fraction(number, frequency) for number in numbers] for frequency in (2, 4, 12)]
            options += [_packed(numbers, 10, 10, 4), _packed(numbers, 100, 100, 4), _packed(numbers, 100, 100, 12)]
    elif is_whole and low >= 10_000_000 and high < 30_000_000:
        fields = [{"year": text[:4], "month": text[4:6], "day": text[6:8]} for text in map(str, numbers)]
        options = [_calendar_periods([_day(each, False) for each in fields])]
    elif is_whole and low >= 100_000 and high < 300_000:
        options = [_packed(numbers, 1, 100, 4), _packed(numbers, 1, 100, 12)]
    elif is_whole and low >= 10_000 and high < 80_000:
        days = _calendar_periods([_EXCEL_DAY_ZERO + datetime.timedelta(number) for number in numbers])
        options = [days] if days[0] and days[0].frequency in _LETTERS else [_packed(numbers, 1, 10, 4)]
    options = [option for option in options if all(option)]
    if not options:
        return None
    return _only_regular([min(options, key=lambda option: len(_faults(option)))], numbers, place)


def _fields(cell: Cell) -> dict[str, str] | None:
    if not isinstance(cell, str | datetime.date):
        return None
    text = _TIME_OF_DAY.sub("", str(cell).lower().strip("'"))
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    return {key: value for key, value in match.groupdict().items() if value} if match else None


def _stated_period(fields: dict[str, str]) -> Period | None:
    if "roman" in fields:
        return _period(int(fields["year"]), _ROMAN.index(fields["roman"]) + 1, 4)
    if "letter" not in fields:
        return None
    # Dynare counts from 1Y or 1Q1, so a short year in its own spelling is taken as it stands.
    year = int(fields["year"]) if next(iter(fields)) == "year" else _full_year(fields["year"])
    return _period(year, int(fields.get("part", 1)), _FREQUENCIES[fields["letter"]])


def _period(year: int, part: int, frequency: int) -> Period | None:
    return Period(frequency, year * frequency + part - 1) if 1 <= part <= frequency else None


def _full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else year + (1900 if year >= _FIRST_SHORT_YEAR else 2000)


def _day(fields: dict[str, str], day_first: bool) -> datetime.date | None:
    if "first" in fields:
        month, day = (fields["second"], fields["first"]) if day_first else (fields["first"], fields["second"])
    elif "name" in fields:
        month, day = str(_MONTHS.index(fields["name"]) + 1), fields.get("day", "1")
    else:
        month, day = fields.get("month") or fields["part"], fields.get("day", "1")
    try:
        return datetime.date(_full_year(fields["year"]), int(month), int(day))
    except ValueError:
        return None


def _calendar_periods(days: Sequence[datetime.date | None]) -> list[Period | None]:
    """The periods in which `days` fall, at the frequency of their commonest step."""
    known = sorted({day for day in days if day})
    months = Counter(_month(later) - _month(earlier) for earlier, later in pairwise(known))
    step = min(months, key=lambda size: (-months[size], size), default=0)
    if step in (1, 3, 6, 12):
        return [Period(12 // step, _month(day) // step) if day else None for day in days]
    frequency = _WEEKLY if len({day.weekday() for day in known}) == 1 else _DAILY
    return [Period(frequency, day.toordinal()) if day else None for day in days]


def _month(day: datetime.date) -> int:
    return 12 * day.year + day.month - 1


def _fraction(number: float, frequency: int) -> Period | None:
    count = round(number * frequency)
    return Period(frequency, count) if abs(number - count / frequency) < 0.006 else None


def _packed(numbers: Sequence[float], scale: int, base: int, frequency: int) -> list[Period | None]:
    """Numbers whose digits, once multiplied by `scale`, are the year and then the part of the year."""
    return [
        _period(*divmod(round(number * scale), base), frequency)
        if abs(number * scale - round(number * scale)) < 0.02
        else None
        for number in numbers
    ]


def _faults(periods: Sequence[Period | None]) -> list[int]:
    """The indices of dates that do not exist or, failing those, that do not follow the date before."""
    known = [period for period in periods if period]
    if len(known) < len(periods):
        return [index for index, period in enumerate(periods) if not period]
    steps = {_DAILY: range(1, _LONGEST_MARKET_HOLIDAY + 1), _WEEKLY: range(7, 8)}.get(known[0].frequency, range(1, 2))
    return [
        index
        for index, (before, after) in enumerate(pairwise(known), 1)
        if after.frequency != before.frequency or after.serial - before.serial not in steps
    ]


def _only_regular(
    options: Sequence[Sequence[Period | None]], cells: Sequence[Cell], place: Callable[[int], str]
) -> tuple[str, ...]:
    """The one reading of the column that has no fault, or an error about the likeliest reading."""
    regular = sorted({tuple(map(str, option)) for option in options if not _faults(option)})
    if len(regular) == 1:
        return regular[0]
    if regular:
        raise DataError(
            f"{place(0)}: {shown(cells[0])} could be {regular[0][0]} or {regular[1][0]}",
            hint="write the dates as 1966Q1, 1966M1 or 1966-01-31",
        )
    periods = min(options, key=lambda option: (option.count(None), _is_daily(option), len(_faults(option))))
    index = _faults(periods)[0]
    this, before = periods[index], periods[index - 1]
    if this is None or before is None:
        raise DataError(f"{place(index)}: {shown(cells[index])} is not a date like the others")
    if this.frequency != before.frequency:
        cause, hint = f"{this} follows {before}, which has another frequency", None
    elif this == before:
        cause, hint = f"the date {this} is repeated", "keep one row for each period"
    elif this < before:
        order = "run from newest to oldest" if not _faults(periods[::-1]) else "are out of order"
        cause, hint = f"the dates {order}: {this} follows {before}", "sort the rows from oldest to newest"
    else:
        cause, hint = f"the dates have a gap: {this} follows {before}", "give each absent period a row of NaN"
    raise DataError(f"{place(index)}: {cause}", hint=hint)


def _is_daily(periods: Sequence[Period | None]) -> bool:
    return any(period and period.frequency not in _LETTERS for period in periods)
