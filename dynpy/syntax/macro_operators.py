"""Operators of the macro language."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from dynpy.errors import ParseError
from dynpy.syntax.macro_functions import divide, power
from dynpy.syntax.macro_values import MAX_SIZE, Array, Group, Tuple, Value, cast, check_size, key, kind, show, truth

_ORDER: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}
_ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": divide,
    "^": power,
}


def unary(symbol: str, value: Value) -> Value:
    """`symbol` is `!`, `+`, `-` or the type that a cast names."""
    if symbol == "!":
        return not truth(value)
    if symbol not in ("+", "-"):
        return cast(symbol, value)
    if isinstance(value, str | Group):
        raise ParseError(f"'{symbol}' does not apply to {kind(value)}")
    return float(value) if symbol == "+" else -float(value)


def binary(symbol: str, left: Value, right: Value) -> Value:
    """Any operator but `&&` and `||`. In arithmetic a boolean counts as 0 or 1, as in Dynare 4."""
    if symbol in ("==", "!="):
        return (key(left) == key(right)) == (symbol == "==")
    if symbol == "in" and isinstance(right, Group):
        return key(left) in right.keys
    if isinstance(left, float | bool) and isinstance(right, float | bool) and symbol in _ARITHMETIC:
        return _ARITHMETIC[symbol](float(left), float(right))
    if symbol in _ORDER and type(left) is type(right) and isinstance(left, float | str):
        return _ORDER[symbol](left, right)
    if isinstance(left, str) and isinstance(right, str) and symbol == "+":
        check_size(len(left) + len(right))
        return left + right
    if isinstance(left, Array) and isinstance(right, Array) and symbol in _OF_ARRAYS:
        return _OF_ARRAYS[symbol](left, right)
    if isinstance(left, Array) and isinstance(right, float) and symbol == "^":
        return _cartesian_power(left, right)
    hint = None
    if symbol == "+" and isinstance(left, str) != isinstance(right, str):
        hint = "(string) turns a value into a string"
    elif symbol in ("&", "|"):
        hint = f"the logical operator is '{symbol * 2}'"
    raise ParseError(f"'{symbol}' does not apply to {kind(left)} and {kind(right)}", hint=hint)


def span(first: Value, step: Value, last: Value) -> Array:
    """`first:step:last`. The step is added again and again, so its rounding errors add up as in Dynare."""
    if not (isinstance(first, float) and isinstance(step, float) and isinstance(last, float)):
        odd = next(value for value in (first, step, last) if not isinstance(value, float))
        raise ParseError(f"a range is made of reals, not of {kind(odd)}")
    if step == 0:
        return Array.of(())
    if (last - first) / step > MAX_SIZE:
        check_size(MAX_SIZE + 1)

    def reals(value: float) -> Iterator[float]:
        while value <= last if step > 0 else value >= last:
            yield value
            value += step

    return Array.of(reals(first))


def index(value: Value, subscripts: Sequence[Value]) -> Value:
    """`value[subscripts]`, counting from 1. Picking one element gives that element, even through a range."""
    if not isinstance(value, str | Group):
        raise ParseError(f"{kind(value)} cannot be indexed")
    if not subscripts:
        return value
    items = value if isinstance(value, str) else value.items
    picked: list[Value] = []
    for subscript in subscripts:
        for place in subscript.items if isinstance(subscript, Array) else [subscript]:
            if not (isinstance(place, float) and place.is_integer()):
                raise ParseError(f"an index must be a whole number, not {show(place, chr(34))}")
            if not 1 <= place <= len(items):
                raise ParseError(f"index {show(place)} is outside {kind(value)} of length {len(items)}")
            picked.append(items[int(place) - 1])
    if isinstance(value, str):
        return "".join(map(show, picked))
    return picked[0] if len(picked) == 1 else Array.of(picked)


def _union(left: Array, right: Array) -> Array:
    """All of `left`, repeats too, then each new element of `right` once."""
    new = {key(item): item for item in right.items if key(item) not in left.keys}
    return Array.of([*left.items, *new.values()])


def _product(left: Array, right: Array) -> Array:
    """Tuples among the elements are spliced, so `a * b * c` holds triples."""
    firsts, seconds = (
        [item.items if isinstance(item, Tuple) else (item,) for item in side.items] for side in (left, right)
    )
    check_size(len(firsts) * len(seconds))
    return Array.of(Tuple.of(first + second) for first in firsts for second in seconds)


def _cartesian_power(base: Array, exponent: float) -> Array:
    if not (exponent.is_integer() and exponent <= 1000):
        raise ParseError(f"the power of an array must be a whole number up to 1000, not {show(exponent)}")
    result = base
    for _ in range(int(exponent) - 1):
        result = _product(result, base)
    return result


_OF_ARRAYS: dict[str, Callable[[Array, Array], Array]] = {
    "+": lambda left, right: Array(left.items + right.items, check_size(left.size + right.size - 1)),
    "-": lambda left, right: Array.of(item for item in left.items if key(item) not in right.keys),
    "&": lambda left, right: Array.of(item for item in right.items if key(item) in left.keys),
    "|": _union,
    "*": _product,
}
