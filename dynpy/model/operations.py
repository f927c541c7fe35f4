"""The operations that an expression can hold, and what each does to numbers."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from enum import IntEnum
from typing import Any

import numpy as np


class Op(IntEnum):
    """`codegen/kernel.pyx` lists the same members in the same order."""

    CONSTANT = 0
    ENDOGENOUS = 1
    EXOGENOUS = 2
    PARAMETER = 3
    STEADY = 4
    # Two operands.
    ADD = 5
    SUBTRACT = 6
    MULTIPLY = 7
    DIVIDE = 8
    POWER = 9
    SCALE = 10  # a*b, except that a zero `a` gives zero even when `b` is not finite
    MAX = 11
    MIN = 12
    LESS = 13
    LESS_EQUAL = 14
    EQUAL = 15
    NOT_EQUAL = 16
    # One operand.
    NEGATE = 17
    EXP = 18
    LOG = 19
    LOG10 = 20
    SQRT = 21
    CBRT = 22
    ABS = 23
    SIGN = 24
    SIN = 25
    COS = 26
    TAN = 27
    ASIN = 28
    ACOS = 29
    ATAN = 30
    SINH = 31
    COSH = 32
    TANH = 33
    ASINH = 34
    ACOSH = 35
    ATANH = 36
    ERF = 37
    ERFC = 38
    NORMCDF = 39
    NORMPDF = 40


FIRST_BINARY = Op.ADD
FIRST_UNARY = Op.NEGATE

FUNCTIONS = {op.name.lower(): op for op in Op if op > Op.NEGATE} | {"ln": Op.LOG, "max": Op.MAX, "min": Op.MIN}
"""The functions of the language, by lower-case name."""

_ON_NUMBERS: dict[int, Callable[..., Any]] = {
    Op.ADD: operator.add,
    Op.SUBTRACT: operator.sub,
    Op.MULTIPLY: operator.mul,
    Op.DIVIDE: np.divide,
    Op.POWER: np.power,
    Op.SCALE: lambda a, b: a * b if a else 0.0,
    Op.MAX: np.maximum,
    Op.MIN: np.minimum,
    Op.LESS: operator.lt,
    Op.LESS_EQUAL: operator.le,
    Op.EQUAL: operator.eq,
    Op.NOT_EQUAL: operator.ne,
    Op.NEGATE: operator.neg,
    Op.ASIN: np.arcsin,
    Op.ACOS: np.arccos,
    Op.ATAN: np.arctan,
    Op.ASINH: np.arcsinh,
    Op.ACOSH: np.arccosh,
    Op.ATANH: np.arctanh,
    Op.ERF: math.erf,
    Op.ERFC: math.erfc,
    Op.NORMCDF: lambda a: 0.5 * math.erfc(-a / math.sqrt(2)),
    Op.NORMPDF: lambda a: np.exp(-0.5 * a * a) / math.sqrt(2 * math.pi),
}


def compute(op: int, *operands: float) -> float:
    """The operation in IEEE arithmetic: outside its domain the result is NaN or infinite, never an exception."""
    function = _ON_NUMBERS.get(op) or getattr(np, Op(op).name.lower())
    with np.errstate(all="ignore"):
        return float(function(*operands))
