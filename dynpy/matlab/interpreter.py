"""The host's side of the evaluator: plain Python values in and out."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import Any

from dynpy.errors import Position
from dynpy.matlab import tree
from dynpy.matlab.environment import Environment, View
from dynpy.matlab.evaluator import guarded
from dynpy.matlab.executor import Executor
from dynpy.matlab.plain import from_plain, to_plain
from dynpy.matlab.values import Opaque

_NONE: Mapping[str, Any] = MappingProxyType({})


class Interpreter:
    """MATLAB's base workspace.

    Files are looked up in `folder`, and all printing goes to `write`. `functions` take and return plain values: None
    for no output, and a tuple for several. `views` are variables that the host owns. `on_assign` is told whenever
    MATLAB code has set an ordinary variable.
    """

    def __init__(
        self,
        folder: Path,
        *,
        write: Callable[[str], None],
        functions: Mapping[str, Callable[..., object]] = _NONE,
        views: Mapping[str, View] = _NONE,
        on_assign: Callable[[str, Position], None] | None = None,
    ) -> None:
        self._executor = Executor(Environment([folder], write, functions, views), {}, on_assign)

    def run(self, program: tree.Program, execute: Callable[[Any], None]) -> None:
        """Run `program`, handing each host statement to `execute`. What that raises passes through, even `try`."""
        self._executor.run(program, execute)

    def run_script(self, path: Path) -> None:
        self._executor.call_file(path, (), 0)

    def names(self) -> list[str]:
        """The ordinary variables, less those whose value is unknown because it comes from a skipped call."""
        return [name for name, value in self._executor.variables.items() if not isinstance(value, Opaque)]

    def has(self, name: str) -> bool:
        """Whether `name` is an ordinary variable."""
        return name in self._executor.variables

    def get(self, name: str) -> object:
        return to_plain(self._executor.variables[name])

    def set(self, name: str, value: object) -> None:
        """Set an ordinary variable, without calling `on_assign`."""
        self._executor.variables[name] = from_plain(value)

    def apply(self, path: str, arguments: Sequence[object], position: Position) -> object:
        """Evaluate a name or a dotted path, with any `arguments` as its indices or as a function's arguments."""
        name, *fields = path.split(".")
        steps: list[tree.Step] = [tree.Field(field) for field in fields]
        if arguments:
            steps.append(tree.Index(tuple(tree.Literal(from_plain(item), position) for item in arguments), False))
        with guarded(position):
            return to_plain(self._executor.value(tree.Reference(name, tuple(steps), position)))
