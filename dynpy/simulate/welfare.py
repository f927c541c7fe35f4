"""The discounted sum of the planner's objective, to first or second order.

With z the lagged states and today's shocks, the rule is y = g1 z + (g2[z, z] + risk) / 2. Let `price` be what a change
in today's y adds to the sum, counting its later effects. Each period then contributes price' risk / 2 + z' Q z, where
Q = (g1' curvature g1 + price' g2) / 2 and z follows the first-order rule.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from dynpy._arrays import Flags, Floats, Ints
from dynpy.codegen.compiled import CompiledModel
from dynpy.errors import warn
from dynpy.linalg.lyapunov import solve_lyapunov
from dynpy.linalg.tensors import unfold
from dynpy.model.structure import Structure
from dynpy.simulate.stationary import UNIT_ROOT
from dynpy.solve.first_order import FirstOrder
from dynpy.solve.higher_order import slopes_of, solve_higher_order
from dynpy.solve.objective import Quadratic, expand_objective
from dynpy.solve.statics import Point

NO_FINITE_SUM = "with a discount factor of 1 the planner's objective has no finite sum; give planner_discount"
_NO_LOADING = 1e-10


@dataclass(frozen=True)
class Welfare:
    """The last two are conditional on the initial state, with the planner's past promises kept or set to zero."""

    unconditional: float
    steady_multipliers: float
    zero_multipliers: float


@dataclass(frozen=True, eq=False)
class _Terms:
    objective: Quadratic
    states: Ints
    slopes: Floats
    second: Floats | None
    risk: Floats
    covariance: Floats


def measure_welfare(
    model: CompiledModel,
    steady: Point,
    first: FirstOrder,
    covariance: Floats,
    order: int,
    before: Floats | None = None,
    shocks: Floats | None = None,
) -> Welfare:
    """`first` is in levels. `before` has all variables in period 0, and `shocks` period 1's, both as deviations.

    Under discretion the objective is quadratic and the rule linear, so the result is exact whatever the `order`.
    """
    structure, states, slopes = model.structure, first.states, slopes_of(first)
    assert structure.planner
    objective = expand_objective(structure, steady, first.mean)
    if objective.discount == 1:
        warn(NO_FINITE_SUM)
        return Welfare(np.nan, np.nan, np.nan)
    is_quadratic, second, risk = order > 1 or not structure.planner.commits, None, np.zeros(len(slopes))
    if order > 1 and structure.planner.commits and not structure.is_linear:
        rule, every = solve_higher_order(model, steady, first, covariance, 2), np.arange(slopes.shape[1])
        second, risk = unfold(rule.second, len(every), every, every), rule.risk
    terms = _Terms(objective, states, slopes * _matters(objective, states, slopes, second), second, risk, covariance)

    before = np.zeros(len(slopes)) if before is None else before
    promised = _multipliers(structure)
    starts = [
        np.concatenate(
            [np.where(promised, multipliers, before)[states], np.zeros(len(covariance)) if shocks is None else shocks]
        )
        for multipliers in (0.0, -first.mean)
    ]
    at_rest, forever = objective.value / (1 - objective.discount), 1 / (1 - objective.discount)
    if not is_quadratic:
        slope = _price(terms, objective.discount) @ terms.slopes
        return Welfare(at_rest, *(at_rest + float(slope @ start) for start in starts))
    return Welfare(at_rest + forever * _mean(terms), *(at_rest + _conditional(terms, start) for start in starts))


def _multipliers(structure: Structure) -> Flags:
    flags = [index >= structure.written_count for index in range(len(structure.variables))]
    for auxiliary in structure.auxiliaries:
        flags.append(auxiliary.kind == "lag" and flags[auxiliary.origin])
    return np.array(flags)


def _matters(objective: Quadratic, states: Ints, slopes: Floats, second: Floats | None) -> Flags:
    """Which entries of z ever reach the objective. A price level, with its unit root, usually does not."""
    loads = np.abs(slopes) > _NO_LOADING
    if second is not None:
        loads |= (np.abs(second) > _NO_LOADING).any(axis=2)
    rows = (objective.slope != 0) | objective.curvature.any(axis=0)
    while not rows[reached := states[loads[rows].any(axis=0)[: len(states)]]].all():
        rows[reached] = True
    return np.asarray(loads[rows].any(axis=0) | (np.arange(slopes.shape[1]) >= len(states)))


def _price(terms: _Terms, discount: float) -> Floats:
    count, price = len(terms.states), terms.objective.slope.copy()
    transition = terms.slopes[:, :count]
    later = np.linalg.solve(np.eye(count) - discount * transition[terms.states].T, price @ transition)
    price[terms.states] += discount * later
    return price


def _forms(terms: _Terms, discount: float) -> tuple[Floats, Floats, Floats, float, float]:
    """`price`; Q; the discounted sum P of Q along the states' path; and what risk adds through Q and through P."""
    count, price = len(terms.states), _price(terms, discount)
    form = terms.slopes.T @ terms.objective.curvature @ terms.slopes / 2
    if terms.second is not None:
        form += np.tensordot(price, terms.second, 1) / 2
    motion = terms.slopes[terms.states]
    total = solve_lyapunov(np.sqrt(discount) * motion[:, :count].T, form[:count, :count])
    total = np.full((count, count), np.nan) if total is None else total
    direct = float(np.sum(form[count:, count:] * terms.covariance))
    return price, form, total, direct, float(np.sum(motion[:, count:].T @ total @ motion[:, count:] * terms.covariance))


def _mean(terms: _Terms) -> float:
    """Of the objective, less its steady state."""
    if np.any(np.abs(np.linalg.eigvals(terms.slopes[terms.states, : len(terms.states)])) >= UNIT_ROOT):
        warn("a unit root moves the planner's objective, so there is no unconditional welfare")
        return np.nan
    price, _, _, direct, carried = _forms(terms, 1.0)
    return float(price @ terms.risk / 2 + direct + carried)


def _conditional(terms: _Terms, start: Floats) -> float:
    discount = terms.objective.discount
    price, form, total, direct, carried = _forms(terms, discount)
    following = terms.slopes[terms.states] @ start
    known = price @ terms.slopes @ start + start @ form @ start + discount * following @ total @ following
    return float(known + (price @ terms.risk / 2 + discount * direct + discount**2 * carried) / (1 - discount))
