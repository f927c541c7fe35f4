"""Steady states that come from the user's code, as procedures that the solvers can call."""

from __future__ import annotations

import math
import re
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from dynpy._arrays import Floats
from dynpy.commands.fields import shock_order
from dynpy.errors import ModelError, Position, SteadyStateError, UnsupportedError, located
from dynpy.matlab import Source, tree
from dynpy.matlab.evaluator import FAILURES, fail
from dynpy.matlab.executor import Executor
from dynpy.matlab.sources import SearchPath
from dynpy.matlab.values import Value, flat, numbers, tidy
from dynpy.model.following import Following
from dynpy.model.graph import Node
from dynpy.model.operations import Op, compute
from dynpy.model.steady_block import SteadyStateBlock
from dynpy.model.structure import Structure
from dynpy.model.tracing import Tracer
from dynpy.solve.statics import Point

if TYPE_CHECKING:
    from dynpy.commands.steady_snapshot import Snapshot
    from dynpy.commands.workspace import Workspace

_ROUNDING = 1e-10


class MatlabProcedure(ABC):
    """It runs among the variables and options of `workspace`, whose values are meanwhile those that it is given."""

    _snapshot: Snapshot
    is_old = has_char_names = False
    """Whether it is to see `M_` without auxiliary variables, and with its names in char matrices."""

    def __init__(self, structure: Structure, label: str, at: Position) -> None:
        self.structure, self.label, self.at = structure, label, at
        self._lock = threading.RLock()

    def __getstate__(self) -> dict[str, object]:
        from dynpy.commands.steady_snapshot import Snapshot

        state = {name: value for name, value in vars(self).items() if name not in ("workspace", "_lock")}
        return state | {"_snapshot": Snapshot(self.workspace, self.label, self.at.file.text)}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state, _lock=threading.RLock())

    @cached_property
    def workspace(self) -> Workspace:
        """The one that `attach` gave, or in another process its copy."""
        return self._snapshot.restore(self.structure)

    def attach(self, workspace: Workspace) -> None:
        self.workspace = workspace

    def __call__(self, y: Floats, x: Floats, p: Floats, *, repeated: bool = False) -> Floats:
        with self._running(Point(y, x, p), repeated):
            return self._run(self.workspace.matlab.base, Point(y, x, p))

    def as_block(self, y: Floats, x: Floats, p: Floats, moving: Collection[int]) -> SteadyStateBlock:
        structure, graph, base = self.structure, self.structure.graph, self.workspace.matlab.base
        trace, symbols = Following(graph, p), p.copy()
        symbols[list(moving)] = trace.algebra.array([graph.leaf(Op.PARAMETER, index) for index in moving])
        stores = [base.environment.globals, *base.environment.persistents.values()]
        with self._running(point := Point(y, x, symbols), True):
            kept = [dict(store) for store in stores]
            try:
                nodes = trace.algebra.nodes(self._run(Tracer.start(trace, base.environment, base), point)).tolist()
            finally:
                for store, before in zip(stores, kept, strict=True):
                    store.update({name: before.get(name, np.zeros((0, 0))) for name in store})
        off_path = graph.binary(Op.SCALE, trace.algebra.negation(trace.path()), graph.constant(math.nan))
        nodes[0] = graph.add(nodes[0], off_path)
        values = dict(zip(structure.variables + structure.parameters, nodes, strict=True))
        return SteadyStateBlock(values, {}, tuple(trace.searches), self.at)

    @abstractmethod
    def _run(self, caller: Executor, point: Point) -> Floats:
        """The variables and then the parameters. Under a `Tracer` they may be symbolic."""

    @contextmanager
    def _running(self, point: Point, repeated: bool) -> Iterator[None]:
        with self._lock, np.errstate(all="ignore"):
            workspace, environment = self.workspace, self.workspace.matlab.environment
            if workspace.procedure:
                raise UnsupportedError(f"{self.label} cannot itself ask for the steady state")
            before, oo = workspace.calibration, workspace.oo
            write, saves = environment.write, environment.path.disk.writes
            workspace.calibration, workspace.oo, workspace.procedure = replace(before, point=point), dict(oo), self
            if repeated:
                environment.write, environment.path.disk.writes = lambda text: None, False
            try:
                yield
                if (
                    workspace.calibration.shocks is not before.shocks
                    or workspace.calibration.errors is not before.errors
                ):
                    hint = "multiply each shock by a parameter in the model, and set that"
                    raise UnsupportedError(f"{self.label} cannot change the variances of the shocks", hint=hint)
                oo |= {name: value for name, value in workspace.oo.items() if name != "steady_state" and not repeated}
            except FAILURES as error:
                fail(error, self.at)
            finally:
                workspace.calibration, workspace.oo, workspace.procedure = before, oo, None
                environment.write, environment.path.disk.writes = write, saves

    def _reals(self, value: Value, names: Sequence[str], what: str) -> Floats:
        """The first numbers of `value`, one for each name."""
        if len(found := flat(numbers(value))) < len(names):
            raise ModelError(f"{self.label} gives {len(found)} values for {len(names)} {what}")
        found = found[: len(names)]
        if (is_complex := np.abs(found.imag) > _ROUNDING * (1 + np.abs(found.real))).any():
            hint = "look for a log or a fractional power of a negative number"
            raise SteadyStateError(f"{self.label} gives a complex value for {names[is_complex.argmax()]}", hint=hint)
        return np.array(found.real)


