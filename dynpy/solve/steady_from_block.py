"""The steady state that the file's closed form gives."""

from __future__ import annotations

import numpy as np

from dynpy._arrays import Floats
from dynpy.codegen.compiled import CompiledModel
from dynpy.errors import SteadyStateError, examined
from dynpy.model.operations import Op
from dynpy.model.steady_block import Search
from dynpy.model.structure import Structure
from dynpy.solve.faults import Unsteady
from dynpy.solve.searches import BlockRunner
from dynpy.solve.statics import (
    Point,
    SteadyOptions,
    require_parameters,
    require_solution,
)

_OUT_OF_DOMAIN = "look for a log or a fractional power of a negative number, or a division by zero"


def through_block(model: CompiledModel, guess: Point) -> Point:
    """What the steady-state block makes of `guess`; with no block, `guess` itself."""
    block, split = model.structure.steady_state_block, len(guess.variables)
    inputs = guess.variables, guess.shocks, guess.parameters
    values = block.procedure(*inputs) if block and block.procedure else (runner := BlockRunner(model))(*inputs)
    if values is None:
        _require_block_inputs(model.structure, guess.parameters)
        search, had_value, settings = runner.failure()
        with examined(Unsteady(model, guess, SteadyOptions.tolerance, search=search)):
            raise _no_root(search, had_value, settings)
    return Point(values[:split], guess.shocks, values[split:])


def _require_block_inputs(structure: Structure, parameters: Floats) -> None:
    block = structure.steady_state_block
    assert block
    declared = (node for name, node in block.values.items() if name in structure.variables)
    conditions = (node for search in block.all_searches for node in search.conditions)
    require_parameters(structure, [*declared, *conditions], parameters)


def _no_root(search: Search, had_value: bool, settings: Floats) -> SteadyStateError:
    """`settings` has a row for each unknown: its start and its bounds."""
    for unknown, (_, low, high) in zip(search.unknowns, settings, strict=True):
        if not low < high or (search.scans and np.isinf(high - low)):
            return SteadyStateError(f"[{low:g}, {high:g}] is not a bracket for {unknown.name}", unknown.at, code="E304")
    names, (_, low, high) = ", ".join(unknown.name for unknown in search.unknowns), settings[0]
    where = f"anywhere in [{low:g}, {high:g}]" if search.scans else "from the start"
    if not had_value:
        message = f"the conditions on {names} cannot be evaluated {where}"
        return SteadyStateError(message, search.at, hint=_OUT_OF_DOMAIN, code="E303")
    hint = "widen the bracket; or narrow it, if two roots or a root and a pole may lie close together"
    message = f"no value of {names} that meets the conditions was found {where}"
    return SteadyStateError(
        message, search.at, hint=hint if search.scans else "start nearer, or nest bracketed searches", code="E304"
    )


def from_block(model: CompiledModel, guess: Point, options: SteadyOptions) -> Point:
    structure, block = model.structure, model.structure.steady_state_block
    assert block
    _require_block_inputs(structure, guess.parameters)
    point = through_block(model, guess)
    values = dict(zip(structure.variables, point.variables, strict=True))
    label = block.procedure.label if block.procedure else "the steady-state block"
    for name, at in block.places.items():
        if not np.isfinite(values.get(name, 0.0)):
            if block.procedure:
                require_parameters(structure, structure.static, point.parameters)
            evidence = Unsteady(model, guess, options.tolerance, point)
            message = f"{label} gives {name} = {values[name]}"
            raise SteadyStateError(message, at, hint=_OUT_OF_DOMAIN, code="E303", evidence=evidence)
    if options.check and not block.procedure:
        _require_computed(model, guess, point, options)
    hint = "with leads and lags removed, each equation must hold at the values given"
    require_solution(model, point, options, f"{label} does not solve the model", hint, guess)
    return point


def _require_computed(model: CompiledModel, guess: Point, point: Point, options: SteadyOptions) -> None:
    """Refuse a parameter that the static equations need, and that the block has made NaN."""
    structure, block = model.structure, model.structure.steady_state_block
    if not (block and np.isnan(point.parameters).any()):
        return
    used = {structure.graph.first[leaf] for leaf in structure.graph.leaves(structure.static, Op.PARAMETER)}
    for name, at in structure.computed_parameters.items():
        if (index := structure.symbols.index(name)) in used and np.isnan(point.parameters[index]):
            require_parameters(structure, [block.values[name]], guess.parameters)
            evidence = Unsteady(model, guess, options.tolerance, point)
            message = f"the steady-state block gives {name} = nan"
            raise SteadyStateError(message, at, hint=_OUT_OF_DOMAIN, code="E303", evidence=evidence)
