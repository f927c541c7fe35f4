"""Whether chains have converged. Every function takes draws as chains x draws, for one value."""

from __future__ import annotations

import math

import numpy as np

from dynpy._arrays import Floats

FEWEST_DRAWS = 20


def split_r_hat(draws: Floats) -> float:
    """The potential scale reduction with each chain cut in two (Gelman et al. 2013, section 11.4)."""
    if draws.shape[1] < FEWEST_DRAWS:
        return math.nan
    within, pooled = _variances(_halves(draws))
    return math.sqrt(pooled / within) if within > 0 else math.inf


def effective_size(draws: Floats) -> float:
    """The number of independent draws that would give the mean as precisely (Geyer 1992)."""
    if draws.shape[1] < FEWEST_DRAWS:
        return math.nan
    halves = _halves(draws)
    within, pooled = _variances(halves)
    if not within > 0:
        return 1.0
    length = halves.shape[1]
    padded = 1 << (2 * length - 1).bit_length()
    power = np.abs(np.fft.rfft(halves - halves.mean(axis=1, keepdims=True), padded)) ** 2
    autocovariance = np.fft.irfft(power.mean(axis=0), padded)[: length - length % 2] / (length - 1)
    pairs = (1 - (within - autocovariance) / pooled).reshape(-1, 2).sum(axis=1)
    time = 2 * np.minimum.accumulate(pairs).clip(0).sum() - 1
    return float(halves.size / max(time, 1 / math.log10(halves.size)))


def geweke_p_value(draws: Floats, early: float, late: float) -> float:
    """Test that the first `early` of the chains and what follows `late` have one mean (Geweke 1992)."""
    length = draws.shape[1]
    parts = draws[:, : int(early * length)], draws[:, int(late * length) :]
    if min(part.shape[1] for part in parts) < FEWEST_DRAWS:
        return math.nan
    variance = sum(part.var() / effective_size(part) for part in parts)
    return math.erfc(abs(parts[0].mean() - parts[1].mean()) / math.sqrt(2 * variance)) if variance > 0 else math.nan


def _halves(draws: Floats) -> Floats:
    half = draws.shape[1] // 2
    return np.vstack([draws[:, :half], draws[:, -half:]])


def _variances(draws: Floats) -> tuple[float, float]:
    length = draws.shape[1]
    within = float(draws.var(axis=1, ddof=1).mean()) if np.ptp(draws, axis=1).any() else 0.0
    return within, (length - 1) / length * within + float(draws.mean(axis=1).var(ddof=1))