class SteadyFile(MatlabProcedure):
    """`NAME_steadystate.m`. With fewer than three outputs it is of the form that Dynare took up to version 4.5."""

    def __init__(self, structure: Structure, path: Path) -> None:
        source = SearchPath(path.parent).source(path)
        if not (source.main and source.main.outputs):
            hint = f"start it with: function [ys, params, check] = {path.stem}(ys, exo, M_, options_)"
            raise ModelError(f"{path.name} is not a function that gives the steady state", hint=hint)
        super().__init__(structure, path.name, source.main.position)
        self.path, self.function, self.is_old = path, source.main, len(source.main.outputs) < 3
        self.has_char_names = self.is_old and not re.search(r"_names\s*\{", self.at.file.text)
        written = dict.fromkeys(structure.variables[: structure.written_count], self.at)
        self.places = written | _assigned_parameters(source, structure.parameters)

    def _run(self, caller: Executor, point: Point) -> Floats:
        structure, inputs, base = self.structure, self.function.inputs, caller.base
        guess = point.variables[: structure.written_count]
        if not self.is_old:
            guess = np.pad(point.variables, (0, len(structure.auxiliaries)))
        given: list[Value] = [tidy(guess.copy()), tidy(point.shocks[shock_order(structure)])]
        if not self.is_old:
            structs = (base.fetch(name) for name in ("M_", "options_"))
            given += [tidy(point.parameters.copy())] if inputs[2:] == ("params",) else filter(None, structs)
        count = min(len(self.function.outputs), 3)
        path = self.workspace.file.folder / self.path.name
        results = caller.call_file(path, given if "varargin" in inputs else given[: len(inputs)], count)
        if count > 1 and len(check := flat(numbers(results[-1]))) and check[0] != 0:
            raise SteadyStateError(f"{self.label} reports that it found no steady state (its last output is not 0)")
        variables, names = point.variables.copy(), structure.variables[: structure.written_count]
        variables[: len(names)] = self._reals(results[0], names, "variables")
        parameters = self.workspace.point.parameters if self.is_old else results[1]
        return np.append(variables, self._reals(parameters, structure.parameters, "parameters"))


class BlockWithCalls(MatlabProcedure):
    """A steady-state block that calls MATLAB functions which have no formula."""

    def __init__(self, structure: Structure, block: SteadyStateBlock) -> None:
        super().__init__(structure, "the steady-state block", block.at)
        self.block, self.places = block, block.places

    def _run(self, caller: Executor, point: Point) -> Floats:
        graph, block = self.structure.graph, self.block
        given = {Op.ENDOGENOUS: point.variables, Op.EXOGENOUS: point.shocks, Op.PARAMETER: point.parameters}
        known: dict[Node, float] = {}
        operate: Callable[..., float] = compute
        if isinstance(caller, Tracer):
            algebra = caller.trace.algebra
            operate = lambda op, *operands: algebra.apply(op, *map(tidy, operands)).item()  # noqa: E731

        def values(roots: Collection[Node]) -> list[float]:
            for node in graph.below(roots):
                if operands := graph.operands(node):
                    known[node] = operate(graph.op[node], *(known[operand] for operand in operands))
                elif node not in known:
                    known[node] = (
                        graph.values[node] if node in graph.values else given[Op(graph.op[node])][graph.first[node]]
                    )
            return [known[root] for root in roots]

        for call in block.calls:
            with located(call.at):
                results = caller.call(call.name, list(map(tidy, values(call.arguments))), len(call.outputs), call.at)
                for leaf, result in zip(call.outputs, results, strict=True):
                    if numbers(result).size != 1:
                        raise ModelError(f"each output of {call.name} must be a single number")
                    known[leaf] = self._reals(result, [f"an output of {call.name}"], "outputs")[0]
        found = dict(zip(block.values, values(list(block.values.values())), strict=True))
        names = self.structure.variables + self.structure.parameters
        before = np.append(point.variables, point.parameters)
        return np.array([found.get(name, value) for name, value in zip(names, before, strict=True)])


def _assigned_parameters(source: Source, parameters: Collection[str]) -> dict[str, Position]:
    """Those whose names the main function gives to a value that it has not simply read from the model."""
    assert source.main
    return {
        target.base: node.position
        for node in tree.walk(source.main.body)
        if isinstance(node, tree.Assign) and not _SOURCES & set(tree.names_in(node.expression))
        for target in node.targets
        if isinstance(target.base, str) and target.base in parameters and not target.steps
    }


_SOURCES = {"M_", "M", "params", "get_param_by_name", "evalin"}
