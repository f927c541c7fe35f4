"""Constants, elementwise functions and linear algebra."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from dynpy.errors import MatlabError, UnsupportedError
from dynpy.matlab.operators import binary, complex_above, expand, solve, unary
from dynpy.matlab.registry import Call, builtin
from dynpy.matlab.values import (
    Array,
    Value,
    check_size,
    describe,
    flat,
    is_char,
    is_vector,
    logicals,
    numbers,
    reals,
    scalar,
    text,
    tidy,
)

_Function = Callable[..., Any]
_ZERO, _ONE = tidy(0.0), tidy(1.0)


def _special(name: str) -> _Function:
    def function(*arrays: Array) -> Any:
        import scipy.special

        return getattr(scipy.special, name)(*arrays)

    return function


def _by_parts(function: _Function) -> _Function:
    return lambda x: function(x.real) + 1j * function(x.imag) if x.dtype.kind == "c" else function(x)


def _beyond(function: _Function, lowest: float) -> _Function:
    """`function`, which turns complex below `lowest`."""
    return lambda x: function(complex_above(x) if x.dtype.kind == "c" or (x < lowest).any() else x)


def _between(function: _Function, lowest: float, highest: float) -> _Function:
    def checked(x: Array) -> Any:
        if x.dtype.kind == "c" or ((x < lowest) | (x > highest)).any():
            raise UnsupportedError(f"this function is supported only for real arguments from {lowest} to {highest}")
        return function(x)

    return checked


def _round(x: Array) -> Any:
    """Halves go away from zero."""
    return np.trunc(x) + np.where(abs(x - np.trunc(x)) >= 0.5, np.sign(x), 0)


def _gamma(x: Array) -> Any:
    return np.where((x < 0) & (x == np.floor(x)), np.inf, _special("gamma")(x))


def _remainder(function: _Function, x: Array, y: Array) -> Any:
    """A quotient that misses a whole number only by rounding leaves no remainder."""
    whole = np.round(x / y)
    exact = (y != np.round(y)) & (abs(x / y - whole) < sys.float_info.epsilon * abs(whole))
    return np.where(exact, 0.0, function(x, y))


_CONSTANTS = {"pi": math.pi, "i j": 1j, "realmax": sys.float_info.max, "realmin": sys.float_info.min}
_COMPLEX: dict[str, _Function] = {
    **{name: getattr(np, name) for name in ("abs", "exp", "expm1", "sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{name: getattr(np, name) for name in ("real", "imag", "conj", "angle", "isnan", "isinf", "isfinite")},
    **{name: _beyond(getattr(np, name), 0) for name in ("sqrt", "log", "log2", "log10")},
    "log1p": _beyond(np.log1p, -1),
    "asin": _between(np.arcsin, -1, 1),
    "acos": _between(np.arccos, -1, 1),
    "atanh": _between(np.arctanh, -1, 1),
    "acosh": _between(np.arccosh, 1, math.inf),
    "gammaln": _between(_special("gammaln"), 0, math.inf),
    "floor": _by_parts(np.floor),
    "ceil": _by_parts(np.ceil),
    "fix": _by_parts(np.trunc),
    "double": lambda x: x,
}
_REAL: dict[str, _Function] = {
    **{name: _special(name) for name in ("erf", "erfc", "erfinv", "erfcinv")},
    "atan": np.arctan,
    "asinh": np.arcsinh,
    "sign": np.sign,
    "cbrt": np.cbrt,
    "gamma": _gamma,
}
_REAL_PAIRS: dict[str, _Function] = {
    "atan2": np.arctan2,
    "hypot": np.hypot,
    "beta": _special("beta"),
    "mod": lambda x, y: np.where(y == 0, x, _remainder(np.mod, x, y)),
    "rem": partial(_remainder, np.fmod),
}
_OPERATORS = {
    **{"plus": "+", "minus": "-", "times": ".*", "rdivide": "./", "ldivide": ".\\", "power": ".^"},
    **{"mtimes": "*", "mrdivide": "/", "mldivide": "\\", "mpower": "^", "and": "&", "or": "|"},
    **{"eq": "==", "ne": "~=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="},
}

for _names, _constant in _CONSTANTS.items():
    builtin(_names)(partial(tidy, _constant))
for _name, _operator in _OPERATORS.items():
    builtin(_name)(partial(binary, _operator))
for _name, _operator in {"not": "~", "uminus": "-", "transpose": ".'", "ctranspose": "'"}.items():
    builtin(_name)(partial(unary, _operator))


@builtin(" ".join([*_COMPLEX, *_REAL]), call=True)
def _elementwise(call: Call, x: Value) -> Any:
    return _COMPLEX[call.name](numbers(x)) if call.name in _COMPLEX else _REAL[call.name](reals(x))


@builtin(" ".join(_REAL_PAIRS), call=True)
def _pairwise(call: Call, x: Value, y: Value) -> Array:
    return expand(_REAL_PAIRS[call.name], reals(x), reals(y))


@builtin("round")
def _round_to(x: Value, decimals: Value = _ZERO) -> Any:
    scale = 10.0 ** scalar(decimals)
    return _by_parts(_round)(numbers(x) * scale) / scale


@builtin("factorial")
def _factorial(n: Value) -> Any:
    if (reals(n) != abs(np.floor(reals(n)))).any():
        raise MatlabError("'factorial' needs whole numbers that are not negative")
    return np.round(_gamma(reals(n) + 1))


@builtin("eps")
def _eps(x: Value = _ONE) -> Any:
    if is_char(x):
        return {"double": 2.0**-52, "single": 2.0**-23}[text(x)]
    return np.spacing(abs(reals(x)))


@builtin("logical")
def _logical(x: Value) -> Array:
    return logicals(x)


@builtin("xor")
def _xor(x: Value, y: Value) -> Array:
    return expand(np.logical_xor, logicals(x), logicals(y))


@builtin("normcdf normpdf norminv", call=True)
def _normal(call: Call, x: Value, mean: Value = _ZERO, deviation: Value = _ONE) -> Array:
    if any(map(is_char, (mean, deviation))) or (reals(deviation) == 0).any():
        raise UnsupportedError(f"'{call.name}' is not supported with options, or with a standard deviation of zero")

    def function(x: Array, mu: Array, sigma: Array) -> Any:
        sigma = np.where(sigma > 0, sigma, np.nan)
        if call.name == "norminv":
            return mu + sigma * _special("ndtri")(x)
        z = (x - mu) / sigma
        return _special("ndtr")(z) if call.name == "normcdf" else np.exp(-z * z / 2) / (sigma * math.sqrt(2 * math.pi))

    return expand(function, reals(x), reals(mean), reals(deviation))


def _matrix(value: Value, *, square: bool = False) -> Array:
    array = numbers(value)
    if array.ndim > 2 or (square and len(array) != array.shape[1]):
        raise MatlabError(f"expected a {'square ' * square}matrix, found a {describe(value)}")
    return array


@builtin("inv")
def _inv(a: Value) -> Any:
    array = _matrix(a, square=True)
    return 1 / array if array.size == 1 else solve(array, np.eye(len(array)))


@builtin("det trace", call=True)
def _invariant(call: Call, a: Value) -> Any:
    array = _matrix(a, square=True)
    return np.linalg.det(array) if call.name == "det" else np.trace(array)


@builtin("rank")
def _rank(a: Value) -> Any:
    return np.linalg.matrix_rank(_matrix(a))


@builtin("pinv")
def _pinv(a: Value) -> Any:
    return np.linalg.pinv(_matrix(a), max(_matrix(a).shape) * sys.float_info.epsilon)


@builtin("chol")
def _chol(a: Value, triangle: Value | None = None) -> Any:
    lower = triangle is not None and {"lower": True, "upper": False}[text(triangle).lower()]
    array = _matrix(a, square=True)
    try:
        factor = np.linalg.cholesky(array if lower else array.conj().T)
    except np.linalg.LinAlgError:
        raise MatlabError("'chol' needs a positive definite matrix") from None
    return factor if lower else factor.conj().T


@builtin("eig")
def _eig(a: Value) -> Any:
    array = _matrix(a, square=True)
    return np.linalg.eigvalsh(array) if (array == array.conj().T).all() else np.linalg.eigvals(array)


@builtin("kron")
def _kron(a: Value, b: Value) -> Any:
    check_size([_matrix(a).size, _matrix(b).size])
    return np.kron(_matrix(a), _matrix(b))


@builtin("norm")
def _norm(a: Value, kind: Value | None = None) -> Any:
    array = _matrix(a)
    order = (
        2.0 if kind is None else {"fro": None, "inf": math.inf}[text(kind).lower()] if is_char(kind) else scalar(kind)
    )
    return np.linalg.norm(flat(array) if is_vector(array) else array, order) if array.size else 0.0


@builtin("dot")
def _dot(a: Value, b: Value) -> Any:
    x, y = _matrix(a), _matrix(b)
    if is_vector(x) and is_vector(y):
        return np.vdot(x, y)
    if x.shape != y.shape:
        raise MatlabError("'dot' needs arrays of one size")
    return (x.conj() * y).sum(axis=0, keepdims=True)


@builtin("roots")
def _roots(coefficients: Value) -> Any:
    return np.roots(flat(numbers(coefficients)))


@builtin("polyval")
def _polyval(coefficients: Value, x: Value) -> Any:
    return np.polyval(flat(numbers(coefficients)), numbers(x))
