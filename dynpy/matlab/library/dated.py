"""Making `dates` and `dseries` objects."""

from __future__ import annotations

import numpy as np

from dynpy.errors import MatlabError, UnsupportedError
from dynpy.matlab.dates import Dates, dates_in, joined_dates, whole_numbers
from dynpy.matlab.dseries import Series
from dynpy.matlab.registry import Call, builtin
from dynpy.matlab.values import Value, grid, integer, is_char, reals, text, texts
from dynpy.syntax.periods import FREQUENCIES


@builtin("dates")
def _dates(*arguments: Value) -> Dates:
    """From texts or other dates; or from a frequency, years and their parts."""
    if not arguments:
        return Dates(0, [])
    first, *rest = arguments
    if isinstance(first, Dates) or (is_char(first) and text(first).upper() not in FREQUENCIES):
        return joined_dates(*arguments)
    frequency = FREQUENCIES[text(first).upper()] if is_char(first) else integer(first)
    if frequency not in FREQUENCIES.values():
        raise UnsupportedError("dates are supported for years, half-years, quarters and months")
    if not rest:
        return Dates(frequency, [])
    if len(rest) == 1:
        table = reals(rest[0])
        rest = [table[:, :1], table[:, 1:] if table.shape[1] > 1 or frequency > 1 else np.ones((1, 1))]
    years, parts = map(whole_numbers, rest)
    if not len(parts) or parts.min() < 1 or parts.max() > frequency:
        raise MatlabError(f"the part of a year must be from 1 to {frequency}")
    return Dates(frequency, years * frequency + parts - 1)


@builtin("dseries", call=True)
def _dseries(call: Call, *arguments: Value) -> Value:
    """`dseries(data, first, names, tex)`. The host reads a file."""
    if not arguments:
        return Series.empty()
    data, *rest = arguments
    if is_char(data):
        if "dseries_from_file" not in call.caller.environment.functions:
            raise UnsupportedError("a data file cannot read another with dseries")
        return call.caller.call("dseries_from_file", arguments, 1, call.position)[0]
    if isinstance(data, Dates):
        data, rest = np.zeros((len(data.serials) if len(data.serials) > 1 else 0, 0)), [data]
    first, names, tex = [*(None if isinstance(v, np.ndarray) and not v.size else v for v in rest), None, None, None][:3]
    if len(rest) > 3:
        raise MatlabError("dseries takes the data, the first date, the names and the TeX names")
    values = reals(data).copy()
    start = start_in(first)
    if len(start.serials) > 1 and len(values) == 1:
        values = np.repeat(values, len(start.serials), axis=0)
    if len(start.serials) not in (1, len(values)) or (np.diff(start.serials) != 1).any():
        raise MatlabError(f"the dates must be one, or one for each of the {len(values)} consecutive periods")
    labels = [f"Variable_{k + 1}" for k in range(values.shape[1])] if names is None else _names(names)
    return Series(values, start.like(start.serials[:1]), labels, None if tex is None else _names(tex))


def start_in(value: Value | None) -> Dates:
    """A bare number is a year."""
    if value is None:
        return Dates(1, 1)
    return dates_in(value) if isinstance(value, Dates) or is_char(value) else Dates(1, integer(value))


def _names(value: Value) -> list[str]:
    return [name.strip() for name in texts(value)] if grid(value).size else []


@builtin(
    """
    align center copy date2string extract firstdate firstobservedperiod hpcycle hptrend lag lastdate lastobservedperiod
    lead mdiff merge mgrowth qdiff qgrowth set_names subperiod subsample tex_rename vobs ydiff ygrowth
    """
)
def _only_a_method(*arguments: Value) -> None:
    """The registry hands a call on an object to the object."""
    raise TypeError("no dates or dseries")


@builtin("isdates")
def _isdates(value: Value) -> bool:
    return isinstance(value, Dates)


@builtin("isdseries")
def _isdseries(value: Value) -> bool:
    return isinstance(value, Series)
