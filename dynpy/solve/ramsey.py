"""The steady state under commitment (Christiano, Trabandt and Walentin 2007, section 5).

The planner's static conditions are linear in the multipliers. Given the other variables, a regression finds the
multipliers; the instruments then move until the regression fits exactly.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.linalg import lstsq

from dynpy._arrays import Floats
from dynpy.codegen.compiled import CompiledModel
from dynpy.errors import SteadyStateError, UnsupportedError
from dynpy.model.operations import Op
from dynpy.solve.nonlinear import is_singular
from dynpy.solve.statics import Point, SteadyOptions, require_parameters, require_solution, static_residuals
from dynpy.solve.steady_by_solver import by_solver
from dynpy.solve.steady_from_block import through_block

_MOST_ITERATIONS = 200


def ramsey_steady_state(model: CompiledModel, guess: Point, options: SteadyOptions) -> Point:
    structure, planner, block = model.structure, model.structure.planner, model.structure.steady_state_block
    assert planner
    if block:
        unset = [
            index for index, name in enumerate(structure.variables[: planner.variables]) if name not in block.places
        ]
        require_parameters(structure, structure.static, through_block(model, guess).parameters)
        point = _best_fit(model, guess, list(planner.instruments) or unset)
        hint = "the block gives the other variables for any value of the instruments; check it, and their initval"
        require_solution(model, point, options, "no steady state of the planner's problem was found", hint)
        return point
    require_parameters(structure, structure.static, guess.parameters)
    with warnings.catch_warnings(action="ignore"):
        fitted = _best_fit(model, guess, list(range(planner.variables)))
    if np.abs(static_residuals(model, fitted)).max() <= options.tolerance:
        with suppress(SteadyStateError):
            return by_solver(model, fitted, options)
    return by_solver(model, _with_multipliers(model, guess), options)


def needs_search(model: CompiledModel, steady: Point, moving: Sequence[int]) -> bool:
    """Whether the steady-state block is not enough once the parameters numbered in `moving` change.

    It leaves the instruments and the multipliers where they were. Newton's method on all the static equations can find
    them instead, unless those have many solutions or the block's parameters depend on the answer; that is refused.
    """
    structure, block = model.structure, model.structure.steady_state_block
    if not (block and structure.planner and structure.planner.commits):
        return False
    parameters, chosen = steady.parameters.copy(), list(moving)
    parameters[chosen] -= np.linspace(1e-3, 2e-3, len(chosen)) * (np.abs(parameters[chosen]) + 0.1)
    with suppress(SteadyStateError):
        nudged = through_block(model, replace(steady, parameters=parameters))
        if np.abs(static_residuals(model, nudged) - static_residuals(model, steady)).max() <= 1e-11:
            return False
    headline = "the estimated parameters move the planner's steady state"
    hint = "estimate only those that leave it alone, or estimate the model with a policy rule"
    for name, at in structure.computed_parameters.items():
        roots = [block.values[name]] if name in block.values else block.searched
        roots += block.searched if structure.graph.leaves(roots, Op.UNKNOWN) else []
        if structure.graph.leaves(roots, Op.ENDOGENOUS):
            raise UnsupportedError(f"{headline}, and {name} is computed from the instruments", at, hint=hint)
    if is_singular(
        model.static_pattern.dense(model.static_jacobian(steady.variables, steady.shocks, steady.parameters))
    ):
        raise UnsupportedError(f"{headline}, which the equations alone do not determine", block.at, hint=hint)
    return True


def _with_multipliers(model: CompiledModel, point: Point) -> Point:
    """`point` with the multipliers that fit the planner's conditions best."""
    planner = model.structure.planner
    assert planner
    variables = point.variables.copy()
    variables[planner.variables :] = 0.0
    inputs = (variables, point.shocks, point.parameters)
    left = model.static_residual(*inputs)[planner.equations :]
    right = model.static_pattern.dense(model.static_jacobian(*inputs))[planner.equations :, planner.variables :]
    if np.isfinite(left).all() and np.isfinite(right).all():
        variables[planner.variables :] = _least_squares(right, -left)
    return replace(point, variables=variables)


def _best_fit(model: CompiledModel, guess: Point, free: list[int]) -> Point:
    def at(values: Floats) -> Point:
        variables = guess.variables.copy()
        variables[free] = values
        return _with_multipliers(model, through_block(model, replace(guess, variables=variables)))

    def misfit(values: Floats) -> Floats:
        try:
            return static_residuals(model, at(values))
        except SteadyStateError:
            return np.full(len(guess.variables), np.nan)

    with np.errstate(all="ignore"):
        return at(_gauss_newton(misfit, guess.variables[free]))


def _gauss_newton(misfit: Callable[[Floats], Floats], values: Floats) -> Floats:
    """With step halving, and derivatives by central differences. It stops where it can gain no more."""
    residual = misfit(values)
    for _ in range(_MOST_ITERATIONS if len(values) else 0):
        if not np.abs(residual).max() > 1e-14:
            break
        shifts = np.diag(1e-6 * (np.abs(values) + 1e-2))
        jacobian = np.column_stack([(misfit(values + h) - misfit(values - h)) / (2 * h.sum()) for h in shifts])
        if not np.isfinite(jacobian).all():
            break
        step, before = _least_squares(jacobian, residual, 1e-9), np.linalg.norm(residual)
        for length in 0.5 ** np.arange(2 if before < 1e-10 else 25):
            if np.linalg.norm(trial := misfit(values - length * step)) < (1 - 1e-3 * length) * before:
                values, residual = values - length * step, trial
                break
        else:
            break
    return values


def _least_squares(matrix: Floats, target: Floats, cutoff: float = 1e-13) -> Floats:
    scale = np.abs(matrix).max(axis=0, initial=0.0)
    scale[scale <= cutoff * scale.max(initial=0.0)] = np.inf
    return np.asarray(lstsq(matrix / scale, target, cond=cutoff)[0] / scale)
