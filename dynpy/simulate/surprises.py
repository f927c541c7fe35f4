"""Nonlinear paths on which agents are surprised, and each time plan again under perfect foresight."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from dynpy._arrays import Floats
from dynpy.codegen.compiled import CompiledModel
from dynpy.solve.foresight import Foresight, PathOptions
from dynpy.solve.statics import Point, all_levels


@dataclass(frozen=True, eq=False)
class Outlook:
    """What agents expect from `period` on: a row of `shocks` for each period, and then the steady state `end`."""

    period: int
    shocks: Floats
    end: Point


def revised_path(
    model: CompiledModel, start: Floats, earlier_shocks: Floats, outlooks: Sequence[Outlook], options: PathOptions
) -> tuple[Floats, Floats]:
    """The variables and the shocks that come about, from period 0 to the terminal condition of the last outlook."""
    variables, shocks = start[None], earlier_shocks[None]
    for outlook in outlooks:
        now, end = outlook.period, all_levels(model, outlook.end)
        shocks = np.vstack([shocks[:now], outlook.shocks, outlook.end.shocks])
        planned = variables[: min(len(variables) - 1, len(shocks) - 1) or 1]
        variables = np.vstack([planned, np.tile(end, (len(shocks) - len(planned), 1))])
        found = Foresight(model, outlook.end, options)(variables[now - 1 :], shocks[now - 1 :], now)
        variables[now - 1 :] = found.variables
    return variables, shocks


def extended_path(
    model: CompiledModel,
    steady: Point,
    start: Floats,
    shocks: Floats,
    horizon: int,
    options: PathOptions,
    advance: Callable[[int], None] = lambda period: None,
) -> Floats:
    """Fair and Taylor's method: each period, agents expect no more shocks, and the steady state after `horizon`.

    The first row of the result is `start`, and there is one more for each row of `shocks`.
    """
    rows = (horizon if len(model.structure.forward) else 1) + 2
    plan, expected = np.tile(all_levels(model, steady), (rows, 1)), np.tile(steady.shocks, (rows, 1))
    solver, path = Foresight(model, steady, options), np.tile(start, (len(shocks) + 1, 1))
    for period, today in enumerate(shocks, 1):
        plan[0], expected[1] = path[period - 1], today
        plan[:-1] = solver(plan, expected, period).variables[1:]
        path[period] = plan[0]
        advance(period)
    return path
