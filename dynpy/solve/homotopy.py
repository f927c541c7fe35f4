"""Reaching a hard problem in steps from an easy one, each solution being the next one's guess."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from dynpy.codegen.compiled import CompiledModel
from dynpy.errors import SteadyStateError
from dynpy.solve.nonlinear import has_root_nearby
from dynpy.solve.statics import Point, SteadyOptions, static_system
from dynpy.solve.steady_state import find_steady_state


@dataclass(frozen=True)
class Pace:
    """A failure halves the step, down to `least`. `successes` in a row double it; with 0, nothing does."""

    first: float = 1.0
    least: float = 1e-3
    successes: int = 3


def follow(advance: Callable[[float], bool], pace: Pace) -> float:
    """Ask `advance` for ever larger shares of the way, and return the largest that it could solve."""
    share, step, streak = 0.0, pace.first, 0
    while share < 1:
        target = 1.0 if share + step > 1 - 1e-9 else share + step
        if advance(target):
            share, streak = target, streak + 1
            step *= 2 if pace.successes and streak % pace.successes == 0 else 1
        else:
            step, streak = (target - share) / 2, 0
            if step < pace.least:
                break
    return share


def move_steady_state(
    model: CompiledModel, start: Point, goal: Point, options: SteadyOptions, pace: Pace
) -> tuple[Point, SteadyStateError | None]:
    """From the steady state `start` towards the shocks and parameters of `goal`.

    Returns the last steady state found and, if that is short of the goal, what stopped it. Steps stay near the last
    solution; only when they fail is the goal searched for far and wide.
    """
    found, structure = start, model.structure
    is_plain = not (structure.steady_state_block or structure.targets or structure.planner)

    def advance(share: float) -> bool:
        nonlocal found
        shocks = goal.shocks + (1 - share) * (start.shocks - goal.shocks)
        guess = Point(found.variables, shocks, goal.parameters + (1 - share) * (start.parameters - goal.parameters))
        if is_plain and not has_root_nearby(static_system(model, guess, options.tolerance), guess.variables):
            return False
        try:
            found = find_steady_state(model, guess, options)
        except SteadyStateError:
            return False
        return True

    if (share := follow(advance, pace)) < 1:
        try:
            found = find_steady_state(model, replace(goal, variables=found.variables), options)
        except SteadyStateError as error:
            error.message = f"homotopy went {share:.1%} of the way; at its end, {error.message}"
            return found, error
    return found, None


def steady_state_under(model: CompiledModel, start: Point, goal: Point, options: SteadyOptions) -> Point:
    """The steady state for the shocks and parameters of `goal`, by homotopy from `start` if need be."""
    found, failure = move_steady_state(model, start, goal, options, Pace())
    if failure:
        raise failure
    return found
