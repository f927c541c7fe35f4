"""The Hessian at the mode, and what follows from it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dynpy._arrays import Floats
from dynpy.estimate.posterior import Posterior

_TARGET_FALL = 1e-4
"""Each step is sized to lower the log posterior by about this much: far above rounding, and still quadratic."""


@dataclass(frozen=True, eq=False)
class Curvature:
    """`hessian` is that of minus the log posterior. It holds NaN where the model rejected a step."""

    hessian: Floats

    @cached_property
    def _spectrum(self) -> tuple[Floats, Floats, Floats]:
        """The scales that give the Hessian a unit diagonal, and the eigenvalues and vectors of the result."""
        known = np.nan_to_num(self.hessian, nan=0.0, posinf=0.0, neginf=0.0)
        diagonal = np.abs(np.diag(known))
        scales = 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1.0))
        return scales, *np.linalg.eigh((known + known.T) / 2 * np.outer(scales, scales))

    @property
    def is_definite(self) -> bool:
        return bool(np.isfinite(self.hessian).all() and self._spectrum[1].min() > 1e-9)

    @property
    def deviations(self) -> Floats:
        """The standard errors, or NaN if the Hessian is not positive definite."""
        return np.linalg.norm(self.factor(), axis=1) if self.is_definite else np.full(len(self.hessian), np.nan)

    def factor(self) -> Floats:
        """F, with F F' the inverse Hessian. An indefinite one has its bad eigenvalues replaced by positive ones."""
        scales, values, vectors = self._spectrum
        values = values if self.is_definite else np.maximum(np.abs(values), 1e-2)
        return np.asarray(scales[:, None] * ((vectors / np.sqrt(values)) @ vectors.T))

    def weakest(self) -> list[int]:
        """The values that weigh most in the directions that lack positive curvature."""
        _, values, vectors = self._spectrum
        weights = (vectors[:, values <= 1e-9] ** 2).sum(axis=1) + ~np.isfinite(np.diag(self.hessian))
        return [int(k) for k in np.argsort(-weights)[:4] if weights[k] > 0.1]

    def laplace(self, log_posterior: float) -> float:
        """The log marginal density of the data if the posterior were normal."""
        if not self.is_definite:
            return np.nan
        return float(log_posterior + 0.5 * (len(self.hessian) * np.log(2 * np.pi) - np.linalg.slogdet(self.hessian)[1]))


def measure_curvature(posterior: Posterior, point: Floats) -> Curvature:
    """Central differences. At the edge of a prior's support they are taken one step inside it."""
    size = len(point)
    lower, upper = np.array([item.prior.bounds for item in posterior.problem.estimated]).T
    widest = np.minimum(1e-2 * (np.abs(point) + 0.1), (upper - lower) / 8)
    steps = np.minimum(1e-4 * (np.abs(point) + 1e-2), widest)
    for last in (False, False, False, True):
        centre = np.clip(point, lower + 1.5 * steps, upper - 1.5 * steps)
        moves = np.diag(steps)
        value = posterior(centre)
        with np.errstate(all="ignore"):
            falls = 2 * value - posterior.many(np.vstack([centre + moves, centre - moves])).reshape(2, -1).sum(axis=0)
            growth = np.where(np.isfinite(falls), np.sqrt(2 * _TARGET_FALL / np.abs(falls)).clip(0.03, 30), 0.03)
        if not last:
            steps = np.minimum(steps * growth, widest)
    i, j = np.triu_indices(size, 1)
    both = moves[i] + moves[j]
    with np.errstate(all="ignore"):
        joint = 2 * value - posterior.many(np.vstack([centre + both, centre - both])).reshape(2, -1).sum(axis=0)
        hessian = np.diag(falls)
        hessian[i, j] = hessian[j, i] = (joint - falls[i] - falls[j]) / 2
    return Curvature(np.where(np.isfinite(hessian), hessian, np.nan) / np.outer(steps, steps))
