"""Puts a compiled evaluator of the posterior together."""

from __future__ import annotations

import numpy as np

from dynpy._arrays import Floats
from dynpy.estimate.adjoint import AdjointEvaluator
from dynpy.estimate.estimated import Role
from dynpy.estimate.evaluator import Evaluator
from dynpy.estimate.kalman_adjoint import ReversibleFilter
from dynpy.estimate.problem import Problem
from dynpy.solve.repeated import RepeatedSolver
from dynpy.solve.statics import Point


def make_evaluator(problem: Problem, steady: Point, *, shortcuts: bool = True) -> Evaluator:
    """Each search for a steady state begins at `steady`.

    Without `shortcuts` the filter runs in full in every period, for the same number.
    """
    data, filtering = problem.sample.values, problem.filtering
    structure, rows = problem.model.structure, filtered_rows(problem)
    moving = [index for role, index, _ in problem.targets if role == Role.PARAMETER]
    solver: RepeatedSolver
    if under_discretion := structure.planner and not structure.planner.commits:
        from dynpy.solve.repeated_discretion import DiscretionSolver

        solver = DiscretionSolver(problem.model, steady, problem.steady_options, problem.solve_options)
    else:
        solver = RepeatedSolver(problem.model, steady, moving, problem.steady_options, problem.solve_options)
    first, clock = problem.first_variance(rows), problem.sample.clock(len(data))
    kalman = ReversibleFilter(first, data, clock, len(structure.shocks), filtering, shortcuts)
    priors = [item.prior for item in problem.estimated]
    parameters, offsets, noise = problem.calibration.parameters, filtering.offsets, problem.starting_noise
    arguments = solver, kalman, offsets, np.array(rows), parameters, noise, problem.targets, priors
    if problem.nonlinear:
        from dynpy.estimate.nonlinear.likelihoods import nonlinear_evaluator

        return nonlinear_evaluator(problem, steady, *arguments)
    return Evaluator(*arguments) if under_discretion else AdjointEvaluator(*arguments)


def is_exact_at(evaluator: Evaluator, point: Floats) -> bool:
    """Whether the gradient there is exact. A steady state that the equations leave open has no derivative."""
    if not (isinstance(evaluator, AdjointEvaluator) and evaluator.has_exact_gradient):
        return False
    before = evaluator.differenced
    evaluator.gradient(point)
    return evaluator.differenced == before


def filtered_rows(problem: Problem) -> list[int]:
    """The only variables that the likelihood needs: the states, and then the other observed ones."""
    return list(dict.fromkeys([*problem.model.structure.states.tolist(), *problem.observed.tolist()]))
