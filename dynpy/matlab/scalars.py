"""Short cuts for arithmetic on real scalars, which is most of a steady-state file, and on small real matrices.

An expression becomes nested Python functions on floats. They have no side effects, and they raise wherever Python's
arithmetic and MATLAB's part ways, so that the general evaluator can take over.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any, NoReturn, TypeAlias

import numpy as np

from dynpy.matlab import tree
from dynpy.matlab.scope import Scope
from dynpy.matlab.values import Array, Struct, Value

_Formula: TypeAlias = Callable[[Scope], float]


def _by_numpy(function: Callable[..., Any], *numbers: float) -> float:
    """Python's `math` rounds some results the other way, and an element must equal that of the whole array."""
    result = float(function(*numbers))
    return result if math.isfinite(result) else _give_way()


_POWER = partial(_by_numpy, np.power)
_OPERATORS: dict[str, Callable[[float, float], float]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": _POWER},
    **{".*": operator.mul, "./": operator.truediv, ".^": _POWER},
}
COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    **{"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    **{"==": operator.eq, "~=": operator.ne, "!=": operator.ne},
}
_FUNCTIONS: dict[tuple[str, int], Callable[..., float]] = {
    **{(name, 1): partial(_by_numpy, getattr(np, name)) for name in ("exp", "log", "sin", "cos", "tanh")},
    ("atan", 1): partial(_by_numpy, np.arctan),
    ("sqrt", 1): math.sqrt,
    ("abs", 1): abs,
    ("floor", 1): lambda x: math.copysign(math.floor(x), x),
    ("ceil", 1): lambda x: math.copysign(math.ceil(x), x),
    ("max", 2): lambda a, b: a if a >= b or b != b else b,
    ("min", 2): lambda a, b: a if a <= b or b != b else b,
    ("mod", 2): lambda a, b: a % b if b > 0 and a % 1 == b % 1 == 0 and abs(a) < 2**48 else _give_way(),
}
_ON_ARRAYS: dict[str, Callable[[Array, Array], Array]] = {
    **{"+": np.add, "-": np.subtract, ".*": np.multiply, "./": np.divide, "*": np.multiply, "/": np.divide},
    **{"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal, "==": np.equal},
}
_SMALL = 1000


def on_real_matrices(symbol: str, a: Value, b: Value) -> Array | None:
    """The result of an operator, where it needs no conversion and no check."""
    if not (type(a) is np.ndarray and type(b) is np.ndarray and symbol in _ON_ARRAYS):
        return None
    if not (a.ndim == b.ndim == 2 and a.dtype.kind == b.dtype.kind == "f"):
        return None
    if b.size == 1 or (symbol != "/" and a.size == 1) or (symbol not in ("*", "/") and a.shape == b.shape):
        return _ON_ARRAYS[symbol](a, b)
    return a @ b if symbol == "*" and a.shape[1] == len(b) and max(len(a), b.shape[1]) < _SMALL else None


class Shortcut:
    """The short cut for one expression. It is given up once the expression has met anything but real scalars."""

    def __init__(self, node: tree.Expression, *, is_test: bool = False) -> None:
        self._formula: _Formula | None
        try:
            self._formula = _tested(node) if is_test else _compiled(node)
        except (TypeError, RecursionError):
            self._formula = None

    def value(self, scope: Scope) -> float | None:
        try:
            return self._formula(scope) if self._formula else None
        except (ArithmeticError, ValueError):
            return None
        except (TypeError, LookupError, AttributeError, RecursionError):
            self._formula = None
            return None


def quick_test(node: tree.Expression) -> Shortcut:
    """The short cut for the test of an `if` or a `while`."""
    return Shortcut(node, is_test=True)


def _tested(node: tree.Expression) -> Callable[[Scope], bool]:
    match node:
        case tree.Unary("(", operand):
            return _tested(operand)
        case tree.Unary("~" | "!", operand):
            inner = _tested(operand)
            return lambda scope: not inner(scope)
        case tree.Binary("&&", first, second):
            one, other = _tested(first), _tested(second)
            return lambda scope: one(scope) and other(scope)
        case tree.Binary("||", first, second):
            one, other = _tested(first), _tested(second)
            return lambda scope: one(scope) or other(scope)
        case tree.Binary(symbol, first, second) if symbol in COMPARISONS:
            compare, left, right = COMPARISONS[symbol], _compiled(first), _compiled(second)
            return lambda scope: compare(left(scope), right(scope))
    raise TypeError


def _give_way() -> NoReturn:
    raise ValueError


def _real(value: Any) -> float:
    if value.size != 1 or type(number := value.item()) is not float:
        raise TypeError
    return number


def _compiled(node: tree.Expression) -> _Formula:
    match node:
        case tree.Literal(value):
            number = _real(value)
            return lambda scope: number
        case tree.Unary("(" | "+", operand):
            return _compiled(operand)
        case tree.Unary("-", operand):
            inner = _compiled(operand)
            return lambda scope: -inner(scope)
        case tree.Binary(symbol, first, second) if symbol in _OPERATORS:
            function, left, right = _OPERATORS[symbol], _compiled(first), _compiled(second)
            return lambda scope: function(left(scope), right(scope))
        case tree.Reference(str(name), ()):
            return lambda scope: _real(scope.links.get(name, scope.variables)[name])
        case tree.Reference(str(name), (tree.Field(str(field)),)):
            return lambda scope: _field(scope.variables[name], field)
        case tree.Reference(str(name), (tree.Index((argument,), False),)):
            return _indexed(name, _compiled(argument))
        case tree.Reference(str(name), (tree.Index((first, second), False),)):
            return _twice_indexed(name, _compiled(first), _compiled(second))
    raise TypeError


def _field(value: object, name: str) -> float:
    if not isinstance(value, Struct) or value.records.size != 1:
        raise TypeError
    return _real(value.records.item()[name])


def _indexed(name: str, argument: _Formula) -> _Formula:
    """An element of a vector, or a call of an elementary function."""

    def formula(scope: Scope) -> float:
        number = argument(scope)
        array: Any = scope.variables.get(name)
        if array is None:
            return _function(scope, name, 1)(number)
        if array.dtype.kind != "f" or array.size != max(array.shape) or number < 1 or not number.is_integer():
            raise TypeError
        element: float = array.item(int(number) - 1)
        return element

    return formula


def _twice_indexed(name: str, first: _Formula, second: _Formula) -> _Formula:
    """An element of a matrix, or a call of a function of two numbers."""

    def formula(scope: Scope) -> float:
        row, column = first(scope), second(scope)
        array: Any = scope.variables.get(name)
        if array is None:
            return _function(scope, name, 2)(row, column)
        if array.dtype.kind != "f" or array.ndim != 2 or min(row, column) < 1 or row % 1 or column % 1:
            raise TypeError
        entry: float = array.item(int(row) - 1, int(column) - 1)
        return entry

    return formula


def _function(scope: Scope, name: str, count: int) -> Callable[..., float]:
    function = _FUNCTIONS[name, count]
    if scope.is_overridden(name):
        raise TypeError
    return function
