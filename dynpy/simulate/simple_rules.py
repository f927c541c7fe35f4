"""Optimal simple rules: the parameters that minimise a weighted sum of first-order covariances."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dynpy._arrays import Floats
from dynpy.codegen.compiled import CompiledModel
from dynpy.errors import ModelError, SolutionError, SteadyStateError, notice, warn
from dynpy.simulate.moments import theoretical_moments
from dynpy.solve.first_order import SolveOptions, solve_first_order
from dynpy.solve.statics import Point, SteadyOptions
from dynpy.solve.steady_state import find_steady_state

_MOST_ROUNDS = 30
_GAIN = 1e-9


@dataclass(frozen=True, eq=False)
class RuleProblem:
    """`weights` is keyed by pairs of variables, and `bounds` by the parameters to choose, all as numbers."""

    model: CompiledModel
    calibration: Point
    covariance: Floats
    weights: Mapping[tuple[int, int], float]
    bounds: Mapping[int, tuple[float, float]]
    steady_options: SteadyOptions
    solve_options: SolveOptions

    def loss(self, values: Floats) -> float:
        parameters = self.calibration.parameters.copy()
        parameters[list(self.bounds)] = values
        steady = find_steady_state(self.model, replace(self.calibration, parameters=parameters), self.steady_options)
        solution = solve_first_order(self.model, steady, self.solve_options)[1]
        rows = sorted({index for pair in self.weights for index in pair})
        variance = theoretical_moments(solution, self.covariance, np.array(rows), 0, decompose=False).autocovariances[0]
        if np.isnan(variance).any():
            name = self.model.structure.variables[rows[int(np.argmax(np.isnan(np.diag(variance))))]]
            raise SolutionError(f"{name} has a unit root, so the loss is infinite")
        return float(sum(weight * variance[rows.index(i), rows.index(j)] for (i, j), weight in self.weights.items()))


def optimal_rule(problem: RuleProblem) -> tuple[Floats, float]:
    """The best values that a local search from the calibration finds, and their loss.

    A gradient method and the simplex take turns, since the best rule often lies on the edge of determinacy.
    """
    from scipy.optimize import minimize

    names = [problem.model.structure.parameters[index] for index in problem.bounds]
    best = _start(problem, names)
    least = problem.loss(best)
    units, scale = np.maximum(np.abs(best), 0.1), abs(least) or 1.0

    def scaled(values: Floats) -> float:
        nonlocal best, least
        try:
            loss = problem.loss(values * units)
        except (SolutionError, SteadyStateError):
            return 1e3 + float(np.sum((values - best / units) ** 2))
        if loss < least:
            best, least = values * units, loss
        return loss / scale

    bounds = np.array(list(problem.bounds.values())) / units[:, None]
    with warnings.catch_warnings(action="ignore"):
        for _ in range(_MOST_ROUNDS):
            before = least
            minimize(scaled, best / units, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-13, "gtol": 1e-9})
            limits = {"maxfev": 60 * len(best), "xatol": 1e-7, "fatol": 1e-12}
            minimize(scaled, best / units, method="Nelder-Mead", bounds=bounds, options=limits)
            if before - least <= _GAIN * scale:
                break
    if before - least > _GAIN * scale:
        warn("the search for the best rule stopped before it had converged")
    if huge := [name for name, size in zip(names, np.abs(best / units), strict=True) if size > 1e3]:
        warn(f"the loss keeps falling as {', '.join(huge)} grow without limit; give bounds in osr_params_bounds")
    return best, least


def _start(problem: RuleProblem, names: Sequence[str]) -> Floats:
    given = problem.calibration.parameters[list(problem.bounds)]
    start = np.clip(given, *np.array(list(problem.bounds.values())).T)
    for name, value, moved in zip(names, given, start, strict=True):
        if at := problem.model.structure.computed_parameters.get(name):
            raise ModelError(f"the steady state sets {name}, so it cannot be chosen", at)
        if np.isnan(value):
            raise ModelError(f"{name} has no value to start from")
        if value != moved:
            notice(f"{name} is outside its bounds, so the search starts at {moved:g}")
    return np.asarray(start)
