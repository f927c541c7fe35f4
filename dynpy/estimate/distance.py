"""Minimum-distance estimation: what matching moments and matching impulse responses share."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from dynpy._arrays import Floats
from dynpy.errors import EstimationError, warn
from dynpy.estimate.extrapolation import slope
from dynpy.estimate.implied import Implied, Solver
from dynpy.estimate.ranks import Rank, find_rank

_STEP = 1e-6
_ROUNDS = 4
_ITERATIONS = 200


@dataclass(frozen=True, eq=False)
class Distance:
    """`statistics` gives the model's counterparts of the `targets`."""

    solver: Solver
    statistics: Callable[[Implied], Floats]
    targets: Floats

    def __call__(self, values: Floats) -> Floats | None:
        """The statistics, or None where the model has none."""
        found = self.solver.attempt(values, self.statistics)
        return found if found is not None and np.isfinite(found).all() else None

    def at_start(self, start: Floats) -> Floats:
        """The statistics, or an error that says why there are none."""
        self.solver.problem.require_start(start, by_least_squares=True)
        if not np.isfinite(found := self.statistics(self.solver(start))).all():
            hint = "an observed variable has a unit root, or a simulation explodes and needs pruning"
            raise EstimationError("what is matched is not finite at the initial values", hint=hint)
        return found

    def prior_residuals(self, values: Floats) -> Floats:
        """Distances from the prior means, in standard deviations; zero for a value that has no such prior."""
        mean, spread = np.array([(item.prior.mean, item.prior.deviation) for item in self.solver.problem.estimated]).T
        return np.asarray(np.where(np.isfinite(spread), (values - np.nan_to_num(mean)) / spread, 0.0))

    def minimise(self, start: Floats, root: Floats, iterations: int | None) -> Floats:
        """Least squares within the bounds, of `root` times the misses, and of the prior residuals.

        The trust region shrinks at a point that the model rejects. The search restarts until that gains nothing.
        """
        from scipy.optimize import least_squares

        def residuals(values: Floats) -> Floats:
            if (found := self(values)) is None:
                return np.full(len(root) + len(values), np.inf)
            return np.concatenate([root @ (self.targets - found), self.prior_residuals(values)]) / unit

        unit, best, bounds = 1.0, start, self.solver.problem.search_bounds
        for _ in range(1 if iterations else _ROUNDS):
            unit *= float(np.linalg.norm(residuals(best))) or 1.0
            try:
                with np.errstate(all="ignore"):
                    found = least_squares(
                        residuals,
                        best,
                        lambda values: differences(residuals, values),
                        bounds,
                        x_scale="jac",
                        ftol=1e-12,
                        xtol=1e-10,
                        gtol=1e-14,
                        max_nfev=iterations or _ITERATIONS,
                    )
            except ValueError:
                hint = "start strictly inside the bounds"
                raise EstimationError("the search cannot leave its first point", hint=hint) from None
            best = found.x if 2 * found.cost <= 1 + 1e-12 else best
            if found.status > 0 and not 1e-16 < 2 * found.cost < 1 - 1e-8:
                return best
        if found.status <= 0:
            warn("the search ran out of iterations, so this may not be the minimum")
        return best

    def jacobian(self, values: Floats) -> tuple[Floats, Rank]:
        """That of the statistics, with its rank."""
        centre, columns = self.statistics(self.solver(values)), []
        sizes, units = np.abs(centre) + 1e-6 * (np.abs(centre).max() or 1.0), np.maximum(np.abs(values), 0.01)
        for item, axis, unit in zip(self.solver.problem.estimated, np.eye(len(values)), units, strict=True):
            found = slope(partial(self._along, values, axis), centre, sizes, 1e-3 * unit, 1e-8 * unit)
            if found is None:
                raise EstimationError(f"the model has no solution on either side of the estimate of {item.label}")
            if not all(found.steps):
                warn(f"{item.label} is at the edge of where the model has a solution; its standard error is unreliable")
            columns.append((found.value, found.error))
        jacobian, errors = np.transpose(columns, (1, 2, 0))
        return jacobian, find_rank(jacobian * units, errors * units, 1e-10)

    def _along(self, values: Floats, axis: Floats, move: float) -> Floats | None:
        return self(values + move * axis)

    def warn_of_doubts(self, values: Floats, rank: Rank) -> None:
        problem = self.solver.problem
        for item, value, lower, upper in zip(problem.estimated, values, *problem.search_bounds, strict=True):
            if min(value - lower, upper - value) < 1e-6 * max(abs(value), 0.01):
                warn(f"{item.label} is at its bound, where a standard error does not have its usual meaning", item.at)
        for k in rank.idle:
            warn(f"at the estimate, {problem.estimated[k].label} has no effect on what is matched")
        for members in rank.sets:
            warn(f"what is matched cannot tell {'; '.join(problem.estimated[k].label for k in members)} apart")


def differences(function: Callable[[Floats], Floats], values: Floats) -> Floats:
    """A Jacobian by central differences. Beside a point where the function is not finite, they are one-sided."""
    steps, columns = _STEP * np.maximum(np.abs(values), 0.01), []
    for step, move in zip(steps, np.diag(steps), strict=True):
        ends = function(values + move), function(values - move)
        good = [bool(np.isfinite(end).all()) for end in ends]
        above, below = (end if works else function(values) for end, works in zip(ends, good, strict=True))
        columns.append((above - below) / (step * max(sum(good), 1)))
    return np.transpose(columns)


def weight_root(matrix: Floats, what: str) -> Floats:
    """The upper triangular R with R'R the given weighting matrix."""
    scales = np.sqrt(np.abs(np.outer(np.diag(matrix), np.diag(matrix))))
    if np.isfinite(matrix).all() and np.all(np.abs(matrix - matrix.T) <= 1e-6 * scales):
        try:
            return np.asarray(np.linalg.cholesky((matrix + matrix.T) / 2).T)
        except np.linalg.LinAlgError:
            pass
    raise EstimationError(f"{what} is not symmetric and positive definite")


def sandwich(jacobian: Floats, root: Floats, covariance: Floats | None, rank: Rank) -> Floats:
    """The covariance of the estimate, if the targets have this one; by default, the inverse of the weights.

    NaN for the values that are not identified.
    """
    basis, size = rank.basis, jacobian.shape[1]
    found, weighted = np.full((size, size), np.nan), root @ jacobian[:, basis]
    if basis:
        lengths = np.linalg.norm(weighted, axis=0)
        bread = np.linalg.pinv(weighted / lengths, rcond=1e-15) / lengths[:, None]
        filling = np.eye(len(root)) if covariance is None else root @ covariance @ root.T
        found[np.ix_(basis, basis)] = bread @ filling @ bread.T
    found[rank.involved] = found[:, rank.involved] = np.nan
    return found
