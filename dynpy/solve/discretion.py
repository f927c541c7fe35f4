"""Optimal policy without commitment, for a quadratic objective and linearised constraints (Dennis 2007).

Later planners follow y[t] = G s[t-1] + H e[t], whose loss is s' V s. Today's then minimises

    y' (W + discount S' V S) y    subject to    (B + C G S) y + A s[t-1] + D e[t] = 0,

which gives the next G and H. The equilibrium is the fixed point.
"""

from __future__ import annotations

import numpy as np
from scipy.linalg.lapack import dgelsy, dgelsy_lwork

from dynpy._arrays import Floats
from dynpy.errors import SolutionError
from dynpy.linalg.lyapunov import solve_lyapunov
from dynpy.model.structure import Structure
from dynpy.solve.objective import expand_objective
from dynpy.solve.statics import Point

_MOST_ITERATIONS = 10_000
_SETTLED = 1e-13
_NO_RANK = 1e-14


def discretionary_rule(structure: Structure, steady: Point, levels: Floats, system: Floats) -> Floats:
    """[G H] for the Jacobian `system`, which is laid out as [A B C D]."""
    assert structure.planner
    objective, states, forward, size = (
        expand_objective(structure, steady, levels),
        structure.states,
        structure.forward,
        len(levels),
    )
    scale = np.abs(objective.curvature).max()
    if not scale or np.abs(objective.slope).max() > 1e-6 * scale:
        hint = "write it in squared deviations from the steady state, as in (y - steady_state(y))^2"
        raise SolutionError("under discretion the objective must be quadratic, and flat at the steady state", hint=hint)
    system = np.delete(system, range(structure.planner.equations, len(structure.variables)), axis=0)
    system = system / np.abs(system).max(axis=1, keepdims=True).clip(1e-300)
    a, b, c, d = np.split(system, np.cumsum([len(states), size, len(forward)]), axis=1)
    given = np.vstack([np.zeros((size, a.shape[1] + d.shape[1])), -np.hstack([a, d])])
    rule, loss = np.zeros((size, given.shape[1])), np.zeros((len(states), len(states)))
    conditions = np.zeros((len(given), len(given)))
    curvature, among_states = objective.curvature / scale, np.ix_(states, states)
    room = int(dgelsy_lwork(*conditions.shape, given.shape[1], _NO_RANK)[0])
    for iteration in range(_MOST_ITERATIONS):
        weights, constraints = curvature.copy(), b.copy()
        weights[among_states] += objective.discount * loss
        constraints[:, states] += c @ rule[forward, : len(states)]
        conditions[:size, :size], conditions[size:, :size], conditions[:size, size:] = (
            weights,
            constraints,
            constraints.T,
        )
        if not np.abs(conditions).max() < 1e100:
            break
        # While V is still zero, an instrument that acts with a lag is not yet determined: take the shortest solution.
        _, found, _, rank, _ = dgelsy(conditions, given, np.zeros(len(given), np.intc), _NO_RANK, room)
        change, rule = np.abs(found[:size] - rule).max(initial=0.0), found[:size]
        transition, before = rule[:, : len(states)], loss
        own = transition.T @ curvature @ transition
        forever = solve_lyapunov(np.sqrt(objective.discount) * transition[states].T, own)
        loss = transition.T @ weights @ transition if forever is None else forever
        tolerance = _SETTLED * (1 + iteration) * (1 + np.abs(rule).max(initial=0.0))
        if change <= tolerance and (rank == len(given) or np.allclose(loss, before, rtol=1e-9)):
            if rank < len(given):
                hint = "an instrument may not affect the objective, or one equation may follow from the others"
                raise SolutionError("the planner's problem does not determine every variable", hint=hint)
            return np.asarray(rule)
    raise SolutionError(
        "the search for the discretionary policy did not converge", hint="the model may have no such equilibrium"
    )
