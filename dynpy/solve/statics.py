"""The static equations at a point: their residuals, and the errors for a point that does not solve them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from dynpy._arrays import Floats, Ints
from dynpy.codegen.compiled import CompiledModel
from dynpy.errors import ModelError, SteadyStateError, examined
from dynpy.model.graph import Node
from dynpy.model.operations import Op
from dynpy.model.structure import Structure
from dynpy.solve.faults import Unset, Unsteady
from dynpy.solve.nonlinear import System

_MOST_LISTED = 4
_MOST_DENSE = 800


@dataclass(frozen=True)
class SteadyOptions:
    """`tolerance` is the largest residual allowed. `check=False` takes a closed form on trust.

    `tell` is for a search whose failure would end the run: it tries harder, and says what worked.
    """

    tolerance: float = 1e-5
    check: bool = True
    tell: Callable[[str], None] | None = field(default=None, compare=False)


@dataclass(frozen=True, eq=False)
class Point:
    """Values for the declared variables, the shocks and the parameters: a guess, or a steady state."""

    variables: Floats
    shocks: Floats
    parameters: Floats


def static_residuals(model: CompiledModel, point: Point) -> Floats:
    return model.static_residual(point.variables, point.shocks, point.parameters)


def static_system(model: CompiledModel, point: Point, tolerance: float) -> System:
    """The static equations in the variables, under the shocks and parameters of `point`."""
    pattern, given = model.static_pattern, (point.shocks, point.parameters)
    return System(
        lambda y: model.static_residual(y, *given),
        lambda y: pattern.dense(model.static_jacobian(y, *given)),
        tolerance,
        (lambda y: pattern.sparse(model.static_jacobian(y, *given))) if len(point.variables) > _MOST_DENSE else None,
    )


def all_levels(model: CompiledModel, point: Point) -> Floats:
    """The declared variables followed by the auxiliary ones."""
    return np.concatenate([point.variables, model.auxiliary(point.variables, point.shocks, point.parameters)])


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
        evidence = Unset(structure, tuple(unset), parameters)
        raise ModelError(message, symbol.at if symbol else None, hint=hint, code="E202", evidence=evidence)


def require_solution(
    model: CompiledModel, point: Point, options: SteadyOptions, headline: str, hint: str, guess: Point | None = None
) -> None:
    """`guess` is what the steady-state block made `point` from."""
    if options.check:
        require_parameters(model.structure, model.structure.static, point.parameters)
        residuals = static_residuals(model, point)
        if not np.abs(residuals).max() <= options.tolerance:
            rows = tuple(np.flatnonzero(~(np.abs(residuals) <= options.tolerance)).tolist())
            with examined(guess and Unsteady(model, guess, options.tolerance, point, rows)):
                raise unsolved(headline, model.structure, residuals, options, hint, "E302" if guess else "E301")


def unsolved(
    headline: str,
    structure: Structure,
    residuals: Floats,
    options: SteadyOptions,
    hint: str,
    code: str,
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
    return SteadyStateError(
        "\n".join([headline, *lines]), structure.static_equations[worst[0]].at, hint=hint, code=code
    )
