"""Gives an evaluator its nonlinear likelihood, and checks that at a point."""

from __future__ import annotations

from typing import Any

import numpy as np

from dynpy._arrays import Floats
from dynpy.errors import EstimationError, warn
from dynpy.estimate.evaluator import Evaluator
from dynpy.estimate.nonlinear.choices import Particles
from dynpy.estimate.nonlinear.delegate import DelegatingEvaluator
from dynpy.estimate.nonlinear.particles import ParticleLikelihood
from dynpy.estimate.nonlinear.piecewise import PiecewiseLikelihood, period_name
from dynpy.estimate.problem import Problem
from dynpy.solve.statics import Point

_REPEATS = 8
_NOISY = 2.0
"""A pseudo-marginal chain is at its best with an error near 1, and all but stops well above this."""
_FEWEST_EFFECTIVE = 5


def nonlinear_evaluator(problem: Problem, steady: Point, *arguments: Any) -> Evaluator:
    """`arguments` are those of `Evaluator`."""
    evaluator, choice = DelegatingEvaluator(*arguments), problem.nonlinear
    assert choice
    if isinstance(choice, Particles):
        evaluator.likelihood = ParticleLikelihood(problem, choice)
    else:
        evaluator.likelihood = PiecewiseLikelihood(problem, choice, steady.parameters)
    return evaluator


def likelihood_of(evaluator: Evaluator) -> Any:
    assert isinstance(evaluator, DelegatingEvaluator)
    return evaluator.likelihood


def check_likelihood(evaluator: Evaluator, start: Floats, value: float) -> None:
    """The model solves at `start`, so a `value` that is not finite is the filter's fault."""
    if found := evaluator.solution(start):
        likelihood_of(evaluator).check(start, *found)
    if not np.isfinite(value):
        raise EstimationError("the likelihood does not exist at the initial values")
    if not len(start) and likelihood_of(evaluator).problem.has_particles:
        measure_noise(evaluator, start)


def measure_noise(evaluator: Evaluator, point: Floats) -> tuple[float, float]:
    """The standard deviation of the particle filter's log likelihood, and the fewest effective particles of a period.

    It warns if either shows that the particles have degenerated.
    """
    likelihood, found = likelihood_of(evaluator), evaluator.solution(point)
    assert found
    runs = [likelihood.run((1, repeat), *found) for repeat in range(_REPEATS)]
    totals, effective = [likelihood.total(run) for run in runs], np.median([run.effective for run in runs], axis=0)
    error, worst = float(np.std(totals, ddof=1)) if np.isfinite(totals).all() else np.inf, int(effective.argmin())
    if error > _NOISY or effective[worst] < _FEWEST_EFFECTIVE:
        choice, when = likelihood.choice, period_name(likelihood.problem, worst)
        remedy = "raise number_of_particles or the measurement errors" if choice.threshold else "resample"
        warn(
            f"the particles degenerate: in {when} only {effective[worst]:.1f} of {choice.count} count, and the log "
            f"likelihood has a Monte Carlo error of {error:.3g}. It is then too low, standard errors mislead and "
            f"chains stick; {remedy}"
        )
    return error, float(effective[worst])
