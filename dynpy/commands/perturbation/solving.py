"""From a steady state to the solution at the order that is asked for."""

from __future__ import annotations

from dynpy._arrays import Floats
from dynpy.codegen.compiled import CompiledModel
from dynpy.commands.settings import Settings
from dynpy.commands.workspace import Solved
from dynpy.errors import UnsupportedError
from dynpy.model.structure import Structure
from dynpy.solve.first_order import solve_first_order
from dynpy.solve.higher_order import HIGHEST_ORDER, solve_higher_order
from dynpy.solve.statics import Point


def order_needed(structure: Structure, settings: Settings) -> int:
    """A model with no second derivatives has the same solution at every order. Refuses what cannot be solved."""
    order = settings.order
    if order == 1 or structure.is_linear:
        return 1
    if order > HIGHEST_ORDER:
        raise UnsupportedError(f"dynpy solves up to order {HIGHEST_ORDER}, and this asks for order {order}")
    hint = "write order=1; in a file, the default is 2"
    if structure.information:
        raise UnsupportedError(f"information sets are solved at order 1 only, not at order {order}", hint=hint)
    if structure.planner and not structure.planner.commits:
        raise UnsupportedError(f"discretion is solved at order 1 only, not at order {order}", hint=hint)
    if settings.loglinear:
        hint += ". For a higher order in logs, write the model in the logs of its variables"
        raise UnsupportedError(f"as in Dynare, loglinear works at order 1 only, not at order {order}", hint=hint)
    return order


def solve_around(model: CompiledModel, steady: Point, covariance: Floats, settings: Settings) -> Solved:
    order = order_needed(model.structure, settings)
    stability, first = solve_first_order(model, steady, settings.solve_options())
    higher = solve_higher_order(model, steady, first, covariance, order, pruned=settings.pruning) if order > 1 else None
    return Solved(steady, first, stability, covariance, higher)
