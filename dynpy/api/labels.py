"""Labelled copies of arrays, and checks of what callers pass in."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from dynpy._arrays import Floats
from dynpy.errors import ModelError, did_you_mean

if TYPE_CHECKING:
    import pandas as pd


def series(values: Floats, index: Sequence[Any], name: str) -> pd.Series:
    import pandas as pd

    return pd.Series(values[: len(index)], index=list(index), name=name, dtype=float, copy=True)


def frame(values: Floats, index: Any, columns: Sequence[Any]) -> pd.DataFrame:
    """Rows and columns past the labels belong to auxiliary variables, and are left out."""
    import pandas as pd

    return pd.DataFrame(values[: len(index), : len(columns)], index=index, columns=list(columns), copy=True)


def period_index(count: int) -> pd.Index:
    import pandas as pd

    return pd.RangeIndex(1, count + 1, name="period")


def place_of(name: str, names: Sequence[str], kind: str) -> int:
    if name not in names:
        raise ModelError(f"'{name}' is not {kind} of the model", hint=did_you_mean(str(name), names))
    return names.index(name)


def whole(value: object, name: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def finite(value: object, name: str) -> float:
    if not isinstance(value, Real) or not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, not {value!r}")
    return float(value)


def chosen(asked: Iterable[str] | None, names: Sequence[str], kind: str) -> list[str]:
    if isinstance(asked, str):
        raise TypeError("variables and shocks are lists of names, not single strings")
    return list(names) if asked is None else [names[place_of(name, names, kind)] for name in dict.fromkeys(asked)]
