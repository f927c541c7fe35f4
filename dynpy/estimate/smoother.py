"""The Kalman smoother (Durbin and Koopman 2012, sections 4.5 and 4.6), for many parameter draws at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dynpy._arrays import Floats
from dynpy.errors import SolutionError
from dynpy.estimate.problem import Problem
from dynpy.linalg.lyapunov import solve_lyapunov
from dynpy.solve.first_order import FirstOrder

_WIDE_VARIANCE = 10.0
_NO_VARIANCE = 1e-12


@dataclass(frozen=True, eq=False)
class Smoothed:
    """Each array is draws x periods x series. Variables are deviations from `mean` (draws x variables).

    `variables`, `shocks` and `errors` use the whole sample, and `updated` the data up to each period.
    """

    mean: Floats
    variables: Floats
    updated: Floats
    shocks: Floats
    errors: Floats


def smooth(problem: Problem, solutions: Sequence[FirstOrder], noises: Sequence[Floats]) -> Smoothed:
    """`noises` holds the covariance of shocks and measurement errors for each solution."""
    states, observed, data = solutions[0].states, problem.observed, problem.sample.values
    mean = np.array([solution.mean for solution in solutions])
    transition = np.array([solution.transition for solution in solutions])
    impact = np.array([solution.impact for solution in solutions])
    split, noise = impact.shape[2], np.array(noises)
    shock_covariance, error_covariance = noise[:, :split, :split], noise[:, split:, split:]
    (draws, size), (periods, series) = mean.shape, data.shape

    # Only the columns of P for the states and the observed variables are ever needed.
    needed = np.concatenate([states, observed])
    pushed = impact @ shock_covariance @ _turned(impact)
    if problem.stationary:
        among = [_stationary(t[states], w[np.ix_(states, states)]) for t, w in zip(transition, pushed, strict=True)]
        first_variance = transition @ np.array(among) @ _turned(transition) + pushed
    else:
        first_variance = np.broadcast_to(_WIDE_VARIANCE * np.eye(size), pushed.shape)
    variance, pushed, ahead = first_variance[:, :, needed], pushed[:, :, needed], _turned(transition[:, needed])
    units = np.sqrt(np.einsum("dii->di", variance[:, observed, len(states) :] + error_covariance))
    units = np.where(units > 1e-10 * units.max(initial=0.0), units, 1.0)

    predicted = np.zeros((draws, size, 1))
    updated, weighted = np.empty((draws, periods, size)), np.zeros((periods, draws, series, 1))
    gains = np.zeros((periods, draws, len(states), series))
    for t, row in enumerate(data):
        present = np.flatnonzero(~np.isnan(row))
        rows = observed[present]
        cross = variance[:, :, len(states) + present]
        precision = _inverse(cross[:, rows] + error_covariance[:, present][:, :, present], units[:, present])
        weighted[t][:, present] = step = precision @ ((row[present] - mean[:, rows])[:, :, None] - predicted[:, rows])
        gains[t][:, :, present] = gain = cross[:, states] @ precision
        current = predicted + cross @ step
        updated[:, t], predicted = current[:, :, 0], transition @ current[:, states]
        remaining = variance[:, states, : len(states)] - gain @ _turned(cross[:, states])
        variance = transition @ ((remaining + _turned(remaining)) / 2 @ ahead) + pushed

    # r weighs the forecast errors from each period on; u is its part for that period's observations.
    r = np.zeros((draws, size, 1))
    shocks, errors = np.empty((draws, periods, split)), np.empty((draws, periods, series))
    loading = shock_covariance @ _turned(impact)
    for t in reversed(range(periods)):
        carried = _turned(transition) @ r
        u = weighted[t] - _turned(gains[t]) @ carried
        r = np.zeros_like(r)
        r[:, states] = carried
        r[:, observed] += u
        shocks[:, t], errors[:, t] = (loading @ r)[:, :, 0], (error_covariance @ u)[:, :, 0]

    variables = shocks @ _turned(impact)
    variables[:, 0] = (first_variance @ r)[:, :, 0]
    for t in range(1, periods):
        variables[:, t] += (transition @ variables[:, t - 1][:, states, None])[:, :, 0]
    return Smoothed(mean, variables, updated, shocks, errors)


def predict(solution: FirstOrder, updated: Floats, steps: int) -> Floats:
    """Row t is the deviation expected in period t + `steps`, given the data up to t."""
    for _ in range(steps):
        updated = updated[:, solution.states] @ solution.transition.T
    return updated


def _turned(stack: Floats) -> Floats:
    return stack.swapaxes(-1, -2)


def _stationary(transition: Floats, noise: Floats) -> Floats:
    variance = solve_lyapunov(transition, noise)
    if variance is None:
        raise SolutionError("the model has a unit root", hint="use lik_init=2")
    return variance


def _inverse(variance: Floats, units: Floats) -> Floats:
    """The inverse or, where the model ties the series together, the pseudo-inverse in each series' own units."""
    scale = units[:, :, None] * units[:, None, :]
    scaled = variance / scale
    try:
        inverse = np.linalg.inv(scaled)
        if np.abs(inverse).max(initial=0.0) * _NO_VARIANCE < 1:
            return np.asarray(inverse / scale)
    except np.linalg.LinAlgError:
        pass
    values, vectors = np.linalg.eigh(scaled)
    kept = np.divide(1, values, out=np.zeros_like(values), where=values > _NO_VARIANCE)
    return np.asarray((vectors * kept[:, None]) @ _turned(vectors) / scale)
