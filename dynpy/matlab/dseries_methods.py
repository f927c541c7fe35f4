"""The methods and operators of `dseries`. Each name with a last underscore changes its object in place."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from dynpy.errors import MatlabError, UnsupportedError
from dynpy.matlab.dates import Dates
from dynpy.matlab.dseries import Series, aligned, merged, side_by_side
from dynpy.matlab.library.series import hp_trend
from dynpy.matlab.matfiles import mat_bytes
from dynpy.matlab.plain import from_plain
from dynpy.matlab.registry import Call
from dynpy.matlab.scalars import COMPARISONS
from dynpy.matlab.values import Array, Value, integer, is_true, reals, rounded, scalar, text, texts, tidy


def method_named(name: str) -> Callable[..., object] | None:
    if name.endswith("_") and name[:-1] in _TRANSFORMS:
        return partial(_in_place, _TRANSFORMS[name[:-1]])
    return _TRANSFORMS.get(name) or _OTHERS.get(name)


def _in_place(method: Callable[..., Series], series: Series, *arguments: Value) -> Series:
    vars(series).update(vars(method(series, *arguments)))
    return series


def _real(data: Array, *sources: Array) -> Array:
    """Where MATLAB would turn to complex numbers, numpy gives NaN."""
    if (np.isnan(data) & np.logical_and.reduce(np.broadcast_arrays(*map(np.isfinite, sources)))).any():
        raise UnsupportedError("this makes the dseries complex", hint="it may hold a negative number")
    return data


def _arithmetic(function: np.ufunc, left: Value, right: Value | None = None) -> Series:
    """The result has the names of the first operand, unless the second has more series."""
    if right is None:
        left, right = tidy(0.0), left
    if isinstance(left, Series) and isinstance(right, Series):
        left, right = aligned(left, right)
    series = max((side for side in (left, right) if isinstance(side, Series)), key=lambda side: len(side.names))
    a, b = (side.data if isinstance(side, Series) else reals(side) for side in (left, right))
    if np.broadcast_shapes(a.shape, b.shape) != series.data.shape:
        raise MatlabError("the sizes of the dseries and of the other operand do not agree")
    return series.like(_real(function(a, b), a, b) if function is np.power else function(a, b))


def _compared(compare: Callable[[Any, Any], Any], left: Value, right: Value) -> Any:
    if isinstance(left, Series) and isinstance(right, Series) and left.dates.labels() != right.dates.labels():
        raise MatlabError("two dseries can be compared only over the same dates")
    return compare(*(side.data if isinstance(side, Series) else reals(side) for side in (left, right)))


def _lag(sign: int, series: Series, periods: Value | None = None) -> Series:
    if (count := 1 if periods is None else integer(periods)) < 0:
        raise MatlabError("lag and lead take a number of periods that is not negative")
    return series.shifted(sign * count)


def _change(per_year: int | None, is_rate: bool, series: Series) -> Series:
    """Over one period, or over one of `per_year` parts of a year."""
    periods, rest = divmod(series.first.frequency, per_year) if per_year else (1, 0)
    if rest:
        raise MatlabError("the frequency of the dseries is too low for this change")
    before = series.shifted(-periods).data
    return series.like(series.data / before - 1 if is_rate else series.data - before)


def _cumulated(function: Callable[..., Array], series: Series) -> Series:
    """From the first period in which every series is observed."""
    data, start = series.data.copy(), _observed(0, series).serial - series.first.serial
    if np.isnan(data[start:]).any() or not np.isnan(data[:start]).all():
        raise UnsupportedError("cumulating is supported only for series that start together and have no gaps")
    data[start:] = function(data[start:], axis=0)
    return series.like(data)


def _observed(end: int, series: Series) -> Dates:
    if not len(rows := np.flatnonzero(~np.isnan(series.data).any(axis=1))):
        raise MatlabError("there is no period in which every series is observed")
    return series.first.like(series.first.serial + rows[end])


def _hp_trend(series: Series, smoothing: Value | None = None) -> Series:
    weight, count = 1600.0 if smoothing is None else scalar(smoothing), len(series.data)
    if count < 3 or not weight > 0 or not np.isfinite(series.data).all():
        raise MatlabError("the HP filter needs three periods, no missing value and a smoothing parameter above zero")
    return series.like(hp_trend(series.data, weight))


def _detrended(series: Series, order: Value | None = None) -> Series:
    if not np.isfinite(series.data).all():
        raise UnsupportedError("detrend is not supported for series with missing values")
    degree = min(1 if order is None else integer(order), len(series.data))
    powers = np.polynomial.legendre.legvander(np.linspace(-1, 1, len(series.data)), degree)
    return series.like(series.data - powers @ np.linalg.lstsq(powers, series.data, rcond=None)[0])


def _renamed(series: Series, first: Value, second: Value | None = None) -> Series:
    names = texts(first) if second is None else list(series.names)
    if second is not None:
        names[series.place(text(first))] = text(second)
    return Series(series.data, series.first, names, series.tex)


def _tex_renamed(series: Series, first: Value, second: Value | None = None) -> Series:
    tex = _renamed(series, first).names if second is None else list(series.tex)
    if second is not None:
        tex[series.place(text(first))] = text(second)
    return Series(series.data, series.first, series.names, tex)


def _without(series: Series, name: Value | None = None) -> Series:
    gone = series.names[-1:] if name is None else series.only(texts(name)).names
    return series.only([name for name in series.names if name not in gone])


def _stacked(*parts: Series) -> Series:
    first, *others = [part for part in parts if part.names] or parts
    whole = first.like(np.vstack([first.data, *(part.only(first.names).data for part in others)]))
    labels = [label for part in (first, *others) for label in part.dates.labels()]
    if labels != whole.dates.labels() or any(len(part.names) != len(first.names) for part in others):
        raise MatlabError("dseries can be stacked only if they have the same series, over periods that follow on")
    return whole


def _is_equal(equal_nan: bool, a: Value, b: Value) -> bool:
    if not (isinstance(a, Series) and isinstance(b, Series)):
        return False
    return a.dates.labels() == b.dates.labels() and np.array_equal(a.data, b.data, equal_nan)


def _size(call: Call, arguments: Sequence[Value]) -> list[Value]:
    series, *rest = arguments
    assert isinstance(series, Series)
    return call.caller.call("size", [series.data, *rest], call.outputs, call.position)


def _plot(call: Call, arguments: Sequence[Value]) -> list[Value]:
    """Each series against its dates, in years."""
    plain: list[Value] = []
    for value in arguments:
        if isinstance(value, Series):
            plain += [tidy(value.dates.serials / (value.first.frequency or 1)), value.data]
        else:
            plain.append(value)
    return call.caller.call("plot", plain, call.outputs, call.position)


def _save(call: Call, arguments: Sequence[Value]) -> list[Value]:
    series, *rest = arguments
    words = list(map(text, rest))
    name, form = words[0] if words else "dynare_series", words[1] if len(words) > 1 else "mat"
    if not isinstance(series, Series) or len(words) > 2 or form not in ("mat", "csv", "m"):
        raise UnsupportedError("a dseries is saved with save(ts, name, format), where format is 'mat', 'csv' or 'm'")
    if form != "mat" and not all(word.isidentifier() and word.isascii() for word in series.names):
        raise MatlabError(f"a series can be saved in a .{form} file only under a name that MATLAB allows")
    if form == "mat":
        contents = mat_bytes({key: from_plain(value) for key, value in series.saved().items()})
    elif form == "csv":
        rows = zip(series.dates.labels(), series.data.tolist(), strict=True)
        lines = [",".join(["", *series.names]), *(",".join([label, *map(_written, row)]) for label, row in rows)]
        contents = "\n".join([*lines, ""]).encode()
    else:
        lines = [f"FREQ__ = {series.first.frequency};", f"INIT__ = '{series.saved()['INIT__']}';"]
        lines.append("NAMES__ = {" + "; ".join(f"'{word}'" for word in series.names) + "};")
        for word, column in zip(series.names, series.data.T.tolist(), strict=True):
            lines += [f"{word} = [", *map(_written, column), "];"]
        contents = "\n".join([*lines, ""]).encode()
    call.caller.environment.write_file(f"{name}.{form}", contents)
    return []


def _written(number: float) -> str:
    return repr(number).replace("nan", "NaN").replace("inf", "Inf")


_TRANSFORMS: dict[str, Callable[..., Series]] = {
    "abs": lambda a: a.like(abs(a.data)),
    "center": lambda a: a.like(a.data - a.data.mean(axis=0)),
    "cumprod": partial(_cumulated, np.cumprod),
    "cumsum": partial(_cumulated, np.cumsum),
    "detrend": _detrended,
    "diff": partial(_change, None, False),
    "exp": lambda a: a.like(np.exp(a.data)),
    "flip": lambda a: a.like(a.data[::-1]),
    "hpcycle": lambda a, *smoothing: a.like(a.data - _hp_trend(a, *smoothing).data),
    "hptrend": _hp_trend,
    "lag": partial(_lag, -1),
    "lead": partial(_lag, 1),
    "log": lambda a: a.like(_real(np.log(a.data), a.data)),
    "pop": _without,
    "remove": _without,
    "rename": _renamed,
    "round": lambda a: a.like(rounded(a.data)),
    "tex_rename": _tex_renamed,
    **{
        letter + word: partial(_change, per_year, word == "growth")
        for letter, per_year in (("m", 12), ("q", 4), ("y", 1))
        for word in ("diff", "growth")
    },
}
_OTHERS: dict[str, Callable[..., object]] = {
    **{name: partial(_compared, compare) for name, compare in COMPARISONS.items()},
    "+": partial(_arithmetic, np.add),
    "-": partial(_arithmetic, np.subtract),
    "*": partial(_arithmetic, np.multiply),
    "/": partial(_arithmetic, np.divide),
    "^": partial(_arithmetic, np.power),
    "align": lambda a, b: tuple(aligned(a, b)),
    "copy": lambda a: a.like(a.data),
    "double": lambda a: a.data,
    "exist": lambda a, name: text(name) in a.names,
    "extract": lambda a, *names: a.extract(*names),
    "firstdate": lambda a: a.first,
    "firstobservedperiod": partial(_observed, 0),
    "frequency": lambda a: a.first.frequency,
    "horzcat": lambda *parts: side_by_side(*(p for p in parts if not isinstance(p, np.ndarray) or p.size)),
    "init": lambda a: a.first,
    "isempty": lambda a: not a.data.size,
    "isequal": partial(_is_equal, False),
    "isequaln": partial(_is_equal, True),
    "isinf": lambda a: np.isinf(a.data),
    "isnan": lambda a: np.isnan(a.data),
    "last": lambda a: a.dates.like(a.dates.serials[-1:]),
    "lastdate": lambda a: a.dates.like(a.dates.serials[-1:]),
    "lastobservedperiod": partial(_observed, -1),
    "mean": lambda a: a.data.mean(axis=0, keepdims=True),
    "merge": lambda a, b, legacy=None: merged(a, b, keeps_values=legacy is None or not is_true(legacy)),
    "set_names": lambda a, *names: Series(a.data, a.first, list(map(text, names)), a.tex),
    "std": lambda a: a.data.std(axis=0, ddof=1, keepdims=True),
    "subsample": lambda a, first, last: a.during(first.apply("colon", [first, last])[0]),
    "vertcat": _stacked,
}
WITH_EFFECTS: dict[str, Callable[[Call, Sequence[Value]], list[Value]]] = {"plot": _plot, "save": _save, "size": _size}
"""Those that need the circumstances of the call."""
