"""The model's solution, of any order, as a function of the estimated values."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from dynpy._arrays import Floats
from dynpy.errors import DynpyError, DynpyWarning
from dynpy.estimate.problem import Problem
from dynpy.simulate.moments import Moments
from dynpy.simulate.paths import simulate
from dynpy.simulate.pruned_moments import rule_moments
from dynpy.solve.covariance import lower_factor
from dynpy.solve.first_order import solve_first_order
from dynpy.solve.higher_order import Rule, solve_higher_order
from dynpy.solve.statics import Point
from dynpy.solve.steady_state import find_steady_state

_Result = TypeVar("_Result")


@dataclass(frozen=True, eq=False)
class Implied:
    """`shocks` and `errors` are the covariances of the shocks and of the measurement errors."""

    problem: Problem
    steady: Point
    rule: Rule
    shocks: Floats
    errors: Floats

    def moments(self, lags: int) -> Moments:
        """Those of the observed variables, with their errors."""
        found = rule_moments(self.rule, self.shocks, self.problem.observed, lags, decompose=False)
        found.autocovariances[0] += self.errors
        return found

    def observations(self, normals: Floats) -> Floats:
        """A path from the steady state. `normals` has a column for each shock, and then for each error."""
        shocks, errors = np.hsplit(normals, [len(self.shocks)])
        path = simulate(self.rule, shocks @ lower_factor(self.shocks).T, rows=self.problem.observed)
        return np.asarray(path + errors @ lower_factor(self.errors).T)


@dataclass(frozen=True, eq=False)
class Solver:
    """It reads neither the problem's data nor its filter."""

    problem: Problem
    order: int = 1
    pruned: bool = True

    def __call__(self, values: Floats) -> Implied:
        problem = self.problem
        guess, noise = problem.at(values)
        lower_factor(noise.matrix)
        split = len(guess.shocks)
        shocks, errors = noise.matrix[:split, :split], noise.matrix[split:, split:]
        steady = find_steady_state(problem.model, guess, problem.steady_options)
        first = solve_first_order(problem.model, steady, problem.solve_options)[1]
        if self.order == 1:
            return Implied(problem, steady, first, shocks, errors)
        rule = solve_higher_order(problem.model, steady, first, shocks, self.order, pruned=self.pruned)
        return Implied(problem, steady, rule, shocks, errors)

    def attempt(self, values: Floats, measure: Callable[[Implied], _Result]) -> _Result | None:
        """Something measured on the solution, or None where there is none or it cannot be measured."""
        with warnings.catch_warnings(action="ignore", category=DynpyWarning), np.errstate(all="ignore"):
            try:
                return measure(self(values))
            except (DynpyError, np.linalg.LinAlgError):
                return None

    def near(self, implied: Implied) -> Solver:
        """The same function, with every search for a steady state starting from this one."""
        guess = replace(self.problem.calibration, variables=implied.steady.variables)
        return replace(self, problem=replace(self.problem, calibration=guess))
