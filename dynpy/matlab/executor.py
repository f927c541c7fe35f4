"""Running statements in one workspace."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from dynpy.errors import DataError, DynpyError, MatlabError, Position, UnsupportedError
from dynpy.matlab import tree
from dynpy.matlab.assignment import updated
from dynpy.matlab.display import echo
from dynpy.matlab.environment import Environment
from dynpy.matlab.evaluator import Evaluator, guarded
from dynpy.matlab.parser import parse_program
from dynpy.matlab.plain import from_plain, to_plain
from dynpy.matlab.values import (
    EMPTY,
    Handle,
    Opaque,
    Struct,
    Value,
    chars,
    flat,
    grid,
    is_cell,
    is_char,
    is_true,
    like,
    numbers,
    scalar,
    texts,
)
from dynpy.syntax.decoding import read_source
from dynpy.syntax.text import MappedText

_Execute = Callable[[Any], None]


class Executor(Evaluator):
    """A block returns the `break`, `continue` or `return` that left it, or None if it ran to its end."""

    def __init__(
        self,
        environment: Environment,
        variables: dict[str, Value],
        on_assign: Callable[[str, Position], None] | None = None,
    ) -> None:
        super().__init__(environment, variables)
        self._on_assign = on_assign
        self._host_error: DynpyError | None = None

    def run(self, program: tree.Program, execute: _Execute | None) -> None:
        for statement in program.body:
            if isinstance(statement, tree.Function):
                message = f"'{statement.name}' is defined as a MATLAB function, and those are not supported"
                raise UnsupportedError(message, statement.position)
        jump = self._block(program.body, execute)
        if jump and jump.keyword != "return":
            raise MatlabError(f"'{jump.keyword}' stands outside a loop", jump.position)

    def call_file(self, path: Path, arguments: Sequence[Value], outputs: int) -> list[Value]:
        scripts = self.environment.scripts
        if path not in scripts:
            scripts[path] = parse_program([MappedText.of(read_source(path))])
        body = scripts[path].body
        if body and isinstance(body[0], tree.Function):
            raise UnsupportedError(f"'{path.name}' is a MATLAB function file, and only scripts are supported")
        if arguments or outputs:
            raise MatlabError(f"'{path.name}' is a script, so it takes no arguments and gives no value")
        self.run(scripts[path], None)
        return []

    def store(self, name: str, value: Value, position: Position) -> None:
        if name in self.environment.views:
            self.environment.views[name].write((), to_plain(value), position)
            return
        self.variables[name] = value
        if self._on_assign:
            self._on_assign(name, position)

    def _block(self, block: tree.Block, execute: _Execute | None) -> tree.Jump | None:
        for statement in block:
            if jump := self._statement(statement, execute):
                return jump
        return None

    def _statement(self, node: tree.Statement, execute: _Execute | None) -> tree.Jump | None:
        match node:
            case tree.Assign():
                with guarded(node.position):
                    self._assign(node)
            case tree.Evaluate():
                with guarded(node.position):
                    self._evaluate(node)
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
                with guarded(node.subject.position):
                    subject = self.value(node.subject)
                    bodies = (body for test, body in node.cases if _matches(subject, self.value(test)))
                    chosen = next(bodies, node.otherwise)
                return self._block(chosen, execute)
            case tree.For() | tree.While():
                for _ in self._columns(node) if isinstance(node, tree.For) else self._turns(node):
                    jump = self._block(node.body, execute)
                    if jump and jump.keyword != "continue":
                        return jump if jump.keyword == "return" else None
            case tree.Try():
                return self._try(node, execute)
            case tree.Jump():
                return node
            case tree.Declare(keyword="global") if all(name.isidentifier() for name in node.names):
                self.variables.update({name: EMPTY for name in node.names if not self.is_variable(name)})
            case _:
                raise UnsupportedError("this declaration is not supported", node.position)
        return None

    def _holds(self, test: tree.Expression) -> bool:
        with guarded(test.position):
            return is_true(self.condition(test))

    def _turns(self, node: tree.While) -> Iterator[None]:
        while self._holds(node.test):
            yield

    def _columns(self, node: tree.For) -> Iterator[None]:
        """Set the loop's variable to each column in turn."""
        with guarded(node.position):
            values = self.value(node.values)
            array = grid(values)
            if not array.size:
                self.store(node.name, values if isinstance(values, Struct) else EMPTY, node.position)
                return
        for column in array.reshape(len(array), -1, order="F").T:
            with guarded(node.position):
                self.store(node.name, values if isinstance(values, Handle) else like(values, column), node.position)
            yield

    def _try(self, node: tree.Try, execute: _Execute | None) -> tree.Jump | None:
        """Only what would also fail in MATLAB is caught, and never the failure of a host statement."""
        try:
            return self._block(node.body, execute)
        except (MatlabError, DataError) as error:
            if error is self._host_error:
                raise
            if node.name:
                identifier = getattr(error, "identifier", None)
                label = Opaque("MATLAB's identifier for this error") if identifier is None else chars(identifier)
                self.variables[node.name] = Struct.of({"message": chars(error.message), "identifier": label})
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
        right = node.expression
        values = self.values(right, len(node.targets))
        if len(values) < len(node.targets):
            raise MatlabError(f"the right-hand side gives {len(values)} values for {len(node.targets)} targets")
        if len(values) > len(node.targets) and any(target.steps for target in node.targets):
            raise UnsupportedError("assigning a list of values to an indexed target is not supported")
        deletes = isinstance(right, tree.Literal) and grid(right.value).shape == (0, 0)
        for target, value in zip(node.targets, values, strict=False):
            name = target.base
            assert isinstance(name, str)
            if name == "~":
                continue
            if name in self.environment.views:
                name, value = self._write_view(name, target, value, deletes)
            else:
                value = updated(self, self.variables.get(name, EMPTY), target.steps, value, deletes)
                self.store(name, value, target.position)
            if node.echo:
                self.environment.write(echo(name, value))

    def _write_view(self, name: str, target: tree.Reference, new: Value, deletes: bool) -> tuple[str, Value]:
        """Returns the name and the value of the field that was written."""
        view, steps, fields = self.environment.views[name], target.steps, []
        while steps and isinstance(steps[0], tree.Field):
            fields.append(self.field_name(steps[0]))
            steps = steps[1:]
        if steps:
            old = view.read()
            for field in fields:
                old = old.get(field) if isinstance(old, Mapping) else None
            new = updated(self, from_plain(old), steps, new, deletes)
        view.write(tuple(fields), to_plain(new), target.position)
        return ".".join([name, *fields]), new


def _matches(subject: Value, case: Value) -> bool:
    if is_cell(case):
        return any(_matches(subject, item) for item in flat(grid(case)))
    if is_char(subject) or is_char(case):
        return is_char(subject) and is_char(case) and texts(subject) == texts(case)
    return bool(numbers(case).size) and scalar(subject) == scalar(case)
