"""A steady-state file for work that solves one model many times: compiled where possible, and held to the file."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache
from typing import TypeGuard

import numpy as np

from dynpy._arrays import Floats
from dynpy.codegen.compiled import CompiledModel
from dynpy.errors import DynpyError, SteadyStateError, UnsupportedError, notice, warn
from dynpy.model.operations import Op
from dynpy.model.steady_block import Procedure
from dynpy.solve.ramsey import needs_search
from dynpy.solve.searches import BackedRunner, BlockRunner
from dynpy.solve.statics import Point

_TRIAL_SPREADS = (0.0, 0.01, 0.05, 0.1, 0.2, 0.4)
_AGREEMENT = 1e-4  # the file's own solver may stop this far from a root


def block_runner(model: CompiledModel, steady: Point, moving: Collection[int]) -> BlockRunner:
    """For calls in which only the `moving` parameters differ from `steady`."""
    block = model.structure.steady_state_block
    if not (block and block.procedure):
        return BlockRunner(model, _keeps_roots(model, moving))
    compiled, backing = _prepared(model, steady, tuple(moving))
    return BackedRunner(compiled or model, _keeps_roots(compiled or model, moving), backing, compiled is not None)


def _keeps_roots(model: CompiledModel, moving: Collection[int]) -> bool:
    block, graph = model.structure.steady_state_block, model.structure.graph
    return all(graph.first[leaf] not in moving for leaf in graph.leaves(block.searched if block else (), Op.PARAMETER))


class _Backing:
    """What a `BackedRunner` turns to where its formulas give no answer, and to check those that they give."""

    def __init__(self, procedure: Procedure) -> None:
        self.procedure, self.is_trusted, self._has_warned = procedure, True, False

    def __call__(self, y: Floats, x: Floats, p: Floats, found: Floats | None) -> Floats | None:
        own = self.values(y, x, p)
        if found is not None and self.is_trusted and not _agree(found, own):
            self.is_trusted = False
            warn(
                f"at some values {self.procedure.label} gives another steady state than its compiled form, so the "
                "model may have several; from here on the file itself runs, but earlier values came from the other"
            )
        return own

    def values(self, y: Floats, x: Floats, p: Floats) -> Floats | None:
        try:
            return self.procedure(y, x, p, repeated=True)
        except DynpyError as error:
            if not isinstance(error, SteadyStateError) and not self._has_warned:
                self._has_warned = True
                where = f"line {error.line} of {error.file}: " if error.line else ""
                warn(f"values at which {self.procedure.label} fails count as impossible ({where}{error.message})")
            return None


@lru_cache(maxsize=1)
def _prepared(model: CompiledModel, steady: Point, moving: tuple[int, ...]) -> tuple[CompiledModel | None, _Backing]:
    """Every thread of one estimation shares the result."""
    block = model.structure.steady_state_block
    assert block
    assert block.procedure
    _refuse_parameters_from_instruments(model, block.procedure, steady, moving)
    backing = _Backing(block.procedure)
    try:
        traced = block.procedure.as_block(steady.variables, steady.shocks, steady.parameters, moving)
    except DynpyError as error:
        reason = error.message + (f" (line {error.line} of {error.file})" if error.line else "")
    else:
        compiled = CompiledModel(replace(model.structure, steady_state_block=traced), "tape")
        if not (reason := _fault_in_trials(BlockRunner(compiled), block.procedure, steady, list(moving))):
            return compiled, backing
    notice(f"{block.procedure.label} runs anew for each draw, which is slow: {reason}")
    return None, backing


def _refuse_parameters_from_instruments(
    model: CompiledModel, procedure: Procedure, steady: Point, moving: tuple[int, ...]
) -> None:
    """Where a planner's instruments move, each draw takes the parameters from the file at the old instruments."""
    if needs_search(model, steady, moving):
        given = (steady.variables, steady.variables + 1e-4 * (1e-2 + np.abs(steady.variables)))
        one, other = (procedure(y, steady.shocks, steady.parameters, repeated=True)[len(y) :] for y in given)
        if not np.allclose(one, other, 1e-10, 0, equal_nan=True):
            message = f"{procedure.label} computes parameters from the instruments, which the estimated parameters move"
            raise UnsupportedError(message)


def _fault_in_trials(runner: BlockRunner, procedure: Procedure, steady: Point, moving: list[int]) -> str:
    """Formulas that hold only at the start, as those of a bisection do, would save nothing and have false slopes."""

    def is_answer(values: Floats | None) -> TypeGuard[Floats]:
        return values is not None and bool(np.isfinite(values[: len(steady.variables)]).all())

    def own(parameters: Floats) -> Floats | None:
        try:
            return procedure(steady.variables, steady.shocks, parameters, repeated=True)
        except DynpyError:
            return None

    random, missed = np.random.default_rng(0), []
    for spread in _TRIAL_SPREADS:
        parameters = steady.parameters.copy()
        parameters[moving] *= 1 + spread * random.uniform(-1, 1, len(moving))
        found = runner(steady.variables, steady.shocks, parameters)
        if spread and not is_answer(found):
            missed.append(parameters)
        elif not (is_answer(found) and _agree(found, own(parameters))):
            return "its compiled form gives other values"
    if len(missed) == len(_TRIAL_SPREADS) - 1 and any(is_answer(own(parameters)) for parameters in missed):
        return "its path through the code changes with the estimated values"
    return ""


def _agree(found: Floats, own: Floats | None) -> bool:
    return own is not None and np.allclose(found, own, _AGREEMENT, _AGREEMENT / 100, equal_nan=True)
