"""One model solved at many calibrations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dynpy._arrays import Floats, Ints
from dynpy.codegen.compiled import CompiledModel
from dynpy.errors import SolutionError, SteadyStateError
from dynpy.linalg.quadratic import Verdict
from dynpy.simulate.paths import propagate
from dynpy.solve.first_order import SolveOptions, attempt_first_order
from dynpy.solve.statics import Point, SteadyOptions
from dynpy.solve.steady_state import find_steady_state

OUTCOMES = ("determinate", "indeterminate", "explosive", "singular", "no steady state")
DETERMINATE, INDETERMINATE, EXPLOSIVE, SINGULAR, NO_STEADY_STATE = range(5)

_OF_VERDICT = {Verdict.MANY_SOLUTIONS: INDETERMINATE, Verdict.NO_STABLE_SOLUTION: EXPLOSIVE}


@dataclass(frozen=True, eq=False)
class Survey:
    """What to find at each calibration, for the variables in `rows`."""

    model: CompiledModel
    steady_options: SteadyOptions
    solve_options: SolveOptions
    rows: Ints
    periods: int

    def tool(self) -> Survey:
        """It has no work arrays, so all threads share it."""
        return self


def survey(plan: Survey, cases: Sequence[tuple[Point, Floats]]) -> tuple[Ints, Floats, Floats]:
    """A case is a calibration and its impulses, shocks x responses.

    It gives each one's outcome, steady state and responses x periods x variables, with NaN for what does not exist.
    """
    outcomes, levels = np.full(len(cases), NO_STEADY_STATE), np.full((len(cases), len(plan.rows)), np.nan)
    responses = np.full((len(cases), cases[0][1].shape[1], plan.periods, len(plan.rows)), np.nan)
    for k, (point, impulses) in enumerate(cases):
        try:
            steady = find_steady_state(plan.model, point, plan.steady_options)
            outcomes[k], levels[k] = SINGULAR, steady.variables[plan.rows]
            stability, solution = attempt_first_order(plan.model, steady, plan.solve_options)
        except (SteadyStateError, SolutionError):
            continue
        if solution is None:
            outcomes[k] = _OF_VERDICT.get(stability.verdict, SINGULAR)
            continue
        outcomes[k] = DETERMINATE
        for j, impulse in enumerate(impulses.T):
            responses[k, j] = propagate(solution, solution.impact @ impulse, plan.periods)[:, plan.rows]
    return outcomes, levels, responses
