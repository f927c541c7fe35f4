"""The log posterior as a function, on as many cores as there are, with the reason when it cannot be had."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from dynpy._arrays import Floats
from dynpy.errors import EstimationError, listed, warn
from dynpy.estimate.estimated import Role
from dynpy.estimate.evaluator import Evaluator
from dynpy.estimate.evaluators import filtered_rows, make_evaluator
from dynpy.estimate.plausibility import warn_of_implausible_data
from dynpy.estimate.problem import Problem
from dynpy.estimate.singularity import describe_ties, tied_series
from dynpy.estimate.start import Start
from dynpy.estimate.workers import Leg, Workers, open_workers
from dynpy.model.information import require_independence
from dynpy.solve.covariance import lower_factor
from dynpy.solve.first_order import FirstOrder, attempt_first_order
from dynpy.solve.statics import Point
from dynpy.solve.steady_state import find_steady_state

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


class Posterior:
    """With no priors this is the log likelihood. It is a pure function, so the number of `jobs` changes nothing.

    Each evaluation's search for the steady state begins at `origin`.
    """

    def __init__(self, problem: Problem, start: Floats, jobs: int | None, closing: ExitStack) -> None:
        self.problem, self._jobs, self._closing, self._start = problem, jobs, closing, start
        self.origin, solution = _check_start(problem, start)
        self.evaluator = self.new_evaluator()
        """The calling thread's own."""
        self.at_start = self(start)
        if problem.nonlinear:
            from dynpy.estimate.nonlinear.likelihoods import check_likelihood

            check_likelihood(self.evaluator, start, self.at_start)
        else:
            _check_filter(problem, solution, problem.at(start)[1].matrix, self.at_start)
        if problem.estimated:
            warn_of_implausible_data(problem, solution, start)

    @cached_property
    def _workers(self) -> Workers[Evaluator]:
        make = partial(_checked_evaluator, self.problem, self.origin, self._start, self.at_start)
        return self._closing.enter_context(open_workers(self.problem.model, make, self._jobs))

    @property
    def jobs(self) -> int:
        """How many tasks can run at once."""
        return self._workers.count

    def new_evaluator(self, *, shortcuts: bool = True) -> Evaluator:
        return make_evaluator(self.problem, self.origin, shortcuts=shortcuts)

    def __call__(self, point: Floats) -> float:
        return float(self.evaluator(point[None])[0])

    def many(self, points: Floats) -> Floats:
        """The value at each row."""
        return np.concatenate(self.spread(_values, np.array_split(points, self.jobs)))

    def spread(self, work: Callable[[Evaluator, _Task], _Result], tasks: Iterable[_Task]) -> list[_Result]:
        """`work(evaluator, task)` for each task, on whichever core or machine is free: see `Workers.map`."""
        return self._workers.map(work, tasks)

    def relay(self, work: Leg[Evaluator, _Task, _Result], tasks: Iterable[_Task]) -> Generator[_Result, None, None]:
        """For tasks that each lead to another: see `Workers.relay`."""
        return self._workers.relay(work, tasks)


def _checked_evaluator(problem: Problem, steady: Point, start: Floats, expected: float) -> Evaluator:
    """Another machine may lack something that a steady-state file reads."""
    evaluator = make_evaluator(problem, steady)
    if not np.isclose(found := evaluator(start[None])[0], expected, rtol=1e-7, atol=1e-7):
        hint = "a steady-state file may depend on a file or a value that the worker lacks, or on its own earlier calls"
        message = f"a worker finds a log posterior of {found:.6f} at the start, not {expected:.6f}"
        raise EstimationError(message, hint=hint)
    return evaluator


def _values(evaluator: Evaluator, points: Floats) -> Floats:
    return evaluator(points)


@contextmanager
def open_posterior(problem: Problem, start: Floats, jobs: int | None = None) -> Iterator[Posterior]:
    """BLAS keeps to one thread meanwhile, as it does for the workers."""
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1, user_api="blas"), ExitStack() as closing:
        yield Posterior(problem, start, jobs, closing)


def _check_start(problem: Problem, start: Floats) -> tuple[Point, FirstOrder]:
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


def _check_filter(problem: Problem, solution: FirstOrder, noise: Floats, value: float) -> None:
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
