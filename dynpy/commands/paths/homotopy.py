"""`homotopy_setup`: a steady state reached in steps from an easier one."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

from dynpy._arrays import Floats
from dynpy.commands.evaluation import evaluate
from dynpy.commands.paths.scenario import Scenario
from dynpy.commands.workspace import Workspace
from dynpy.errors import ModelError, Position, warn
from dynpy.model.symbols import Kind, Symbol
from dynpy.solve.homotopy import Pace, move_steady_state
from dynpy.solve.statics import Point
from dynpy.solve.steady_state import find_steady_state
from dynpy.syntax import tree


@dataclass
class _Moves:
    """Each parameter's or shock's first and last value. With no first, it starts from the value in force."""

    values: dict[str, tuple[Symbol, float | None, float]] = field(default_factory=dict)
    at: Position | None = None
    is_used: bool = False


def homotopy_setup(block: tree.Block, workspace: Workspace) -> None:
    structure = workspace.structure
    moves: dict[str, tuple[Symbol, float | None, float]] = {}
    if block.options:
        if not (initial := workspace.state(Scenario).initial):
            raise ModelError("from_initval_to_endval needs an endval block before it", block.at)
        for symbol, first, last in zip(
            structure.symbols.of(Kind.SHOCK), initial.shocks, workspace.point.shocks, strict=True
        ):
            moves[symbol.name] = symbol, first, last
    for row in block.entries:
        assert isinstance(row, tree.Row)
        symbol = structure.symbols.require(row.names[0].name, row.at, Kind.PARAMETER, Kind.SHOCK)
        values = [evaluate(value, workspace) for value in row.values]
        if len(values) > 2 or not all(map(math.isfinite, values)):
            raise ModelError("a line here is NAME, FIRST, LAST; or NAME, LAST; with finite values", row.at)
        moves[symbol.name] = symbol, values[0] if values[1:] else None, values[-1]
    state = workspace.state(_Moves)
    state.values, state.at, state.is_used = moves, block.at, False
    if block.options:
        workspace.settings.homotopy_mode = workspace.settings.homotopy_mode or 1


def follow_homotopy(workspace: Workspace) -> None:
    """Leave the parameters and shocks at their last values, and the variables at the steady state found there."""
    settings, state = workspace.settings, workspace.state(_Moves)
    moves = list(state.values.values())
    if not settings.homotopy_mode:
        if moves and not state.is_used:
            warn("this block has no effect on a steady without the option homotopy_mode", state.at)
        return
    state.is_used = True
    if not moves:
        raise ModelError("homotopy_mode needs a homotopy_setup block before it", hint="homotopy_mode=0 turns it off")
    point, options = workspace.point, settings.steady_options()
    for symbol, first, _ in moves:
        point = point if first is None else _with_value(point, symbol, first)
    point = find_steady_state(workspace.model, point, options)
    pace = Pace() if settings.homotopy_mode == 3 else Pace(1 / settings.homotopy_steps, successes=0)
    for leg in [[move] for move in moves] if settings.homotopy_mode == 2 else [moves]:
        goal = point
        for symbol, _, last in leg:
            goal = _with_value(goal, symbol, last)
        point, failure = move_steady_state(workspace.model, point, goal, options, pace)
        if failure and not settings.homotopy_force_continue:
            raise failure
        if failure:
            reached = ", ".join(f"{symbol.name} = {_values(point, symbol)[symbol.index]:.6g}" for symbol, *_ in moves)
            warn(f"the homotopy stopped short, and the run goes on with {reached}")
            break
    workspace.update(variables=point.variables, shocks=point.shocks, parameters=point.parameters)


def _values(point: Point, symbol: Symbol) -> Floats:
    return point.shocks if symbol.kind == Kind.SHOCK else point.parameters


def _with_value(point: Point, symbol: Symbol, value: float) -> Point:
    point = replace(point, shocks=point.shocks.copy(), parameters=point.parameters.copy())
    _values(point, symbol)[symbol.index] = value
    return point
