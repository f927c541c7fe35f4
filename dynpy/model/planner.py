"""The policy maker of `ramsey_model` and `discretionary_policy`, and the first-order conditions of commitment."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

from dynpy.errors import ModelError, Position
from dynpy.model.derivatives import gradient
from dynpy.model.graph import ONE, ZERO, Graph, Node
from dynpy.model.model_scope import ModelScope
from dynpy.model.operations import Op
from dynpy.model.symbols import Kind, SymbolTable
from dynpy.syntax import tree

DISCOUNT = "optimal_policy_discount_factor"
COMMITS = {"ramsey_model": True, "ramsey_policy": True, "discretionary_policy": False}


@dataclass(frozen=True)
class Planner:
    """The file wrote the first `variables` variables and the first `equations` equations.

    One who `commits` adds a multiplier for each equation and each EXPECTATION, and the first-order conditions. Under
    discretion there is no such equation for an instrument, and `0 = 0` holds its place.
    """

    objective: Node
    commits: bool
    instruments: tuple[int, ...]
    variables: int
    equations: int
    at: Position


def policy_command(items: Iterable[tree.Item]) -> tree.Command | None:
    """The first command that asks for optimal policy."""
    commands = tree.commands(items, *COMMITS)
    for command in commands:
        if COMMITS[command.keyword] != COMMITS[commands[0].keyword]:
            raise ModelError("one file cannot have both commitment and discretion", command.at)
    return commands[0] if commands else None


def read_objective(items: Iterable[tree.Item], scope: ModelScope, command: tree.Command) -> Node:
    found = tree.commands(items, "planner_objective")
    if len(found) != 1:
        raise ModelError(f"{command.keyword} needs exactly one planner_objective", found[1].at if found else command.at)
    assert found[0].value
    graph, objective = scope.graph, scope.lower(found[0].value)
    for leaf in gradient(graph, objective):
        if graph.op[leaf] != Op.ENDOGENOUS or graph.second[leaf] or graph.first[leaf] >= scope.auxiliaries.declared:
            hint = "define a variable in the model for each lag, lead, shock or predetermined variable in it"
            raise ModelError("the objective can hold only today's endogenous variables", found[0].at, hint=hint)
    if not graph.varies[objective]:
        raise ModelError("the objective depends on no variable", found[0].at)
    return objective


def read_instruments(command: tree.Command, symbols: SymbolTable) -> tuple[int, ...]:
    found = []
    for option in command.options:
        if option.name.lower() == "instruments":
            names = option.value if isinstance(option.value, tuple) else (option.value,)
            found += [symbols.require(str(name), option.at, Kind.VARIABLE).index for name in names]
    return tuple(dict.fromkeys(found))


def declare_multipliers(symbols: SymbolTable, count: int, at: Position) -> None:
    for number in range(1, count + 1):
        if taken := symbols.get(f"MULT_{number}"):
            raise ModelError(f"'{taken.name}' is the name of one of the planner's multipliers", taken.at)
        symbols.declare(tree.Symbol(f"MULT_{number}", None, (), at), Kind.VARIABLE)


def first_order_conditions(
    graph: Graph, planner: Planner, constraints: Sequence[Node], discount: Node
) -> dict[int, Node]:
    """For each variable x, the derivative by x[t] of the sum over s of discount^(s-t) (U[s] + MULT[s]' f[s])."""
    terms: dict[int, list[Node]] = {}
    for leaf, slope in gradient(graph, planner.objective).items():
        terms.setdefault(graph.first[leaf], []).append(slope)
    for number, constraint in enumerate(constraints, planner.variables):
        multiplier = graph.leaf(Op.ENDOGENOUS, number)
        for leaf, slope in gradient(graph, constraint).items():
            if graph.op[leaf] == Op.ENDOGENOUS:
                lead = graph.second[leaf]
                weight = graph.binary(Op.POWER, discount, graph.constant(float(-lead)))
                term = graph.multiply(weight, graph.shift(graph.multiply(multiplier, slope), -lead))
                terms.setdefault(graph.first[leaf], []).append(term)
    return {index: reduce(graph.add, found) for index, found in terms.items()}


def as_loss(graph: Graph, planner: Planner, constraints: Sequence[Node], condition: Node) -> Node:
    """The condition with the sign that a minimiser's has, which is the one that a bound on the variable needs.

    Dynare's language does not say which way the objective goes: it is a loss if it is convex at the steady state. A
    linear objective, as in `planner_objective loss;`, takes its curvature from the equations that define its variables.
    """
    bend = _bend(graph, planner.objective)
    for leaf, weight in gradient(graph, planner.objective).items() if bend == ZERO else ():
        for constraint in constraints:
            if (slope := gradient(graph, constraint).get(leaf)) in graph.values and _bend(graph, constraint) != ZERO:
                bend = graph.subtract(bend, graph.divide(graph.multiply(weight, _bend(graph, constraint)), slope))
                break
    (bend,) = graph.substitute([bend], lambda op, i, _: graph.leaf(Op.STEADY, i) if op == Op.ENDOGENOUS else None)
    is_convex = graph.binary(Op.LESS, ZERO, bend)
    return graph.multiply(graph.subtract(graph.add(is_convex, is_convex), ONE), condition)


def _bend(graph: Graph, node: Node) -> Node:
    """The sum of the second derivatives by each variable."""
    slopes = ((leaf, slope) for leaf, slope in gradient(graph, node).items() if graph.op[leaf] == Op.ENDOGENOUS)
    return reduce(graph.add, (gradient(graph, slope).get(leaf, ZERO) for leaf, slope in slopes), ZERO)


def read_bounds(items: Iterable[tree.Item], symbols: SymbolTable) -> Mapping[int, str]:
    """The `mcp` tag that `ramsey_constraints` gives the condition of each bounded variable."""
    bounds: dict[int, str] = {}
    for block in tree.blocks(items, "ramsey_constraints"):
        for entry in block.entries:
            match entry:
                case tree.Equation(tree.Binary(sign, tree.Name(name, at), limit), None) if sign[0] in "<>":
                    index = symbols.require(name, at, Kind.VARIABLE).index
                case _:
                    raise ModelError("a constraint is written as in r > 0;", entry.at)
            if index in bounds:
                raise ModelError(f"'{name}' can have only one constraint", entry.at)
            bounds[index] = f"{name} {sign[0]} {_limit(limit, symbols)}"
    return bounds


def _limit(limit: tree.Expression, symbols: SymbolTable) -> str:
    match limit:
        case tree.Number(value):
            return repr(value)
        case tree.Negation(operand):
            return (
                f"-({_limit(operand, symbols)})" if isinstance(operand, tree.Binary) else f"-{_limit(operand, symbols)}"
            )
        case tree.Name(name, at):
            return symbols.require(name, at, Kind.PARAMETER).name
        case tree.Binary(sign, left, right):
            return f"({_limit(left, symbols)}){sign}({_limit(right, symbols)})"
    raise ModelError("a bound can hold only numbers, parameters and operators", limit.at)
