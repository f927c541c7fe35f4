"""The last stage of an estimation: the model and its smoothed history at the estimate."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dynpy._arrays import Floats
from dynpy.errors import warn
from dynpy.estimate.evaluators import make_evaluator
from dynpy.estimate.first_point import solve_at
from dynpy.estimate.peak import Mode
from dynpy.estimate.posterior import Posterior
from dynpy.estimate.problem import Problem
from dynpy.estimate.sampling import Draws
from dynpy.estimate.singularity import describe_ties, tied_series
from dynpy.estimate.smoother import Smoothed, smooth
from dynpy.estimate.systems import Systems, batch_size
from dynpy.solve.first_order import FirstOrder
from dynpy.solve.statics import Point


@dataclass(frozen=True, eq=False)
class Evaluated:
    """The model at one set of estimated values: its steady state, its solution and its smoothed history.

    `noise` is the covariance of the shocks and measurement errors there.
    """

    steady: Point
    solution: FirstOrder
    smoothed: Smoothed
    noise: Floats

    def systems(self, problem: Problem) -> Systems:
        return Systems(problem, [self.solution], [self.noise], [self.steady.parameters])


@dataclass(frozen=True, eq=False)
class Estimate:
    """`evaluated` is at `point`: the posterior mean, or at the mode if there are no draws."""

    problem: Problem
    mode: Mode
    draws: Draws | None
    point: Floats
    evaluated: Evaluated
    origin: Point
    """Where each draw's search for the steady state began."""


def conclude(posterior: Posterior, mode: Mode, draws: Draws | None) -> Estimate:
    """The allowed region need not be convex, so the model may have no solution at the mean of the draws."""
    point = draws.summary.mean if draws else mode.point
    if not np.isfinite(posterior(point)):
        warn("the model has no solution at the posterior mean, so what follows uses the mode")
        point = mode.point
    return Estimate(posterior.problem, mode, draws, point, evaluate(posterior.problem, point), posterior.origin)


def evaluate(problem: Problem, values: Floats) -> Evaluated:
    steady, solution = solve_at(problem, values)
    noise, data = problem.at(values)[1].matrix, problem.sample.values
    smoothed = smooth(problem, [solution], [noise], [steady.parameters])
    fitted = solution.mean[problem.observed] + smoothed.variables[0][:, problem.observed] + smoothed.errors[0]
    fitted += smoothed.slopes * problem.sample.clock(len(data))[:, None]
    misses = np.nanmax(np.abs(fitted - data), axis=0) > 1e-5 * (np.nanmax(np.abs(data), axis=0) + 1e-6)
    if misses.any():
        names = ", ".join(np.array(problem.sample.names)[misses])
        ties = describe_ties(tied_series(solution, noise, problem.observed), problem.sample.names)
        reason = "the model has too few shocks for the observed series" + (f" ({ties})" if ties else "")
        warn(f"the smoother cannot reproduce {names}: {reason}")
    return Evaluated(steady, solution, smoothed, noise)


def solve_draws(estimate: Estimate, count: int) -> Iterator[Systems]:
    """The model at `count` evenly spaced draws at most, in batches of bounded memory."""
    assert estimate.draws
    problem, points = estimate.problem, estimate.draws.chains.spaced(count)
    evaluator, states = make_evaluator(problem, estimate.origin), problem.model.structure.states
    for batch in np.array_split(points, -(-len(points) // batch_size(problem))):
        means, rules, noises, parameters = zip(*filter(None, map(evaluator.solution, batch)), strict=True)
        solutions = [
            FirstOrder(mean, states, rule[:, : len(states)], rule[:, len(states) :])
            for mean, rule in zip(means, rules, strict=True)
        ]
        yield Systems(problem, solutions, noises, parameters)


def repeat_point(problem: Problem, evaluated: Evaluated, count: int) -> Iterator[Systems]:
    """The model at one set of values, `count` times over, in batches of bounded memory."""
    size, single = batch_size(problem), evaluated.systems(problem)
    return (single.repeated(min(size, count - done)) for done in range(0, count, size))
