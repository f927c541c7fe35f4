"""The log posterior as a function, on as many cores as there are."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from dynpy._arrays import Floats
from dynpy.errors import EstimationError
from dynpy.estimate.evaluator import Evaluator
from dynpy.estimate.evaluators import make_evaluator
from dynpy.estimate.first_point import check_filter, check_start
from dynpy.estimate.plausibility import warn_of_implausible_data
from dynpy.estimate.problem import Problem
from dynpy.estimate.workers import Leg, Workers, open_workers
from dynpy.solve.statics import Point

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


class Posterior:
    """With no priors this is the log likelihood. It is a pure function, so the number of `jobs` changes nothing.

    Each evaluation's search for the steady state begins at `origin`.
    """

    def __init__(self, problem: Problem, start: Floats, jobs: int | None, closing: ExitStack) -> None:
        self.problem, self._jobs, self._closing, self._start = problem, jobs, closing, start
        self.origin, solution = check_start(problem, start)
        self.evaluator = self.new_evaluator()
        """The calling thread's own."""
        self.at_start = self(start)
        if problem.nonlinear:
            from dynpy.estimate.nonlinear.likelihoods import check_likelihood

            check_likelihood(self.evaluator, start, self.at_start)
        else:
            check_filter(problem, solution, problem.at(start)[1].matrix, self.at_start)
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
