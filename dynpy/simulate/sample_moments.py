"""Moments of a simulated path."""

from __future__ import annotations

import numpy as np

from dynpy._arrays import Floats, Ints
from dynpy.errors import ModelError
from dynpy.simulate.filters import Filter
from dynpy.simulate.moments import Moments
from dynpy.simulate.paths import simulate
from dynpy.solve.first_order import FirstOrder


def sample_moments(
    solution: FirstOrder,
    shocks: Floats,
    rows: Ints,
    lags: int,
    *,
    drop: int,
    decompose: bool = True,
    cycle_filter: Filter | None = None,
) -> Moments:
    """The moments of the path under `shocks`, less its first `drop` periods. The mean is of the unfiltered path.

    `by_shock` comes from simulating each shock alone, so it need not add up to the variance.
    """

    def cycle(path: Floats) -> Floats:
        filtered = cycle_filter.cycle(path) if cycle_filter else path
        return np.asarray(filtered - filtered.mean(axis=0))

    sample = simulate(solution, shocks)[drop:, rows]
    deviations = cycle(sample)
    periods = len(deviations)
    if periods <= lags + 1:
        raise ModelError(f"{periods} periods are too few for {lags} autocorrelations")
    variance = np.mean(deviations**2, axis=0)
    autocovariances = [deviations.T @ deviations / periods]
    for lag in range(1, lags + 1):
        # Dynare compares the same last periods at every lag, each window scaled by its own deviation.
        now, before = deviations[lags:], deviations[lags - lag : periods - lag]
        scales = [np.sqrt(variance) / _positive(window.std(axis=0, ddof=1)) for window in (now, before)]
        autocovariances.append(np.outer(*scales) * (now.T @ before) / len(now))
    by_shock = None
    if decompose:
        by_shock = np.zeros((len(rows), shocks.shape[1]))
        for j in np.flatnonzero(shocks.any(axis=0)):
            alone = shocks * (np.arange(shocks.shape[1]) == j)
            by_shock[:, j] = cycle(simulate(solution, alone)[drop:, rows]).var(axis=0, ddof=1)
    standard = deviations / np.sqrt(_positive(variance))
    skewness, kurtosis = np.mean(standard**3, axis=0), np.mean(standard**4, axis=0) - 3
    return Moments(sample.mean(axis=0), np.array(autocovariances), by_shock, skewness, kurtosis)


def _positive(values: Floats) -> Floats:
    return np.where(values > 0, values, np.nan)
