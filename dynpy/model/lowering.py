"""From parsed expressions to the graph. A scope says what the names mean."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

from dynpy.errors import ModelError, Position, did_you_mean
from dynpy.model.graph import Graph, Node
from dynpy.model.operations import FUNCTIONS, Op
from dynpy.model.symbols import Kind
from dynpy.syntax import tree

if TYPE_CHECKING:
    from dynpy.model.functions import Functions

OPERATORS_ON_DATES = frozenset({"steady_state", "expectation", "diff", "sum_over", "mean_over"})

OPERATORS = {
    "+": Op.ADD,
    "-": Op.SUBTRACT,
    "*": Op.MULTIPLY,
    "/": Op.DIVIDE,
    "^": Op.POWER,
    "<": Op.LESS,
    "<=": Op.LESS_EQUAL,
    ">": Op.LESS,
    ">=": Op.LESS_EQUAL,
    "==": Op.EQUAL,
    "!=": Op.NOT_EQUAL,
}
LEAF_OF_KIND = {Kind.VARIABLE: Op.ENDOGENOUS, Kind.SHOCK: Op.EXOGENOUS, Kind.PARAMETER: Op.PARAMETER}


class Scope(ABC):
    """Lowers operators and functions, and leaves names to its subclasses."""

    def __init__(self, graph: Graph, functions: Functions) -> None:
        self.graph, self.functions = graph, functions

    def lower(self, expression: tree.Expression) -> Node:
        try:
            return self._lower(expression)
        except RecursionError:
            raise ModelError("this expression is nested too deeply", expression.at) from None

    @abstractmethod
    def name(self, name: str, at: Position) -> Node: ...

    @abstractmethod
    def call(self, call: tree.Call) -> Node:
        """A call of anything but a function, built in or defined in the file."""

    def declares(self, name: str) -> bool:
        """Whether the user's `name` hides a built-in one that differs only in letter case."""
        return False

    def steady_value(self, variable: tree.Name) -> Node:
        """What `steady_state(variable)` means in the body of a function that is called from here."""
        return self.name(variable.name, variable.at)

    def nearest_function(self, name: str) -> str | None:
        return did_you_mean(name, [*FUNCTIONS, *self.functions.defined])

    def expectation(self, expectation: tree.Expectation) -> Node:
        raise ModelError("EXPECTATION is allowed only in the model block", expectation.at)

    def _lower(self, expression: tree.Expression) -> Node:
        first, steps = tree.chain(expression)
        node = self._operand(first)
        for step in steps:
            other = self._lower(step.right)
            left, right = (other, node) if step.operator[0] == ">" else (node, other)
            node = self.graph.binary(OPERATORS[step.operator], left, right)
        return node

    def _operand(self, expression: tree.Expression) -> Node:
        match expression:
            case tree.Number():
                return self.graph.constant(expression.value)
            case tree.Negation():
                return self.graph.negate(self._lower(expression.operand))
            case tree.Expectation():
                return self.expectation(expression)
            case tree.Name(name=name) if name.lower() in ("nan", "inf") and not self.declares(name):
                return self.graph.constant(float(name))
            case tree.Name():
                return self.name(expression.name, expression.at)
            case tree.Call(name=name) if name in self.functions:
                return self.functions.expand(expression, [self._lower(a) for a in expression.arguments], self)
            case tree.Call(name=name) if expression.by:
                hint = did_you_mean(name, self.functions.defined)
                raise ModelError(
                    f"a prime needs a function defined in the file, and '{name}' is none", expression.at, hint=hint
                )
            case tree.Call(name=name) if name.lower() in FUNCTIONS and not self.declares(name):
                return self._function(expression)
        assert isinstance(expression, tree.Call)
        return self.call(expression)

    def _function(self, call: tree.Call) -> Node:
        graph, op = self.graph, FUNCTIONS[call.name.lower()]
        check_arity(call)
        arguments = [self._lower(argument) for argument in call.arguments]
        if len(arguments) == 2:
            return graph.binary(op, *arguments)
        if len(arguments) == 1:
            return graph.unary(op, arguments[0])
        x, mean, deviation = arguments
        if op == Op.NORMINV:
            return graph.add(mean, graph.multiply(deviation, graph.unary(op, x)))
        standard = graph.unary(op, graph.divide(graph.subtract(x, mean), deviation))
        return graph.divide(standard, deviation) if op == Op.NORMPDF else standard


def check_arity(call: tree.Call) -> None:
    name = call.name.lower()
    allowed = (2,) if name in ("max", "min", "sum_over", "mean_over") else (1, 3) if name.startswith("norm") else (1,)
    if len(call.arguments) not in allowed:
        counts = " or ".join(map(str, allowed)) + (" argument" if allowed == (1,) else " arguments")
        raise ModelError(f"{name} takes {counts}, not {len(call.arguments)}", call.at)
