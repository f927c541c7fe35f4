"""The steady state of a file that has no closed form, by solving its static equations."""

from __future__ import annotations

import warnings
from contextlib import suppress
from dataclasses import replace

import numpy as np

from dynpy._arrays import Floats
from dynpy.codegen.compiled import CompiledModel
from dynpy.errors import SteadyStateError, examined, warn
from dynpy.model.steady_block import Search
from dynpy.solve.faults import Unsteady
from dynpy.solve.nonlinear import System, find_root, is_singular
from dynpy.solve.statics import (
    Point,
    SteadyOptions,
    require_parameters,
    static_system,
    unsolved,
)

_NOT_UNIQUE = "the steady state is not unique (a unit root, or a redundant equation): this one depends on initval"


def by_solver(model: CompiledModel, guess: Point, options: SteadyOptions) -> Point:
    structure, pattern = model.structure, model.static_pattern
    require_parameters(structure, structure.static, guess.parameters)
    system = static_system(model, guess, options.tolerance)
    if np.abs(system.residual(guess.variables)).max() <= 1e-14:
        return guess
    attempt = find_root(system, guess.variables, pattern.rows, pattern.columns)
    if not attempt.solved and options.tell:
        from dynpy.solve.rescue import rescue

        if rescued := rescue(system, guess.variables):
            warn(f"the steady state was found only {rescued.method}; check that it is the one you meant")
            return Point(rescued.point, guess.shocks, guess.parameters)
    if not attempt.solved:
        hint = "give initval values nearer to it, or a steady_state_model block"
        residuals = system.residual(attempt.point)
        if np.isnan(residuals).any():
            hint = f"look for a log or a fractional power of a negative number, which dynpy cannot take; or {hint}"
        rows = tuple(range(len(residuals)) if attempt.stuck is None else attempt.stuck.tolist())
        reached = Point(attempt.point, guess.shocks, guess.parameters)
        with examined(Unsteady(model, guess, options.tolerance, reached, rows)):
            raise unsolved("no steady state was found", structure, residuals, options, hint, "E301", attempt.stuck)
    if attempt.method and options.tell:
        options.tell(f"The steady state was found {attempt.method}.")
    moved = not np.allclose(attempt.point, guess.variables, rtol=1e-4, atol=1e-6)
    if moved and (jacobian := system.slopes(attempt.point)) is not None and is_singular(jacobian):
        warn(_NOT_UNIQUE, code="W305")
    return Point(attempt.point, guess.shocks, guess.parameters)


def with_targets(model: CompiledModel, targets: Search, guess: Point, options: SteadyOptions) -> Point:
    """Solve the static equations and the conditions together, for the variables and the calibrated parameters."""
    structure, pattern, split = model.structure, model.targets_pattern, len(guess.variables)
    chosen = [structure.parameters.index(unknown.name) for unknown in targets.unknowns]
    settings, conditions = model.searches[0]

    def inputs(values: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        parameters = guess.parameters.copy()
        parameters[chosen] = values[split:]
        return values[:split], guess.shocks, parameters, values[split:]

    given = settings(guess.variables, guess.shocks, guess.parameters, np.zeros(len(chosen))).reshape(-1, 3)
    start, low, high = given.T
    middle = np.array([(a + b) / 2 if np.isfinite(b - a) else min(max(1.0, a + 1), b - 1) for _, a, b in given])
    first = np.concatenate([guess.variables, np.where((low <= start) & (start <= high), start, middle)])
    require_parameters(structure, [*structure.static, *targets.conditions], inputs(first)[2])
    with suppress(SteadyStateError), warnings.catch_warnings(action="ignore"):
        first[:split] = by_solver(model, Point(*inputs(first)[:3]), replace(options, tell=None)).variables
    system = System(
        lambda values: np.concatenate([model.static_residual(*inputs(values)[:3]), conditions(*inputs(values))]),
        lambda values: pattern.dense(model.targets_jacobian(*inputs(values))),
        options.tolerance,
    )
    attempt, names = find_root(system, first, pattern.rows, pattern.columns), [u.name for u in targets.unknowns]
    if not attempt.solved:
        hint = "the targets may be out of reach; or give initval values and starts nearer to the answer"
        raise SteadyStateError(
            f"no steady state meets the targets for {', '.join(names)}", targets.at, hint=hint, code="E304"
        )
    for unknown, value, (_, a, b) in zip(targets.unknowns, attempt.point[split:], given, strict=True):
        if not a <= value <= b:
            message = f"the target is met at {unknown.name} = {value:g}, outside [{a:g}, {b:g}]"
            raise SteadyStateError(message, unknown.at, hint="start nearer to the root that you want, with 'from'")
    jacobian = system.jacobian(attempt.point)
    if np.isfinite(jacobian).all() and is_singular(jacobian):
        if not is_singular(jacobian[:split, :split]):
            raise SteadyStateError(f"the targets do not determine {', '.join(names)}", targets.at)
        warn(_NOT_UNIQUE, code="W305")
    return Point(*inputs(attempt.point)[:3])
