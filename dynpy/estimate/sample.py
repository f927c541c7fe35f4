"""From a table of data to the observations that the filter sees."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dynpy._arrays import Flags, Floats
from dynpy.errors import DataError


@dataclass(frozen=True, eq=False)
class Sample:
    """`values` is periods x series, with NaN for a gap. `removed` is the mean that `prefilter` took from each."""

    names: tuple[str, ...]
    values: Floats
    removed: Floats
    first: int
    """The row of the table at which the sample starts, from 0."""
    dates: tuple[str, ...] | None = None


def make_sample(
    names: Sequence[str],
    table: Floats,
    dates: Sequence[str] | None = None,
    *,
    first_obs: int = 1,
    nobs: int | None = None,
    take_logs: bool = False,
    prefilter: bool = False,
) -> Sample:
    if not 1 <= first_obs <= len(table):
        raise DataError(f"first_obs is {first_obs}, but the data have {len(table)} periods")
    stop = len(table) if nobs is None else first_obs - 1 + nobs
    if not first_obs <= stop <= len(table):
        raise DataError(f"first_obs={first_obs} and nobs={nobs} need {stop} periods, but the data have {len(table)}")
    values = np.array(table[first_obs - 1 : stop], dtype=float)

    def refuse(where: Flags, problem: str, hint: str | None = None) -> None:
        for row, column in np.argwhere(where):
            raise DataError(
                f"{names[column]} is {values[row, column]:g} in period {row + first_obs}{problem}", hint=hint
            )

    refuse(np.isinf(values), "")
    if empty := [name for name, gone in zip(names, np.isnan(values).all(axis=0), strict=True) if gone]:
        raise DataError(f"the sample has no observation of {', '.join(empty)}")
    if take_logs:
        refuse(values <= 0, ", and loglinear takes its log", "if the data are in logs already, add logdata")
        values = np.log(values)
    removed = np.nanmean(values, axis=0) if prefilter else np.zeros(len(names))
    kept_dates = None if dates is None else tuple(dates[first_obs - 1 : stop])
    return Sample(tuple(names), values - removed, removed, first_obs - 1, kept_dates)
