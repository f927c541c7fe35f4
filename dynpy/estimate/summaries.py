"""What is reported of a set of posterior draws."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import gammaincinv, logsumexp

from dynpy._arrays import Floats


@dataclass(frozen=True, eq=False)
class Summary:
    """`lower` and `upper` bound the shortest interval that holds the chosen share of the draws."""

    mean: Floats
    median: Floats
    variance: Floats
    deciles: Floats
    lower: Floats
    upper: Floats


def summarise(draws: Floats, coverage: float) -> Summary:
    """Summarise along the first axis."""
    ordered, count = np.sort(draws, axis=0), len(draws)
    span = min(max(round(coverage * count), 1), count) - 1
    first = np.argmin(ordered[span:] - ordered[: count - span], axis=0)[None]
    lower, upper = (np.take_along_axis(ordered, first + offset, axis=0)[0] for offset in (0, span))
    deciles = ordered[np.maximum(np.round(count * np.arange(1, 10) / 10).astype(int) - 1, 0)]
    median = (ordered[(count - 1) // 2] + ordered[count // 2]) / 2
    return Summary(draws.mean(axis=0), median, draws.var(axis=0, ddof=int(count > 1)), deciles, lower, upper)


def kernel_density(draws: Floats, effective: float, points: int = 512) -> Floats:
    """Two columns, a grid and a Gaussian kernel density. The bandwidth suits the `effective` number of draws."""
    bandwidth = 1.06 * draws.std() * (effective if effective >= 1 else len(draws)) ** -0.2
    if not bandwidth > 1e-12 * abs(draws[0]):
        return np.column_stack([np.full(points, draws[0]), np.full(points, np.nan)])
    heights, edges = np.histogram(draws, points, (draws.min() - 3 * bandwidth, draws.max() + 3 * bandwidth))
    grid = (edges[:-1] + edges[1:]) / 2
    weights = np.exp(-0.5 * ((grid[:, None] - grid) / bandwidth) ** 2) / (bandwidth * np.sqrt(2 * np.pi))
    return np.column_stack([grid, weights @ heights / len(draws)])


def harmonic_mean_density(draws: Floats, log_posterior: Floats) -> float:
    """The log marginal density by the modified harmonic mean (Geweke 1999), or NaN if the draws are too few.

    The weight is a normal density cut to an ellipsoid. The result averages cuts that keep 10% to 90% of it.
    """
    size = draws.shape[1]
    if len(np.unique(log_posterior)) <= size + 1:
        return np.nan
    try:
        factor = np.linalg.cholesky(np.atleast_2d(np.cov(draws.T)))
    except np.linalg.LinAlgError:
        return np.nan
    distances = (solve_triangular(factor, (draws - draws.mean(axis=0)).T, lower=True) ** 2).sum(axis=0)
    ratios = -0.5 * (size * np.log(2 * np.pi) + distances) - np.log(np.diag(factor)).sum() - log_posterior
    estimates = [
        np.log(share * len(draws)) - logsumexp(ratios[inside])
        for share in np.arange(1, 10) / 10
        if (inside := distances < 2 * gammaincinv(size / 2, share)).any()
    ]
    return float(np.mean(estimates)) if estimates else np.nan
