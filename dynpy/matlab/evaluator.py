"""Evaluating expressions in one workspace."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from dynpy.errors import MatlabError, Position, UnsupportedError, did_you_mean, located
from dynpy.matlab import tree
from dynpy.matlab.environment import Environment
from dynpy.matlab.indexing import folded, select
from dynpy.matlab.library import LIBRARY, SKIPPED, SKIPPED_SILENTLY
from dynpy.matlab.operators import binary, colon, concatenate, unary
from dynpy.matlab.plain import from_plain, to_plain
from dynpy.matlab.registry import Call
from dynpy.matlab.values import (
    Handle,
    Opaque,
    Struct,
    Value,
    cell,
    describe,
    first_opaque,
    flat,
    grid,
    is_cell,
    is_true,
    text,
    tidy,
)

_ONE = tidy(1.0)


@contextmanager
def guarded(position: Position) -> Iterator[None]:
    """Evaluate with IEEE arithmetic and no numpy warnings, and give every failure a place."""
    with located(position), np.errstate(all="ignore"):
        try:
            yield
        except RecursionError:
            raise UnsupportedError("the MATLAB code is nested too deeply") from None
        except MemoryError:
            raise UnsupportedError("there is not enough memory for this statement") from None


class Evaluator(ABC):
    """The variables of one workspace, and the meaning of expressions in it."""

    def __init__(self, environment: Environment, variables: dict[str, Value]) -> None:
        self.environment = environment
        self.variables = variables
        self._ends: list[Value] = []

    @abstractmethod
    def call_file(self, path: Path, arguments: Sequence[Value], outputs: int) -> list[Value]:
        """Run a .m file."""

    @abstractmethod
    def store(self, name: str, value: Value, position: Position) -> None:
        """Set a whole variable."""

    def is_variable(self, name: str) -> bool:
        return name in self.variables or name in self.environment.views

    def value(self, node: tree.Expression) -> Value:
        """The one value of `node`."""
        match node:
            case tree.Literal():
                return node.value
            case tree.Reference():
                if isinstance(node.base, str) and not node.steps and node.base in self.variables:
                    return self.variables[node.base]
                values = self.values(node)
                if len(values) != 1:
                    raise MatlabError(f"this gives {len(values)} values where one is needed", node.position)
                return values[0]
            case tree.Binary():
                return self._binary(node)
            case tree.Last():
                if not self._ends:
                    raise MatlabError("'end' stands outside the index of an array", node.position)
                return self._ends[-1]
            case tree.Anonymous():
                return self._closure(node)
            case tree.NamedHandle(name, position):
                return Handle(f"@{name}", lambda arguments, outputs: self.call(name, arguments, outputs, position))
        with located(node.position):
            if isinstance(node, tree.Unary):
                return unary(node.operator, self.value(node.operand))
            if isinstance(node, tree.Range):
                step = _ONE if node.step is None else self.value(node.step)
                return colon(self.value(node.start), step, self.value(node.stop))
            return self._matrix(node)

    def values(self, node: tree.Expression, outputs: int = 1) -> list[Value]:
        """The values of `node`: a function may give several or none, and so may `c{:}` and `s.field`."""
        if not isinstance(node, tree.Reference):
            return [self.value(node)]
        with located(node.position):
            values, steps = self._start(node, outputs)
            for count, step in enumerate(steps, 1):
                if len(values) != 1:
                    raise MatlabError(f"this gives {len(values)} values where one is needed for indexing")
                values = self._step(values[0], step, outputs if count == len(steps) else 1)
            return values

    def arguments(self, nodes: Iterable[tree.Expression]) -> list[Value]:
        return [value for node in nodes for value in self.values(node)]

    def subscripts(self, value: Value, index: tree.Index) -> list[Value]:
        """The arguments of `index`, in which `end` refers to `value`."""
        subscripts = []
        for node, extent in zip(index.arguments, folded(grid(value).shape, len(index.arguments)), strict=False):
            self._ends.append(tidy(float(extent)))
            try:
                subscripts += self.values(node)
            finally:
                self._ends.pop()
        return subscripts

    def field_name(self, field: tree.Field) -> str:
        return field.name if isinstance(field.name, str) else text(self.value(field.name))

    def call(self, name: str, arguments: Sequence[Value], outputs: int, position: Position) -> list[Value]:
        """Call the host's function `name`, or else the file, or else the library's."""
        environment = self.environment
        if name in environment.functions:
            result = environment.functions[name](*map(to_plain, arguments))
            results = [] if result is None else list(map(from_plain, result if isinstance(result, tuple) else [result]))
        elif self._is_skipped(name):
            if name not in SKIPPED_SILENTLY:
                environment.skip(name, position)
            results = [Opaque(f"the result of '{name}'")] * outputs
        elif name in LIBRARY and not environment.code_file(name):
            results = LIBRARY[name].run(Call(name, outputs, position, self), arguments)
        elif path := environment.code_file(name) or environment.find(name, [".m"]):
            results = self.call_file(path, arguments, outputs)
        else:
            raise self._unknown(name)
        if len(results) < outputs:
            raise UnsupportedError(f"'{name}' gives {len(results)} outputs here, and the code needs {outputs}")
        return results[: max(outputs, 1)]

    def _unknown(self, name: str) -> UnsupportedError:
        """An unknown name may be one of MATLAB's own functions, so `try` must not take it for an error."""
        hint = did_you_mean(name, [*self.variables, *self.environment.views])
        return UnsupportedError(f"'{name}' is neither a variable nor a MATLAB function that dynpy supports", hint=hint)

    def _is_skipped(self, name: str) -> bool:
        return name in SKIPPED and name not in self.environment.functions and not self.environment.code_file(name)

    def _start(self, node: tree.Reference, outputs: int) -> tuple[list[Value], Sequence[tree.Step]]:
        """The values of the base of `node`, and the steps that remain."""
        name, steps = node.base, node.steps
        if not isinstance(name, str):
            return [self.value(name)], steps
        if name in self.variables:
            return [self.variables[name]], steps
        if name in self.environment.views:
            return self._read_view(name, steps)
        arguments = []
        if steps and isinstance(steps[0], tree.Index) and not steps[0].braces:
            known = name in LIBRARY or name in self.environment.functions
            if not self._is_skipped(name):
                if not known and not self.environment.find(name, [".m"]):
                    raise self._unknown(name)
                arguments = self.arguments(steps[0].arguments)
            steps = steps[1:]
        return self.call(name, arguments, 1 if steps else outputs, node.position), steps

    def _read_view(self, name: str, steps: Sequence[tree.Step]) -> tuple[list[Value], Sequence[tree.Step]]:
        plain = self.environment.views[name].read()
        while steps and isinstance(steps[0], tree.Field) and isinstance(plain, Mapping):
            field = self.field_name(steps[0])
            if field not in plain:  # Dynare may have the field, so `try` must not take this for an error.
                raise UnsupportedError(f"'{name}' has no field '{field}' here", hint=did_you_mean(field, plain))
            name, plain, steps = f"{name}.{field}", plain[field], steps[1:]
        return [from_plain(plain)], steps

    def _step(self, value: Value, step: tree.Step, outputs: int) -> list[Value]:
        if isinstance(value, Opaque):
            return [value] * max(outputs, 1)
        if isinstance(step, tree.Field):
            name = self.field_name(step)
            if not isinstance(value, Struct):
                raise MatlabError(f"a {describe(value)} has no field '{name}'")
            if name not in value.fields:
                raise MatlabError(f"the struct has no field '{name}'", hint=did_you_mean(name, value.fields))
            return [item[name] for item in flat(value.records)]
        if isinstance(value, Handle) and not step.braces:
            return value.call(self.arguments(step.arguments), outputs)
        if step.braces and not is_cell(value):
            raise MatlabError(f"braces index a cell, not a {describe(value)}")
        subscripts = self.subscripts(value, step)
        if opaque := first_opaque(subscripts):
            return [opaque]
        selected = select(value, subscripts)
        return list(flat(grid(selected))) if step.braces else [selected]

    def _binary(self, node: tree.Binary) -> Value:
        """A long chain such as `a + b + ...` is followed by a loop, so that its length has no limit."""
        chain = [node]
        while isinstance(chain[-1].left, tree.Binary):
            chain.append(chain[-1].left)
        result = self.value(chain[-1].left)
        for operator, _, right, position in reversed(chain):
            with located(position):
                if operator in ("&&", "||"):
                    truth = _scalar_truth(result, operator)
                    result = tidy(truth if truth == (operator == "||") else _scalar_truth(self.value(right), operator))
                else:
                    result = binary(operator, result, self.value(right))
        return result

    def condition(self, node: tree.Expression) -> Value:
        """The test of `if` or `while`, where `|` and `&` stop early on a scalar that decides them."""
        if isinstance(node, tree.Unary) and node.operator == "(":
            return self.condition(node.operand)
        if not (isinstance(node, tree.Binary) and node.operator in ("|", "&")):
            return self.value(node)
        left = self.condition(node.left)
        if grid(left).size == 1 and is_true(left) == (node.operator == "|"):
            return tidy(node.operator == "|")
        return binary(node.operator, left, self.condition(node.right))

    def _matrix(self, node: tree.Matrix) -> Value:
        rows = [self.arguments(row) for row in node.rows]
        if node.cell:
            return concatenate([cell(row, (1, len(row))) for row in rows], 0) if rows else cell([], (0, 0))
        return concatenate([concatenate(row, 1) for row in rows], 0)

    def _closure(self, node: tree.Anonymous) -> Handle:
        """The variables that the body mentions keep the values that they have now."""
        names = {name for name in tree.names_in(node.body) if self.is_variable(name)}
        captured = {name: self.value(tree.Reference(name, (), node.position)) for name in names - {*node.parameters}}

        def call(arguments: Sequence[Value], outputs: int) -> list[Value]:
            parameters = node.parameters
            if parameters[-1:] == ("varargin",) and len(arguments) >= (fixed := len(parameters) - 1):
                arguments = [*arguments[:fixed], cell(arguments[fixed:], (1, len(arguments) - fixed))]
            if len(arguments) > len(parameters):
                raise MatlabError(f"the function takes {len(parameters)} arguments, not {len(arguments)}")
            inner = type(self)(self.environment, captured | dict(zip(parameters, arguments, strict=False)))
            return inner.values(node.body, outputs)

        return Handle(f"@({', '.join(node.parameters)}) ...", call)


def _scalar_truth(value: Value, operator: str) -> bool:
    if grid(value).size > 1:
        raise UnsupportedError(f"'{operator}' needs scalars, not a {describe(value)}")
    return is_true(value)
