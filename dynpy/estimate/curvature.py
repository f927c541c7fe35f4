"""The Hessian at the mode, and what follows from it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dynpy._arrays import Floats
from dynpy.estimate.evaluator import Evaluator
from dynpy.estimate.evaluators import is_exact_at
from dynpy.estimate.posterior import Posterior

_TARGET_FALL = 1e-4
"""Each step is sized to lower the log posterior by about this much: far above rounding, and still quadratic."""
_FLAT = 1e-7
"""With a unit diagonal, an eigenvalue below this cannot be told from zero."""


@dataclass(frozen=True, eq=False)
class Curvature:
    """`hessian` is that of minus the log posterior. It holds NaN where the model rejected a step.

    `spreads` says how far each value can plausibly move where the Hessian does not.
    """

    hessian: Floats
    spreads: Floats | float = np.inf

    @cached_property
    def _spectrum(self) -> tuple[Floats, Floats, Floats]:
        """The scales that give the Hessian a unit diagonal, and the eigenvalues and vectors of the result."""
        known = np.nan_to_num(self.hessian, nan=0.0, posinf=0.0, neginf=0.0)
        diagonal = np.abs(np.diag(known))
        scales = 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1.0))
        return scales, *np.linalg.eigh((known + known.T) / 2 * np.outer(scales, scales))

    @property
    def is_definite(self) -> bool:
        return bool(np.isfinite(self.hessian).all() and self._spectrum[1].min() > _FLAT)

    @property
    def deviations(self) -> Floats:
        """The standard errors, or NaN if the Hessian is not positive definite."""
        return np.linalg.norm(self.factor(), axis=1) if self.is_definite else np.full(len(self.hessian), np.nan)

    def factor(self) -> Floats:
        """F, with F F' the inverse Hessian. An indefinite one has its bad eigenvalues replaced by positive ones."""
        scales, values, vectors = self._spectrum
        if self.is_definite:
            return np.asarray(scales[:, None] * ((vectors / np.sqrt(values)) @ vectors.T))
        factor = scales[:, None] * ((vectors / np.sqrt(np.maximum(np.abs(values), 1e-2))) @ vectors.T)
        return np.asarray(factor * np.minimum(1, self.spreads / np.linalg.norm(factor, axis=1))[:, None])

    def weak_directions(self) -> tuple[list[Floats], list[Floats]]:
        """The directions in which the density is flat, and those in which it curves upwards.

        Each moves as few values as it can: its first by one, and none that would hardly matter.
        """
        scales, values, vectors = self._spectrum
        flat, rising = (
            [row * scales / (row * scales)[np.flatnonzero(row)[0]] for row in _sparse_basis(vectors[:, chosen].T)]
            for chosen in ((values <= _FLAT) & (values > -1e-4), values <= -1e-4)
        )
        return flat, rising

    def laplace(self, log_posterior: float) -> float:
        """The log marginal density of the data if the posterior were normal."""
        if not self.is_definite:
            return np.nan
        return float(log_posterior + 0.5 * (len(self.hessian) * np.log(2 * np.pi) - np.linalg.slogdet(self.hessian)[1]))


def _sparse_basis(rows: Floats) -> Floats:
    """The same space after Gauss-Jordan elimination, without the small entries."""
    rows = rows.copy()
    for k in range(len(rows)):
        pivot = np.argmax(np.abs(rows[k]))
        row = rows[k] / rows[k, pivot]
        rows -= np.outer(rows[:, pivot], row)
        rows[k] = row
    return np.where(np.abs(rows) > 0.05 * np.abs(rows).max(axis=1, keepdims=True, initial=0), rows, 0.0)


