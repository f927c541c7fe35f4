"""Built-in functions of the macro language. Outside its domain a function gives NaN or an infinity, as in C."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from dynpy.errors import ParseError
from dynpy.syntax.macro_values import Array, Group, Tuple, Value, kind


def divide(left: float, right: float) -> float:
    return left / right if right else left * math.copysign(math.inf, right)


def power(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        if base < 0 and not exponent.is_integer():
            return math.nan
        return math.copysign(math.inf, base) if exponent % 2 == 1 else math.inf


def _whole(rounding: Callable[[float], int]) -> Callable[[float], float]:
    return lambda x: math.copysign(rounding(x), x) if math.isfinite(x) else x


def _round(x: float) -> int:
    """Halves go away from zero."""
    fraction, whole = math.modf(abs(x))
    return int(whole) + (fraction >= 0.5)


def _normpdf(x: float, mean: float = 0.0, deviation: float = 1.0) -> float:
    z = divide(x - mean, deviation)
    try:
        return divide(1.0, deviation * math.sqrt(2 * math.pi) * math.exp(z * z / 2))
    except OverflowError:
        return 0.0


def _normcdf(x: float, mean: float = 0.0, deviation: float = 1.0) -> float:
    return 0.5 * (1 + math.erf(divide(x - mean, deviation) / math.sqrt(2)))


_OF_REALS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in ("exp", "sqrt", "cbrt", "erf", "erfc")},
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "asin", "acos", "atan")},
    "log": lambda x: math.log(x) if x else -math.inf,
    "ln": lambda x: math.log(x) if x else -math.inf,
    "log10": lambda x: math.log10(x) if x else -math.inf,
    "gamma": lambda x: math.gamma(x) if x else math.copysign(math.inf, x),
    "lgamma": lambda x: math.inf if x <= 0 and x.is_integer() else math.lgamma(x),
    "sign": lambda x: float((x > 0) - (x < 0)),
    "floor": _whole(math.floor),
    "ceil": _whole(math.ceil),
    "trunc": _whole(math.trunc),
    "round": _whole(_round),
    "max": max,
    "min": min,
    "mod": math.fmod,
    "normpdf": _normpdf,
    "normcdf": _normcdf,
}
_TYPE_TESTS = {"isboolean": bool, "isreal": float, "isstring": str, "istuple": Tuple, "isarray": Array}
_COUNTS = {"max": (2,), "min": (2,), "mod": (2,), "normpdf": (1, 3), "normcdf": (1, 3)}

BUILT_IN = frozenset({*_OF_REALS, *_TYPE_TESTS, "length", "isempty", "empty", "sum"})


def call_built_in(name: str, arguments: Sequence[Value]) -> Value:
    """Apply the function of `BUILT_IN` called `name`."""
    counts = _COUNTS.get(name, (1,))
    if len(arguments) not in counts:
        raise ParseError(f"'{name}' takes {' or '.join(map(str, counts))} argument(s), not {len(arguments)}")
    if name in _OF_REALS:
        try:
            return _OF_REALS[name](*_reals(name, arguments))
        except ValueError:
            return math.nan
        except OverflowError:
            return math.inf
    value = arguments[0]
    if name in _TYPE_TESTS:
        return type(value) is _TYPE_TESTS[name]
    if name == "sum" and isinstance(value, Array):
        # The built-in `sum` compensates for rounding from Python 3.12 on, which changes last digits.
        total = 0.0
        for term in _reals(name, value.items):
            total += term
        return total
    if name != "sum" and isinstance(value, str | Group):
        length = len(value if isinstance(value, str) else value.items)
        return float(length) if name == "length" else length == 0
    raise ParseError(f"'{name}' does not apply to {kind(value)}")


def _reals(name: str, values: Sequence[Value]) -> list[float]:
    reals = []
    for value in values:
        if isinstance(value, str | Group):
            raise ParseError(f"'{name}' takes reals, not {kind(value)}")
        reals.append(float(value))
    return reals
