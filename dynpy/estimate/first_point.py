"""The slow checks of an estimation's first point, which say why the posterior cannot be had there."""

from __future__ import annotations

import numpy as np

from dynpy._arrays import Floats
from dynpy.errors import EstimationError, listed, warn
from dynpy.estimate.estimated import Role
from dynpy.estimate.evaluators import filtered_rows
from dynpy.estimate.problem import Problem
from dynpy.estimate.singularity import describe_ties, tied_series
from dynpy.estimate.start import Start
from dynpy.model.information import require_independence
from dynpy.solve.covariance import lower_factor
from dynpy.solve.first_order import FirstOrder, attempt_first_order
from dynpy.solve.statics import Point
from dynpy.solve.steady_state import find_steady_state


def check_start(problem: Problem, start: Floats) -> tuple[Point, FirstOrder]:
    """The steady state at `start`, from which every evaluation's search begins, and the solution there."""
    sample = problem.sample
    skipped, rows = (count // sample.periods_per_row for count in (problem.filtering.presample, len(sample.values)))
    if skipped >= rows:
        raise EstimationError(f"presample={skipped} leaves none of the {rows} periods")
    problem.require_start(start)
    pairs = [(i, j) for role, i, j in problem.targets if role == Role.CORRELATION]
    require_independence(problem.model.structure.information, problem.noise.matrix, pairs)
    _warn_of_idle_parameters(problem)
    return solve_at(problem, start)


def solve_at(problem: Problem, values: Floats) -> tuple[Point, FirstOrder]:
    """Solve the model the slow way, whose errors say what is wrong."""
    calibration, noise = problem.at(values)
    lower_factor(noise.matrix)
    steady = find_steady_state(problem.model, calibration, problem.steady_options)
    stability, solution = attempt_first_order(problem.model, steady, problem.solve_options)
    if solution is None:
        if problem.filtering.start == Start.STATIONARY and np.any(np.abs(np.abs(stability.roots) - 1) < 2e-6):
            raise problem.lacks_a_start()
        raise stability.error()
    means = zip(problem.sample.names, solution.mean[problem.observed], strict=True)
    if problem.sample.removed.any() and (moved := [name for name, mean in means if abs(mean) > 1e-9]):
        message = f"prefilter removes the mean of the data, but the steady state of {', '.join(moved)} is not zero"
        raise EstimationError(message)
    slopes, initial = problem.filtering.offsets(steady.parameters, solution.mean[solution.states])
    names = [f"the observation trend of {name}" for name in problem.sample.names]
    names += [f"the initial state of {problem.model.structure.dated_name(state, 0)}" for state in solution.states]
    for name, value in zip(names, [*slopes, *initial], strict=True):
        if not np.isfinite(value):
            hint = "a parameter in it may have no value; under loglinear, an initial state must be positive"
            raise EstimationError(f"{name} is {value}", hint=hint)
    return steady, solution


def _warn_of_idle_parameters(problem: Problem) -> None:
    computed = problem.model.structure.computed_parameters
    for item in problem.estimated:
        if item.label in computed:
            warn(f"{item.label} is estimated, but the steady state overwrites it", computed[item.label])


def check_filter(problem: Problem, solution: FirstOrder, noise: Floats, value: float) -> None:
    """The model solves, so a `value` that is not finite is the filter's fault. Rounding can hide a tie, too."""
    sample, filtering, count = problem.sample, problem.filtering, solution.impact.shape[1]
    ties = tied_series(solution, noise, problem.observed)
    described, seen = describe_ties(ties, sample.names), ~np.isnan(sample.values)
    is_sure = not filtering.volatility and any(seen[:, group].all() for group in ties)
    if ties and not filtering.drops_redundant and (is_sure or not np.isfinite(value)):
        series, noises = len(sample.names), int(np.count_nonzero(np.diag(noise)))
        few = f"there are {series} observed series but only {noises} shocks and measurement errors with a variance"
        shocks = zip(problem.model.structure.shocks, np.diag(noise), strict=False)
        if noises < series and (idle := [name for name, variance in shocks if not variance]):
            few += f" (none is given to {listed(idle, 4)})"
        raise EstimationError(
            f"{few if noises < series else 'the model is stochastically singular'}: {described}",
            hint="add a shock or a measurement error, observe fewer series, or drop redundant values by kalman_algo=2",
            code="E501",
        )
    volatility = None if filtering.drops_redundant else filtering.volatility
    if volatility and (period := volatility.first_short_period(np.diag(noise), seen)) is not None:
        raise EstimationError(
            f"the model is stochastically singular in period {period + 1} of the sample: "
            "heteroskedastic_shocks leaves fewer shocks than observed series",
            hint="where a shock is switched off, leave a series blank, or use kalman_algo=2",
            code="E501",
        )
    if np.isfinite(value):
        if is_sure:
            warn(f"{described}, so the likelihood leaves out each value that earlier ones determine")
        return
    rows = filtered_rows(problem)
    pushed = solution.impact[rows] @ noise[:count, :count] @ solution.impact[rows].T
    if not problem.first_variance(rows)(solution.transition[rows], pushed, noise[count:, count:]):
        raise problem.lacks_a_start()
    hint = "the model all but ties some of the series together; add a measurement error"
    if filtering.volatility:
        hint = "where heteroskedastic_shocks switches a shock off, leave a series blank, or use kalman_algo=2"
    message = "the likelihood does not exist at the initial values: the observed series' forecast errors are singular"
    raise EstimationError(message, hint=hint)
