"""The log posterior as plain callables, for other samplers and optimisers."""

from __future__ import annotations

import threading
from typing import TYPE_CHECKING, Any

import numpy as np

from dynpy._arrays import Floats
from dynpy.api import fit
from dynpy.errors import EstimationError
from dynpy.estimate.evaluator import Evaluator
from dynpy.estimate.evaluators import is_exact_at, make_evaluator
from dynpy.estimate.first_point import solve_at
from dynpy.estimate.posterior import open_posterior
from dynpy.estimate.problem import Problem
from dynpy.solve.statics import Point

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike

    from dynpy.api.model import Model


class Posterior:
    """The log posterior of what `estimated_params` lists, or the log likelihood if it gives no priors.

    A point is a vector in the order of `names`. Any number of threads may evaluate at once, without the GIL.
    """

    __slots__ = ("_local", "_problem", "_start", "_steady")

    def __init__(self, problem: Problem, steady: Point, start: Floats) -> None:
        self._problem, self._steady, self._start, self._local = problem, steady, start, threading.local()

    def __repr__(self) -> str:
        return f"<dynpy.Posterior: {len(self._start)} values>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Posterior, (self._problem, self._steady, self._start)

    @property
    def names(self) -> tuple[str, ...]:
        """As in `estimated_params`: `rho`, `stderr e`, `corr e, u`."""
        return tuple(item.label for item in self._problem.estimated)

    @property
    def start(self) -> Floats:
        """The file's initial values."""
        return self._start.copy()

    @property
    def bounds(self) -> Floats:
        """A row for each value: the lower and the upper limit of the search for the mode."""
        return np.column_stack(self._problem.search_bounds)

    @property
    def has_exact_gradient(self) -> bool:
        """At `start`. If not, a gradient is found by differences, and costs two evaluations for each value."""
        return is_exact_at(self._evaluator, self._start)

    def log_density(self, point: ArrayLike) -> float:
        """Minus infinity where the prior or the model rejects the point."""
        return float(self._evaluator(self._checked(point)[None])[0])

    def gradient(self, point: ArrayLike) -> Floats:
        """Zero where the point is rejected."""
        return self.log_density_and_gradient(point)[1]

    def log_density_and_gradient(self, point: ArrayLike) -> tuple[float, Floats]:
        """Both, for the cost of the gradient alone."""
        if self._problem.has_particles:
            raise EstimationError("a particle filter's likelihood is too noisy to have a gradient")
        return self._evaluator.gradient(self._checked(point))

    @property
    def _evaluator(self) -> Evaluator:
        if not hasattr(self._local, "evaluator"):
            self._local.evaluator = make_evaluator(self._problem, self._steady)
        evaluator: Evaluator = self._local.evaluator
        return evaluator

    def _checked(self, point: Any) -> Floats:
        """A labelled point, such as a row of `Fit.draws`, is read by its labels."""
        if hasattr(point, "keys") and any(isinstance(key, str) for key in point.keys()):  # noqa: SIM118
            if sorted(map(str, point.keys())) != sorted(self.names):
                raise ValueError(f"a labelled point must have just these labels: {'; '.join(self.names)}")
            point = [point[name] for name in self.names]
        values = np.asarray(point, dtype=float)
        if values.shape != self._start.shape:
            raise ValueError(f"a point is a vector of {len(self._start)} values, not an array of shape {values.shape}")
        return values


def posterior(model: Model, data: pd.DataFrame, options: fit.FilterOptions) -> Posterior:
    problem, start = fit.problem_and_start(model, data, options)
    with open_posterior(problem, start, 1):  # which says what is wrong with the start, if anything is
        return Posterior(problem, solve_at(problem, start)[0], start)