def measure_hessian(posterior: Posterior, point: Floats) -> Floats:
    if not is_exact_at(posterior.evaluator, point):
        return _from_values(posterior, point)
    steps = 1e-5 * (np.abs(point) + 1e-2)
    hessian = _from_gradients(posterior, point, np.diag(steps))
    # A step is sized again if it is too long or too short for the value's own standard deviation.
    first = np.diag(hessian).copy()
    shares = steps * np.sqrt(np.abs(first))
    again = np.flatnonzero(~((shares > 1e-6) & (shares < 3e-3)))
    steps *= np.where(np.isnan(shares), 1e-3, (3e-4 / np.maximum(shares, 1e-300)).clip(1e-3, 1e2))
    if len(again):
        second = _from_gradients(posterior, point, np.diag(steps)[again])
        hessian[again] = np.where(np.isnan(second), hessian[again], second)
    # A curvature that is tiny and changes with the step is rounding.
    idle = (shares <= 1e-6) & (np.abs(np.diag(hessian) - first) >= 0.5 * np.abs(first))
    hessian[idle], hessian[:, idle] = 0.0, 0.0
    return np.asarray((hessian + hessian.T) / 2)


def _from_gradients(posterior: Posterior, point: Floats, moves: Floats) -> Floats:
    """The row for each of `moves`."""
    tasks = [(point, moves[first : first + 6]) for first in range(0, len(moves), 6)]
    return np.vstack(posterior.spread(_gradient_differences, tasks))


def _gradient_differences(evaluator: Evaluator, task: tuple[Floats, Floats]) -> Floats:
    """Central ones, or one-sided beside a point that the prior or the model rejects."""
    point, moves = task
    rows = np.full(moves.shape, np.nan)
    for row, move in zip(rows, moves, strict=True):
        sides = {side: evaluator.gradient(point + side * move) for side in (1, -1)}
        known = {side: gradient for side, (value, gradient) in sides.items() if np.isfinite(value)}
        if len(known) == 1:
            known[0] = evaluator.gradient(point)[1]
        if known:
            row[:] = (known[min(known)] - known[max(known)]) / ((max(known) - min(known)) * move.sum())
    return rows


def _from_values(posterior: Posterior, point: Floats) -> Floats:
    lower, upper = bounds = posterior.problem.prior_bounds
    widest = np.minimum(1e-2 * (np.abs(point) + 0.1), (upper - lower) / 8)
    steps = np.minimum(1e-4 * (np.abs(point) + 1e-2), widest)
    for _ in range(3):
        falls = _falls(posterior.many, _inside(point, steps, bounds), np.diag(steps))
        with np.errstate(all="ignore"):
            growth = np.where(np.isfinite(falls), np.sqrt(2 * _TARGET_FALL / np.abs(falls)).clip(0.03, 30), 0.03)
        steps = np.minimum(steps * growth, widest)
    return second_differences(posterior.many, point, steps, bounds)


def second_differences(
    many: Callable[[Floats], Floats], point: Floats, steps: Floats, bounds: tuple[Floats, Floats]
) -> Floats:
    """Minus the Hessian of the function that `many` gives at each row, with NaN where a step has no value."""
    centre, moves, (i, j) = _inside(point, steps, bounds), np.diag(steps), np.triu_indices(len(steps), 1)
    falls, joint = np.split(_falls(many, centre, np.vstack([moves, moves[i] + moves[j]])), [len(steps)])
    hessian = np.diag(falls)
    with np.errstate(all="ignore"):
        hessian[i, j] = hessian[j, i] = (joint - falls[i] - falls[j]) / 2
    return np.asarray(np.where(np.isfinite(hessian), hessian, np.nan) / np.outer(steps, steps))


def _inside(point: Floats, steps: Floats, bounds: tuple[Floats, Floats]) -> Floats:
    """At a bound, central differences are taken a little more than one step inside it."""
    return np.clip(point, bounds[0] + 1.5 * steps, bounds[1] - 1.5 * steps)


def _falls(many: Callable[[Floats], Floats], centre: Floats, moves: Floats) -> Floats:
    """For each move, the sum of the falls on its two sides."""
    with np.errstate(all="ignore"):
        values = many(np.vstack([centre, centre + moves, centre - moves]))
        return np.asarray(2 * values[0] - values[1:].reshape(2, -1).sum(axis=0))
