"""The deterministic steady state: from the file's closed form, or by solving the static equations."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from dynpy.codegen.compiled import CompiledModel
from dynpy.codegen.kernel import Kernel
from dynpy.codegen.program import make_program
from dynpy.model.structure import Structure
from dynpy.solve.statics import Point, SteadyOptions, unsolved
from dynpy.solve.steady_by_solver import by_solver, with_targets
from dynpy.solve.steady_from_block import from_block


def find_steady_state(model: CompiledModel, guess: Point, options: SteadyOptions) -> Point:
    steady = _find(model, guess, options)
    if model.structure.grown and options.check:
        _require_balanced_growth(model.structure, steady, options)
    return steady


def _require_balanced_growth(structure: Structure, steady: Point, options: SteadyOptions) -> None:
    kernel = Kernel(make_program(structure, "grown", "", structure.grown, str))
    residuals, looser = (
        kernel(steady.variables, steady.shocks, steady.parameters),
        SteadyOptions(100 * options.tolerance),
    )
    if not np.abs(residuals).max() <= looser.tolerance:
        headline = "the trends do not cancel, so there is no balanced growth path; at a later date"
        raise unsolved(
            headline, structure, residuals, looser, "check the deflators of the variables in this equation", "E300"
        )


def _find(model: CompiledModel, guess: Point, options: SteadyOptions) -> Point:
    if model.structure.planner and model.structure.planner.commits:
        from dynpy.solve.ramsey import ramsey_steady_state

        return ramsey_steady_state(model, guess, replace(options, tell=None))  # it has fallbacks of its own
    if model.structure.steady_state_block:
        return from_block(model, guess, options)
    if model.structure.targets:
        return with_targets(model, model.structure.targets, guess, options)
    return by_solver(model, guess, options)
