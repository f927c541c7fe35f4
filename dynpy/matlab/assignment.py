"""The value that a variable has after an assignment to a part of it."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import TypeGuard

import numpy as np

from dynpy.errors import MatlabError
from dynpy.matlab.evaluator import Evaluator
from dynpy.matlab.indexing import delete, overwrite, replace, select, with_fields
from dynpy.matlab.scalars import Shortcut
from dynpy.matlab.tree import Assign, Expression, Field, Index, Literal, Range, Reference, Step
from dynpy.matlab.values import (
    ALL,
    EMPTY,
    Array,
    Instance,
    Map,
    Opaque,
    Struct,
    Value,
    cell,
    check_items,
    describe,
    first_opaque,
    flat,
    grid,
    is_cell,
    reals,
    record,
    tidy,
)


def spread(evaluator: Evaluator, target: Reference) -> list[Reference]:
    """One target for each value that `c{1:n}` or `s.field` takes, as in `[c{1:2}] = deal(0)`."""
    *path, last = target.steps
    assert isinstance(target.base, str)
    old = evaluator.links.get(target.base, evaluator.variables).get(target.base, EMPTY)
    if path or isinstance(old, Opaque | Instance):
        return [target]
    if isinstance(last, Field):
        if not isinstance(old, Struct) or old.records.size < 2:
            return [target]
        places: list[float] = list(range(1, old.records.size + 1))
        after: tuple[Step, ...] = (last,)
    elif last.braces and len(last.arguments) == 1 and _may_be_many(last.arguments[0]):
        (subscript,) = evaluator.subscripts(old, last)
        check_items(grid(old if subscript is ALL else subscript).size)
        places, after = list(range(1, grid(old).size + 1) if subscript is ALL else flat(reals(subscript))), ()
    else:
        return [target]
    indices = (Index((Literal(tidy(place), target.position),), braces=not after) for place in places)
    return [target._replace(steps=(index, *after)) for index in indices]


def _may_be_many(node: Expression) -> bool:
    return isinstance(node, Range) or (isinstance(node, Literal) and (node.value is ALL or grid(node.value).size > 1))


def assigned(evaluator: Evaluator, name: str, target: Reference, new: Value, deletes: bool) -> Value:
    """The variable `name` with `new` at `target`. A real array that nothing else refers to is not copied."""
    old, (step, *rest) = evaluator.fetch(name), target.steps
    if rest or deletes or isinstance(step, Field) or step.braces or not (_is_real(old) and _is_real(new)):
        return updated(evaluator, EMPTY if old is None else old, target.steps, new, deletes)
    subscripts = evaluator.subscripts(old, step)
    # What counts as a reference depends on Python's version, so compare with an object that is held in the same way.
    home = [object()]
    unshared = home[0]
    is_own = evaluator.fetch(name) is old and sys.getrefcount(old) == sys.getrefcount(unshared)
    if is_own and old.flags.owndata and old.flags.writeable and subscripts and not first_opaque(subscripts):
        return overwrite(old, subscripts, new)
    known = Index(tuple(Literal(subscript, target.position) for subscript in subscripts), braces=False)
    return updated(evaluator, old, [known], new, deletes)


class QuickAssignment:
    """The short cut for a statement that gives a real scalar to a variable, or to an element that already exists."""

    def __init__(self, node: Assign) -> None:
        target = node.targets[0] if len(node.targets) == 1 and not node.echo else None
        steps = target.steps if target else ()
        index = steps[0] if len(steps) == 1 and isinstance(steps[0], Index) and not steps[0].braces else None
        fits = not steps or (index and 0 < len(index.arguments) <= 2)
        self._target = target if fits and target and target.base != "~" else None
        self._number = Shortcut(node.expression)
        self._subscripts = list(map(Shortcut, index.arguments)) if index else []

    def run(self, scope: Evaluator) -> bool:
        """False, with nothing changed, if the statement must be run in full."""
        if self._target is None or (number := self._number.value(scope)) is None:
            return False
        name, position = str(self._target.base), self._target.position
        if not self._subscripts:
            scope.store(name, np.array([[number]]), position)
            return True
        array, home = scope.variables.get(name), [object()]
        unshared = home[0]  # as in `assigned`
        if not (_is_real(array) and sys.getrefcount(array) == sys.getrefcount(unshared)):
            return False
        if not (array.flags.owndata and array.flags.writeable and (place := self._place(scope, array))):
            return False
        array[place] = number
        scope.store(name, array, position)
        return True

    def _place(self, scope: Evaluator, array: Array) -> tuple[int, int] | None:
        offsets = []
        for subscript in self._subscripts:
            if (number := subscript.value(scope)) is None or not (number >= 1 and number.is_integer()):
                return None
            offsets.append(int(number) - 1)
        row, column = offsets if len(offsets) == 2 else divmod(offsets[0], len(array))[::-1]
        return (row, column) if array.ndim == 2 and row < len(array) and column < array.shape[1] else None


def _is_real(value: Value | None) -> TypeGuard[Array]:
    return type(value) is np.ndarray and value.dtype == float and value.size > 0


def updated(evaluator: Evaluator, old: Value, steps: Sequence[Step], new: Value, deletes: bool) -> Value:
    """`old` with `new` at the place that `steps` lead to. `deletes` says that the right-hand side is a literal `[]`."""
    if not steps:
        return new
    if isinstance(old, Opaque):
        return old
    if isinstance(old, Instance):
        return old.assigned(evaluator, steps, new)
    step, rest = steps[0], steps[1:]
    if isinstance(old, Map):
        if isinstance(step, Field) or step.braces or rest or len(keys := evaluator.arguments(step.arguments)) != 1:
            raise MatlabError("a map takes a value only as map(key) = value")
        old.items[old.key(keys[0])] = new
        return old
    is_blank = isinstance(old, np.ndarray) and old.size == 0
    if isinstance(step, Field):
        name = evaluator.field_name(step)
        fields = {} if is_blank else record(old)
        return Struct.of(fields | {name: updated(evaluator, fields.get(name, EMPTY), rest, new, deletes)})
    subscripts = evaluator.subscripts(old, step)
    if not subscripts:
        raise MatlabError("an assignment needs an index between its brackets")
    if opaque := first_opaque(subscripts):
        return opaque
    if step.braces:
        if not (is_blank or is_cell(old)):
            raise MatlabError(f"braces index a cell, not a {describe(old)}")
        items = old if is_cell(old) else cell([], (0, 0))
        current = grid(_existing(items, subscripts))
        if current.size > 1:
            raise MatlabError(f"one value cannot be assigned to {current.size} cells through braces")
        item = updated(evaluator, current.item() if current.size else EMPTY, rest, new, deletes)
        return replace(items, subscripts, cell([item]))
    if not rest:
        if isinstance(new, Opaque):
            return Opaque(new.origin)
        return delete(old, subscripts) if deletes else replace(old, subscripts, new)
    if not isinstance(rest[0], Field):
        raise MatlabError("only a field can follow parentheses on the left of '='")
    element = updated(evaluator, _existing(old, subscripts), rest, new, deletes)
    if isinstance(old, Struct) and isinstance(element, Struct):
        old = with_fields(old, element.fields)
        element = with_fields(element, old.fields)
    return replace(old, subscripts, element)


def _existing(value: Value, subscripts: Sequence[Value]) -> Value:
    """The selected elements, or `[]` if the assignment has yet to make them."""
    try:
        return select(value, subscripts)
    except MatlabError:
        return EMPTY
