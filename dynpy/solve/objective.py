"""The planner's objective and its derivatives, as numbers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dynpy._arrays import Floats
from dynpy.codegen.kernel import Kernel
from dynpy.codegen.program import make_program
from dynpy.errors import ModelError
from dynpy.model.derivatives import gradient
from dynpy.model.graph import Node
from dynpy.model.planner import DISCOUNT
from dynpy.model.structure import Structure
from dynpy.solve.statics import Point, require_parameters


@dataclass(frozen=True, eq=False)
class Quadratic:
    """value + slope'd + d' curvature d / 2, for deviations d of all variables from the steady state."""

    value: float
    slope: Floats
    curvature: Floats
    discount: float


def expand_objective(structure: Structure, steady: Point, levels: Floats) -> Quadratic:
    assert structure.planner
    graph, objective = structure.graph, structure.planner.objective
    first = gradient(graph, objective)
    second = [(a, b, node) for a, slope in first.items() for b, node in gradient(graph, slope).items()]
    values = _kernel(structure, steady, [objective, *first.values(), *(entry[2] for entry in second)])(
        np.tile(levels, 3), steady.shocks, steady.parameters, levels
    )
    if not np.isfinite(values).all():
        raise ModelError("the planner's objective has no value, or no derivative, at the steady state")
    slope, curvature = np.zeros(len(levels)), np.zeros((len(levels), len(levels)))
    slope[[graph.first[leaf] for leaf in first]] = values[1 : 1 + len(first)]
    for (a, b, _), value in zip(second, values[1 + len(first) :], strict=True):
        curvature[graph.first[a], graph.first[b]] = value
    return Quadratic(float(values[0]), slope, curvature, discount_of(structure, steady))


def objective_along(structure: Structure, steady: Point, levels: Floats, path: Floats) -> Floats:
    """Its value in each period of `path` (periods x all variables)."""
    assert structure.planner
    kernel = _kernel(structure, steady, [structure.planner.objective])
    return np.array([kernel(np.tile(row, 3), steady.shocks, steady.parameters, levels)[0] for row in path])


def discount_of(structure: Structure, steady: Point) -> float:
    discount = float(steady.parameters[structure.parameters.index(DISCOUNT)])
    if not 0 < discount <= 1:
        raise ModelError(f"the planner's discount factor is {discount:g}; it must be above 0 and at most 1")
    return discount


def _kernel(structure: Structure, steady: Point, outputs: Sequence[Node]) -> Kernel:
    require_parameters(structure, outputs, steady.parameters)
    return Kernel(make_program(structure, "objective", "", outputs, str, dynamic=True))
