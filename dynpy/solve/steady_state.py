"""The deterministic steady state: from the file's closed form, or by solving the static equations."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from dynpy._arrays import Floats, Ints
from dynpy.codegen.compiled import CompiledModel
from dynpy.errors import ModelError, SteadyStateError, warn
from dynpy.model.graph import Node
from dynpy.model.operations import Op
from dynpy.model.structure import Structure
from dynpy.solve.nonlinear import System, find_root, is_singular

_MOST_LISTED = 6


@dataclass(frozen=True)
class SteadyOptions:
    """`tolerance` is the largest residual allowed. `check=False` takes a closed form on trust."""

    tolerance: float = 1e-5
    check: bool = True


@dataclass(frozen=True, eq=False)
class Point:
    """Values for the declared variables, the shocks and the parameters: a guess, or a steady state."""

    variables: Floats
    shocks: Floats
    parameters: Floats


def through_block(model: CompiledModel, guess: Point) -> Point:
    """What the steady-state block makes of `guess`; with no block, `guess` itself."""
    values = model.steady_state(guess.variables, guess.shocks, guess.parameters)
    split = len(guess.variables)
    return Point(values[:split], guess.shocks, values[split:])


def static_residuals(model: CompiledModel, point: Point) -> Floats:
    return model.static_residual(point.variables, point.shocks, point.parameters)


def all_levels(model: CompiledModel, point: Point) -> Floats:
    """The declared variables followed by the auxiliary ones."""
    return np.concatenate([point.variables, model.auxiliary(point.variables, point.shocks, point.parameters)])


def find_steady_state(model: CompiledModel, guess: Point, options: SteadyOptions) -> Point:
    if model.structure.steady_state_block:
        return _from_block(model, guess, options)
    return _by_solver(model, guess, options)


def require_parameters(structure: Structure, roots: Iterable[Node], parameters: Floats) -> None:
    """Refuse to go on if the expressions read a parameter that has no value."""
    if not np.isnan(parameters).any():
        return
    graph = structure.graph
    used = sorted(graph.first[leaf] for leaf in graph.leaves(roots, Op.PARAMETER))
    if unset := [structure.parameters[index] for index in used if np.isnan(parameters[index])]:
        symbol = structure.symbols.get(unset[0])
        message = f"the parameter {unset[0]} has no value" if len(unset) == 1 else f"{', '.join(unset)} have no value"
        hint = "assign it before this command; one computed from a parameter with no value has none either"
        raise ModelError(message, symbol.at if symbol else None, hint=hint)


def _from_block(model: CompiledModel, guess: Point, options: SteadyOptions) -> Point:
    structure, block = model.structure, model.structure.steady_state_block
    assert block
    declared = (node for name, node in block.values.items() if name in structure.variables)
    require_parameters(structure, declared, guess.parameters)
    point = through_block(model, guess)
    values = dict(zip(structure.variables, point.variables, strict=True))
    for name, at in block.places.items():
        if not np.isfinite(values.get(name, 0.0)):
            hint = "look for a log or a fractional power of a negative number, or a division by zero"
            raise SteadyStateError(f"the steady-state block gives {name} = {values[name]}", at, hint=hint)
    if options.check:
        require_parameters(structure, structure.static, point.parameters)
        residuals = static_residuals(model, point)
        if not np.abs(residuals).max() <= options.tolerance:
            raise _failure("the steady-state block does not solve the model", structure, residuals, options, None)
    return point


def _by_solver(model: CompiledModel, guess: Point, options: SteadyOptions) -> Point:
    structure, pattern = model.structure, model.static_pattern
    require_parameters(structure, structure.static, guess.parameters)
    system = System(
        lambda y: model.static_residual(y, guess.shocks, guess.parameters),
        lambda y: pattern.dense(model.static_jacobian(y, guess.shocks, guess.parameters)),
        options.tolerance,
    )
    if np.abs(system.residual(guess.variables)).max() <= 1e-14:
        return guess
    attempt = find_root(system, guess.variables, pattern.rows, pattern.columns)
    if not attempt.solved:
        hint = "give initval values nearer to it, or a steady_state_model block"
        residuals = system.residual(attempt.point)
        raise _failure("no steady state was found", structure, residuals, options, hint, attempt.stuck)
    moved = not np.allclose(attempt.point, guess.variables, rtol=1e-4, atol=1e-6)
    jacobian = system.jacobian(attempt.point)
    if moved and np.isfinite(jacobian).all() and is_singular(jacobian):
        warn("the steady state is not unique (a unit root, or a redundant equation): this one depends on initval")
    return Point(attempt.point, guess.shocks, guess.parameters)


def _failure(
    headline: str,
    structure: Structure,
    residuals: Floats,
    options: SteadyOptions,
    hint: str | None,
    suspects: Ints | None = None,
) -> SteadyStateError:
    """An error that points at the worst equation and lists the next worst."""
    sizes = np.nan_to_num(np.abs(residuals), nan=np.inf)
    rows: Sequence[int] = range(len(sizes)) if suspects is None else suspects.tolist()
    ranked = sorted(rows, key=lambda row: -sizes[row])
    worst = [row for row in ranked if sizes[row] > options.tolerance] or ranked[:1]
    lines = [f"    {structure.static_equations[row].label}: residual {residuals[row]:.6g}" for row in worst]
    if len(lines) > _MOST_LISTED:
        lines[_MOST_LISTED:] = [f"    and {len(lines) - _MOST_LISTED} more"]
    return SteadyStateError("\n".join([headline, *lines]), structure.static_equations[worst[0]].at, hint=hint)
