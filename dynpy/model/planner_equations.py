"""The equations that close a model whose policy a planner chooses."""

from __future__ import annotations

from collections.abc import Sequence

from dynpy.errors import ModelError
from dynpy.model import planner as policy
from dynpy.model.graph import ZERO, Node
from dynpy.model.model_scope import ModelScope
from dynpy.model.operations import Op
from dynpy.model.structure import Equation
from dynpy.model.symbols import Kind
from dynpy.syntax import tree


def require_room(planner: policy.Planner) -> None:
    free, counts = (
        planner.variables - planner.equations,
        f"{planner.equations} equations for {planner.variables} variables",
    )
    if free < 1 or not planner.equations:
        raise ModelError(
            f"the model has {counts}, so the planner has no choice", planner.at, hint="remove the policy rule"
        )
    # Under commitment they only name what the steady-state block leaves open, so there may be more.
    if 0 < len(planner.instruments) < free or (len(planner.instruments) > free and not planner.commits):
        raise ModelError(f"the model has {counts}, but {len(planner.instruments)} instrument(s)", planner.at)


def planner_equations(
    items: Sequence[tree.Item], planner: policy.Planner, private: Sequence[Node], scope: ModelScope
) -> list[Equation]:
    graph, symbols, first = scope.graph, scope.symbols, planner.equations + 1
    if not planner.commits:
        return [
            Equation(number, ZERO, ZERO, {"name": "policy"}, planner.at)
            for number in range(first, planner.variables + 1)
        ]
    names = dict(enumerate(symbol.name for symbol in symbols.of(Kind.VARIABLE)[: planner.variables]))
    constraints, bounds = list(private), policy.read_bounds(items, symbols)
    for index, auxiliary in enumerate(scope.auxiliaries.found, scope.auxiliaries.declared):
        constraints.append(graph.subtract(graph.leaf(Op.ENDOGENOUS, index), auxiliary.definition))
        names[index] = "an expectation"
    conditions = policy.first_order_conditions(graph, planner, constraints, scope.name(policy.DISCOUNT, planner.at))
    added = []
    for number, (index, name) in enumerate(names.items(), first):
        condition, tags = conditions.get(index, ZERO), {"name": f"the planner's condition for {name}"}
        if index in bounds:
            condition, tags["mcp"] = policy.as_loss(graph, planner, constraints, condition), bounds[index]
        added.append(Equation(number, condition, ZERO, tags, planner.at))
    return added
