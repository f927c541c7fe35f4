"""Running statements in one workspace."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, Self, TypeVar

from dynpy.errors import DataError, DynpyError, MatlabError, Position, UnsupportedError
from dynpy.matlab import tree
from dynpy.matlab.assignment import QuickAssignment, assigned, spread, updated
from dynpy.matlab.display import echo
from dynpy.matlab.evaluator import FAILURES, Evaluator, fail
from dynpy.matlab.functions import bound, check_outputs, results, share
from dynpy.matlab.parser import parse_program
from dynpy.matlab.plain import from_plain
from dynpy.matlab.scalars import quick_test
from dynpy.matlab.sources import Source
from dynpy.matlab.values import (
    EMPTY,
    Handle,
    Map,
    Opaque,
    Struct,
    Value,
    chars,
    flat,
    grid,
    is_cell,
    is_char,
    like,
    numbers,
    scalar,
    texts,
)
from dynpy.syntax.text import MappedText, Piece

_Execute = Callable[[Any], None]
_T = TypeVar("_T")
_LONGEST_EVAL = 2**20


class Executor(Evaluator):
    """A block returns the `break`, `continue` or `return` that left it, or None if it ran to its end."""

    _host_error: DynpyError | None = None

    def run(self, source: Source, execute: _Execute | None = None) -> None:
        """Run a script in this workspace."""
        outer, self.source = self.source, source
        try:
            self._body(source.program.body, execute)
        finally:
            self.source = outer

    def call_file(self, path: Path, arguments: Sequence[Value], outputs: int) -> list[Value]:
        source = self.environment.path.source(path)
        if source.main:
            return self._call(source.main, source, None, arguments, outputs)
        if arguments or outputs:
            raise MatlabError(f"'{path.name}' is a script, so it takes no arguments and gives no value")
        self.environment.deeper(self.run, source)
        return []

    def call_local(self, name: str, arguments: Sequence[Value], outputs: int) -> list[Value]:
        function, outer = self.nested[name] if name in self.nested else (self.source.functions[name], None)
        return self._call(function, self.source, outer, arguments, outputs)

    def run_text(self, code: str, outputs: int, position: Position) -> list[Value]:
        if len(code) > _LONGEST_EVAL:
            raise UnsupportedError(f"the text to evaluate is longer than the limit of {_LONGEST_EVAL} characters")
        body = parsed_text(code, position)
        if outputs:
            if len(body) != 1 or not isinstance(body[0], tree.Evaluate):
                raise MatlabError(f"'{code[:60]}' is not an expression, so it has no value")
            return self.environment.deeper(self.values, body[0].expression, outputs)
        if jump := self.environment.deeper(self._block, body, None):
            raise UnsupportedError(f"'{jump.keyword}' cannot leave the text that is being evaluated")
        return []

    def _call(
        self, function: tree.Function, source: Source, outer: Self | None, arguments: Sequence[Value], outputs: int
    ) -> list[Value]:
        """`outer` is the workspace around a nested function."""
        check_outputs(function, outputs)
        inner = type(self)(self.environment, bound(f"'{function.name}'", function.inputs, arguments), self)
        inner.source, inner.function, inner.counts = source, function, (len(arguments), outputs)
        if outer:
            share(function, inner, outer)
            inner.nested = outer.nested
        if nested := self.environment.derived(tree.functions_in, function.body):
            inner.nested = {**inner.nested, **{node.name: (node, inner) for node in nested}}
        self.environment.deeper(inner._body, function.body, None)
        return results(function, inner, outputs)

    def _body(self, block: tree.Block, execute: _Execute | None) -> None:
        jump = self._block(block, execute)
        if jump and jump.keyword != "return":
            raise MatlabError(f"'{jump.keyword}' stands outside a loop", jump.position)

    def _block(self, block: tree.Block, execute: _Execute | None) -> tree.Jump | None:
        for statement in block:
            if jump := self._statement(statement, execute):
                return jump
        return None

    def _statement(self, node: tree.Statement, execute: _Execute | None) -> tree.Jump | None:
        match node:
            case tree.Assign():
                self._at(node.position, self._assign, node)
            case tree.Evaluate():
                self._at(node.position, self._evaluate, node)
            case tree.Host():
                assert execute is not None
                try:
                    execute(node.statement)
                except DynpyError as error:
                    self._host_error = error
                    raise
            case tree.If():
                chosen = next((body for test, body in node.branches if self._holds(test)), node.otherwise)
                return self._block(chosen, execute)
            case tree.Switch():
                return self._block(self._at(node.subject.position, self._case, node), execute)
            case tree.For() | tree.While():
                for _ in self._columns(node) if isinstance(node, tree.For) else self._turns(node):
                    jump = self._block(node.body, execute)
                    if jump and jump.keyword != "continue":
                        return jump if jump.keyword == "return" else None
            case tree.Try():
                return self._try(node, execute)
            case tree.Jump():
                return node
            case tree.Declare():
                self._at(node.position, self._declare, node)
        return None

    @staticmethod
    def _at(position: Position, action: Callable[..., _T], *arguments: object) -> _T:
        """`action(*arguments)`, with a place for any failure."""
        try:
            return action(*arguments)
        except FAILURES as error:
            fail(error, position)

    def _declare(self, node: tree.Declare) -> None:
        for name in node.names:
            if not name.isidentifier():
                raise UnsupportedError(f"'{node.keyword}' is supported only with a list of names")
            self.declare(node.keyword, name)

    def _case(self, node: tree.Switch) -> tree.Block:
        subject = self.value(node.subject)
        return next((body for test, body in node.cases if _matches(subject, self.value(test))), node.otherwise)

    def _holds(self, test: tree.Expression) -> bool:
        if self.takes_shortcuts and (quick := self.environment.derived(quick_test, test).value(self)) is not None:
            return bool(quick)
        return self._at(test.position, lambda: self.truth(self.condition(test)))

    def _turns(self, node: tree.While) -> Iterator[None]:
        while self._holds(node.test):
            yield

    def _columns(self, node: tree.For) -> Iterator[None]:
        """Set the loop's variable to each column in turn."""
        values = self._at(node.position, self.value, node.values)
        array = self._at(node.position, grid, values)
        if not array.size:
            self._at(
                node.position, self.store, node.name, values if isinstance(values, Struct) else EMPTY, node.position
            )
            return
        for column in array.reshape(len(array), -1, order="F").T:
            value = values if isinstance(values, Handle | Map) else like(values, column)
            self._at(node.position, self.store, node.name, value, node.position)
            yield

    def _try(self, node: tree.Try, execute: _Execute | None) -> tree.Jump | None:
        """Only what would also fail in MATLAB is caught, and never the failure of a host statement."""
        try:
            return self._block(node.body, execute)
        except (MatlabError, DataError) as error:
            if error is self._host_error:
                raise
            self.environment.last_error = error.message
            if node.name:
                identifier = getattr(error, "identifier", None)
                label = Opaque("MATLAB's identifier for this error") if identifier is None else chars(identifier)
                caught = Struct.of({"message": chars(error.message), "identifier": label, "stack": Opaque("the stack")})
                self.links.get(node.name, self.variables)[node.name] = caught
        return self._block(node.handler, execute)

    def _evaluate(self, node: tree.Evaluate) -> None:
        expression, name = node.expression, "ans"
        if isinstance(expression, tree.Reference) and isinstance(expression.base, str) and not expression.steps:
            name = expression.base if self.is_variable(expression.base) else name
        for value in self.values(expression, 0):
            if name == "ans":
                self.variables[name] = value
            if node.echo:
                self.environment.write(echo(name, value))

    def _assign(self, node: tree.Assign) -> None:
        if self.takes_shortcuts and self.environment.derived(QuickAssignment, node).run(self):
            return
        right = node.expression
        targets = [one for target in node.targets for one in (spread(self, target) if target.steps else (target,))]
        values = self.values(right, len(targets))
        if len(values) < len(targets):
            raise MatlabError(f"the right-hand side gives {len(values)} values for {len(targets)} targets")
        if len(values) > len(targets) and targets and targets[0].steps:
            raise UnsupportedError("assigning a list of values to one indexed target is not supported")
        deletes = isinstance(right, tree.Literal) and grid(right.value).shape == (0, 0)
        for target, value in zip(targets, values, strict=False):
            name = target.base
            assert isinstance(name, str)
            if name == "~":
                continue
            if not target.steps:
                self.store(name, value, target.position)
            elif name in self.views:
                name, value = self._write_view(name, target, value, deletes)
            else:
                value = assigned(self, name, target, value, deletes)
                self.store(name, value, target.position)
            if node.echo:
                self.environment.write(echo(name, value))

    def _write_view(self, name: str, target: tree.Reference, new: Value, deletes: bool) -> tuple[str, Value]:
        """Returns the name and the value of the field that was written."""
        view, steps, fields = self.views[name], target.steps, []
        while steps and isinstance(steps[0], tree.Field):
            fields.append(self.field_name(steps[0]))
            steps = steps[1:]
        if steps:
            old = view.read()
            for field in fields:
                old = old.get(field) if isinstance(old, Mapping) else None
            new = updated(self, from_plain(old), steps, new, deletes)
        view.write(tuple(fields), new, target.position)
        return ".".join([name, *fields]), new


@lru_cache(maxsize=8192)
def parsed_text(code: str, position: Position) -> tree.Block:
    """Every place in `code` is reported as `position`."""
    body = parse_program([MappedText.join([Piece(code, position, copied=False)])]).body
    if tree.functions_in(body):
        raise UnsupportedError("a function cannot be defined in text that is evaluated")
    return body


def _matches(subject: Value, case: Value) -> bool:
    if is_cell(case):
        return any(_matches(subject, item) for item in flat(grid(case)))
    if is_char(subject) or is_char(case):
        return is_char(subject) and is_char(case) and texts(subject) == texts(case)
    return bool(numbers(case).size) and scalar(subject) == scalar(case)
