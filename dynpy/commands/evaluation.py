"""The value of an expression outside the model, where a name may also be one of MATLAB's."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from dynpy._arrays import Floats
from dynpy.commands.workspace import Workspace
from dynpy.errors import ModelError, Position, UnsupportedError, did_you_mean, warn
from dynpy.model.graph import Graph, Node
from dynpy.model.lowering import OPERATORS, Scope, check_arity
from dynpy.model.operations import FUNCTIONS, Op, compute
from dynpy.model.symbols import Kind
from dynpy.syntax import tree


def evaluate(expression: tree.Expression, workspace: Workspace) -> float:
    value = _whole_value(expression, workspace)
    if not isinstance(value, float):
        raise ModelError("a single real number is needed here", expression.at)
    return value


def evaluate_vector(expression: tree.Expression, workspace: Workspace) -> Floats:
    """One real number, or a row or a column of them."""
    value = np.asarray(_whole_value(expression, workspace))
    if value.dtype.kind not in "biuf" or value.size != max(value.shape, default=1):
        raise ModelError("a real number or a vector is needed here", expression.at)
    return value.astype(float).ravel()


def names_in(expression: tree.Expression, workspace: Workspace) -> Iterator[str]:
    """With those in the bodies of the functions that it calls."""
    functions, stack = dict(workspace.structure.functions.defined), [(expression, set[str]())]
    while stack:
        body, own = stack.pop()
        for name in (node.name for node in tree.names_in(body) if node.name not in own):
            yield name
            if function := functions.pop(name, None):
                stack.append((function.body, {argument.name for argument in function.arguments}))


def _whole_value(expression: tree.Expression, workspace: Workspace) -> Any:
    try:
        return _value(expression, workspace)
    except RecursionError:
        raise ModelError("this expression is nested too deeply", expression.at) from None


def _value(expression: tree.Expression, workspace: Workspace) -> Any:
    first, steps = tree.chain(expression)
    value = _operand(first, workspace)
    for step in steps:
        value = _combine(step, value, _value(step.right, workspace), workspace)
    return value


def _operand(expression: tree.Expression, workspace: Workspace) -> Any:
    if isinstance(expression, tree.Number):
        return expression.value
    if isinstance(expression, tree.Negation):
        return _combine(
            tree.Binary("*", expression, expression, expression.at),
            -1.0,
            _value(expression.operand, workspace),
            workspace,
        )
    if not isinstance(expression, tree.Name | tree.Call):
        raise ModelError("EXPECTATION is allowed only in the model block", expression.at)
    name, point = expression.name, workspace.point
    if symbol := workspace.structure.symbols.get(name):
        if isinstance(expression, tree.Call):
            message = f"'{name}' is {symbol.kind.value}, and takes no index, lead or lag here"
            raise ModelError(message, expression.at, hint="a '*' may be missing before the '('")
        values = {Kind.VARIABLE: point.variables, Kind.SHOCK: point.shocks, Kind.PARAMETER: point.parameters}
        return float(values[symbol.kind][symbol.index])
    if isinstance(expression, tree.Name):
        if name.lower() in ("nan", "inf"):
            return float(name)
        return 0.0 if name in workspace.structure.dropped else _from_matlab(expression, [], workspace)
    arguments = [_value(argument, workspace) for argument in expression.arguments]
    is_ours = name.lower() in FUNCTIONS and all(isinstance(argument, float) for argument in arguments)
    if name in workspace.structure.functions or expression.by or (is_ours and len(arguments) == 3):
        return _as_in_the_model(expression, arguments, workspace)
    if not is_ours or (name in ("max", "min") and len(arguments) == 1):
        return _from_matlab(expression, arguments, workspace)
    check_arity(expression)
    return _real(FUNCTIONS[name.lower()], arguments, expression)


class _Values(Scope):
    """Every name is its value of the moment, so an expression folds to a constant."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(Graph(), workspace.structure.functions)
        self.workspace = workspace

    def name(self, name: str, at: Position) -> Node:
        return self.graph.constant(evaluate(tree.Name(name, at), self.workspace))

    def steady_value(self, variable: tree.Name) -> Node:
        if "last_steady_state" not in self.workspace.oo:
            warn(f"no steady state has been found yet, so this is the initial value of {variable.name}", variable.at)
        return super().steady_value(variable)

    def call(self, call: tree.Call) -> Node:
        return self.graph.constant(evaluate(call, self.workspace))


def _as_in_the_model(call: tree.Call, arguments: list[Any], workspace: Workspace) -> float:
    if not all(isinstance(argument, float) for argument in arguments):
        raise ModelError(f"each argument of {call.name} must be a single real number", call.at)
    scope = _Values(workspace)
    return scope.graph.values[scope.lower(call._replace(arguments=tuple(tree.Number(a, call.at) for a in arguments)))]


def _from_matlab(expression: tree.Name | tree.Call, arguments: list[Any], workspace: Workspace) -> Any:
    try:
        return workspace.matlab.apply(expression.name, arguments, expression.at)
    except UnsupportedError:
        raise
    except Exception:
        if arguments or workspace.matlab.has(expression.name.partition(".")[0]) or "." in expression.name:
            raise
    known = [*(symbol.name for symbol in workspace.structure.symbols), *workspace.matlab.names()]
    message = f"'{expression.name}' is neither declared nor assigned above"
    raise ModelError(message, expression.at, hint=did_you_mean(expression.name, known), code="E201")


def _combine(step: tree.Binary, left: Any, right: Any, workspace: Workspace) -> Any:
    if isinstance(left, float) and isinstance(right, float):
        return _real(OPERATORS[step.operator], [right, left] if step.operator[0] == ">" else [left, right], step)
    return workspace.matlab.apply(_MATLAB_OPERATORS[step.operator], [left, right], step.at)


def _real(op: Op, arguments: list[float], expression: tree.Expression) -> float:
    result = compute(op, *arguments)
    if math.isnan(result) and np.isfinite(arguments).all():
        shown = " and ".join(f"{argument:g}" for argument in arguments)
        warn(f"this operation has no real value for {shown}, so it gives NaN", expression.at)
    return result


_MATLAB_OPERATORS = {
    "+": "plus",
    "-": "minus",
    "*": "mtimes",
    "/": "mrdivide",
    "^": "mpower",
    "<": "lt",
    "<=": "le",
    ">": "gt",
    ">=": "ge",
    "==": "eq",
    "!=": "ne",
}
