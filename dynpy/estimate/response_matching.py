"""Matching impulse responses, whose errors are taken as normal (Christiano, Trabandt and Walentin 2010)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dynpy._arrays import Floats, Ints
from dynpy.errors import EstimationError
from dynpy.estimate.curvature import second_differences
from dynpy.estimate.distance import Distance, differences
from dynpy.estimate.implied import Implied
from dynpy.simulate.paths import propagate
from dynpy.simulate.risky import generalised_responses
from dynpy.solve.covariance import lower_factor
from dynpy.solve.higher_order import HigherOrder

_NEWTON_STEPS = 200


@dataclass(frozen=True, eq=False)
class Responses:
    """The model's responses as `stoch_simul` defines them: periods x observed variables x `shocks`.

    Above order 1 they are means over random paths, which are the same at every evaluation.
    """

    periods: int
    shocks: Ints
    relative: bool
    replications: int
    drop: int
    seed: int

    def __call__(self, implied: Implied) -> Floats:
        rule, rows, factor = implied.rule, implied.problem.observed, lower_factor(implied.shocks)
        impulses, own = factor[:, self.shocks], np.diag(factor)[self.shocks]
        if self.relative:
            impulses = impulses * (0.01 if isinstance(rule, HigherOrder) else 100) / np.where(own > 0, own, np.inf)
        if not isinstance(rule, HigherOrder):
            return propagate(rule, rule.impact @ impulses, self.periods)[:, rows]
        count, random = self.replications, np.random.default_rng(self.seed)
        return generalised_responses(
            rule, implied.shocks, impulses, rows, self.periods, replications=count, drop=self.drop, random=random
        )


@dataclass(frozen=True, eq=False)
class Kept:
    """Chains x draws x values, each draw followed by its log density."""

    rows: Floats

    @property
    def size(self) -> int:
        return sum(map(len, self.rows))

    def blocks(self) -> list[Floats]:
        return list(self.rows)


@dataclass(frozen=True, eq=False)
class Density:
    """The log posterior, or with no priors the log likelihood. The targets' precision is `root`'`root`."""

    distance: Distance
    root: Floats

    def misses(self, values: Floats) -> Floats:
        found = self.distance(values)
        return np.full(len(self.root), np.inf) if found is None else self.root @ (self.distance.targets - found)

    def log_priors(self, values: Floats) -> Floats:
        estimated = self.distance.solver.problem.estimated
        return np.array([item.prior.log_density(value) for item, value in zip(estimated, values, strict=True)])

    def __call__(self, values: Floats) -> float:
        lower, upper = self.distance.solver.problem.search_bounds
        if np.any((values < lower) | (values > upper)) or not np.isfinite(prior := self.log_priors(values).sum()):
            return -np.inf
        constant = np.log(np.diag(self.root)).sum() - len(self.root) * np.log(2 * np.pi) / 2
        return float(prior + constant - np.sum(self.misses(values) ** 2) / 2)

    def many(self, points: Floats) -> Floats:
        return np.array([self(point) for point in points])

    def mode(self, start: Floats, iterations: int | None) -> Floats:
        """Least squares with normal priors in the place of the true ones, and then damped Newton steps."""
        problem = self.distance.solver.problem
        values = self.distance.minimise(start, self.root, iterations)
        if not problem.is_bayesian:
            return values
        values, (lower, upper) = max(values, start, key=self), problem.search_bounds
        height, damping = self(values), 1e-6
        for _ in range(iterations or _NEWTON_STEPS):
            gradient, curvature = self._expansion(values)
            free = ~(((values <= lower) & (gradient < 0)) | ((values >= upper) & (gradient > 0)))
            inner, step = curvature[np.ix_(free, free)], np.zeros(len(values))
            while damping < 1e8:
                damped = inner + damping * np.diag(np.diag(inner) + 1e-8)
                step[free] = np.linalg.solve(damped, gradient[free])
                if (gain := self(trial := np.clip(values + step, lower, upper)) - height) > 0:
                    break
                damping *= 10
            else:
                break
            values, height, damping = trial, height + gain, max(damping / 10, 1e-10)
            if gain < 1e-11:
                break
        return values

    def hessian(self, values: Floats) -> Floats:
        """That of minus the log density, by second differences a hundredth of a conditional deviation long."""
        lower, upper = self.distance.solver.problem.search_bounds
        steps = 1e-2 / np.sqrt(np.diag(self._expansion(values)[1]).clip(1e-30))
        steps = np.minimum(steps, np.minimum(1e-2 * (np.abs(values) + 0.1), (upper - lower) / 8))
        return second_differences(self.many, values, steps, (lower, upper))

    def chain(
        self, centre: Floats, jump: Floats, count: int, random: np.random.Generator, advance: Callable[[int], None]
    ) -> tuple[Floats, float]:
        """Random-walk Metropolis-Hastings from near `centre`: rows as in `Kept`, and the share accepted."""
        starts = (centre + 2 * 0.98**tries * jump @ random.standard_normal(len(centre)) for tries in range(1000))
        if (values := next((start for start in starts if np.isfinite(self(start))), None)) is None:
            raise EstimationError("the model rejects every point near the mode, so no chain can start")
        rows, height, accepted = np.empty((count, len(centre) + 1)), self(values), 0
        for number in range(count):
            trial = values + jump @ random.standard_normal(len(centre))
            if (proposed := self(trial)) > height - random.standard_exponential():
                values, height, accepted = trial, proposed, accepted + 1
            rows[number] = *values, height
            if number % 100 == 99:
                advance(number + 1)
        return rows, accepted / count

    def _expansion(self, values: Floats) -> tuple[Floats, Floats]:
        """The gradient, and Gauss and Newton's curvature with whatever the priors add to it."""
        jacobian, steps = differences(self.misses, values), 1e-5 * np.maximum(np.abs(values), 1e-3)
        below, at, above = (self.log_priors(values + side * steps) for side in (-1, 0, 1))
        with np.errstate(invalid="ignore"):
            bends = np.nan_to_num((2 * at - below - above) / steps**2, posinf=0.0).clip(0)
        slopes = np.diag(differences(self.log_priors, values))
        return slopes - jacobian.T @ self.misses(values), jacobian.T @ jacobian + np.diag(bends)
