"""Making, measuring, rearranging and searching arrays."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from dynpy.errors import MatlabError, UnsupportedError
from dynpy.matlab.indexing import folded, nonzero
from dynpy.matlab.operators import concatenate, padded
from dynpy.matlab.registry import Call, builtin
from dynpy.matlab.values import (
    EMPTY,
    Array,
    Value,
    check_size,
    describe,
    flat,
    grid,
    integer,
    is_char,
    is_vector,
    like,
    numbers,
    reals,
    scalar,
    text,
    tidy,
)

_FILLERS = {"zeros": 0.0, "ones": 1.0, "NaN": math.nan, "nan": math.nan, "Inf": math.inf, "inf": math.inf}
_FILLERS |= {"true": True, "false": False}
_MAX_RANK = 32
_ZERO = tidy(0.0)


def _shape(sizes: Sequence[Value]) -> tuple[int, ...]:
    """The dimensions that `(n)`, `(m, n, ...)` or `([m n ...])` stand for."""
    if any(map(is_char, sizes)):
        raise UnsupportedError("arrays of classes other than double are not supported")
    shape = tuple(max(integer(tidy(length)), 0) for size in sizes for length in flat(reals(size))) or (1,)
    shape = shape * 2 if len(shape) == 1 else shape
    check_size(shape)
    return shape


def axis_of(array: Array, dimension: Value | None) -> int:
    """The axis for `dimension`; by default the first whose length is not one."""
    if dimension is None:
        return next((axis for axis, length in enumerate(array.shape) if length != 1), 0)
    if is_char(dimension):
        raise UnsupportedError(f"the option '{text(dimension)}' is not supported here")
    if not 1 <= integer(dimension) <= _MAX_RANK:
        raise MatlabError(f"there is no dimension {integer(dimension)}")
    return integer(dimension) - 1


@builtin(" ".join(_FILLERS), call=True)
def _filled(call: Call, *sizes: Value) -> Array:
    return np.full(_shape(sizes), _FILLERS[call.name])


@builtin("cell")
def _cell(*sizes: Value) -> Array:
    array = np.empty(_shape(sizes), object)
    array.fill(EMPTY)
    return array


@builtin("eye")
def _eye(*sizes: Value) -> Array:
    rows, columns = _shape(sizes)
    return np.eye(rows, columns)


@builtin("linspace")
def _linspace(start: Value, stop: Value, count: Value | None = None) -> Array:
    points = 100 if count is None else max(math.floor(scalar(count)), 0)
    check_size([points])
    return np.linspace(scalar(stop if points == 1 else start), scalar(stop), points)[None]


@builtin("size", call=True)
def _size(call: Call, value: Value, dimension: Value | None = None) -> Any:
    array = grid(value)
    if dimension is not None:
        axis = axis_of(array, dimension)
        return padded(array, axis + 1).shape[axis]
    return folded(array.shape, call.outputs) if call.outputs > 1 else np.array([array.shape])


@builtin("numel length ndims rows columns isempty isscalar isvector isrow iscolumn ismatrix", call=True)
def _measure(call: Call, value: Value) -> Any:
    array = grid(value)
    return {
        "numel": array.size,
        "length": max(array.shape) if array.size else 0,
        "ndims": array.ndim,
        "rows": len(array),
        "columns": array.shape[1],
        "isempty": array.size == 0,
        "isscalar": array.size == 1,
        "isvector": is_vector(array),
        "isrow": array.shape[:-1] == (1,),
        "iscolumn": array.shape[1:] == (1,),
        "ismatrix": array.ndim == 2,
    }[call.name]


@builtin("reshape")
def _reshape(value: Value, *sizes: Value) -> Value:
    shape = [n for size in sizes for n in ([integer(tidy(n)) for n in flat(reals(size))] or [-1])]
    try:
        return like(value, grid(value).reshape(shape, order="F"))
    except ValueError:
        raise MatlabError(f"a {describe(value)} does not have the number of elements for that shape") from None


@builtin("repmat")
def _repmat(value: Value, first: Value, *others: Value) -> Value:
    counts, array = _shape([first, *others]), grid(value)
    check_size([array.size, *counts])
    return like(value, np.tile(padded(array, len(counts)), counts + (1,) * (array.ndim - len(counts))))


@builtin("horzcat vertcat", call=True)
def _join(call: Call, *parts: Value) -> Value:
    return concatenate(parts, int(call.name == "horzcat"))


@builtin("cat")
def _cat(dimension: Value, *parts: Value) -> Value:
    return concatenate(parts, axis_of(EMPTY, dimension))


@builtin("squeeze")
def _squeeze(value: Value) -> Value:
    return like(value, grid(value).squeeze()) if grid(value).ndim > 2 else value


@builtin("permute")
def _permute(value: Value, order: Value) -> Value:
    axes = [axis_of(EMPTY, tidy(dimension)) for dimension in flat(reals(order))]
    return like(value, padded(grid(value), len(axes)).transpose(axes))


@builtin("vec")
def _vec(value: Value) -> Value:
    return like(value, flat(grid(value)))


@builtin("full")
def _full(value: Value) -> Value:
    return value


@builtin("fliplr flipud", call=True)
def _mirror(call: Call, value: Value) -> Value:
    return like(value, np.flip(grid(value), int(call.name == "fliplr")))


@builtin("flip")
def _flip(value: Value, dimension: Value | None = None) -> Value:
    return like(value, np.flip(grid(value), axis_of(grid(value), dimension)))


@builtin("diag")
def _diag(value: Value, offset: Value = _ZERO) -> Array:
    array = numbers(value)
    if is_vector(array):
        check_size([array.size + abs(integer(offset))] * 2)
        array = flat(array)
    return np.diag(array, integer(offset)) if array.shape != (0, 0) else EMPTY


@builtin("tril triu", call=True)
def _triangle(call: Call, value: Value, offset: Value = _ZERO) -> Array:
    array = grid(value) if grid(value).dtype.kind == "b" else numbers(value)
    return np.tril(array, integer(offset)) if call.name == "tril" else np.triu(array, integer(offset))


@builtin("blkdiag")
def _blkdiag(*blocks: Value) -> Array:
    result = EMPTY
    for block in map(numbers, blocks):
        right, below = np.zeros((len(result), block.shape[1])), np.zeros((len(block), result.shape[1]))
        result = np.block([[result, right], [below, block]])
    return result


@builtin("find", call=True)
def _find(call: Call, value: Value, count: Value | None = None, side: Value | None = None) -> Any:
    array = numbers(value)
    found = nonzero(array)
    if count is not None and found.size > (wanted := integer(count)):
        kept = {"first": slice(wanted), "last": slice(found.size - wanted, None)}[
            "first" if side is None else text(side)
        ]
        found = found[:, kept] if len(found) == 1 else found[kept]
    if call.outputs < 2:
        return found + 1
    return found % max(len(array), 1) + 1, found // max(len(array), 1) + 1, flat(array)[found]


@builtin("nnz")
def _nnz(value: Value) -> int:
    return int(np.count_nonzero(numbers(value)))


@builtin("sort")
def _sort(value: Value, *options: Value) -> tuple[Array, Array]:
    """Stable, with NaN as the largest number."""
    array = grid(value)
    descends = bool(options) and is_char(options[-1]) and {"ascend": False, "descend": True}[text(options[-1])]
    (dimension,) = (options[:-1] if options and is_char(options[-1]) else options) or (None,)
    axis = axis_of(array, dimension)
    if array.dtype.kind == "O":
        keys = np.array([text(item) for item in array.flat]).reshape(array.shape)
    else:
        keys = reals(array)
    if descends:
        order = array.shape[axis] - 1 - np.flip(np.argsort(np.flip(keys, axis), axis, kind="stable"), axis)
    else:
        order = np.argsort(keys, axis, kind="stable")
    return np.take_along_axis(array, order, axis), order + 1


@builtin("unique")
def _unique(value: Value) -> Array:
    array = grid(value)
    keys = np.array([text(item) for item in flat(array)]) if array.dtype.kind == "O" else flat(reals(array))
    result = flat(array)[np.unique(keys, return_index=True, equal_nan=False)[1]]
    return result[None] if array.shape[:-1] == (1,) else result
