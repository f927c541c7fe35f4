"""Paths of a first-order solution: responses, simulations and forecasts."""

from __future__ import annotations

import numpy as np

from dynpy._arrays import Floats
from dynpy.solve.covariance import lower_factor
from dynpy.solve.first_order import FirstOrder


def propagate(solution: FirstOrder, start: Floats, periods: int) -> Floats:
    """Deviations (periods x variables x ...) that begin at `start` (variables x ...), with no further shocks."""
    path = np.empty((periods, *start.shape))
    for t in range(periods):
        path[t] = start
        start = solution.transition @ start[solution.states]
    return path


def impulse_responses(solution: FirstOrder, covariance: Floats, periods: int) -> Floats:
    """Periods x variables x shocks, for one standard deviation. Correlated shocks are orthogonalised in order."""
    return propagate(solution, solution.impact @ lower_factor(covariance), periods)


def draw_shocks(covariance: Floats, periods: int, random: np.random.Generator) -> Floats:
    return random.standard_normal((periods, len(covariance))) @ lower_factor(covariance).T


def simulate(solution: FirstOrder, shocks: Floats) -> Floats:
    """Levels (periods x variables) under `shocks` (periods x shocks), from the steady state."""
    pushes = shocks @ solution.impact.T
    among_states = np.ascontiguousarray(solution.transition[solution.states])
    states = np.vstack([np.zeros(len(solution.states)), pushes[:, solution.states]])
    for t in range(1, len(shocks)):
        states[t] += among_states @ states[t - 1]
    return np.asarray(solution.mean + states[:-1] @ solution.transition.T + pushes)


def forecast(solution: FirstOrder, covariance: Floats, last: Floats, periods: int) -> tuple[Floats, Floats]:
    """The mean and the variance (periods x variables) of the periods after the levels `last`, taken as known."""
    mean = solution.mean + propagate(solution, last - solution.mean, periods + 1)[1:]
    return mean, np.cumsum((impulse_responses(solution, covariance, periods) ** 2).sum(axis=2), axis=0)
